from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from packedbed.errors import UsageError
from packedbed.tabular.cell import parse_number
from packedbed.tabular.units import convert


@pytest.mark.parametrize(
    ("text", "value", "half_step"),
    [
        ("0.040", 0.04, 0.0005),
        (".0670", 0.067, 0.00005),
        ("260", 260, 0.5),
        ("106.", 106, 0.5),
        ("4.73e-4", 4.73e-4, 5e-7),
        ("4.73E-04", 4.73e-4, 5e-7),
        ("-0.20", -0.2, 0.005),
    ],
)
def test_printed_digits_give_the_precision(text, value, half_step):
    assert parse_number(text)[:2] == (value, half_step)


@pytest.mark.parametrize(
    "text",
    ["", ".", "nan", "inf", "1e999", "1_000", "0,5", "(1", "1)", "1.2.3", "1..2", "١٢", "NA"],
)
def test_what_is_not_a_printed_number(text):
    assert parse_number(text) is None


@given(st.integers(0, 10**7), st.integers(0, 6))
def test_precision_agrees_with_decimal_arithmetic(digits, places):
    number = Decimal(digits).scaleb(-places)
    assert parse_number(f"{number:f}")[:2] == (float(number), float(Decimal(5).scaleb(-places - 1)))


def test_mass_flux_follows_from_the_defined_pound_and_foot():
    assert convert(1, "lb/hr/ft^2", "kg/m^2/s") == pytest.approx(0.45359237 / 3600 / 0.3048**2)


@pytest.mark.parametrize("unit", ["kg", "furlongs per", "m**9**9**9", "m" * 200])
def test_a_wrong_unit_is_a_usage_error(unit):
    with pytest.raises(UsageError):
        convert(1, unit, "m")
