"""Lynch and Wilke's equations, j_D fitted to this report's runs, and the solubility equations."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from packedbed.regression.spec import Correlation, Parameter, Variable, Variant
from packedbed.reports.naphthalene.points import (
    PRESSURE,
    coefficient,
    in_gas,
    recomputed_variant,
    solubility_points,
    transfer_points,
)
from packedbed.reports.naphthalene.runs import (
    AIR,
    ATMOSPHERIC_EQUATION,
    COMPRESSED_AIR_EQUATIONS,
    HELIUM,
    solubility_line,
)
from packedbed.reports.shape import Tables
from packedbed.transcription.tables import Transcription

SOLUBILITY = Variable("p", "mmHg", "mole fraction of naphthalene at saturation, times pressure")
TEMPERATURE = Variable("t", "degC", "temperature", minimum=-273.15)
ENHANCEMENT = Variable("E", "", "solubility over the vapour pressure of Eq. 16")

_HANDBOOK = (
    "Eq. 16 comes from the International Critical Tables, not from these runs, which are an "
    "independent test of it."
)
_SOLID = (
    "s, the compression of the solid, is held at its published value; the runs can only settle "
    "k + s."
)
_NO_ENHANCEMENT = (
    "A constant offset from Eq. 16 predicts the runs in helium better than this form does. The "
    "refit of naphthalene_eq16 is that model."
)
_THEORY = (
    "The published slope comes from van der Waals constants, not from these runs, which are an "
    "independent test of it. The form has no intercept, so an offset from Eq. 16 is enough to "
    "shift k; the claims test the slope with the intercept free."
)


def solubility_correlations(
    transcription: Transcription, points: pd.DataFrame
) -> Iterator[Correlation]:
    air, helium = in_gas(points, AIR), in_gas(points, HELIUM)
    low_pressure_air = Variant(
        "low_pressure_air",
        "The runs in air near 1.3 atm, in place of those in helium.",
        rows=air[air["equation"] == ATMOSPHERIC_EQUATION],
    )
    vapour = _line(transcription, ATMOSPHERIC_EQUATION, HELIUM, helium, _HANDBOOK, low_pressure_air)
    yield vapour
    for equation in COMPRESSED_AIR_EQUATIONS:
        medium = f"air at {solubility_line(transcription, equation).pressure:.1f} atm"
        yield _line(transcription, equation, medium, air[air["equation"] == equation])
    in_air = _enhancement(transcription, "32", AIR, air)
    yield in_air
    yield _enhancement(transcription, "33", HELIUM, helium, _NO_ENHANCEMENT)
    yield _at_any_pressure(vapour, in_air, air)


def _at_any_pressure(vapour: Correlation, factor: Correlation, rows: pd.DataFrame) -> Correlation:
    return replace(
        vapour,
        id="naphthalene_solubility_air",
        label="solubility_air",
        title="Solubility of naphthalene in air, at any measured temperature and pressure",
        equation=f"{vapour.equation} * {factor.equation}",
        parameters=vapour.parameters + factor.parameters,
        constants={**vapour.constants, **factor.constants},
        rows=rows,
        assumptions=(*vapour.assumptions, _SOLID),
        published_note="This is Eq. 16 times Eq. 32. Neither was fitted to these runs, which are "
        "an independent test of them.",
        printed_at=_in_equations(
            "eq16_intercept", "eq16_slope", "eq32_gas_slope", "eq32_solid_slope"
        ),
        variants=(recomputed_variant(rows, SOLUBILITY),),
    )


def _line(
    transcription: Transcription,
    equation: str,
    medium: str,
    rows: pd.DataFrame,
    published_note: str = "",
    *variants: Variant,
) -> Correlation:
    line = solubility_line(transcription, equation)
    ice_point = transcription.quantity("constants", "ice_point").value
    return Correlation(
        id=f"naphthalene_eq{equation}",
        report=transcription.report,
        label=equation,
        title=f"Solubility of naphthalene in {medium}",
        equation="10**(A - B/(t + T0))",
        response=SOLUBILITY,
        inputs=(TEMPERATURE, PRESSURE),
        parameters=(Parameter("A", line.intercept.value),),
        constants={"B": line.slope.value, "T0": ice_point},
        rows=rows,
        assumptions=(
            "B is held at the value of Eq. 16, as in the report: the runs span only 4 K.",
            "The gas leaves the bed saturated.",
        ),
        published_note=published_note,
        variants=(recomputed_variant(rows, SOLUBILITY), *variants),
    )


def _enhancement(
    transcription: Transcription, equation: str, gas: str, rows: pd.DataFrame, *assumptions: str
) -> Correlation:
    return Correlation(
        id=f"naphthalene_eq{equation}",
        report=transcription.report,
        label=equation,
        title=f"Enhancement of naphthalene's solubility by compressed {gas}",
        equation="exp(k*P + s*(P - 1))",
        response=ENHANCEMENT,
        inputs=(PRESSURE, TEMPERATURE),
        parameters=(
            Parameter("k", coefficient(transcription, f"eq{equation}_gas_slope"), unit="1/atm"),
        ),
        constants={"s": coefficient(transcription, f"eq{equation}_solid_slope")},
        rows=rows,
        assumptions=(
            _SOLID,
            "The equation has no intercept, so any offset between the runs and Eq. 16 goes into k.",
            *assumptions,
        ),
        published_note=_THEORY,
        variants=(recomputed_variant(rows, ENHANCEMENT),),
    )


J_D = Variable("j_D", "", "Chilton-Colburn factor for mass transfer")
REYNOLDS = Variable("Re", "", "Reynolds number on superficial mass flux and a 0.0207-ft diameter")
INERTIA = Variable("inertia", "lb^0.5/ft^0.5/hr", "superficial velocity times the root of density")

_UNPRINTED = "It was fitted to Lynch and Wilke's data at 1 atm, which the report only plots."
_INDEPENDENT = (
    "The published values are Lynch and Wilke's, from other data at 1 atm. These runs are an "
    "independent test of them, not a refit: a difference is no slip in the report. Their line "
    "is for Re on the sphere of equal surface, as in naphthalene_eq11. The report applies it to "
    "its printed Re, as here, which makes it 8% higher for the same bed and flow."
)
_ONE_BED = "One bed of 1/4-in. naphthalene cylinders, 1 in. deep, in plug flow, with no liquid."
_DIAMETER = (
    "Re is as printed, on about 0.0207 ft. On the sphere of equal surface, which the report "
    "defines and Table IV gives, Re is 26% higher: the variant sphere_diameter takes that Re."
)
_DRY_BEDS = "Dry beds with voidages of 0.40 to 0.42. The range of Re and Sc is not printed."


def correlations(transcription: Transcription, tables: Tables) -> Iterator[Correlation]:
    yield _published_area_htu(transcription)
    yield _published_j_d(transcription)
    points = transfer_points(transcription, tables)
    air = in_gas(points, AIR)
    with_pressure = _pressure_at_fixed_reynolds(transcription, air)
    yield _air(transcription, air).pointing_to(with_pressure)
    yield _helium(transcription, in_gas(points, HELIUM))
    yield with_pressure
    yield _pressure_at_fixed_inertia(transcription, air)
    yield from solubility_correlations(transcription, solubility_points(transcription, tables))


def _published_area_htu(transcription: Transcription) -> Correlation:
    return Correlation(
        id="naphthalene_eq9",
        report=transcription.report,
        label="9",
        title="Height of a gas-phase transfer unit in dry beds (Lynch and Wilke)",
        equation="a * Sc**m * Re_modified**n",
        response=Variable("aHTU", "", "specific area times the height of a transfer unit"),
        inputs=(
            Variable("Sc", "", "Schmidt number"),
            Variable("Re_modified", "", "Re/(1 - voidage), with Re on the sphere of equal surface"),
        ),
        parameters=(
            Parameter("a", coefficient(transcription, "eq9_coefficient")),
            Parameter("m", coefficient(transcription, "eq9_schmidt_exponent")),
            Parameter("n", coefficient(transcription, "eq9_reynolds_exponent")),
        ),
        assumptions=(
            "The abstract shows plain Re, but the equation agrees with Eq. 11 only on "
            "Re/(1 - voidage), against which Fig. 4 is drawn. Plain Re makes the HTU 16% too low.",
            _DRY_BEDS,
        ),
        published_note="From the abstract; the scan has lost Eq. 9 itself.",
        not_refittable=_UNPRINTED,
    )


def _published_j_d(transcription: Transcription) -> Correlation:
    return Correlation(
        id="naphthalene_eq11",
        report=transcription.report,
        label="11",
        title="j_D in dry beds (Lynch and Wilke)",
        equation="a * Re**b",
        response=J_D,
        inputs=(Variable("Re", "", "Reynolds number on the sphere of equal surface"),),
        parameters=_lynch_and_wilke(transcription),
        assumptions=(
            _DRY_BEDS,
            "naphthalene_jd_air and naphthalene_jd_helium test it against independent runs. "
            "Their Re is on a smaller diameter, unless the variant sphere_diameter is chosen.",
        ),
        published_note="From the abstract; the scan has lost Eq. 11 itself.",
        not_refittable=_UNPRINTED,
    )


def _air(transcription: Transcription, rows: pd.DataFrame) -> Correlation:
    return Correlation(
        id="naphthalene_jd_air",
        report=transcription.report,
        label="jd_air",
        title="j_D in compressed air, as an independent test of Lynch and Wilke's line",
        equation="a * Re**b",
        response=J_D,
        inputs=(REYNOLDS, PRESSURE),
        parameters=_lynch_and_wilke(transcription),
        rows=rows,
        assumptions=(_ONE_BED, _DIAMETER),
        published_note=_INDEPENDENT,
        printed_at=_in_equations("eq11_coefficient", "eq11_exponent"),
        variants=_reynolds_variants(rows),
    )


def _helium(transcription: Transcription, rows: pd.DataFrame) -> Correlation:
    return Correlation(
        id="naphthalene_jd_helium",
        report=transcription.report,
        label="jd_helium",
        title="j_D in helium, as an independent test of Lynch and Wilke's line",
        equation="a * Re**b",
        response=J_D,
        inputs=(REYNOLDS, PRESSURE),
        parameters=(Parameter("a", coefficient(transcription, "eq11_coefficient")),),
        constants={"b": coefficient(transcription, "eq11_exponent")},
        rows=rows,
        assumptions=(
            "The runs share one flow and cannot give an exponent, so Lynch and Wilke's is kept.",
            "The report calls these runs qualitative, and puts their uncertainty at 10%.",
            _ONE_BED,
            _DIAMETER,
        ),
        published_note=_INDEPENDENT,
        printed_at=_in_equations("eq11_coefficient", "eq11_exponent"),
        variants=_reynolds_variants(rows),
    )


def _pressure_at_fixed_reynolds(transcription: Transcription, rows: pd.DataFrame) -> Correlation:
    equation = "a * Re**b * P**c"
    return Correlation(
        id="naphthalene_pressure_re",
        report=transcription.report,
        label="pressure_re",
        title="Effect of pressure on j_D in air, at a fixed Reynolds number",
        equation=equation,
        response=J_D,
        inputs=(REYNOLDS, PRESSURE),
        parameters=(Parameter("a", start=0.6), Parameter("b", start=-0.3), Parameter("c", 0.0)),
        rows=rows,
        assumptions=(_ONE_BED, _DIAMETER),
        published_note="The report fits no such equation; c = 0 is its conclusion from Fig. 8.",
        variants=_reynolds_variants(rows),
        supersedes="naphthalene_jd_air",
        forms_tried=(equation,),
    )


def _pressure_at_fixed_inertia(transcription: Transcription, rows: pd.DataFrame) -> Correlation:
    return Correlation(
        id="naphthalene_pressure_inertia",
        report=transcription.report,
        label="pressure_inertia",
        title="Effect of pressure on j_D in air, at a fixed inertia group u·√ρ",
        equation="a * inertia**b * P**c",
        response=J_D,
        inputs=(INERTIA, PRESSURE),
        parameters=(
            Parameter("a"),
            Parameter("b", -coefficient(transcription, "figure_slope")),
            Parameter("c", coefficient(transcription, "pressure_exponent")),
        ),
        rows=rows,
        assumptions=(_ONE_BED,),
        published_note=(
            "c is the slope drawn through these runs in Fig. 10. b is the slope of Fig. 9's lines, "
            "taken over from Lynch and Wilke's data, so these runs are an independent test of it."
        ),
        printed_at=_in_equations("figure_slope", "pressure_exponent"),
        variants=(recomputed_variant(rows, J_D),),
    )


def _in_equations(*names: str) -> tuple[str, ...]:
    return tuple(f"equations/{name}" for name in names)


def _lynch_and_wilke(transcription: Transcription) -> tuple[Parameter, ...]:
    return (
        Parameter("a", coefficient(transcription, "eq11_coefficient")),
        Parameter("b", coefficient(transcription, "eq11_exponent")),
    )


def _reynolds_variants(rows: pd.DataFrame) -> tuple[Variant, ...]:
    on_sphere = Variant(
        "sphere_diameter",
        "Re on Table IV's sphere of equal surface, as the report defines it.",
        rows=rows.assign(Re=rows["Re_sphere"]),
    )
    return recomputed_variant(rows, J_D), on_sphere
