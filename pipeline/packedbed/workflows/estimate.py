"""From a column's packing and flows to each phase's axial mixing."""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from packedbed.errors import PackedbedError, PackedbedWarning, UsageError, unknown_name
from packedbed.presentation.values import number
from packedbed.regression import document
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, check_confidence
from packedbed.regression.model import Model
from packedbed.release.store import open_release
from packedbed.workflows.estimate_result import MixingEstimate, describe_phase
from packedbed.workflows.estimating.candidates import EXTRAPOLATED, Candidate, has_liquid_alone
from packedbed.workflows.estimating.catalogue import open_catalogue, packing_of
from packedbed.workflows.estimating.chooser import ANY_SPHERES, Choice, Chooser, NotCoveredError
from packedbed.workflows.estimating.operation import Operation, Reader, Typed, read_operation
from packedbed.workflows.estimating.packing import BERL, RASCHIG, in_mm
from packedbed.workflows.predict import Location, find_model, is_file_name

Models = Model | Location | Sequence[Model | Location] | None

_HOLDUP_BASES = ("bed", "voids")
# A typical diffusivity is good to a factor of 2. It matters if that moves the answer by this share.
_FELT = 0.1
# The holdups in the reports' two-phase runs are well below this share of the voids.
_FLOODED = 0.6


def estimate(
    packing: str,
    *,
    gas: Typed = None,
    liquid: Typed = None,
    continuous: Typed = None,
    dispersed: Typed = None,
    column_diameter: Typed = None,
    void_fraction: Typed = None,
    holdup: Typed = None,
    holdup_of: str = "bed",
    temperature: Typed = None,
    pressure: Typed = None,
    gas_density: Typed = None,
    gas_viscosity: Typed = None,
    liquid_density: Typed = None,
    liquid_viscosity: Typed = None,
    liquid_molar_mass: Typed = None,
    continuous_density: Typed = None,
    continuous_viscosity: Typed = None,
    dispersed_density: Typed = None,
    dispersed_viscosity: Typed = None,
    diffusivity: Typed = None,
    wetting: str | None = None,
    model: Models = None,
    confidence: float = DEFAULT_CONFIDENCE,
    version: str | None = None,
    source: Location | None = None,
) -> MixingEstimate:
    """The axial mixing of each phase in a packed column, by the nearest correlation.

    A correlation gives the mixing length ℓ = D/u. With the nominal size d, the superficial
    velocity u0, and the share h of the bed's volume that the phase fills,

        Pe = d/ℓ,    E = u0·ℓ on the empty column's area,    D = E/h.

    Quantities are text with a unit, or pint quantities.

    Parameters
    ----------
    packing : str
        Its size and name, such as "25 mm Raschig rings" or "20-40 mesh glass beads".
    gas, liquid : optional
        Each phase's flow: a superficial velocity [m/s], a volume, mass or molar flux, or a total
        flow. One alone fills the bed. A fluid's name may lead, as in "toluene at 2 mm/s".
    continuous, dispersed : optional
        The same for two liquids, which are water and kerosene unless named.
    column_diameter : optional
        Needed with a total flow, [m].
    void_fraction : float, optional
        Of the dry bed, [-]. By default that of the measured bed of this packing.
    holdup : float, optional
        Of the liquid or the dispersed phase, [-]. Two phases have no D without it.
    holdup_of : {"bed", "voids"}
        The volume of which `holdup` is a share.
    temperature, pressure : optional
        For air and water; by default 20 °C and 1 atm.
    gas_density, liquid_density, continuous_density, dispersed_density : optional
        Of a fluid that is not built in, [kg/m³].
    gas_viscosity, liquid_viscosity, continuous_viscosity, dispersed_viscosity : optional
        Its dynamic viscosity, [Pa·s].
    liquid_molar_mass : optional
        For a molar flow of a liquid other than water, [kg/mol].
    diffusivity : optional
        Of the solute in a fluid that flows alone, [m²/s]. By default a typical one.
    wetting : {"continuous", "dispersed"}, optional
        Which of two liquids wets the packing; by default water.
    model : str, path, Model or a list of these, optional
        A correlation to use for its phase, in place of the one that would be chosen.
    confidence : float
        The level of the intervals, [-].
    version, source : optional
        The release, as for `packedbed.load`. Its added studies count as evidence.

    Returns
    -------
    MixingEstimate
        `phases` holds a `PhaseMixing` for each phase that flows and is covered.

    Notes
    -----
    The `evidence` is "measured" only for a packing, fluids and flows like those of a report's
    runs. An extrapolation gives a `PackedbedWarning` that says why. If no phase is covered, the
    `PackedbedError` names the nearest evidence. docs/estimate.md has the rules and the sources.

    Examples
    --------
    >>> found = estimate("25 mm Raschig rings", gas="0.5 m/s", liquid="10 m3/m2/h")
    >>> air = found.phases["gas"]
    >>> air.model, air.evidence, round(air.mixing_length_m, 3), air.dispersion_m2_s
    ('absorption_eq12', 'measured', 0.025, None)
    """
    given = locals()
    check_confidence(confidence)
    if packing is None:
        raise UsageError('--packing is needed, such as "25 mm Raschig rings"')
    chooser = open_chooser(read_operation(given), model, confidence, version, source)
    operation = chooser.operation
    choices, not_covered = _choose_each(chooser)
    shares, holdup_notes = _shares_of_bed(operation, Reader(given).share("holdup"), holdup_of)
    phases = {
        phase: describe_phase(choice, chooser.nearest_measurements(phase), shares.get(phase))
        for phase, choice in choices.items()
    }
    doubts, notes = zip(*map(_diffusivity_remarks, choices.values()), strict=True)
    voids = _void_remark(operation) if shares else ""
    is_unmeasured = operation.voids_from == ANY_SPHERES
    result = MixingEstimate(
        packing=chooser.packing.name,
        phases=phases,
        not_covered=not_covered,
        void_fraction=operation.void_fraction,
        temperature_k=operation.temperature,
        pressure_pa=operation.pressure,
        confidence=confidence,
        warnings=_once(
            *not_covered.values(),
            *operation.warnings,
            *_trickle_warning(chooser),
            *_holdup_warning(shares),
            *(text for choice in choices.values() for text in _single_liquid_warning(choice.best)),
            voids if is_unmeasured else "",
            *(text for choice in choices.values() for text in _warnings(choice)),
            *doubts,
        ),
        notes=_once(
            *holdup_notes,
            "" if is_unmeasured else voids and f"T{voids[1:]}.",
            *operation.notes,
            *notes,
            *(text for choice in choices.values() for text in _notes(choice)),
        ),
    )
    for message in result.warnings:
        warnings.warn(message, PackedbedWarning, stacklevel=2)
    return result


