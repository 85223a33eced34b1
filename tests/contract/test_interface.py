"""What programs rely on: each line of `interface.txt` stays true in every later version.

New names are added with `python tests/contract/test_interface.py`, which never removes a line.
"""

import inspect
import json
import pkgutil
import typing
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import packedbed
import packedbed.physics
from packedbed import cli
from packedbed.definitions import defs
from packedbed.release.store import open_release
from packedbed.tabular.reading import ReadOptions
from packedbed.tracer.record import Selection
from packedbed.tracer.settings import Settings

PINNED = Path(__file__).with_name("interface.txt")
FURTHER_KEYWORDS = {
    "reduce_curve": [Settings],
    "reduce_file": [Selection, ReadOptions, Settings],
    "refit": [ReadOptions],
}
PHYSICS = {
    **{
        f"mixing.{model}": ["step", "pulse", "mean", "variance"]
        for model in ["closed", "open", "semi_infinite", "random_walk", "tanks"]
    },
    "mixing.stagnant": ["step", "pulse", "mean", "variance"],
    "backmixing.exact": ["apparent_ntu", "true_ntu", "apparent_ntu_limit"],
    "backmixing.piston": ["ntu_for_separation", "remaining_after"],
}


def arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind is not p.VAR_KEYWORD]
    # One line for all of them, so that a new required argument changes it.
    yield f"{name} requires ({', '.join(p.name for p in named if p.default is p.empty)})"
    for position, p in enumerate(named):
        default = str(p.default) if isinstance(p.default, Path) else p.default
        shown = p.name if default is p.empty else f"{p.name}={default!r}"
        yield f"{name} takes {shown}" + ("" if p.kind is p.KEYWORD_ONLY else f" at {position}")


def attributes(name, kind, within=()):
    """The public attributes of a result, and of the results inside it."""
    for inner in typing.get_args(kind):
        yield from attributes(name, inner, within)
    if not inspect.isclass(kind) or not kind.__module__.startswith("packedbed") or kind in within:
        return
    hints = typing.get_type_hints(kind) if is_dataclass(kind) or hasattr(kind, "_fields") else {}
    own = (
        member
        for base in kind.__mro__
        if base.__module__.startswith("packedbed")
        for member in vars(base)
        if not within
    )
    for member in {*hints, *own}:
        if not member.startswith("_"):
            yield f"{name}.{member}"
            yield from attributes(f"{name}.{member}", hints.get(member), (*within, kind))


def python_names():
    yield from import_paths()
    yield from dagster_names()
    for name in dir(packedbed):
        public = getattr(packedbed, name)
        if inspect.isclass(public):
            bases = (base.__name__ for base in public.__mro__[1:-2])
            yield from (f"{name} is a {base}" for base in bases)
            continue
        yield from arguments(name, public)
        for kind in FURTHER_KEYWORDS.get(name, []):
            yield from (f"{name} takes {field.name}" for field in fields(kind))
        yield from attributes(f"{name}()", inspect.signature(public).return_annotation)
    for module, names in PHYSICS.items():
        for name in names:
            function = getattr(import_module(f"packedbed.physics.{module}"), name)
            yield from arguments(f"physics.{module}.{name}", function)


def flags():
    for command, parser in cli.parsers()[1].items():
        needed = (action.dest for action in parser._actions if action.required)
        optional = {action.dest for action in parser._actions if action.nargs in ("*", "?")}
        yield f"$ {command} requires ({', '.join(n for n in needed if n not in optional)})"
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"$ {command} {flag}"
                yield from (f"$ {command} {flag} {choice}" for choice in action.choices or [])


def tables_and_models():
    release = open_release()
    manifest = json.loads((release.folder / "datapackage.json").read_text("utf-8"))
    for table in manifest["resources"]:
        for column in table["schema"]["fields"]:
            unit = f" in {column['unit']}" if column.get("unit") else ""
            yield f"table {table['name']}: {column['name']}, {column['type']}{unit}"
    for entry in manifest["models"]:
        model = packedbed.model(entry["id"])
        for part in (model.response, *model.inputs, *model.parameters):
            yield f"model {model.id}: {part.name}" + (f" in {part.unit}" if part.unit else "")


def import_paths():
    """Where the public functions, their results, the errors and the physics are defined."""
    functions = [getattr(packedbed, name) for name in dir(packedbed)]
    returned = (
        inspect.signature(f).return_annotation for f in filter(inspect.isfunction, functions)
    )
    results = [base for kind in returned if is_dataclass(kind) for base in kind.__mro__]
    modules = (
        found.name
        for found in pkgutil.walk_packages(packedbed.physics.__path__, "packedbed.physics.")
    )
    members = [
        member
        for module in ("packedbed.errors", *modules)
        for name, member in vars(import_module(module)).items()
        if name[0] != "_" and callable(member) and getattr(member, "__module__", "") == module
    ]
    for member in (*functions, *filter(is_dataclass, results), *members, cli.main):
        yield f"from {member.__module__} import {member.__name__}"


def dagster_names():
    repository = defs.get_repository_def()
    yield from (f"asset {key.to_user_string()}" for key in defs.resolve_all_asset_keys())
    for trigger in (*repository.schedule_defs, *repository.sensor_defs):
        yield f"{trigger.name} starts job {trigger.job_name}"


def offered():
    return {*python_names(), *flags(), *tables_and_models()}


def pinned():
    return set(PINNED.read_text("utf-8").splitlines())


def test_nothing_that_was_promised_has_gone():
    assert sorted(pinned() - offered()) == []


def test_everything_on_offer_is_pinned():
    assert sorted(offered() - pinned()) == [], f"pin new names with `python {__file__}`"


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(pinned() | offered())), "utf-8")
