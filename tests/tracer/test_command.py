"""What `packedbed reduce` prints, draws and returns."""

import inspect
from dataclasses import fields

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import packedbed
from packedbed.cli import parsers
from packedbed.tracer.settings import Settings


@pytest.fixture
def run(write, curve):
    time, signal = curve("pulse", 40)
    return write("time (min),c", time / 60, signal)


def test_the_three_methods_stand_side_by_side(command, run):
    outcome = command("reduce", run)
    assert (outcome.status, outcome.err) == (0, "")
    assert "pulse (detected)" in outcome.out
    assert "closed model, fit method" in outcome.out
    rows = [line.split() for line in outcome.out.splitlines()[4:7]]
    assert [row[0] for row in rows] == ["fit", "moments", "slope"]
    assert [float(row[1]) for row in rows] == approx([40] * 3, rel=0.01)


def test_json_is_the_python_result(command, run):
    printed = command("reduce", run, "--method", "slope", "--input", "pulse", "--json").json
    result = packedbed.reduce_file(run, method="slope", input="pulse")
    assert printed == {"file": str(run), **result.to_dict()}
    promised = {"peclet", "low", "high", "mean_time", "input", "model", "method", "warnings"}
    assert promised <= printed.keys()
    assert printed["peclet"] == printed["methods"]["slope"]["peclet"]


def test_one_bad_file_does_not_lose_the_rest(command, run, write, curve, tmp_path):
    flat = write("t,c", range(20), [1] * 20, name="flat.csv")
    files = flat, run, tmp_path / "absent.csv", write("t,c", *curve("step", 5), name="step.csv")
    outcome = command("reduce", *files, "--json")
    assert outcome.status == 1
    assert [row.get("peclet") for row in outcome.json] == [None, approx(40), None, approx(5)]
    assert f"{flat}: the signal is flat" in outcome.json[0]["error"]
    outcome = command("reduce", *files)
    inputs = [line.split()[1] for line in outcome.out.splitlines()[1:5]]
    assert inputs == ["failed", "pulse", "failed", "step"]
    assert outcome.err.count("error:") == 2


def test_several_files_show_progress_on_a_terminal(command, run, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert "0/2" in command("reduce", run, run).err


def test_the_bed_and_its_nearest_measurements(command, run):
    flags = "--bed-length", "4ft", "--packing-size", "1in", "--phase", "liquid"
    bed = command("reduce", run, *flags, "--json").json["bed"]
    assert bed["velocity_m_s"] == approx(1.2192 / 60)
    assert bed["mixing_length_m"] == approx(1.2192 / 40)
    assert bed["dispersion_coefficient_m2_s"] == approx(1.2192**2 / 60 / 40)
    assert bed["packing_peclet"] == approx(40 / 48)
    released = packedbed.load("peclet").set_index(["report", "table", "row"])["peclet_nominal"]
    assert len(bed["nearest"]) == 5
    for row in bed["nearest"]:
        assert row["phase"] != "gas"
        assert abs(np.log(row["nominal_size_m"] / 0.0254)) < np.log(1.5)
        assert row["peclet_nominal"] == released[row["report"], row["table"], row["row"]]


def test_every_packing_peclet_number_states_its_diameter(command, run):
    flags = "--bed-length", "4ft", "--packing-size", "1in", "--phase", "liquid"
    result = command("reduce", run, *flags, "--json").json["bed"]
    assert result["basis_diameter_m"] == approx(0.0254)
    printed = command("reduce", run, *flags).out
    assert "on d = 25.4 mm" in printed
    released = packedbed.load("peclet").set_index(["report", "table", "row"])
    for near in result["nearest"]:
        row = released.loc[near["report"], near["table"], near["row"]]
        assert f"{row.peclet_nominal:.3g} on {1000 * row.nominal_size_m:.4g} mm" in printed
        assert f"{row.peclet_printed:.3g} on {1000 * row.basis_diameter_m:.4g} mm" in printed
    assert "packing Pe on 25.4 mm" in command("reduce", run, run, *flags).out


def test_python_prints_what_the_command_does(command, write, curve):
    run = write("t (s),<b>c</b>", *curve("pulse", 40))
    result = packedbed.reduce_file(run)
    assert f"{result}\n" == command("reduce", run).out
    assert f"{packedbed.reduce([run, run])}\n" == command("reduce", run, run).out
    assert "&lt;b&gt;c" in result._repr_html_()
    assert "<b>" not in result._repr_html_()


def test_the_twins_take_every_flag_by_its_name():
    flags = {action.dest for action in parsers()[1]["reduce"]._actions} - {"help", "json"}
    takes = {
        name: set(inspect.signature(getattr(packedbed, name)).parameters) - {"unknown"}
        for name in ("reduce", "reduce_file", "reduce_curve")
    }
    assert takes["reduce"] == flags
    assert takes["reduce_file"] ^ flags == {"path", "files", "group", "pool_replicates", "pool_by"}
    assert {field.name for field in fields(Settings)} < takes["reduce_curve"] < flags


def test_a_result_draws_itself_on_given_axes(run):
    axes = Figure().subplots()
    assert packedbed.reduce_file(run).plot(axes) is axes
    readings, fitted, _ = axes.lines
    assert np.interp(readings.get_xdata(), *fitted.get_data()) == approx(
        readings.get_ydata(), abs=1e-5
    )


def test_a_refused_record_is_drawn_so_that_it_can_be_cut(command, samples, tmp_path):
    for name, texts in {
        "probe-wetted-before-start.csv": ["time (s)", "conductivity", ">600<"],
        "runs-side-by-side.csv": ["2: Run 1: Conductivity", "4: Run 2: Conductivity"],
    }.items():
        outcome = command("reduce", samples / name, "--plot", tmp_path / "raw.svg")
        assert (outcome.status, outcome.out) == (1, "")
        assert "The record is drawn in" in outcome.err
        drawing = (tmp_path / "raw.svg").read_text("utf-8")
        assert [text for text in (*texts, "not reduced") if text not in drawing] == []


def test_the_open_models_velocity_comes_from_tau_and_not_the_mean(curve, reduce):
    result = reduce(*curve("pulse", 4, model="open"), model="open", bed_length=3, time_unit="s")
    assert (result.mean_time, result.bed.velocity_m_s) == approx((90, 3 / 60))


def test_an_unknown_unit_of_time_is_not_assumed_in_silence(curve, reduce):
    assert "--time-unit" in reduce(*curve("pulse", 20), bed_length=1).warnings[0]


def test_the_plot_shows_data_fit_and_residuals(command, run, tmp_path):
    assert command("reduce", run, "--plot", tmp_path / "run.svg").status == 0
    drawing = (tmp_path / "run.svg").read_text("utf-8")
    for text in "readings", "closed model, fit: Pe 40", "residual", "injection (min)":
        assert text in drawing


def test_a_plot_cannot_be_of_an_unknown_kind_or_replace_its_input(command, run, write, curve):
    assert command("reduce", run, "--plot", run).status == 2
    misnamed = write("t,c", *curve("step", 5), name="run.svg")
    assert "overwrite an input" in command("reduce", misnamed, "--plot", misnamed).err
