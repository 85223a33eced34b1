"""A user's column as it runs: the packing, the fluids and their flows, read into SI units."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from packedbed.errors import PackedbedError, UsageError, unknown_name
from packedbed.presentation.values import number
from packedbed.tabular.quantities import Quantity, read_quantity
from packedbed.tabular.units import convert, described, same_unit
from packedbed.workflows.estimating import fluids
from packedbed.workflows.estimating.fluids import ATMOSPHERE, GAS_CONSTANT, ROOM_TEMPERATURE, Fluid
from packedbed.workflows.estimating.packing import Packing, read_packing

# Text with a unit, a pint quantity, or a number where no unit is needed.
Typed: TypeAlias = Any

GAS_LIQUID, LIQUID_LIQUID = ("gas", "liquid"), ("continuous", "dispersed")
PHASES = (*GAS_LIQUID, *LIQUID_LIQUID)
OTHER_PHASE = dict(zip(PHASES, ("liquid", "gas", "dispersed", "continuous"), strict=True))
# `design` takes these symbols too, and a bare number for one is in the absorption report's unit.
SYMBOLS, _SYMBOL_UNIT = {"liquid": "L", "gas": "G"}, "lb/hr/ft^2"

# Far beyond any column either way, and well inside what the arithmetic can hold.
_SMALLEST, _LARGEST = 1e-15, 1e12
_F_FACTOR = "Pa^0.5"
_FLUXES = ("m/s", "kg/m^2/s", "mol/m^2/s")
_TOTALS = ("m^3/s", "kg/s", "mol/s")
# Gas volumes that stand for an amount: how each is written, its plain unit, and its temperature.
_STANDARD_VOLUMES = (
    (r"(?i)(?<![a-z])(?:n ?m\^?[3³]|m\^?[3³] ?(?:n\b|\((?:n|stp)\)))", "m^3", 273.15),
    (r"(?i)(?<![a-z])n ?(?=m?l\b)", "", 273.15),
    (r"(?i)(?<![a-z])sccm\b", "cm^3/min", 273.15),
    (r"(?i)(?<![a-z])slp?m\b", "L/min", 273.15),
    (r"(?i)(?<![a-z])sm\^?[3³]", "m^3", 288.15),
    (r"(?i)(?<![a-z])scf([mh])\b", r"cf\1", 288.71),
)
_FLOW_FORMS = (
    "A flow is a superficial velocity (m/s), a flux (m3/m2/h, kg/m2s, kmol/m2/h) or a total "
    "(m3/h, Nm3/h, kg/h, kmol/h)"
)
_NAMED_FLOW = re.compile(r"\s*(?P<name>[^\W\d].*?)(?:\s+at\s+|\s*[:,@]\s*|\s+)(?P<flow>[-+.]?\d.*)")
_ACTUAL_VOLUME = re.compile(r"(?i)(?<![a-z])a(?=cf[mhs]\b|m\^?[3³])")
_BUILT_IN = (*fluids.GASES, *fluids.LIQUIDS)
_FLUID_LAST = re.compile(
    rf"(?i)(?P<flow>[^a-z].*?)\s+(?:of\s+)?(?P<name>{'|'.join(_BUILT_IN)}|h2o)"
)
# Any wetted ceramic, glass or metal prefers water to an oil.
_WETTED_BY_OIL = ("plastic", "carbon")
# Below about 8 pieces across, the looser packing at the wall carries much of the flow.
NARROW_COLUMN = 7.5


@dataclass(frozen=True)
class Stream:
    """A phase's fluid and flow. Only `design` may leave a flow unknown."""

    fluid: Fluid
    # Superficial, in m/s.
    velocity: float | None
    # What the user called the flow, its unit, and the velocity that one of that unit makes.
    label: str = ""
    unit: str = "m/s"
    unit_velocity: float = 1.0


