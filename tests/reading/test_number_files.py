"""One small curve, saved in many ways."""

import codecs

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from packedbed.errors import PackedbedError, PackedbedWarning, UsageError
from packedbed.tabular.reading import ReadOptions, read_numbers, read_text
from packedbed.tabular.reading.numerals import missing_codes

TIME = [0, 0.5, 1200.5]
SIGNAL = [-0.25, 1.25, 3]
BODY = "0,-0.25\n0.5,1.25\n1200.5,3\n"
CURVE = "t,c\n" + BODY
SPACED = BODY.replace(",", "   ")
GERMAN = CURVE.replace(",", ";").replace(".", ",")

SAME_CURVE = {
    "commas": CURVE,
    "semicolons": CURVE.replace(",", ";"),
    "tabs": CURVE.replace(",", "\t"),
    "spaces": CURVE.replace(",", " "),
    "pipes": CURVE.replace(",", "|"),
    "space after comma": CURVE.replace(",", ", "),
    "tab after comma": CURVE.replace(",", ",\t"),
    "aligned": "     t       c\n------  ------\n     0   -0.25\n   0.5    1.25\n1200.5       3\n",
    "aligned with tabs": "t\t\tc\n0\t\t-0.25\n0.5\t\t1.25\n1200.5\t\t3\n",
    "markdown": "| t | c |\n|---|---|\n| 0 | -0.25 |\n| 0.5 | 1.25 |\n| 1200.5 | 3 |\n",
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": 't,c\n0,"-0,25"\n"0,5","1,25"\n"1200,5",3\n',
    "all quoted": '"t","c"\n"0","-0.25"\n"0.5","1.25"\n"1200.5","3"\n',
    "thousands commas": CURVE.replace("1200.5", '"1,200.5"'),
    "thousands points": GERMAN.replace("1200", "1.200"),
    "thousands spaces": GERMAN.replace("1200", "1\u202f200"),
    "exponents": "t,c\n0E0,-2.5e-1\n.5,+1.25\n1.2005D+03,3.\n",
    "typographic minus": CURVE.replace("-", "−"),
    "units in cells": "t,c\n0 s,-0.25\n0.5 s,1.25\n1200.5 s,3\n",
    "windows line ends": CURVE.replace("\n", "\r\n"),
    "mac line ends": CURVE.replace("\n", "\r"),
    "no last line end": CURVE.strip(),
    "padded end": CURVE + "\x1a\0\0\0",
    "declared separator": "sep=;\n" + GERMAN,
    "empty rows": "\n\n" + CURVE.replace("\n", "\n \n,\n"),
    "empty last column": CURVE.replace("\n", ",\n"),
    "separator after data only": "t,c\n" + BODY.replace("\n", ",\n"),
    "index column": ",t,c\n0,0,-0.25\n1,0.5,1.25\n2,1200.5,3\n",
    "reversed": "c,t\n-0.25,0\n1.25,0.5\n3,1200.5\n",
    "capitals and units": "T (s),C [mg/L]\n" + BODY,
    "title": "Run 5, column B\n\n" + CURVE,
    "title with a stray quote": '"2 inch column\n' + CURVE,
    "settings": "Operator,AB\nRate,10\nFlow,2.5\nRun,7\nGain,4\n" + CURVE,
    "date above": "2026-02-03,10:00:00\n" + CURVE,
    "group names": "Logger,Probe\n" + CURVE,
    "units row": "t,c\ns,mg/L\n" + BODY,
    "unusual units row": "t,c\nsec,NTU\n" + BODY,
    "comments": "# made today\nt,c\n# gain, offset\n" + BODY + "// end\n",
    "header in a comment": "# t,c\n" + BODY,
    "spaced header in a comment": "# t c\n" + SPACED,
    "spaced header with units": "t (s) c (mg / L)\n" + SPACED,
    "spaced header with slashes": "t / s    c / mg/L\n" + SPACED,
    "spaced with a text column": "t c state\n" + SPACED.replace("\n", " ok\n"),
    "code fence": f"```csv\n{CURVE}```\n",
    "totals": CURVE + "Total,4\n",
    "remarks": 't,c,remark\n0,-0.25,"a, b; c"\n0.5,1.25,"two\nlines"\n1200.5,3\n',
    "remarks with semicolons": "t,c,remark\n" + BODY.replace("\n", ",ok; 5\n"),
    "utf-8 mark": codecs.BOM_UTF8 + CURVE.encode(),
    "utf-16": CURVE.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CURVE.encode("utf-16-be"),
    "utf-16 unmarked": CURVE.encode("utf-16-le"),
    "cp1252": ("Größe à 20 °C\n" + CURVE).encode("cp1252"),
}


@pytest.mark.parametrize("kind", SAME_CURVE)
def test_the_same_curve(save, kind):
    table = read_numbers(save(SAME_CURVE[kind]))
    assert table.column("t").values.tolist() == TIME
    assert table.column("c").values.tolist() == SIGNAL


