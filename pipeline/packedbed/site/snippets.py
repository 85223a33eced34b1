"""Code that a reader can copy from a model's page and run."""

from packedbed.regression.model import Model
from packedbed.regression.spec import Variable
from packedbed.site.versions import is_local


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
    return {v.name: f"{_example(model, v)} {v.unit}".strip() for v in model.required_inputs}


def _example(model: Model, variable: Variable) -> str:
    """A measured value, else the middle of the stated range, rounded but still in range."""
    if variable.name not in model.data_range:
        return "1"
    low, high = model.data_range[variable.name]
    measured = model.rows[len(model.rows) // 2][variable.name] if model.rows else None
    value = (low + high) / 2 if measured is None else float(measured)
    roundings = (float(f"{value:.{digits}g}") for digits in range(3, 11))
    return f"{next((near for near in roundings if low <= near <= high), value):.11g}"
