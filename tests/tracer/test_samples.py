"""Files with the traits of real ones. Each was drawn from a known Pe and mean time."""

import re
import shlex

import pytest
from pytest import approx

# The arguments, and each curve's input, Pe and mean time. None of these needs a warning.
QUIET = {
    'runs-side-by-side.csv --signal "Run 2: Conductivity"': [("pulse", 20, 90)],
    'hand-runs-side-by-side.csv --signal "conc B"': [("pulse", 30, 17)],
    "paired-axes.csv --signal 4": [("pulse", 600, 12)],
    "cfd-report.csv": [("pulse", 20, 60)],
    "fractions.csv --signal bromide": [("step", 33, 10)],
    "fractions.csv": [("step", 33, 10)],
    "min-and-sec-columns.csv": [("pulse", 12, 60)],
    "stopwatch-mmss.xlsx": [("pulse", 12, 60)],
    "stopwatch-mmss.xlsx --clock m:ss": [("pulse", 12, 60)],
    "volume-axis.csv --bed-length 0.2m": [("pulse", 600, 12)],
    "probe-wetted-before-start.csv --start 300": [("pulse", 40, 100)],
    "probe-wetted-before-start.csv --start 5min": [("pulse", 40, 100)],
    "injection-marked-in-note-column.csv": [("pulse", 12, 60)],
    "logger-downstream.csv --end-section logger-upstream.csv --start 10:01:40": [
        ("pulse", 40, 100)
    ],
    "logger-downstream.csv --end-section logger-upstream.csv": [("pulse", 40, 100)],
    "rounded-peak.csv --start 80": [("pulse", 3, 50)],
    "slug-20s.csv --duration 20": [("pulse", 30, 100)],
    "slug-50s-long-bed.csv --duration 50": [("pulse", 500, 100)],
    "slug-3-pore-volumes.csv --duration 3": [("pulse", 25, 1)],
    "slug-3-pore-volumes.csv --duration 3PV": [("pulse", 25, 1)],
    "slug-with-square-inlet.csv --signal outlet --inlet feed": [("pulse", 500, 100)],
    "runs-stacked.csv --group Run": [("pulse", 60, mean) for mean in (60, 50, 45)],
    "runs-stacked.csv --group Time": [("pulse", 60, mean) for mean in (60, 50, 45)],
    "depths-stacked.csv --group 1 --time 2 --signal 3": [("step", 8 * x, x) for x in (10, 20, 30)],
    "two-blocks.txt": [("step", 40, 8), ("step", 40, 11)],
    "missing-code.csv": [("pulse", 12, 60)],
    "below-detection.csv": [("step", 30, 10)],
    "signal-only.csv --interval 2": [("pulse", 12, 60)],
    "table-in-rows.csv": [("pulse", 20, 10)],
    "ec-compensated.csv": [("pulse", 12, 60)],
    "run.ods": [("pulse", 12, 60)],
}


@pytest.fixture(autouse=True)
def among_the_samples(samples, monkeypatch):
    monkeypatch.chdir(samples)


@pytest.mark.parametrize("arguments", QUIET)
def test_the_right_curve_is_fitted(reduced, arguments):
    found = reduced(*shlex.split(arguments))
    found = found if isinstance(found, list) else [found]
    assert [(x["input"], x["peclet"], x["mean_time"], x["warnings"]) for x in found] == [
        (kind, approx(peclet, rel=0.05), approx(mean, rel=0.015), [])
        for kind, peclet, mean in QUIET[arguments]
    ]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("paired-axes.csv --signal 4", "time is 'Cond (ml)', in mL"),
        ("fractions.csv", "midway between 'start (h)' and 'end (h)'"),
        ("injection-marked-in-note-column.csv", "the injection is at 32, marked in line 10"),
        ("missing-code.csv", "-9999"),
        ("below-detection.csv", "<0.5"),
        ("plain-run.csv --bed-length 60", "--bed-length 60 was taken in metres"),
        ("plain-run.csv --bed-length 0.6", "--bed-length 0.6 was taken in metres"),
        ("slug-20s.csv", "taken as instant; if it was not, give --duration"),
        ("one-run-per-sheet.xlsx --sheet L3b", "L3b"),
    ],
)
def test_what_was_assumed_is_said(reduced, arguments, said):
    result = reduced(*arguments.split())
    assert said in " ".join(result["notes"] + result["warnings"])


@pytest.mark.parametrize(
    ("name", "flag"),
    [
        ("runs-stacked.csv", "--group Run"),
        ("depths-stacked.csv", "--group depth"),
        ("runs-side-by-side.csv", "--signal"),
        ("signal-only.csv", "--interval"),
        ("one-run-per-sheet.xlsx", "--sheet"),
        ("probe-wetted-before-start.csv", "--start"),
    ],
)
def test_a_question_names_the_flag_that_settles_it(command, name, flag):
    outcome = command("reduce", name)
    assert (outcome.status, outcome.out) == (1, "")
    assert flag in outcome.err


@pytest.mark.parametrize(
    ("name", "peclet"), [("step-slight-tail.csv", 22.9), ("step-late-first-sample.csv", 26.5)]
)
def test_a_sparse_step_is_no_upside_down_pulse(reduced, name, peclet):
    result = reduced(name)
    assert (result["input"], result["peclet"]) == ("step", approx(peclet, rel=0.01))
    assert "--input" not in str(result["warnings"])


def test_a_triangle_has_its_moments(reduced):
    result = reduced("triangle.csv", "--method", "moments")
    assert (result["mean_time"], result["moments"]["variance"]) == approx((24, 18 / 24**2))


@pytest.mark.parametrize(
    ("name", "flag", "peclet"),
    [
        ("rounded-peak.csv", "--start", 3),
        ("slug-3-pore-volumes.csv", "--duration", 25),
        ("slug-50s-long-bed.csv", "--duration", 500),
    ],
)
def test_the_advice_helps_and_blames_no_detector(reduced, name, flag, peclet):
    said = " ".join(reduced(name)["warnings"])
    assert "saturated" not in said
    [advice] = re.findall(r"\((--\S+) (\S+) ", said)
    cured = reduced(name, *advice)
    assert (advice[0], cured["peclet"], cured["warnings"]) == (flag, approx(peclet, rel=0.05), [])


def test_millilitres_give_no_velocity(reduced):
    result = reduced("volume-axis.csv", "--bed-length", "0.2m", "--packing-size", "0.1mm")
    bed = result["bed"]
    assert (bed["velocity_m_s"], bed["dispersion_coefficient_m2_s"]) == (None, None)
    assert (result["time_unit"], bed["packing_peclet"]) == ("mL", approx(0.3, rel=0.01))


def test_a_time_may_have_its_unit(command, reduced):
    bare = reduced("slug-20s.csv", "--dead-time", 6, "--duration", 18)
    assert reduced("slug-20s.csv", "--dead-time", "6s", "--duration", "0,3 min") == bare
    for arguments in "volume-axis.csv --dead-time 5s", "cfd-report.csv --duration 5s":
        assert command("reduce", *arguments.split()).status == 2


def test_several_sheets(reduced):
    every = reduced("one-run-per-sheet.xlsx", "--sheet", "all")
    two = reduced("one-run-per-sheet.xlsx", "--sheet", "L3a", "--sheet", "L3b")
    assert (len({x["peclet"] for x in every}), two) == (6, every[:2])
    assert [x["origin"]["sheet"] for x in two] == ["L3a", "L3b"]