@dataclass(frozen=True)
class Operation:
    """One stream fills the bed; two flow against each other, though one may stand still."""

    packing: Packing | None
    streams: Mapping[str, Stream]
    temperature: float
    pressure: float
    column_diameter: float | None
    void_fraction: float | None
    # Of the solute in a fluid that flows alone; None if it was not given.
    diffusivity: float | None
    # Which of two liquids wets the packing; None if that is not known.
    wetting: str | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    # The measured packing whose void fraction stands in for one that was not given.
    voids_from: str = ""

    @property
    def is_single_phase(self) -> bool:
        return len(self.streams) == 1

    def diffusivity_in(self, phase: str) -> float:
        typical = fluids.typical_diffusivity(phase == "gas", self.temperature, self.pressure)
        return self.diffusivity or typical

    def other_velocity(self, phase: str) -> float | None:
        other = self.streams.get(OTHER_PHASE[phase])
        return other.velocity if other else 0.0


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def read_operation(given: Mapping[str, Any], pair: tuple[str, str] | None = None) -> Operation:
    """Read the arguments of `estimate` or `design`. The phases of a `pair` are both there."""
    reader = Reader(given)
    temperature = reader.positive("temperature", "K") or ROOM_TEMPERATURE
    pressure = reader.positive("pressure", "Pa") or ATMOSPHERE
    diameter = reader.positive("column_diameter", "m")
    packing = None if given.get("packing") is None else read_packing(given["packing"])
    phases = _phases(given, pair)
    names = _fluid_names(reader, phases)
    streams = {
        phase: reader.stream(phase, names[phase], (temperature, pressure), diameter)
        for phase in phases
    }
    streams = streams if pair else _flowing(streams)
    return Operation(
        packing=packing,
        streams=streams,
        temperature=temperature,
        pressure=pressure,
        column_diameter=diameter,
        void_fraction=reader.share("void_fraction"),
        diffusivity=reader.positive("diffusivity", "m^2/s"),
        wetting=_wetting(reader, streams, packing),
        notes=(*(packing.notes if packing else ()), *reader.notes),
        warnings=(*reader.mixed_units(), *_wall_warning(packing, diameter)),
    )


