"""Eqs. 8 and 11 to 15, with their Reynolds numbers written out in flows and diameters."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
from scipy.special import fdtrc, stdtrit

from packedbed.regression.spec import (
    Correlation,
    LackOfFit,
    Parameter,
    PecletBasis,
    Variable,
    Variant,
)
from packedbed.reports.irrigated import points
from packedbed.reports.irrigated.checks import run_labels
from packedbed.reports.irrigated.formulas import (
    GAS_VISCOSITY,
    WATER_VISCOSITY,
    WET_POROSITY_EQUATION,
    stage_peclet,
)
from packedbed.reports.shape import Tables
from packedbed.transcription.tables import Transcription

PECLET = Variable("Pe", "", "gas-phase Péclet number 2D/HMU, on the nominal ring size")
SIZE = Variable("D", "ft", "nominal ring size")
COLUMN = Variable("Dt", "ft", "column diameter")
LIQUID = Variable("L", points.FLUX_UNIT, "water mass flux")
GAS = Variable("G", points.FLUX_UNIT, "gas mass flux")

_WATER = "No viscosity is printed: mu_w is that of water at 25 °C, in lb/ft/hr."
_AIR = (
    "mu_G is the viscosity of air at 25 °C, in lb/ft/hr. Table 4's gas Reynolds number is read as "
    "the mass flux that it is, at the middle of each range."
)
_ONE_COLUMN = "Only one column was used, so an effect of D/Dt cannot be told from one of D."
_GROUPS = "The points are the authors' nine fitted lines, not their measurements."
_BY_POINTS = Variant("weighted", "Each group weighted by its number of points.", weights="points")
# The stage height as a power of liquid flow, as the holdup is; or as its dry value plus a part that
# grows with the flow, or with its root.
_LIQUID_FORMS = ("a * (D*L/mu_w)**n", "a / (1 + k * D*L/mu_w)", "a / (1 + k * sqrt(D*L/mu_w))")
# The only group of Table 4 whose runs are all in Table 3.
_PRINTED_GROUP = "2"


def correlations(report: Transcription, tables: Tables) -> Iterator[Correlation]:
    responses, groups = points.responses(report, tables), points.groups(report)
    parts = _intercept_law(report, groups), _slope_law(report, groups)
    peclet = _assembled(report, parts, responses)
    yield _dry_mean(report)
    yield (porosity := _wet_porosity(report, groups))
    one_group = _one_group(report, responses, points.responses(report, tables, "recomputed"))
    power_law = _power_law(one_group, responses)
    yield one_group.pointing_to(power_law)
    yield from parts
    yield peclet
    yield _stage_height(report, peclet)
    yield _height_ratio(report, peclet)
    yield _area_ratio(report, porosity)
    yield power_law


def _published(report: Transcription, name: str, quantity: str) -> Parameter:
    row = report["equations"][quantity]
    return Parameter(name, row["value"].value, description=row["description"].reading)


def _ranged_inputs(report: Transcription) -> tuple[Variable, ...]:
    """D, Dt, L and G with the ranges of all the irrigated runs, which Table 4 gives."""
    table, column = report["4"].frame, report.quantity("constants", "column_diameter").to("ft")
    sizes = [group["nominal_size"].to("ft") for group in report["4"]]
    flows = (
        replace(flow, stated_range=(table[f"{name}_low"].min(), table[f"{name}_high"].max()))
        for flow, name in ((LIQUID, "liquid_flux"), (GAS, "gas_flux"))
    )
    size = replace(SIZE, stated_range=(min(sizes), max(sizes)))
    return size, replace(COLUMN, stated_range=(column, column)), *flows


def _dry_mean(report: Transcription) -> Correlation:
    means = points.dry_means(report)
    low, high = (report.quantity("equations", f"eq8_{end}").reading for end in ("low", "high"))
    return Correlation(
        id="irrigated_eq8",
        report=report.report,
        label="8",
        title="Gas-phase Péclet number in dry Raschig rings",
        equation="a",
        response=PECLET,
        inputs=(replace(SIZE, stated_range=(means["D"].min(), means["D"].max())),),
        parameters=(Parameter("a", report.quantity("constants", "dry_peclet").value),),
        printed_at=("constants/dry_peclet",),
        rows=means,
        basis=_basis(means),
        assumptions=(
            f"The authors' 95% interval, {low} to {high}, is for the mean of all three sizes.",
            f"The means of the sizes run from {means['Pe'].min():g} to {means['Pe'].max():g}.",
        ),
        not_refittable="The dry-bed points are in a figure only; Table 2 prints just their means.",
        published_lack_of_fit=_between_sizes(report, means),
    )


def _between_sizes(report: Transcription, means: pd.DataFrame) -> LackOfFit | None:
    """An analysis of variance, with the points' whole scatter taken from the authors' interval."""
    counts, total = means["points"], means["points"].sum()
    half_width = report.quantity("constants", "dry_peclet_half_width").value
    squares = (total - 1) * total * (half_width / stdtrit(total - 1, 0.975)) ** 2
    between = counts @ (means["Pe"] - counts @ means["Pe"] / total) ** 2
    extra, spare = len(means) - 1, total - len(means)
    if not (0 < between < squares and spare > 0):
        return None
    ratio = between / extra / ((squares - between) / spare)
    return LackOfFit.judged(
        float(fdtrc(extra, spare, ratio)),
        f"Table 2's means for the ring sizes, {', '.join(f'{x:g}' for x in means['Pe'])}, differ "
        f"by more than the points' scatter, F({extra}, {spare:g}) = {ratio:.2g}",
    )


def _basis(rows: pd.DataFrame) -> PecletBasis:
    return PecletBasis.of_rows("peclet", "gas", rows, SIZE.name)


def _wet_porosity(report: Transcription, groups: pd.DataFrame) -> Correlation:
    return Correlation(
        id="irrigated_eq11",
        report=report.report,
        label="11",
        title="Gas-filled porosity of irrigated Raschig rings",
        equation=WET_POROSITY_EQUATION,
        response=Variable("porosity_ratio", "", "wet over dry porosity", maximum=1.0),
        inputs=_ranged_inputs(report),
        parameters=(
            _published(report, "a", "eq11_factor"),
            _published(report, "b", "eq11_holdup_coefficient"),
            _published(report, "c", "eq11_holdup_exponent"),
        ),
        constants={"mu_w": WATER_VISCOSITY},
        assumptions=(_WATER, _ONE_COLUMN),
        published_note="The scan garbles b and c here, so they are read from Eq. 15.",
        conditions=groups,
        not_refittable="The wet porosities are in a figure only.",
    )


def _one_group(report: Transcription, rows: pd.DataFrame, recomputed: pd.DataFrame) -> Correlation:
    group = report["4"][_PRINTED_GROUP]
    inside = rows["run"].isin(run_labels(group["runs"].reading))
    return Correlation(
        id="irrigated_eq12",
        report=report.report,
        label="12",
        title="Gas-phase Péclet number in irrigated 1/4-in. rings, at low gas flow",
        equation="Pe0 * 10**(-M * D*L/mu_w)",
        response=PECLET,
        inputs=(SIZE, LIQUID, GAS),
        parameters=(
            Parameter("Pe0", group["intercept"].value, description="Pe with no liquid flow"),
            Parameter("M", group["slope"].value, description="Fall of log10 Pe with liquid Re"),
        ),
        constants={"mu_w": WATER_VISCOSITY},
        rows=rows[inside],
        basis=_basis(rows[inside]),
        assumptions=(
            _WATER,
            "For the coefficients a run's two responses count as two points, as in the paper. "
            "For a prediction they count as one, since they share their errors.",
        ),
        published_note=f"Table 4, runs {group['runs'].reading}: the one group printed in full.",
        printed_at=(f"{group.table}/{group.label}",),
        variants=(
            Variant("recomputed", "Pe from the end-corrected variances.", rows=recomputed[inside]),
            Variant("clustered", "A run's two responses share their errors.", cluster="run"),
            Variant("shallow_bed", "The other runs of Table 3 instead.", rows=rows[~inside]),
            Variant("both_depths", "Every response of Table 3.", rows=rows),
        ),
    )


def _power_law(one_group: Correlation, responses: pd.DataFrame) -> Correlation:
    return replace(one_group, rows=responses).better_form(
        "irrigated_eq12_power",
        _LIQUID_FORMS,
        (
            Parameter("a", start=2.5, description="Pe at a liquid Reynolds number of 1"),
            Parameter("n", start=-0.3, description="Exponent of the liquid Reynolds number"),
        ),
        "It is fitted to all of Table 3, both depths, and has no value without liquid flow.",
        *one_group.assumptions,
    )


def _intercept_law(report: Transcription, groups: pd.DataFrame) -> Correlation:
    return Correlation(
        id="irrigated_eq13_intercept",
        report=report.report,
        label="13",
        title="Gas-phase Péclet number in wetted rings with no liquid flow",
        equation="a * (D*G/mu_G)**n",
        response=Variable("Pe0", "", "Péclet number extrapolated to no liquid flow"),
        inputs=(SIZE, GAS),
        parameters=(
            _published(report, "a", "eq13_factor"),
            _published(report, "n", "eq13_gas_exponent"),
        ),
        constants={"mu_G": GAS_VISCOSITY},
        rows=groups.drop(columns="M"),
        basis=_basis(groups),
        assumptions=(_AIR, _GROUPS),
        variants=(_BY_POINTS,),
    )


def _slope_law(report: Transcription, groups: pd.DataFrame) -> Correlation:
    return Correlation(
        id="irrigated_eq13_slope",
        report=report.report,
        label="13",
        title="Effect of liquid flow on the gas-phase Péclet number, by ring size",
        equation="b - c * D/Dt",
        response=Variable("M", "", "fall of log10 Pe for each unit of liquid Reynolds number"),
        inputs=(SIZE, COLUMN),
        parameters=(
            _published(report, "b", "eq13_liquid_coefficient"),
            _published(report, "c", "eq13_size_coefficient"),
        ),
        rows=groups.drop(columns="Pe0"),
        assumptions=(_GROUPS, _ONE_COLUMN),
        variants=(Variant("unlogged", "Least squares on M itself.", scale="linear"), _BY_POINTS),
    )


def _assembled(
    report: Transcription, parts: tuple[Correlation, Correlation], rows: pd.DataFrame
) -> Correlation:
    intercept, slope = parts
    return Correlation(
        id="irrigated_eq13",
        report=report.report,
        label="13",
        title="Gas-phase Péclet number in irrigated Raschig rings",
        equation=f"{intercept.equation} * 10**(-({slope.equation}) * D*L/mu_w)",
        response=PECLET,
        inputs=_ranged_inputs(report),
        parameters=intercept.parameters + slope.parameters,
        constants={"mu_G": GAS_VISCOSITY, "mu_w": WATER_VISCOSITY},
        rows=rows,
        parts=parts,
        basis=_basis(points.groups(report)),
        assumptions=(
            _WATER,
            _AIR,
            _GROUPS,
            _ONE_COLUMN,
            "The authors warn against gas Reynolds numbers much below 10, and found a lower Pe "
            "than this at flooding.",
        ),
    )


def _stage_height(report: Transcription, peclet: Correlation) -> Correlation:
    height = _reciprocal(report, peclet, "13a", "HMU", stage_peclet(1, 1))
    assert height.rows is not None
    return replace(
        height,
        title="Height of a mixed stage in irrigated Raschig rings (corrected)",
        equation=f"D * {height.equation}",
        response=Variable("HMU", "ft", "height of a perfectly mixed stage of the gas"),
        rows=height.rows.assign(HMU=height.rows["HMU"] * height.rows["D"]),
        published_note="Corrected: the scan's Eq. 13a lacks the factor D, which Eq. 13 requires.",
    )


def _height_ratio(report: Transcription, peclet: Correlation) -> Correlation:
    dry = report.quantity("constants", "dry_peclet")
    return replace(
        _reciprocal(report, peclet, "14", "HMU_ratio", dry.value),
        title="Wet over dry height of a mixed stage in Raschig rings (corrected)",
        response=Variable("HMU_ratio", "", "height of a mixed stage, irrigated over dry"),
        assumptions=(
            *peclet.assumptions,
            f"The dry bed's Pe is held at Eq. 8's {dry.reading}; the intervals omit its error.",
        ),
        published_note="This is the corrected Eq. 13a over Eq. 8. D cancels, so the coefficients "
        "stand as printed.",
    )


def _reciprocal(
    report: Transcription, peclet: Correlation, label: str, name: str, factor: float
) -> Correlation:
    """Eq. 13 rewritten for `name` = factor/Pe, with the coefficients that equation `label` has."""
    intercept, slope = peclet.parts
    assert intercept.rows is not None and peclet.rows is not None
    a, n, b, c = _coefficients(report, label)
    parts = (
        replace(
            intercept,
            id=f"irrigated_eq{label}_intercept",
            title=f"The factor of Eq. {label} with no liquid flow",
            response=Variable("H0", "", f"{factor:g} over the Péclet number with no liquid flow"),
            parameters=(a, n),
            rows=intercept.rows.assign(H0=factor / intercept.rows["Pe0"]),
            basis=None,
            variants=(),
        ),
        replace(slope, id=f"irrigated_eq{label}_slope", parameters=(b, c), variants=()),
    )
    return replace(
        peclet,
        id=f"irrigated_eq{label}",
        label=label,
        equation=f"{intercept.equation} * 10**(({slope.equation}) * D*L/mu_w)",
        parameters=(a, n, b, c),
        rows=peclet.rows.assign(**{name: factor / peclet.rows["Pe"]}).drop(columns="Pe"),
        parts=parts,
        basis=None,
    )


def _area_ratio(report: Transcription, porosity: Correlation) -> Correlation:
    return replace(
        porosity,
        id="irrigated_eq15",
        label="15",
        title="Surface that irrigated Raschig rings present to the gas (corrected)",
        equation="a * (D*G/mu_G)**n * 10**(-(b - c * D/Dt + h * (D/Dt)**m) * D*L/mu_w)",
        response=Variable("area_ratio", "", "surface exposed to the gas, irrigated over dry"),
        parameters=(
            *_coefficients(report, "15"),
            _published(report, "h", "eq11_holdup_coefficient"),
            _published(report, "m", "eq15_holdup_exponent"),
        ),
        constants={"mu_G": GAS_VISCOSITY, "mu_w": WATER_VISCOSITY},
        assumptions=(
            "No area was measured. The authors call this interpretation highly speculative: it "
            "takes the stage height to be in proportion to the voids' hydraulic diameter.",
            "It is not an effective area for mass transfer, and it inherits any lack of fit of "
            "Eq. 13.",
            _WATER,
            _AIR,
            _ONE_COLUMN,
        ),
        published_note="Corrected: Eq. 11 over Eq. 14 adds the term in h, and the scan's Eq. 15 "
        "subtracts it.",
        not_refittable="It rests on Eq. 11, whose wet porosities are in a figure only.",
    )


def _coefficients(report: Transcription, label: str) -> tuple[Parameter, ...]:
    names = {"a": "factor", "n": "gas_exponent", "b": "liquid_coefficient", "c": "size_coefficient"}
    return tuple(_published(report, symbol, f"eq{label}_{name}") for symbol, name in names.items())
