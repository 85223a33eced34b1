import math

import frictionless
import pytest

from packedbed.errors import PackedbedError
from packedbed.paths import SCHEMAS
from packedbed.tabular.schema import load_schema, parse_schema
from packedbed.tabular.validation import table_faults


def field(name, type, **constraints):
    return {"name": name, "type": type, "description": name, "constraints": constraints}


def schema_of(*fields, **more):
    descriptor = {"description": "", "fields": list(fields), "primaryKey": ["row"], **more}
    return parse_schema(descriptor, "trial.json")


SCHEMA = schema_of(
    field("row", "string", required=True),
    field("flow", "number", required=True, minimum=0) | {"minimumExcluded": True},
    field("share", "number", minimum=0, maximum=1),
    field("run", "string", pattern=r"\d+-\d+"),
    field("phase", "string", enum=["gas"]),
    field("bed", "string"),
    foreignKeys=[{"fields": ["bed"], "reference": {"resource": "beds", "fields": ["row"]}}],
)
BEDS = {"beds": SCHEMA.frame([{"row": "A"}])}
GOOD = {"row": "1", "flow": 2.0, "share": 1.0, "run": "702-2", "phase": "gas", "bed": "A"}


def faults(*rows):
    return table_faults("trial", SCHEMA.frame(rows), SCHEMA, BEDS)


def test_a_sound_table_has_no_faults():
    assert faults(GOOD, {"row": "2", "flow": 1e-9}) == []


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("flow", 0.0, "must be above 0"),
        ("flow", math.inf, "not finite"),
        ("flow", None, "required"),
        ("share", 1.01, "at most 1"),
        ("share", -0.01, "at least 0"),
        ("run", "702-2x", "does not have the form"),
        ("phase", "steam", "not one of"),
        ("bed", "B", "not in table beds"),
    ],
)
def test_each_rule_names_its_row_and_column(column, value, cause):
    (fault,) = faults(GOOD, GOOD | {"row": "2", column: value})
    assert (fault.row, fault.column) == ("2", column)
    assert cause in fault.cause


def test_all_faults_come_at_once():
    found = faults(GOOD | {"flow": -1.0}, GOOD | {"share": 2.0})
    assert sorted(fault.column for fault in found) == ["flow", "row", "share"]


def test_a_wrong_type_or_missing_column_is_a_fault():
    frame = SCHEMA.frame([GOOD]).astype({"flow": "int64"}).drop(columns="share")
    assert {fault.column for fault in table_faults("t", frame, SCHEMA, BEDS)} == {"flow", "share"}


def test_a_misspelt_constraint_is_refused():
    with pytest.raises(PackedbedError, match="Did you mean maximum"):
        schema_of(field("row", "number", maximun=1))


@pytest.mark.parametrize("path", sorted(SCHEMAS.glob("*.json")), ids=lambda path: path.stem)
def test_every_schema_is_a_table_schema(path):
    assert frictionless.Schema.validate_descriptor(dict(load_schema(path.stem).descriptor)).valid