class Reader:
    """Reads arguments by name, and keeps a note of whatever had to be assumed."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.given = given
        self.notes: list[str] = []
        self._flows: dict[str, Quantity] = {}

    def quantity(self, value: Typed, label: str, *units: str) -> Quantity:
        quantity = read_quantity(value, label, *units)
        if np.ndim(quantity.value):
            raise UsageError(f"{label} must be one value: this works on one column at a time")
        if quantity.bare and quantity.unit and quantity.value and label not in SYMBOLS.values():
            raise UsageError(f"{label} needs a unit: give {described(units[0])}")
        if quantity.value < 0:
            typed = f"{number(quantity.typed_value)} {quantity.typed_unit}".strip()
            raise PackedbedError(f"{label} = {typed} is impossible: it is below 0 {quantity.unit}")
        if quantity.value and not _SMALLEST <= quantity.value <= _LARGEST:
            raise PackedbedError(f"{label} = {value} is beyond any column")
        self.notes += quantity.notes if quantity.value else ()
        return quantity

    def positive(self, name: str, unit: str) -> float | None:
        if self.given.get(name) is None:
            return None
        if not (value := float(self.quantity(self.given[name], flag(name), unit).value)):
            raise PackedbedError(f"{flag(name)} must be above 0 {unit}".strip())
        return value

    def share(self, name: str) -> float | None:
        if (value := self.positive(name, "")) and value >= 1:
            raise PackedbedError(
                f"{flag(name)} is a share below 1, such as 0.4 or 40%, not {value:g}"
            )
        return value

    def flow(self, phase: str) -> tuple[str, str, Typed]:
        """The flow's label, the name of its fluid if it has one, and the flow itself."""
        symbol = SYMBOLS.get(phase, "")
        if self.given.get(symbol) is not None:
            if self.given.get(phase) is not None:
                raise UsageError(f"give {symbol} or {flag(phase)}, not both")
            return symbol, "", self.given[symbol]
        value = self.given.get(phase)
        text = value.strip() if isinstance(value, str) else ""
        if named := _NAMED_FLOW.fullmatch(text) or _FLUID_LAST.fullmatch(text):
            name = named["name"].lower().replace("h2o", "water")
            return flag(phase), name if name in _BUILT_IN else named["name"], named["flow"]
        return flag(phase), "", value

    def has_properties(self, phase: str) -> bool:
        return any(self.given.get(f"{phase}_{x}") is not None for x in ("density", "viscosity"))

    def stream(
        self, phase: str, name: str, state: tuple[float, float], diameter: float | None
    ) -> Stream:
        label, _, value = self.flow(phase)
        fluid = self._fluid(phase, name, state)
        if value is None:
            return Stream(fluid, None, label)
        value, expansion = (
            self._at_column_state(value, label, state) if phase == "gas" else (value, 1)
        )
        flow = self._flows[label] = self._flow_quantity(value, label)
        unit = flow.typed_unit or flow.unit
        per_unit = _unit_velocity(unit, flow.unit, phase, fluid, diameter) * expansion
        unit = unit if expansion == 1 else f"standard {unit}"
        return Stream(fluid, float(flow.typed_value) * per_unit, label, unit, per_unit)

    def mixed_units(self) -> Iterator[str]:
        """Whoever gives one flow a unit may mean the other in it too."""
        typed = (flow.typed_unit for flow in self._flows.values() if not flow.bare)
        units = [unit for unit in typed if not same_unit(unit, _SYMBOL_UNIT)]
        for label, flow in self._flows.items():
            if flow.bare and flow.value and units:
                yield (
                    f"{label} came without a unit and is taken in {flow.unit}, though the other "
                    f"flow is in {units[0]}: give {label} its unit"
                )

    def _flow_quantity(self, value: Typed, label: str) -> Quantity:
        first = (_SYMBOL_UNIT,) if label in SYMBOLS.values() else ()
        try:
            return self.quantity(value, label, *first, *_FLUXES, *_TOTALS, _F_FACTOR)
        except UsageError as error:
            cause = re.split("[;:] give ", str(error))[0]
            raise UsageError(f"{cause}. {_FLOW_FORMS}") from None

    def _fluid(self, phase: str, name: str, state: tuple[float, float]) -> Fluid:
        density = self.positive(f"{phase}_density", "kg/m^3")
        viscosity = self._viscosity(f"{phase}_viscosity", density)
        is_named, known = (
            bool(self.flow(phase)[1]),
            fluids.GASES if phase == "gas" else fluids.LIQUIDS,
        )
        advice = f"give {flag(phase)}-density and {flag(phase)}-viscosity"
        if density and viscosity:
            fluid = Fluid(name, density, viscosity)
        elif name not in known:
            built_in = ", ".join(known)
            raise UsageError(f"for {name}, {advice}. Built in for {flag(phase)}: {built_in}")
        else:
            try:
                usual = fluids.built_in(name, *state)
            except PackedbedError as error:
                raise PackedbedError(
                    f"{error}: check the temperature and pressure, or {advice}"
                ) from None
            if not (density or viscosity):
                return usual
            self.notes.append(
                f"The {phase} phase has the {'viscosity' if density else 'density'} of {name}."
            )
            fluid = Fluid(name, density or usual.density_kg_m3, viscosity or usual.viscosity_pa_s)
        molar_mass = self.positive(f"{phase}_molar_mass", "kg/mol")
        if phase == "gas":
            molar_mass = fluid.density_kg_m3 * GAS_CONSTANT * state[0] / state[1]
        elif is_named and name == "water":
            molar_mass = molar_mass or fluids.built_in(name).molar_mass_kg_mol
        unnamed = "gas" if phase == "gas" else "liquid"
        return replace(fluid, name=name if is_named else unnamed, molar_mass_kg_mol=molar_mass)

    def _viscosity(self, name: str, density: float | None) -> float | None:
        """The dynamic viscosity, from itself or from the kinematic one."""
        if self.given.get(name) is None:
            return None
        if self.quantity(self.given[name], flag(name), "Pa*s", "m^2/s").unit == "Pa*s":
            return self.positive(name, "Pa*s")
        if not density:
            raise UsageError(f"{flag(name)} is kinematic: give the density too, or one in cP")
        return density * (self.positive(name, "m^2/s") or 0.0)

    def _at_column_state(
        self, value: Typed, label: str, state: tuple[float, float]
    ) -> tuple[Typed, float]:
        """A flow in standard volumes as plain ones, and how much an ideal gas then expands."""
        for pattern, plain, temperature in _STANDARD_VOLUMES:
            if isinstance(value, str) and re.search(pattern, value):
                standard = fluids.shown_state(temperature, ATMOSPHERE)
                self.notes.append(f"{label}: its volume is taken at {standard}.")
                return re.sub(pattern, plain, value), state[0] / temperature * ATMOSPHERE / state[1]
        return _ACTUAL_VOLUME.sub("", value) if isinstance(value, str) else value, 1.0


def molar_density(phase: str, fluid: Fluid) -> float:
    if not fluid.molar_mass_kg_mol:
        advice = (
            "give --liquid-molar-mass" if phase == "liquid" else "give its flow by mass or volume"
        )
        raise UsageError(f"the molar mass of the {phase} phase is not known: {advice}")
    return fluid.density_kg_m3 / fluid.molar_mass_kg_mol