def open_chooser(
    operation: Operation,
    models: Models,
    confidence: float,
    version: str | None,
    source: Location | None,
) -> Chooser:
    """The chooser for a column, from the arguments that `estimate` and `design` share."""
    listed = [models] if isinstance(models, Model | str | os.PathLike) else models or []
    catalogue = open_catalogue(open_release(version, source))
    named = [catalogue.source(find_model(x, version, source), _is_format_1(x)) for x in listed]
    return Chooser(catalogue, operation, named, confidence)


def _is_format_1(model: Model | Location) -> bool:
    """Once loaded, such a file is like a later one whose Pe is on no known diameter."""
    if isinstance(model, Model) or not is_file_name(model):
        return False
    return document.read(Path(model))["format_version"] == 1


def _choose_each(chooser: Chooser) -> tuple[dict[str, Choice], dict[str, str]]:
    choices, not_covered = {}, {}
    for phase, stream in chooser.operation.streams.items():
        try:
            if stream.velocity:
                choices[phase] = chooser.choose(phase)
        except NotCoveredError as error:
            not_covered[phase] = str(error)
    if not choices:
        advice = "Your own measurements can be the evidence: add a study (--source), or a --model."
        raise NotCoveredError(f"{chooser.not_covered(*not_covered)} {advice}")
    return choices, not_covered


def _shares_of_bed(
    operation: Operation, holdup: float | None, basis: str
) -> tuple[dict[str, float], list[str]]:
    """The share of the bed's volume that each phase fills, where that is known."""
    if basis not in _HOLDUP_BASES:
        raise unknown_name("--holdup-of", str(basis), _HOLDUP_BASES)
    voids = operation.void_fraction
    if operation.is_single_phase:
        if holdup:
            raise UsageError(
                "--holdup needs two phases: one alone fills the voids. For a liquid that trickles "
                "through still gas, add --gas 0"
            )
        lacking = [] if voids else ["D is E over the void fraction: give --void-fraction."]
        return dict.fromkeys(operation.streams, voids) if voids else {}, lacking
    around, held = operation.streams
    if holdup is None:
        return {}, [
            f"D is E over the share of the bed that the phase fills, which is not known here. "
            f"Give the {held} phase's as --holdup, and D follows for both."
        ]
    if voids is None:
        if basis == "voids":
            raise UsageError("a holdup as a share of the voids needs --void-fraction")
        return {held: holdup}, [f"The {around} phase's D needs --void-fraction too."]
    share = holdup * voids if basis == "voids" else holdup
    if share >= voids:
        raise PackedbedError(
            f"a holdup of {number(share)} of the bed leaves no room in a void fraction of "
            f"{number(voids)}. If it is a share of the voids, add --holdup-of voids"
        )
    note = (
        f"The {held} phase fills {number(share)} of the bed, which is {number(share / voids)} of "
        "the voids (--holdup-of)."
    )
    return {around: voids - share, held: share}, [note]


