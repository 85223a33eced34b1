"""Finding the curve in a file: its columns, its clock and its injection."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

SECONDS = np.arange(-40.0, 260, 2)
INJECTION = datetime(2026, 3, 14, 23, 59)
CLOCKS = {
    "time of day": ("time", lambda moment: f"{moment:%H:%M:%S}", "23:59:00"),
    "twelve hours": ("time", lambda moment: f"{moment:%I:%M:%S %p}", "11:59 PM"),
    "date and time": ("time", lambda moment: f"{moment:%Y-%m-%d %H:%M:%S}", "23:59"),
    "dated start": ("time", lambda moment: f"{moment:%d.%m.%Y %H:%M:%S}", "14.03.2026 23:59:00"),
    "date beside time": ("date,time", lambda moment: f"{moment:%m/%d/%Y,%H:%M:%S}", "23:59:00"),
    "day fraction": (
        "day fraction",
        lambda moment: (moment - moment.replace(hour=0, minute=0, second=0)) / timedelta(1),
        1439 / 1440,
    ),
    "serial date": (
        "time",
        lambda moment: (moment - datetime(1899, 12, 30)) / timedelta(1),
        "23:59",
    ),
    "Unix time": ("time", lambda moment: 1.8e9 + (moment - INJECTION).total_seconds(), 1.8e9),
}


@pytest.fixture
def signal(curve):
    return 5 + curve("pulse", 15, SECONDS)[1]


@pytest.mark.parametrize("flags", [[], ["--start", "0.6616866319", "--baseline", "1.2644319534"]])
@pytest.mark.parametrize(
    ("model", "method", "peclet"),
    [("open", "fit", 3.464), ("closed", "fit", 2.40), ("closed", "moments", 3.79)],
)
def test_a_real_logger_file(reduced, outside, flags, model, method, peclet):
    path = outside / "tracer" / "baffled_tank_pulse.xls"
    result = reduced(path, "--model", model, "--method", method, *flags)
    assert result["peclet"] == approx(peclet, rel=0.02)
    assert (result["input"], result["points"]) == ("pulse", 216)
    assert result["residual_correlation"] > 0.7


@pytest.mark.parametrize("clock", CLOCKS)
def test_clocks_through_midnight(reduced, write, signal, clock):
    heading, spelt, start = CLOCKS[clock]
    times = [spelt(INJECTION + timedelta(seconds=second)) for second in SECONDS]
    unmarked = write(f"{heading},c", times, signal)
    marked = write(f"{heading},c", times, signal, name="marked.csv", notes={20: "dye in"})
    for result in reduced(unmarked, "--start", start), reduced(marked):
        assert (result["peclet"], result["mean_time"]) == approx((15, 60), rel=1e-3)
        assert (result["time_unit"], result["warnings"]) == ("s", [])
    assert "nothing marks the injection" in reduced(unmarked)["warnings"][0]


def test_a_record_of_several_days_needs_the_date_of_its_injection(command, reduced, write, signal):
    times = [f"{INJECTION + timedelta(minutes=20 * second)}" for second in SECONDS]
    path = write("time,c", times, signal)
    assert "give its date too" in command("reduce", path, "--start", "23:59").err
    assert reduced(path, "--start", INJECTION)["peclet"] == approx(15)


def test_a_start_more_than_half_a_day_into_the_record(reduced, write, curve):
    minutes = np.arange(-900.0, 260, 2)
    times = [f"{INJECTION + timedelta(minutes=minute):%H:%M:%S}" for minute in minutes]
    path = write("time,c", times, curve("pulse", 15, minutes)[1])
    assert reduced(path, "--start", "23:59")["peclet"] == approx(15)


def test_a_stopwatch_keeps_its_zero(reduced, write, curve):
    time, signal = curve("pulse", 40, np.arange(16.0, 200, 2))
    path = write("time (mm:ss),c", [f"{t // 60:.0f}:{t % 60:02.0f}" for t in time], signal)
    result = reduced(path, "--stop", "3:00")
    assert (result["peclet"], result["points"]) == (approx(40), 83)


def test_note_rows_are_reported_and_one_marks_the_injection(reduced, write, signal):
    path = write("t,c", SECONDS + 40, signal, notes={20: "salt added", 90: "pump checked"})
    result = reduced(path)
    assert result["points"] == SECONDS.size
    assert "line 22 (note): 'salt added'" in result["notes"][0]
    assert "pump checked" in result["notes"][1]
    assert "taken at 40" in result["warnings"][0]
    assert result["peclet"] == approx(15)


@pytest.mark.parametrize("form", ["{};{}", '"{}","{}"', "{}\t{}"])
def test_decimal_commas(reduced, tmp_path, form):
    rows = [
        ("t", "c"),
        *zip(np.arange(8) / 2, [0, 1.25, 2.5, 2.5, 1.75, 1.25, 0.75, 0], strict=True),
    ]
    lines = [form.format(*row).replace(".", ",") for row in rows]
    (tmp_path / "run.csv").write_text("\n".join(lines))
    # The readings add up to 10, and times × readings to 15.75.
    assert reduced(tmp_path / "run.csv", "--method", "moments")["mean_time"] == approx(1.575)


@pytest.mark.parametrize(
    "header",
    [
        "No.,Time (s),Temp (°C),Conductivity (µS/cm)",
        "index,Zeit,Druck,Sonde",
        "sample,elapsed,Photometer (volts),Photometer (mg/L)",
    ],
)
def test_columns_are_chosen_by_their_headings(reduced, write, signal, header):
    path = write(header, range(SECONDS.size), SECONDS, 20 + np.sin(SECONDS), signal)
    assert reduced(path)["peclet"] == approx(15)


def test_an_ambiguous_signal_names_the_flag_that_settles_it(command, reduced, write, signal):
    path = write("t,A,B,C2H4", SECONDS, np.sin(SECONDS), signal, np.cos(SECONDS))
    outcome = command("reduce", write("t,A,B", SECONDS, np.sin(SECONDS), signal, name="two.csv"))
    assert outcome.status == 1
    assert "'A', 'B'. Choose one with --signal" in outcome.err
    assert reduced(path, "--signal", "b") == reduced(path, "--signal", 3, "--time", 1)
    assert command("reduce", path, "--signal", "Z").status == 2


def test_no_header_and_newest_first(reduced, write, signal):
    result = reduced(write("", SECONDS[::-1], signal[::-1]))
    assert (result["peclet"], result["warnings"]) == (approx(15), [])
