"""The bundled release through `load`, `list` and `show`, and through other people's tools."""

import subprocess
import sys

import duckdb
import frictionless
import pytest

import packedbed
from packedbed.errors import PackedbedError
from packedbed.release.store import open_release

FIRST_CELL = "report == absorption and table == I and row == 1 and column == void_fraction"


def test_frictionless_accepts_the_package():
    release = open_release()
    report = frictionless.validate(release.folder / "datapackage.json")
    assert report.flatten(["type", "message"]) == []
    assert {task.name: task.stats["rows"] for task in report.tasks} == release.row_counts


def test_duckdb_reads_every_table_with_its_types():
    release = open_release()
    types = {"string": "VARCHAR", "number": "DOUBLE", "integer": "BIGINT", "boolean": "BOOLEAN"}
    for name, rows in release.row_counts.items():
        table = duckdb.read_parquet(str(release.folder / "tables" / f"{name}.parquet"))
        declared = [(field.name, types[field.type]) for field in release.schema(name).fields]
        assert list(zip(table.columns, map(str, table.types), strict=True)) == declared
        assert len(table.fetchall()) == rows


def test_reading_imports_only_what_it_needs():
    script = """
import sys, packedbed.cli
packedbed.cli.main(["list"])
assert not {"pandas", "pyarrow", "numpy"} & set(sys.modules)
packedbed.load("peclet")
heavy = {"dagster", "scipy", "statsmodels", "pandera", "pint", "requests", "matplotlib"}
assert not heavy & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_load_keeps_types_and_gives_units(bundle):
    table = packedbed.load("peclet")
    assert table["row"].tolist() == ["702-2", "(260)", "0.040", "=1+1"]
    assert (table["replicates"].dtype, table["disputed"].dtype) == ("Int64", "boolean")
    assert (table.attrs["version"], table.attrs["units"]["length"]) == ("1.0.0", "m")


def test_load_refuses_an_edited_table(bundle):
    packedbed.load("peclet").head(1).to_parquet(bundle / "1.0.0" / "tables" / "peclet.parquet")
    with pytest.raises(PackedbedError, match="damaged or edited"):
        packedbed.load("peclet")


def test_list_names_every_table_and_model(command):
    lines = [line.split() for line in command("list").out.splitlines() if line]
    assert lines[1][:2] == ["peclet", "210"]
    assert {*packedbed.tables(), *open_release().model_ids} <= {line[0] for line in lines}


def test_list_as_json(command, bundle):
    found = command("list", "--json").json
    assert found["models"] == [{"id": "demo_eq1", "title": "Pe against flow"}]
    assert found["tables"][1] == {
        "name": "demo_i",
        "report": "demo",
        "rows": 5,
        "title": "demo, table I: Slopes",
        "units": {"slope": "1/s"},
    }


def test_show_prints_units_and_gaps(command, bundle):
    outcome = command("show", "peclet", "--columns", "row,length", "--columns", "replicates")
    assert outcome.out.splitlines()[2:] == [
        "row    length  replicates",
        "          [m]         [-]",
        "702-2  0.3333           3",
        "(260)  0.2857",
        "0.040       0",
        "=1+1                    1",
        "",
        "4 rows.",
    ]


def test_show_rounds_no_printed_number(command):
    outcome = command("show", "cells", "--columns", "value", "--limit", "100000")
    printed = [float(line) for line in outcome.out.splitlines()[3:-2] if line]
    assert printed == packedbed.load("cells")["value"].dropna().tolist()


@pytest.mark.parametrize("table", ["peclet", "cells", "findings", "claims", "absorption_vii"])
def test_a_wide_table_fits_the_terminal(command, monkeypatch, table):
    monkeypatch.setenv("COLUMNS", "80")
    out = command("show", table).out
    assert max(map(len, out.splitlines())) <= 80
    assert set(packedbed.load(table).columns) <= set(out.split())


def test_show_says_when_rows_are_left_out(command):
    assert "20 of 210 rows; --limit 210 prints all." in command("show", "peclet").out
    assert len(command("show", "peclet", "--json").json["rows"]) == 210
    limited = command("show", "peclet", "--json", "--limit", "3").json
    assert (len(limited["rows"]), limited["matching"]) == (3, 210)


def test_a_value_is_traced_to_its_printed_cell(command):
    lines = [
        line.split() for line in command("show", "cells", "--where", FIRST_CELL).out.split("\n")
    ]
    for line in (["text", "0,682"], ["value", "0.682"], ["status", "repaired"], ["1", "row."]):
        assert line in lines


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("row == 0.040", ["0.040"]),
        ("length > 1 ft", ["702-2"]),
        (["printed >= 1", "disputed == false"], ["0.040"]),
        ("row not in 702-2, '=1+1'", ["(260)", "0.040"]),
        ("printed > 9", []),
    ],
)
def test_filters(bundle, where, rows):
    assert packedbed.show("peclet", where=where)["row"].tolist() == rows


def test_no_row_passing_is_a_result(command):
    assert command("show", "peclet", "--where", "replicates > 999").out.endswith("\n0 rows.\n")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["show"], "required: TABLE"),
        (["show", "pecelt"], "Did you mean peclet?"),
        (["show", "peclet", "--columns", "phaze"], "Did you mean phase"),
        (["show", "peclet", "--limit", "-1"], "0 or more"),
        (["show", "peclet", "--where", "phase == gass"], "Did you mean gas"),
        (["show", "peclet", "--where", "print('hello')"], "cannot read the filter"),
        (["list", "--version", "0.1"], "Choose from: 1.0.0"),
        (["list", "peclet"], "unrecognized arguments"),
    ],
)
def test_bad_usage(command, arguments, cause):
    outcome = command(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