def _void_remark(operation: Operation) -> str:
    if not operation.voids_from:
        return ""
    voids = number(operation.void_fraction)
    origin = f"as in the measured {operation.voids_from}"
    return f"the void fraction is assumed: {voids}, {origin} (--void-fraction)"


def _trickle_warning(chooser: Chooser) -> Iterator[str]:
    if list(chooser.operation.streams) == ["liquid"] and chooser.packing.kind in (RASCHIG, BERL):
        yield "the liquid is taken to fill the bed. If it trickles down, give --gas, which may be 0"


def _holdup_warning(shares: dict[str, float]) -> Iterator[str]:
    if len(shares) == 2:
        around, held = shares.values()
        if (of_voids := held / (around + held)) > _FLOODED:
            yield f"the holdup fills {of_voids:.0%} of the voids, which suggests a flooded column"


def _single_liquid_warning(best: Candidate) -> Iterator[str]:
    """Our Pe for a liquid alone are single values, which no correlation holds."""
    if not best.source.later or best.phase == "gas":
        return
    for row in best.catalogue.peclet:
        if has_liquid_alone(row) and best.packing.is_like(packing_of(row)):
            ours = row["peclet_single_phase"] * row["nominal_size_m"] / row["basis_diameter_m"]
            theirs = (best.size or 0.0) / best.lengths.value
            yield (
                f"the {row['report']} report gives Pe = {number(ours)} for laminar flow of one "
                f"liquid through {row['packing']}, where {best.id} gives {theirs:.3g}"
            )
            return


def _warnings(choice: Choice) -> Iterator[str]:
    best = choice.best
    yield from choice.warnings
    if ratios := [
        x.lengths.value / best.lengths.value for x in choice.others if choice.disagrees(x)
    ]:
        factor = max(max(ratios), 1 / min(ratios))
        yield f"the sources for the {best.phase} phase disagree, by up to a factor of {factor:.2g}"


def _diffusivity_remarks(choice: Choice) -> tuple[str, str]:
    """A warning if a diffusivity that was not given matters, and else a note if it was used."""
    best, operation = choice.best, choice.best.operation
    if operation.diffusivity:
        return "", ""
    typical = operation.diffusivity_in(best.phase)
    doubled = replace(best, operation=replace(operation, diffusivity=2 * typical))
    change = doubled.lengths.value / best.lengths.value - 1
    assumed = f"the molecular diffusivity is assumed to be {typical:.2g} m²/s"
    if abs(change) > _FELT:
        return (
            f"{assumed}, and twice that changes the result by {change:+.0%}: give --diffusivity",
            "",
        )
    return "", f"T{assumed[1:]}, which matters little here (--diffusivity)." if change else ""


def _notes(choice: Choice) -> Iterator[str]:
    best = choice.best
    model, older = best.source.model, best.source.superseded
    if older and any(map(choice.disagrees, choice.others)):
        # What a better form adds to the old one may be why it differs from other sources.
        yield " ".join(
            [f"{best.id}:", *(x for x in model.assumptions if x not in older.assumptions)]
        )
    if best.evidence == EXTRAPOLATED and model.fit:
        yield "An interval does not cover the error of extrapolating."
    if best.source.later:
        yield f"{best.id} is as published and confirmed second-hand, so it has no interval."
        yield _track_record(best)
    elif model.fit is None:
        yield f"{best.id} is as published, with no interval. {model.not_refittable}"
    elif not best.source.beds:
        yield f"{best.id} names no packing or fluids: they are taken to be yours."
        if diameter := best.source.basis.diameter_m:
            yield (
                f"The Pe that {best.id} was fitted to are taken to be on {in_mm(diameter)}. If "
                "they were not, refit them with --basis-diameter."
            )
    if best.packing.is_porous:
        yield "Uptake in porous pieces spreads a solute further, which is not included."


def _track_record(best: Candidate) -> str:
    scores = [row for row in best.catalogue.rows("scorecard") if row["model"] == best.id]
    listed = "; ".join(f"{row['ratio']:.2g} on {row['data_set']}" for row in scores)
    return f"Measured Pe over its prediction, in the scorecard: {listed}." if scores else ""


def _once(*texts: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, texts)))
