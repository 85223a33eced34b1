"""Which times belong to a signal, and which rows to a run."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

TIME = np.arange(0.0, 240, 3)
UNEVEN = TIME**1.3 / 240**0.3


@pytest.fixture
def pulse(curve):
    return lambda time, peclet=20: 2 + curve("pulse", peclet, time)[1]


def answers(results):
    return [(round(x["peclet"]), round(x["mean_time"])) for x in results]


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("t (s),probe,t (s),probe", [0, 1, 2, 3]),
        ("probe,t (s),probe,t (s)", [1, 0, 3, 2]),
        ("time A,time D,conc A,conc D", [0, 2, 1, 3]),
        ("x1,y1,x2,y2", [0, 1, 2, 3]),
        ("", [0, 1, 2, 3]),
    ],
)
def test_runs_side_by_side_have_their_own_times(reduced, write, pulse, header, order):
    columns = TIME, pulse(TIME), UNEVEN, pulse(UNEVEN, 40)
    path = write(header, *(columns[place] for place in order))
    found = reduced(path, "--signal", order.index(1) + 1, "--signal", order.index(3) + 1)
    assert answers(found) == [(20, 60), (40, 60)]
    assert {x["time_unit"] for x in found} <= {"s", None}


def test_two_times_that_differ_are_asked_about(command, reduced, write, pulse):
    path = write("logger time (s),run time (s),c", TIME + 100, TIME, pulse(TIME))
    assert (
        "'logger time (s)', 'run time (s)'. Choose one with --time" in command("reduce", path).err
    )
    for header, other in ("t (s),t (min),c", TIME / 60), ("t (s),volume (mL),c", UNEVEN):
        assert answers([reduced(write(header, TIME, other.round(2), pulse(TIME)))]) == [(20, 60)]


@pytest.mark.parametrize("counter", ["Iteration", "time_step", "Step"])
def test_a_step_counter_is_no_time(reduced, write, pulse, counter):
    steps = 10 * np.arange(TIME.size)
    assert answers([reduced(write(f"{counter},x,c", steps, UNEVEN, pulse(UNEVEN)))]) == [(20, 60)]
    alone = write(f"{counter},c", steps, pulse(TIME))
    assert "only counts the readings" in reduced(alone)["warnings"][0]
    result = reduced(alone, "--time", 1, "--interval", "0.3s")
    assert (answers([result]), result["time_unit"], result["warnings"]) == ([(20, 60)], "s", [])


def test_hours_minutes_and_seconds_in_three_columns(reduced, write, pulse):
    clock = TIME + 13 * 3600 + 58 * 60
    path = write("hour,minute,second,c", clock // 3600, clock // 60 % 60, clock % 60, pulse(TIME))
    assert answers([reduced(path, "--start", "13:58:00")]) == [(20, 60)]


def test_a_gap_among_bare_readings(reduced, write, pulse):
    readings = [f"{x:.6f}" for x in pulse(TIME)]
    gap = reduced(write("c", [*readings[:10], "NaN", *readings[11:]]), "--interval", 3)
    spaced = reduced(write("c", [*readings[:10], "", *readings[10:]]), "--interval", 3)
    assert (gap["peclet"], spaced["peclet"]) == approx((20, 20), rel=1e-4)
    assert (gap["warnings"], "write NaN" in spaced["warnings"][0]) == ([], True)


@pytest.mark.parametrize("lag", [0, 1.5])
def test_interleaved_runs(command, reduced, write, pulse, lag):
    time = np.c_[TIME, TIME + lag].ravel()
    signal = np.c_[pulse(TIME), pulse(TIME + lag, 80)].ravel()
    path = write("t (s),port,c", time, ["top", "low"] * TIME.size, signal)
    assert "--group port" in command("reduce", path).err
    assert answers(reduced(path, "--group", "port")) == [(20, 60), (80, 60)]


def test_stacked_runs_without_a_label(command, reduced, write, pulse):
    path = write("t,c", np.r_[TIME, TIME], np.r_[pulse(TIME), pulse(TIME, 80)])
    assert "--group t." in command("reduce", path).err
    assert answers(reduced(path, "--group", "t")) == [(20, 60), (80, 60)]


def test_one_mistyped_time_is_no_second_run(reduced, write, pulse):
    time = np.where(TIME == 210, 21.5, TIME)
    assert "times go backwards" in str(reduced(write("t,c", time, pulse(TIME)))["warnings"])


def test_a_label_written_once_and_a_run_that_fails(command, write, pulse):
    labels = [name if time == 0 else "" for name in "AB" for time in TIME]
    path = write("run,t,c", labels, np.r_[TIME, TIME], np.r_[pulse(TIME), 0 * TIME])
    outcome = command("reduce", path, "--group", "run", "--json")
    assert (outcome.status, answers(outcome.json[:1])) == (1, [(20, 60)])
    assert "run B: the signal is flat" in outcome.json[1]["error"]


def test_runs_on_one_continuing_time_do_not_keep_its_zero_in_silence(command, write, pulse):
    time, signal = np.r_[TIME, TIME + 240], np.r_[pulse(TIME, 400), pulse(TIME, 400)]
    path = write("t,c,run", time, signal, np.repeat([1, 2], TIME.size))
    assert "--group run" in command("reduce", path).err
    found = command("reduce", path, "--group", "run", "--json").json
    assert answers(found) == [(400, 60), (400, 60)]
    assert "taken at its first reading" in found[1]["warnings"][0]


@pytest.mark.parametrize(
    ("heading", "before", "mark", "after"),
    [
        ("comment", "", "NaCl pulse", ""),
        ("stage", "flush", "injection", "flush"),
        ("inject", "0", "1", "1"),
        ("Injection", "", "x", ""),
    ],
)
def test_a_marked_injection(reduced, write, pulse, heading, before, mark, after):
    marks = [before] * 10 + [mark] + [after] * (TIME.size - 11)
    result = reduced(write(f"t,c,{heading}", TIME, pulse(TIME - 30), marks))
    assert (answers([result]), result["warnings"]) == ([(20, 60)], [])


@pytest.mark.parametrize(
    ("mark", "warns"), [("dye visible", False), ("pump start", True), ("ввод", True)]
)
def test_another_remark_does_not_move_time_zero(reduced, write, pulse, mark, warns):
    marks = [mark * bool(time == 15) for time in TIME]
    result = reduced(write("t,c,note", TIME, pulse(TIME), marks))
    assert (answers([result]), bool(result["warnings"])) == ([(20, 60)], warns)


@pytest.mark.parametrize("days", [0, 1])
def test_an_end_section_shares_the_clock_only_of_its_own_day(reduced, write, curve, days):
    def stamps(time, day):
        return [f"{datetime(2026, 3, 1 + day, 10) + timedelta(seconds=x)}" for x in time]

    # Tanks of 6 s: two ahead of the bed, and ten in it.
    outlet, inlet = (curve("pulse", 2 * n, TIME * 10 / n, model="tanks")[1] for n in (12, 2))
    early = np.r_[-30:0:3, TIME]
    run = write("time,c", stamps(early, 0), np.r_[np.zeros(10), outlet])
    section = write("time,c", stamps(TIME + 20 * days, days), inlet, name="section.csv")
    result = reduced(run, "--end-section", section, "--start", "10:00:00", "--model", "tanks")
    assert answers([result]) == [(20, 60)]


def test_times_of_different_kinds_must_keep_pace(command, reduced, write, pulse):
    def clock(time):
        return [f"{datetime(2026, 3, 1, 10) + timedelta(seconds=x):%H:%M:%S}" for x in time]

    first, second = pulse(TIME), pulse(2 * TIME, 40)
    for header, other in ("t (s),a,clock,b", clock(2 * TIME)), ("time,a,theta,b", 0.3 + TIME / 1e4):
        path = write(header, TIME, first, other, second)
        assert "Choose one with --time" in command("reduce", path, "--signal", "b").err
    for header, other in ("t (s),a,clock,b", clock(TIME)), ("t (s),a,V (mL),b", 3 * TIME):
        path = write(header, TIME, second, other, first)
        assert answers([reduced(path, "--signal", "b")]) == [(20, 60)]


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1]])
def test_runs_side_by_side_have_their_own_constants(reduced, write, pulse, order):
    runs = [(TIME, pulse(TIME), flow + 0 * TIME) for flow in (3, 5)]
    header = ",".join(["t (s)", "c", "flow"][place] for place in order * 2)
    path = write(f"L (m),{header}", 1 + 0 * TIME, *(run[place] for run in runs for place in order))
    found = reduced(path, "--signal", order.index(1) + 2, "--signal", order.index(1) + 5)
    assert [x["origin"]["constants"] for x in found] == [{"L (m)": 1, "flow": x} for x in (3, 5)]


def test_elapsed_hours_keep_their_zero_however_late_they_begin(reduced, write, pulse):
    minutes = np.arange(100.0, 180, 2)
    times = [f"{x // 60:.0f}:{x % 60:02.0f}:00" for x in minutes]
    result = reduced(write("elapsed,c", times, pulse(minutes * 60 / 135, 400)))
    assert (result["peclet"], result["mean_time"]) == approx((400, 135 * 60))