def _unit_velocity(
    typed: str, unit: str, phase: str, fluid: Fluid, diameter: float | None
) -> float:
    """The superficial velocity that one typed unit makes. `unit` is the listed one of its kind."""
    if unit == _F_FACTOR:
        return convert(1.0, typed, unit) / math.sqrt(fluid.density_kg_m3)
    unit = _FLUXES[1] if unit == _SYMBOL_UNIT else unit
    size = convert(1.0, typed, unit)
    if unit in _TOTALS:
        if diameter is None:
            raise UsageError(
                f"the {phase} flow is a total, in {typed}: give --column-diameter, or a flow for "
                "each unit of the column's area"
            )
        size /= math.pi / 4 * diameter**2
    if unit.startswith("mol"):
        return size / molar_density(phase, fluid)
    return size / fluid.density_kg_m3 if unit.startswith("kg") else size


def flows_given(given: Mapping[str, Any]) -> list[str]:
    """The phases that have a flow."""
    return [p for p in PHASES if any(given.get(x) is not None for x in (p, SYMBOLS.get(p, p)))]


def _phases(given: Mapping[str, Any], pair: tuple[str, str] | None) -> tuple[str, ...]:
    phases = tuple(flows_given(given))
    if not (phases or pair):
        raise UsageError(
            "give a flow: --gas and --liquid, one of them if it fills the bed, or --continuous "
            'and --dispersed. For example: --gas "0.5 m/s" --liquid "10 m3/m2/h"'
        )
    if set(phases) & set(GAS_LIQUID) and set(phases) & set(LIQUID_LIQUID):
        raise UsageError("give --gas and --liquid, or --continuous and --dispersed, but no mixture")
    if pair and not set(phases) <= set(pair):
        raise UsageError(f"x_phase must be one of the phases that flow: {' or '.join(phases)}")
    if len(phases) == 1 and phases[0] in LIQUID_LIQUID:
        raise UsageError(
            "two liquids need both --continuous and --dispersed; one alone is --liquid"
        )
    present = pair or phases
    for name, value in given.items():
        phase, _, quantity = name.partition("_")
        if value is not None and quantity and phase in set(PHASES) - set(present):
            raise UsageError(f"{flag(name)} is of no use without {flag(phase)}")
    return present


def _fluid_names(reader: Reader, phases: tuple[str, ...]) -> dict[str, str]:
    """As typed, or else those of the measurements: air, water, and kerosene beside water."""
    named = {phase: reader.flow(phase)[1] for phase in phases}
    drops = named.get("dispersed")
    continuous = named.get("continuous") or ("kerosene" if drops == "water" else "water")
    dispersed = "kerosene" if continuous == "water" else "water"
    usual = {"gas": "air", "liquid": "water", "continuous": continuous, "dispersed": dispersed}
    return {phase: named[phase] or usual[phase] for phase in phases}


def _flowing(streams: dict[str, Stream]) -> dict[str, Stream]:
    """With no liquid or no drops, the other phase fills the bed. Still gas leaves a trickle."""
    if not any(stream.velocity for stream in streams.values()):
        raise PackedbedError("nothing flows: a flow must be above 0")
    return {p: x for p, x in streams.items() if x.velocity or p in ("gas", "continuous")}


def _wetting(reader: Reader, streams: Mapping[str, Stream], packing: Packing | None) -> str | None:
    if (chosen := reader.given.get("wetting")) is not None:
        if chosen not in LIQUID_LIQUID:
            raise unknown_name("--wetting phase", str(chosen), LIQUID_LIQUID)
        return chosen
    if "dispersed" not in streams or packing is None or packing.material in _WETTED_BY_OIL:
        return None
    waters = [phase for phase, stream in streams.items() if stream.fluid.name == "water"]
    if len(waters) != 1:
        return None
    reader.notes.append(f"Water, the {waters[0]} phase, is taken to wet the packing (--wetting).")
    return waters[0]


def _wall_warning(packing: Packing | None, diameter: float | None) -> Iterator[str]:
    if not (packing and packing.size and diameter):
        return
    if diameter <= packing.size:
        raise PackedbedError("--column-diameter is no larger than one piece of the packing")
    if (pieces := diameter / packing.size) < NARROW_COLUMN:
        yield f"the column is only {pieces:.2g} pieces wide: flow along its wall will add mixing"
