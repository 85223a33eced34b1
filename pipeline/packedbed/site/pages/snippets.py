"""Code that a reader can copy from a model's page and run."""

import math
from statistics import fmean

from packedbed.regression.model import Model
from packedbed.regression.region import range_of
from packedbed.regression.results import ModelRecord
from packedbed.regression.spec import Variable
from packedbed.site.versions import is_local

# For a fraction with no known range: the void fraction of a bed of spheres.
_USUAL_FRACTION = 0.4


def python_snippet(model: Model, version: str) -> str:
    inputs = ", ".join(f'{name}="{text}"' for name, text in _inputs(model).items())
    shown = ["published"] if model.published else []
    shown += ["refitted", "low", "high"] if model.fit else []
    return (
        "import packedbed\n\n"
        f'model = packedbed.model("{model.id}", {python_release(version)})\n'
        f"result = model.predict({inputs})\n"
        f"print({', '.join(f'result.{name}' for name in shown)})"
    )


def shell_snippet(model: Model, version: str) -> str:
    inputs = [f'{name}="{text}"' for name, text in _inputs(model).items()]
    release = ["--version", version, *(["--source", "."] if is_local(version) else [])]
    return " ".join(["packedbed predict", model.id, *inputs, *release])


def python_release(version: str) -> str:
    """The arguments that choose this version. No package carries a local one."""
    return f'version="{version}"' + (', source="."' if is_local(version) else "")


def _inputs(model: Model) -> dict[str, str]:
    chosen = example_inputs(model)
    return {v.name: f"{chosen[v.name]:g} {v.unit}".strip() for v in model.required_inputs}


def example_inputs(model: ModelRecord) -> dict[str, float]:
    """A round value of each input that the equation needs, within the measured region."""
    return {
        v.name: _rounded(_example(model, v), *range_of(model, v)) for v in model.required_inputs
    }


def _example(model: ModelRecord, variable: Variable) -> float:
    if model.rows and (measured := model.rows[len(model.rows) // 2].get(variable.name)) is not None:
        return float(measured)
    for outline in model.region:
        if variable.name in outline.inputs:
            return fmean(corner[outline.inputs.index(variable.name)] for corner in outline.corners)
    low, high = range_of(model, variable)
    if math.isfinite(high - low):
        return math.sqrt(low * high) if low > 0 else (low + high) / 2
    usual = 1.0 if variable.maximum is None else _USUAL_FRACTION * variable.maximum
    return min(max(usual, 10 * low), high)


def _rounded(value: float, low: float, high: float) -> float:
    """Three digits, or more if those leave the range. Five are always well within its slack."""
    roundings = [float(f"{value:.{digits}g}") for digits in (3, 4, 5)]
    return next((near for near in roundings if low <= near <= high), roundings[-1])
