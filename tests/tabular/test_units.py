import subprocess
import sys

import pint
import pytest

from packedbed.errors import UsageError
from packedbed.tabular import units
from packedbed.tabular.quantities import read_quantity
from packedbed.tabular.units import convert, kind_of

FLUX = "kg/m^2/s"
POUND_FLUX = 0.45359237 / 3600 / 0.3048**2


@pytest.mark.parametrize(
    ("unit", "to", "expected"),
    [
        *(
            (unit, FLUX, 1)
            for unit in ("kg/m2/s", "kg/m2s", "kg/m²s", "kg/(m2 s)", "kg/m2.s", "kg/s·m²")
        ),
        ("kg m-2 s-1", FLUX, 1),
        ("kg/m^2 h", FLUX, 1 / 3600),
        ("t/m2h", FLUX, 1000 / 3600),
        ("lb/hr-ft2", FLUX, POUND_FLUX),
        ("lbm/(hr ft2)", FLUX, POUND_FLUX),
        ("cm2/s", "m^2/s", 1e-4),
        ("in.", "cm", 2.54),
        ("C", "K", 274.15),
        ("deg F", "degC", -31 / 1.8),
        ("bara", "Pa", 1e5),
        ("KG/M^2/S", FLUX, 1),
        ("Kg/M2S", FLUX, 1),
        ("LB/HR-FT2", FLUX, POUND_FLUX),
        ("MM", "m", 1e-3),
        ("ML/MIN", "m^3/s", 1e-6 / 60),
        ("mms-1", "m/s", 1e-3),
        ("cms-1", "m/s", 1e-2),
        ("fpm", "m/s", 0.3048 / 60),
        ("kg/㎡h", FLUX, 1 / 3600),
        ("kg/meter squared/s", FLUX, 1),
        ("kpa", "Pa", 1e3),
        ("MPa", "Pa", 1e6),
        ("c", "K", 274.15),
        ("kg/m²·s", FLUX, 1),
        ("kg·m⁻²·s⁻¹", FLUX, 1),
        ("kg/hm2", FLUX, 1 / 3600),
        ("kg/s*m^-2", FLUX, 1),
        ("kilogram / meter ** 2 / second", FLUX, 1),
        ("lb/(hr)(sq ft)", FLUX, POUND_FLUX),
        ("lb./hr. sq. ft.", FLUX, POUND_FLUX),
        ("lbs per hour per square foot", FLUX, POUND_FLUX),
        ("stone/m2s", FLUX, 14 * 0.45359237),
        ("m3/m2/h", "m/s", 1 / 3600),
        ("(m3/h)/m2", "m/s", 1 / 3600),
        ("gpm/ft2", "m/s", 3.785411784e-3 / 60 / 0.3048**2),
        ("cu ft", "L", 28.316846592),
        ("cu. ft./min", "L/s", 28.316846592 / 60),
        ("mm Hg", "Pa", 133.322387),
        ("in. H2O", "Pa", 249.08891),
        ("psig", "psi", 15.695949),
        ("barg", "Pa", 201325),
        ("kPa(g)", "Pa", 102325),
        ("ms-1", "m/s", 1),
        ("Mg/m2/h", FLUX, 1000 / 3600),
        ("mg/m2/s", FLUX, 1e-6),
        ("pound / hour / square_foot", FLUX, POUND_FLUX),
        ("US gal", "L", 3.785411784),
        ("mH2O", "Pa", 9806.65),
        ("mPas", "cP", 1),
        ("°C/min", "K/s", 1 / 60),
        ("1/ft", "1/m", 1 / 0.3048),
        ("lb^0.5/ft^0.5/hr", "(kg/m)^(1/2)/h", (0.45359237 / 0.3048) ** 0.5),
        ("%", "-", 0.01),
    ],
)
def test_one_unit_is_read_however_it_is_written(unit, to, expected):
    assert convert(1.0, unit, to) == pytest.approx(expected)