@pytest.mark.parametrize("content", [BODY, SPACED, GERMAN[4:], "Tracer run five\n" + SPACED])
def test_no_header(save, content):
    table = read_numbers(save(content, "logger.xls"))
    assert not table.has_header
    assert [column.values.tolist() for column in table.columns] == [TIME, SIGNAL]


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    rows=st.lists(
        st.tuples(
            *[st.floats(-1e9, 1e9).filter(lambda x: not missing_codes(np.array([x, 0]))[0])] * 3
        ),
        min_size=1,
        max_size=6,
    ),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
)
def test_any_numbers_come_back_exactly(tmp_path_factory, rows, marks):
    delimiter, decimal = marks
    lines = [["a", "b", "c"], *([repr(x).replace(".", decimal) for x in row] for row in rows)]
    path = tmp_path_factory.getbasetemp() / "numbers.txt"
    path.write_text("\n".join(map(delimiter.join, lines)))
    table = read_numbers(path, ReadOptions(decimal=decimal))
    assert list(zip(*(column.values for column in table.columns), strict=True)) == rows


def test_a_long_file_keeps_every_row_and_line(save):
    count = 40_000
    table = read_numbers(save("t,c\n" + "".join(f"{i},{i / 4}\n" for i in range(count))))
    assert table.column("c").values.tolist() == [i / 4 for i in range(count)]
    assert table.lines.tolist() == list(range(2, count + 2))


@pytest.mark.parametrize(
    "header",
    ["time (s),c (mg/L)", "time [s],c[mg/L]", "time/s,c / mg/L", "time,c\n(s),[mg/L]"],
)
def test_names_and_units(save, header):
    table = read_numbers(save(f"{header}\n{BODY}"))
    assert [(c.name, c.unit) for c in table.columns] == [("time", "s"), ("c", "mg/L")]
    assert {table.column(key).position for key in ("TIME", "Time (s)", "time/s", 1, "1")} == {1}


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("L kg/m2s", "L", "kg/m2s"),
        ("L kg/(m2 s)", "L", "kg/(m2 s)"),
        ("L (kg/(m2 s))", "L", "kg/(m2 s)"),
        ("gas rate lb/hr-ft2", "gas rate", "lb/hr-ft2"),
        ("L/kg m-2 s-1", "L", "kg m-2 s-1"),
        ("L/(kg/m2s)", "L", "kg/m2s"),
        ("p, mm Hg", "p", "mm Hg"),
        ("time in min", "time", "min"),
        ("Pe (mean) (-)", "Pe (mean)", "-"),
        ("EC (uS/cm), compensated", "EC, compensated", "uS/cm"),
        ("G_lb_hr_ft2", "G", "lb/hr/ft^2"),
        ("G_g_cm2_s", "G", "g/cm^2/s"),
        ("u_L_m_s", "u_L", "m/s"),
        ("D_L_m2_s", "D_L", "m^2/s"),
        ("Q_L_min", "Q", "L/min"),
        ("k_L_a_per_s", "k_L_a", "1/s"),
        ("viscosity_pa_s", "viscosity", "pa s"),
        ("nominal_size_in", "nominal_size", "in"),
        ("temperature_k", "temperature", "k"),
        *((name, name, "") for name in ("Re_L", "L/d", "L/G", "L_min", "time H", "probe S1")),
        *((name, name, "") for name in ("tracer in", "Run 1", "j_d_printed", "C/Co", "c -")),
    ],
)
def test_a_unit_is_told_from_the_rest_of_a_name(save, heading, name, unit):
    column = read_numbers(save(f"{heading};y\n1;2\n")).column(1)
    assert (column.name, column.unit) == (name, unit)


def test_column_lookup(save):
    table = read_numbers(save("L,l,c (V),c (mA),state\n1,2,3,4,ok\n"))
    assert [table.column(key).position for key in ("L", "l", "c (mA)")] == [1, 2, 4]
    assert table.column("state").texts == ["ok"]
    assert len(table.numeric_columns) == 4
    with pytest.raises(PackedbedError, match="'c' names columns 3 and 4"):
        table.column("c")
    with pytest.raises(UsageError, match="Did you mean state"):
        table.column("stat")
    with pytest.raises(UsageError, match="no column 0"):
        table.column(0)


def test_columns_named_by_wavelength(save):
    table = read_numbers(save("time,254,280\n0,1,2\n1,3,4\n"))
    assert table.column("280").values.tolist() == [2, 4]
    assert [row.reason for row in table.skipped] == ["header"]


def test_another_script_is_read_with_a_warning_or_as_told(save):
    path = save(f"время,концентрация\n{BODY}".encode("cp1251"))
    with pytest.warns(PackedbedWarning, match="--encoding"):
        assert read_numbers(path).column(2).values.tolist() == SIGNAL
    assert read_numbers(path, ReadOptions(encoding="cp1251")).column("Время").position == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_read_text(save, encoding):
    assert read_text(save('title = "Péclet"\r\n'.encode(encoding))) == 'title = "Péclet"\n'


def test_one_windows_letter_in_utf8_text(save):
    assert read_text(save("Péclet, ".encode() + "5 µm".encode("cp1252"))) == "Péclet, 5 µm"


def test_the_logger_file(outside):
    table = read_numbers(outside / "tracer" / "baffled_tank_pulse.xls")
    assert [(row.line, row.text, row.position) for row in table.skipped] == [(11, "dye", 9)]
    assert [column.kind for column in table.columns] == ["number", "number", "empty", "number"]
    assert table.column("concentration").values[9] == 1.2644319534


def test_a_nist_file_with_sixty_lines_above_its_data(outside):
    table = read_numbers(outside / "nist" / "Misra1a.dat")
    assert (len(table), table.lines[0], table.column("x").values[0]) == (14, 61, 77.6)
