import pytest

from packedbed.errors import UsageError
from packedbed.regression.filters import Filter
from packedbed.regression.spec import Variable

ROWS = [
    {"row": "1", "shape": "sphere", "packing": "spheres, cubic", "h": 12.0, "wet": True},
    {"row": "2", "shape": "ring", "packing": "rings and rods", "h": 24.0, "wet": False},
    {"row": "3", "shape": "saddle", "packing": "1/2-in. saddles", "h": None, "wet": False},
]


def kept(*where, rows=ROWS):
    return "".join(row["row"] for row in Filter(where, rows, [Variable("h", "in", "")]).apply(rows))


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("shape != sphere", "23"),
        ("shape=Sphere", "1"),
        ("shape == 'ring'", "2"),
        ("shape in ring, saddle", "23"),
        ("row not in [1, 3]", "2"),
        ("packing == spheres, cubic", "1"),
        ("packing in ('spheres, cubic', 1/2-in. saddles)", "13"),
        ('packing != "rings and rods" and wet == false', "3"),
        ("h < 24", "1"),
        ("h >= 2 ft", "2"),
        ("h == 0.3048 m", "1"),
    ],
)
def test_a_filter_keeps_the_rows_that_pass(where, expected):
    assert kept(where) == expected


def test_rows_without_the_column_are_not_held_to_it():
    assert kept("shape == ring", "h > 13", rows=[*ROWS, {"row": "4", "h": 30.0}]) == "24"


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("shape != spheres", "no row has shape 'spheres'. Did you mean sphere"),
        ("shap != sphere", "Did you mean shape"),
        ("h != 13", "no row has h '13'"),
        ("shape < ring", "does not hold numbers"),
        ("h < 2 kg", "cannot be converted"),
        ("h < 2*12", "not a number"),
        ("h < 13 or h > 20", "List the values instead"),
        ("h <> 12", "cannot read the filter"),
        ("print('evaluated')", "cannot read the filter"),
        ("", "cannot read the filter"),
    ],
)
def test_a_filter_that_cannot_be_right_is_refused(where, message):
    with pytest.raises(UsageError, match=message):
        kept(where)
