import pytest

from packedbed.errors import UsageError
from packedbed.tabular.units import convert_written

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
        ("Mm", "m", 1e-3),
        ("Mbar", "Pa", 100),
        ("kpa", "Pa", 1e3),
        ("MPa", "Pa", 1e6),
        ("c", "K", 274.15),
    ],
)
def test_one_unit_is_read_however_it_is_written(unit, to, expected):
    assert convert_written(1.0, unit, to) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("unit", "to"),
    [
        ("psig", "atm"),
        ("m3/m2h", FLUX),
        ("kg/m3s", FLUX),
        ("kg/ms", FLUX),
        ("MPA", "Pa"),
        ("MG/M2S", FLUX),
    ],
)
def test_another_quantity_is_refused_in_the_words_that_were_typed(unit, to):
    with pytest.raises(UsageError, match=unit):
        convert_written(1.0, unit, to)