@pytest.mark.parametrize(
    "unit", ["ML", "Ml", "ML/d", "Mg/L", "MS/m", "MPa s", "Mm", "Mbar", "MV", "mt/h", "Mlb/hr"]
)
def test_mega_is_not_taken_for_milli(unit):
    with pytest.raises(UsageError, match="two ways"):
        convert(1.0, unit, "m")


@pytest.mark.parametrize(
    ("unit", "to"),
    [
        ("ton/m2h", FLUX),
        ("Nm3/h", "m^3/s"),
        ("dB", ""),
        ("m3/m2h", FLUX),
        ("kg/m3s", FLUX),
        ("kg/ms", FLUX),
        ("MPA", "Pa"),
        ("MG/M2S", FLUX),
    ],
)
def test_another_quantity_is_refused_in_the_words_that_were_typed(unit, to):
    with pytest.raises(UsageError, match=unit):
        convert(1.0, unit, to)


def test_every_listed_unit_agrees_with_pint():
    registry = pint.UnitRegistry()
    in_pint = {"gpm": "gal/min", "gph": "gal/hr", "lpm": "L/min", "lph": "L/hr", "M": "molar"}
    in_pint |= {"cfm": "ft^3/min", "cfh": "ft^3/hr", "lbmol": "lb*mol/g", "ppb": "ppm*mm/m"}
    # Pint 0.24 reads mH2O as a thousandth of water's density.
    in_pint |= {"in_H2O": "inch*cmH2O/cm", "mm_H2O": "mm*cmH2O/cm", "m_H2O": "m*cmH2O/cm"}
    for names in units._DERIVED_UNITS:
        name = names.split()[0]
        expected = registry.Quantity(1.0, in_pint.get(name, name)).to_base_units()
        assert convert(1.0, name, f"{expected.units:D}") == pytest.approx(expected.m, rel=1e-12)


def test_everyday_units_do_not_load_pint():
    code = (
        "import sys; from packedbed.tabular.units import convert;"
        "convert(1, 'kg/m2s', 'lb/hr/ft^2'); sys.exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("unit", ["m**9**9**9", "((m^9)^9)^9", "m/", "(m", "m)", "ft 3 in", "m22"])
def test_malformed_units_are_unknown(unit):
    with pytest.raises(UsageError, match="not a known unit; give a length"):
        convert(1.0, unit, "m")


def test_flows_are_told_apart():
    found = [kind_of(unit) for unit in ("cm/s", "L/m2/min", "t/m2h", "gpm", "kg/h", "min", "cc")]
    kinds = ["velocity", "velocity", "mass flux", "volume flow", "mass flow", "time", "volume"]
    assert found == kinds


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        *((text, 0.375) for text in ("3/8-in.", '3/8"', "⅜″", "0,375 in", "3.75×10⁻¹ in")),
        *((text, 1.5) for text in ("1 1/2 in", "1-1/2 inch", "1½ in", "1.500 in", "38,1-mm")),
        *((text, 1500.5) for text in ("1,500.5 in", "1.500,5 in", "1 500,5 in")),
        ("½ in", 0.5),
        ("−1 1/2 in", -1.5),
        ("2'", 24),
    ],
)
def test_one_number_is_read_however_it_is_typed(text, inches):
    assert read_quantity(text, "size", "in").value == pytest.approx(inches)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,000 s", "may mean 1.000 or 1000"),
        ("5 kg", "kg is a mass and cannot be converted; give a time in a unit such as s"),
        ("5 blinks", "not a known unit; give a time"),
        *((text, "give a time") for text in ("soon", "1,2,3 s", "5 5 s", "1/0 s", "5-6 s", "")),
        ("1e999 s", "finite"),
    ],
)
def test_what_is_unclear_is_refused_with_the_kind_that_was_wanted(text, message):
    with pytest.raises(UsageError, match=f"^--dead-time.*{message}"):
        read_quantity(text, "--dead-time", "s")


def test_gauge_pressure_is_converted_with_a_note():
    pressure = read_quantity("2 barg", "p", "kPa")
    assert pressure.value == pytest.approx(301.325)
    assert "gauge" in pressure.notes[0]
    assert read_quantity("2 bara", "p", "kPa").notes == ()
