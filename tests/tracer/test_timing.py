"""Files that could give a wrong Pe in silence, by how they are timed or what they measure."""

import numpy as np
import pytest
from scipy.stats import gamma

# Ten tanks in series, which is Pe = 20, with a mean time of 80.
TANKS = gamma(10, scale=8)
TIME = np.arange(0, 300, 4.0)
PULSE = 100 * TANKS.pdf(TIME)
LATE = 100 * TANKS.pdf(TIME - 40)
BEGIN = np.arange(0, 240, 8.0)
FRACTIONS = 100 * (TANKS.cdf(BEGIN + 8) - TANKS.cdf(BEGIN))
NUMBER = np.arange(1, BEGIN.size + 1)
MINUTES, SECONDS = np.divmod(TIME.astype(int), 60)


def spelt(form):
    return [form.format(*pair) for pair in zip(MINUTES, SECONDS, strict=True)]


@pytest.fixture
def tanks(reduced):
    return lambda *arguments: reduced(*arguments, "--model", "tanks")


def assert_true(result):
    assert result["peclet"] == pytest.approx(20, rel=0.02)
    assert result["mean_time"] == pytest.approx(80, rel=0.002)


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    "table",
    [
        ("Tube,Interval (min),Br", NUMBER, [f"{x:g}-{x + 8:g}" for x in BEGIN], FRACTIONS),
        ("Vial,Start time (min),Duration (min),Br", NUMBER, BEGIN, 0 * BEGIN + 8, FRACTIONS),
        ("Probe,Beginn [h],Ende [h],Mitte [h],Br", NUMBER, BEGIN, BEGIN + 8, BEGIN + 4, FRACTIONS),
        ("mm,ss,EC", MINUTES, SECONDS, PULSE),
        ("h,m,s,EC", 0 * TIME, MINUTES, SECONDS, PULSE),
        ("time,EC", spelt("{}m {}s"), PULSE),
        ("time,EC", spelt("{}.{:02}"), PULSE),
        ("Nro,Aika (s),Johtokyky", TIME / 4 + 1, TIME, PULSE),
    ],
    ids=lambda table: table[0],
)
def test_times_are_read_however_they_are_written(tanks, write, table):
    result = tanks(write(*table))
    assert_true(result)
    assert not warned(result, "time zero")


def test_the_width_of_fractions_is_not_blamed_on_time_zero(tanks, write):
    ends = np.arange(0, 300, 14)
    cells = [f"{x}-{x + 14}" for x in ends[:-1]]
    assert not warned(tanks(write("Time (min),Br", cells, np.diff(TANKS.cdf(ends)))), "misfit")


def test_a_bracketed_row_of_names_is_the_header(tanks, tmp_path):
    time = np.cumsum(np.linspace(1, 5, 90))
    header = '"outlet-rfile"\n("Time Step" "flow-time" "report-def-0")'
    rows = np.c_[np.arange(90), time, TANKS.cdf(time)]
    np.savetxt(tmp_path / "run.out", rows, "%.6g", header=header, comments="")
    assert_true(tanks(tmp_path / "run.out"))


def test_runs_of_three_columns_keep_their_own_times(tanks, write):
    other = np.cos(TIME)
    path = write("X1,Y1,Z1,X2,Y2,Z2", TIME / 2, PULSE, other, TIME, PULSE, other)
    assert_true(tanks(path, "--signal", "Y2"))


def test_fractions_timed_by_one_end_get_advice_that_helps(tanks, write):
    path = write("Fraction,Time (min),Br", NUMBER, BEGIN + 8, FRACTIONS)
    assert warned(tanks(path), "--start 4 if")
    result = tanks(path, "--start", "4")
    assert_true(result)
    assert not warned(result, "fractions")


def test_a_note_row_marks_the_injection_in_elapsed_time(tanks, write):
    result = tanks(write("t (s),EC", TIME, LATE, notes={10: "Salzzugabe"}))
    assert_true(result)
    assert warned(result, "taken at 40")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (("# Tracer injected at t = 40 s\nt (s),EC", TIME, LATE), "when the injection was"),
        (("t (s),EC,Pulse duration (s)", TIME, PULSE, 0 * TIME + 9), "how long the injection"),
        (("t (s),EC,DI1", TIME, LATE, 1.0 * (TIME >= 40)), "--start 40"),
        (("t (s),Resistance (ohm)", TIME, 1 / (1 + PULSE)), "not be linear"),
        (("t (min),EC", TIME // 20, PULSE), "may be rounded"),
        (("t,c", TIME.repeat(2), np.c_[PULSE, PULSE * 0.7].ravel()), "several runs or probes"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_the_file_shows_against_its_result_is_warned_of(tanks, write, table, words):
    assert warned(tanks(write(*table)), words)


def test_ordinary_titles_and_replicates_bring_no_warning(tanks, write):
    titles = "Injection volume,5\nTracer added at inlet,10 mL\nPulse test at 25 C\nt (s),c"
    noise = np.random.default_rng(0).normal(0, 0.02, 3 * TIME.size)
    assert tanks(write(titles, TIME.repeat(3), PULSE.repeat(3) + noise))["warnings"] == []
