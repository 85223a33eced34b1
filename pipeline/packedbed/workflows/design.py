"""Correct a counter-current column for axial mixing, with the correlations' uncertainty."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

from packedbed.errors import PackedbedWarning, UsageError, unknown_name
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, check_confidence
from packedbed.release.store import open_release
from packedbed.workflows.design_result import Design, answer
from packedbed.workflows.predict import Location
from packedbed.workflows.sizing.mixing import Mixing, correlated, find_packing
from packedbed.workflows.sizing.problem import DesignProblem, one_of, pose, read_numbers

_PHASES = ("gas", "liquid")


def design(
    packing: str | None = None,
    *,
    L: Any = None,
    G: Any = None,
    x_phase: str | None = None,
    extraction_factor: Any = None,
    height: Any = None,
    apparent_ntu: Any = None,
    remaining: Any = None,
    true_ntu: Any = None,
    true_htu: Any = None,
    peclet_x: Any = None,
    peclet_y: Any = None,
    mixing_length_x: Any = None,
    mixing_length_y: Any = None,
    confidence: float = DEFAULT_CONFIDENCE,
    version: str | None = None,
    source: Location | None = None,
) -> Design:
    """Find the true NTU, the apparent NTU or the height, whichever the arguments leave open.

    Transfer units are counted on `x_phase`, "gas" or "liquid", and the extraction factor is
    m·Fx/Fy. The separation is `apparent_ntu`, or the fraction `remaining` in phase x; the rate of
    transfer is `true_ntu` or `true_htu`. A phase's mixing comes from the `packing` and the mass
    fluxes `L` and `G`, unless its column Péclet number or its mixing length D/u is given.
    Values take units as in `predict`. Outside the data's range it gives a `PackedbedWarning`.

    A fully stirred bed needs exp(2) − 1 true transfer units to show 2:

    >>> round(design(apparent_ntu=2, extraction_factor=0, peclet_x=1e-6).exact.true_ntu, 3)
    6.389
    """
    check_confidence(confidence)
    numbers, notes = read_numbers(
        {
            "extraction_factor": extraction_factor,
            "height": height,
            "apparent_ntu": apparent_ntu,
            "remaining": remaining,
            "true_ntu": true_ntu,
            "true_htu": true_htu,
            "peclet_x": peclet_x,
            "peclet_y": peclet_y,
            "mixing_length_x": mixing_length_x,
            "mixing_length_y": mixing_length_y,
        }
    )
    problem = pose(numbers)
    bed = None if packing is None else find_packing(packing)
    flows = {name: value for name, value in {"L": L, "G": G}.items() if value is not None}
    if flows and bed is None:
        raise UsageError(f"{' and '.join(flows)} can only be used with a packing")
    phases = _phases(x_phase, needed=bed is not None)
    mixing = {}
    # At Λ = 0 phase y's concentration never changes, so its mixing cannot matter.
    for role in "xy" if problem.extraction_factor else "x":
        if given := _given_mixing(role, numbers, problem):
            mixing[role] = given
        elif bed is None:
            raise UsageError(
                f"phase {role}'s mixing is unknown: give a packing with L and G, or "
                f"peclet_{role}, or mixing_length_{role}"
            )
        else:
            release, length = open_release(version, source), _height(problem, "a packing")
            mixing[role] = correlated(release, bed, phases[role], flows, length, confidence)
    result = answer(problem, mixing, phases, bed and bed.name, confidence, notes)
    for message in result.warnings:
        warnings.warn(message, PackedbedWarning, stacklevel=2)
    return result


def _phases(x_phase: str | None, needed: bool) -> dict[str, str]:
    if x_phase is None and needed:
        raise UsageError("x_phase is needed: gas or liquid, whichever the transfer units count")
    if x_phase is None:
        return {}
    if x_phase not in _PHASES:
        raise unknown_name("x_phase", str(x_phase), _PHASES)
    (other,) = set(_PHASES) - {x_phase}
    return {"x": x_phase, "y": other}


def _given_mixing(role: str, numbers: Mapping[str, float], problem: DesignProblem) -> Mixing | None:
    name = one_of(numbers, f"peclet_{role}", f"mixing_length_{role}")
    if name is None:
        return None
    if name.startswith("mixing_length"):
        return Mixing(_height(problem, name) / numbers[name])
    if problem.unknown == "height_m":
        raise UsageError(
            f"{name} grows with the height that is sought: give mixing_length_{role} instead, "
            "the height of the measured bed over its column Péclet number"
        )
    return Mixing(numbers[name])


def _height(problem: DesignProblem, user: str) -> float:
    if math.isnan(problem.reference_height):
        raise UsageError(f"height is needed to turn {user} into a column Péclet number")
    return problem.reference_height
