"""Units as engineers write them, such as kg/m2s and lb/hr-ft2: their kinds and their conversion.

The everyday units are listed here, since they are known in any case and in headings, and since
pint takes half a second to start. Any other name is looked up in pint.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import product
from typing import TYPE_CHECKING, Any

from packedbed.errors import UsageError

if TYPE_CHECKING:
    import pint

_BASE_UNITS = {
    "m metre meter": "[length]",
    "kg kilogram": "[mass]",
    "s sec second": "[time]",
    "mol mole": "[substance]",
    "K kelvin": "[temperature]",
    "A": "[current]",
}
_DERIVED_UNITS = {
    "cm centimetre centimeter": "1e-2 m",
    "mm millimetre millimeter": "1e-3 m",
    "µm um micron": "1e-6 m",
    "dm": "0.1 m",
    "in inch inches": "0.0254 m",
    "ft foot feet": "0.3048 m",
    "g gram": "1e-3 kg",
    "mg": "1e-6 kg",
    "µg ug": "1e-9 kg",
    "t tonne Mg": "1000 kg",
    "lb lbm lbs pound": "0.45359237 kg",
    "ms msec millisecond": "1e-3 s",
    "µs": "1e-6 s",
    "min minute": "60 s",
    "h hr hrs hour": "3600 s",
    "d day": "86400 s",
    "L l litre liter": "1e-3 m3",
    "mL ml cc millilitre milliliter": "1e-6 m3",
    "µL uL": "1e-9 m3",
    "gal gallon": "231 in3",
    "gpm": "1 gal/min",
    "gph": "1 gal/h",
    "lpm": "1 L/min",
    "lph": "1 L/h",
    "cfm": "1 ft3/min",
    "cfh": "1 ft3/h",
    "mmol": "1e-3 mol",
    "kmol kgmol": "1000 mol",
    "lbmol": "453.59237 mol",
    "M": "1 mol/L",
    "mM": "1 mmol/L",
    "N": "1 kg m/s2",
    "Pa pascal": "1 N/m2",
    "mPa": "1e-3 Pa",
    "hPa": "100 Pa",
    "kPa": "1e3 Pa",
    "MPa": "1e6 Pa",
    "bar": "1e5 Pa",
    "mbar": "100 Pa",
    "atm": "101325 Pa",
    "torr": "1/760 atm",
    "psi": "9.80665 lb m/s2/in2",
    "mmHg": "133.322387415 Pa",
    "cmHg": "10 mmHg",
    "inHg": "25.4 mmHg",
    "mm_H2O": "9.80665 Pa",
    "cm_H2O": "10 mm_H2O",
    "m_H2O": "1000 mm_H2O",
    "in_H2O": "25.4 mm_H2O",
    "cP": "1 mPa s",
    "cSt": "1 mm2/s",
    "degC C celsius": "1 K",
    "degF F fahrenheit": "5/9 K",
    "degR": "5/9 K",
    "V volt": "1 N m/A/s",
    "mV": "1e-3 V",
    "mA": "1e-3 A",
    "S": "1 A/V",
    "mS": "1e-3 S",
    "µS uS": "1e-6 S",
    "dimensionless": "1 ",
    "percent % pct": "1e-2 ",
    "ppm": "1e-6 ",
    "ppb": "1e-9 ",
}
_KELVIN_AT_ZERO = {"degC": Fraction("273.15"), "degF": Fraction("459.67") * 5 / 9}
# Case is forgiven, except where it would turn milli into mega or back. pint's ton is 2000 lb.
_UNCLEAR = {
    r"\b(MPA|Mpa|mpa|mPA)\b": "MPa or mPa",
    r"\bMPa[ .*]?s\b": "mPa s, if you mean centipoise",
    r"\bMG\b|\bMg ?/ ?[lL]\b": "mg for milligrams, or t for tonnes",
    # In ML/MIN the capitals are a habit.
    r"\b(Ml\b|ML\b(?! ?/ ?[A-Z]{2}))": "mL for millilitres, or m3",
    r"\b(Mm|Mbar|Mmol|MV|MS(?= ?/ ?m\b))\b": "a small m for milli",
    r"\bMlb": "klb for 1000 lb",
    r"\b(tons?|mt|MT)\b": "t for 1000 kg, or short_ton for 2000 lb",
}
_KINDS = {
    "pure number": "",
    "length": "m",
    "area": "m2",
    "volume": "m3",
    "time": "s",
    "mass": "kg",
    "velocity": "m/s",
    "mass flux": "kg/m2/s",
    "molar flux": "mol/m2/s",
    "volume flow": "m3/s",
    "mass flow": "kg/s",
    "molar flow": "mol/s",
    "pressure": "Pa",
    "temperature": "K",
    "diffusivity": "m2/s",
    "density": "kg/m3",
    "concentration": "mol/m3",
    "viscosity": "Pa s",
    "conductivity": "S/m",
    "voltage": "V",
}


@dataclass(frozen=True)
class _Unit:
    """A value x in this unit is `scale` x + `zero` in SI."""

    scale: Fraction | float
    dimension: frozenset[tuple[str, float]]
    zero: Fraction | float = 0


_Factors = list[tuple[_Unit, Fraction]]


def convert(value: Any, unit: str, to: str) -> Any:
    """Convert a number or an array; cheap enough to call for every cell.

    >>> convert(12.0, "in", "ft"), convert(25.0, "°C", "K"), convert(1.0, "g/cm2s", "kg/m^2/s")
    (1.0, 298.15, 10.0)
    """
    if unit == to:
        return value
    scale, offset = _scale_and_offset(unit, to)
    return value * scale + offset


@cache
def _scale_and_offset(unit: str, to: str) -> tuple[float, float]:
    _, source, target = _match(unit, (to,))
    return float(source.scale / target.scale), float((source.zero - target.zero) / target.scale)


def matching_unit(unit: str, *wanted: str) -> str:
    """The first of the wanted units to which `unit` can be converted.

    >>> matching_unit("gpm/ft2", "kg/m^2/s", "m/s")
    'm/s'
    """
    return _match(unit, wanted)[0]


def _match(unit: str, wanted: tuple[str, ...]) -> tuple[str, _Unit, _Unit]:
    for rare in (False, True):
        for source, to in product(_readings(unit, rare), wanted):
            for target in _readings(to, rare):
                if source.dimension == target.dimension:
                    return to, source, target
    if not all(_readings(to, True) for to in wanted):
        unit, wanted = next(to for to in wanted if not _readings(to, True)), ()
    needed = f"; give {described(*wanted)}" if wanted else ""
    if advice := _unclear(_absolute(_plain(unit))[0]):
        raise UsageError(f"{unit!r} can be read in two ways: write {advice}")
    if not _readings(unit, True):
        raise UsageError(f"{unit!r} is not a known unit{needed}")
    found = f"a {kind}" if (kind := kind_of(unit)) else "another kind of quantity"
    raise UsageError(f"{unit or 'this'} is {found} and cannot be converted{needed}")


def described(*units: str) -> str:
    """What is wanted, for a message.

    >>> described("s", "mL")
    'a time in a unit such as s, or a volume in a unit such as mL'
    """
    kinds = {kind_of(unit) or "quantity": unit for unit in reversed(units)}
    return ", or ".join(
        "a pure number" if kind == "pure number" else f"a {kind} in a unit such as {unit}"
        for kind, unit in reversed(kinds.items())
    )


@cache
def kind_of(unit: str) -> str | None:
    """What a unit measures, or None if it is unknown or of no common kind.

    >>> [kind_of(unit) for unit in ("m3/m2/h", "lb/hr-ft2", "L/min", "mL", "clicks")]
    ['velocity', 'mass flux', 'volume flow', 'volume', None]
    """
    kinds = {_readings(si, False)[0].dimension: kind for kind, si in _KINDS.items()}
    readings = _readings(unit, False) or _readings(unit, True)
    return next((kinds[one.dimension] for one in readings if one.dimension in kinds), None)


def is_everyday_unit(text: str) -> bool:
    """Whether text is made of listed units alone. To pint, almost any short word is a unit."""
    return bool(text) and bool(_readings(text, False, glued="/" in text))


def same_unit(one: str, other: str) -> bool:
    """Whether two spellings mean one unit.

    >>> same_unit("kg/(m2 s)", "kg/m^2/s"), same_unit("kg/m2/h", "kg/m^2/s")
    (True, False)
    """
    try:
        return all(math.isclose(convert(x, one, other), x) for x in (1.0, 2.0))
    except UsageError:
        return False


@cache
def si_factor(unit: str) -> float:
    """One `unit` in SI base units."""
    source = _match(unit, (unit,))[1]
    return float(source.scale + source.zero)


@cache
def si_unit(unit: str) -> str:
    """The SI unit of the same kind. An unknown unit stays as it is.

    >>> [si_unit(unit) for unit in ("lb/hr/ft^2", "degC", "mmHg", "lb^0.5/ft^0.5/hr", "clicks")]
    ['kg/m^2/s', 'K', 'Pa', 'kg^0.5/m^0.5/s', 'clicks']
    """
    if kind := kind_of(unit):
        return re.sub(r"(\d)", r"^\1", _KINDS[kind])
    symbols = {dimension: names.split()[0] for names, dimension in _BASE_UNITS.items()}
    powers = next((dict(one.dimension) for one in _readings(unit, True)), {})
    if not powers or not powers.keys() <= symbols.keys():
        return unit
    terms = sorted((power < 0, symbols[name], abs(power)) for name, power in powers.items())
    text = "".join(f"{'*/'[below]}{name}{f'^{n:g}' * (n != 1)}" for below, name, n in terms)
    return f"1{text}".removeprefix("1*")


def unit_notes(unit: str) -> list[str]:
    """What converting from this unit assumes."""
    if _absolute(_plain(unit))[1]:
        return [f"{unit} is a gauge pressure: 1 atm (101.325 kPa) was added to make it absolute"]
    return []


_NAME = r"%|[^\W\d_]+(?:_[^\W_]+)*"
_TOKEN = re.compile(
    rf"(?:(?P<name>{_NAME})|(?P<close>\)))"
    r"(?: ?\^ ?(?P<bracket>\()?(?P<power>[-+]?\d(?:\.\d+|(?(bracket)/[1-9]|))?)(?(bracket)\))"
    r"|(?P<digit>-?\d))?(?!\d)"
    r"|(?P<sign>[(/*])|[ .-]|(?<![\w.] )1(?!\d)"
)
_PLAIN_CHARACTERS = str.maketrans("⁰¹²³⁴⁻−–μº˚·⋅•×[]", "01234---µ°°****()")
_REWRITES = (
    (r"^(?:-+|—|none|unitless)$", ""),
    (r"\*\*", "^"),
    (r"\bper\b", "/"),
    (r" squared\b", "^2"),
    (r" cubed\b", "^3"),
    (r"\bfpm\b", "(ft/min)"),
    ("㎡", "m2 "),
    ("㎥", "m3 "),
    (r'^(?:["″”]|\'\')$', "in"),
    (r"^['′’]$", "ft"),
    ("℃|^oC$", "°C"),
    (r"\bU\.?S\.? ?(?=gal|gp[mh])", ""),
    (r"(?:°|\bdeg(?:rees?)?\.?) ?([CFR])\b", r"deg\1"),
    (r"(?:°|\bdeg\.?) ?K\b", "K"),
    (r"\b(mm|cm|in)(?:ch(?:es)?)?\.? ?(?:of )?(?:Hg|mercury)", r"\1Hg"),
    (r"\b([cm]?m|in|ft)(?:ch(?:es)?)?\.? ?(?:of )?(?:H[2₂]O|water|w\.?[cg]\b)", r"\1_H2O"),
    (r"\b(lb|kg)[ .-]?mole?s?\b", r"\1mol"),
    (r"\bsq(?:uare |\. ?| |(?=ft|in\b|c?m\b))([a-z]+)", r"\1^2"),
    (r"\bcu(?:bic |\. ?| |(?=ft|in\b))([a-z]+)", r"\1^3"),
)
_REFERENCE = re.compile(r"(\w+?) ?[(-]?(?:(?P<gauge>g|gauge|ü)|a|abs|absolute)\.?\)?", re.I)
# More than any real unit has. Each name may have several meanings, and all mixtures are tried.
_MOST_NAMES = 8
_LONGEST_UNIT = 80


def _plain(unit: str) -> str:
    unit = " ".join(unit.translate(_PLAIN_CHARACTERS).split())
    for pattern, replacement in _REWRITES:
        unit = re.sub(pattern, replacement, unit, flags=re.IGNORECASE)
    return unit


def _unclear(unit: str) -> str:
    """What to write in place of a unit that has two meanings; else empty."""
    return next((advice for sign, advice in _UNCLEAR.items() if re.search(sign, unit)), "")


def _absolute(unit: str) -> tuple[str, bool]:
    """A pressure's unit without the mark of psig or bar(a), and whether it is a gauge's."""
    match = _REFERENCE.fullmatch(unit)
    pascal = _everyday()["Pa"].dimension
    if match and any(one.dimension == pascal for one in _listed(match[1])):
        return match[1], bool(match["gauge"])
    return unit, False


@cache
def _readings(unit: str, rare: bool, glued: bool = True) -> tuple[_Unit, ...]:
    """What a unit may mean, the likeliest first. `rare` admits the names that only pint knows."""
    if len(unit) > _LONGEST_UNIT:
        return ()
    text, is_gauge = _absolute(_plain(unit))
    if _unclear(text):
        return ()
    readings = []
    for in_print in (True, False):
        factors = _factors(text, in_print)
        if factors is None or len(factors) > _MOST_NAMES:
            return ()
        meanings = [
            [*_meanings(name, power, rare), *(_glued(name, power, "/" in text) if glued else ())]
            for name, power in factors
        ]
        readings += [_product([f for part in parts for f in part]) for parts in product(*meanings)]
    if is_gauge:
        readings = [replace(one, zero=_everyday()["atm"].scale) for one in readings]
    return tuple(dict.fromkeys(readings))


def _factors(text: str, in_print: bool) -> list[tuple[str, Fraction]] | None:
    """Each name with its power. In print a slash divides by all that follows; in code, by one."""
    factors: list[tuple[str, Fraction]] = []
    groups: list[tuple[int, int]] = []
    sign, end = 1, 0
    while end < len(text):
        token = _TOKEN.match(text, end)
        if token is None or (token["close"] and not groups):
            return None
        end, power = token.end(), Fraction(token["power"] or token["digit"] or 1)
        if token["sign"] == "/":
            sign = -1
        elif token["sign"] == "(":
            groups.append((len(factors), sign))
            sign = 1
        elif token["name"] or token["close"]:
            start, sign = groups.pop() if token["close"] else (len(factors), sign)
            factors += [(token["name"], Fraction(1))] if token["name"] else []
            factors[start:] = [(name, inner * power * sign) for name, inner in factors[start:]]
            sign = sign if in_print else 1
    is_sound = all(0 < abs(power) < 10 for _, power in factors) and not text.endswith(("/", "*"))
    return factors if is_sound and not groups else None


def _meanings(name: str, power: Fraction, rare: bool) -> list[_Factors]:
    units = _listed(name) or (_from_pint(name) if rare else [])
    return [[(unit, power)] for unit in units]


def _glued(name: str, power: Fraction, has_slash: bool) -> Iterator[_Factors]:
    """Two names run together, as in kg/hm2, ms-1 and mPas. A power belongs to the second.

    The longest first name is the likeliest: mms-1 is mm/s, and not m/ms.
    """
    for cut in reversed(range(1, len(name))):
        for first, second in product(_listed(name[:cut])[:1], _listed(name[cut:])[:1]):
            yield [(first, Fraction(-1 if has_slash and power < 0 else 1)), (second, power)]


def _listed(name: str) -> list[_Unit]:
    """The listed unit of this name; then one that differs in case, or by the s of a plural."""
    units, usual = _everyday(), _usual_spellings()
    singular = name.lower().removesuffix("s") if len(name) > 3 else ""
    names = (name, usual.get(name.lower()), usual.get(singular))
    return [units[known] for known in dict.fromkeys(names) if known in units]


@cache
def _usual_spellings() -> dict[str, str]:
    return {name.lower(): name for name in reversed(_everyday())}


@cache
def _everyday() -> dict[str, _Unit]:
    units = {
        name: _Unit(Fraction(1), frozenset({(dimension, 1)}))
        for names, dimension in _BASE_UNITS.items()
        for name in names.split()
    }
    for names, definition in _DERIVED_UNITS.items():
        number, _, text = definition.partition(" ")
        unit = _product([(units[name], power) for name, power in _factors(text, True) or []])
        zero = _KELVIN_AT_ZERO.get(names.split()[0], 0)
        unit = _Unit(Fraction(number) * unit.scale, unit.dimension, zero)
        units |= dict.fromkeys(names.split(), unit)
    return units


def _product(factors: _Factors) -> _Unit:
    """Only a unit that stands alone keeps its zero: in °C/min, a degree is a difference."""
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0]
    powers: Counter[str] = Counter()
    for unit, power in factors:
        powers.update({name: inner * float(power) for name, inner in unit.dimension})
    scale = math.prod((unit.scale**power for unit, power in factors), start=Fraction(1))
    return _Unit(scale, frozenset(item for item in powers.items() if item[1]))


def _from_pint(name: str) -> list[_Unit]:
    import pint

    try:
        zero, one, two = (registry().Quantity(x, name).to_base_units() for x in (0.0, 1.0, 2.0))
    except (pint.PintError, ValueError, TypeError):
        return []
    # Decibels and the like are no multiples of anything.
    if not math.isclose(two.m - one.m, one.m - zero.m):
        return []
    powers: dict[str, Any] = dict(one.dimensionality)
    return [_Unit(one.m - zero.m, frozenset(powers.items()), zero.m)]


@cache
def registry() -> "pint.UnitRegistry":
    """pint's units. Building them takes a while, so it waits until a rare one is needed."""
    import pint

    return pint.UnitRegistry()
