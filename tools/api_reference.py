"""The API reference, from the docstrings of the public functions and of the formulas."""

import inspect
import pkgutil
import typing
from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any

from docstring_parser import DocstringStyle, parse

import packedbed
from packedbed import physics, reports
from packedbed.release.contents.notices import markdown_text

Documented = dict[str, Callable[..., Any]]

_GENERATED = "`make release` generates this page from the docstrings, whose examples the tests run."
# These serve the formulas beside them, and are not formulas themselves.
_MACHINERY = ("response", "solving", "mixing_model", "solve_for_peclet")


def public_functions() -> Documented:
    found = {f"packedbed.{name}": getattr(packedbed, name) for name in dir(packedbed)}
    return {name: function for name, function in found.items() if inspect.isfunction(function)}


def results() -> list[type]:
    kinds = (kind for function in public_functions().values() for kind in _results(function))
    return list(dict.fromkeys(kinds))


def formulas() -> Documented:
    modules = [
        module.name
        for package in (physics, reports)
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        if package is physics or module.name.endswith(".formulas")
    ]
    return {
        name: function
        for module in modules
        for name, function in _functions(import_module(module), module, module)
        if not set(name.split(".")) & set(_MACHINERY)
    }


def _functions(owner: Any, path: str, module: str) -> Iterator[tuple[str, Callable[..., Any]]]:
    for name, member in vars(owner).items():
        if name.startswith("_") or getattr(member, "__module__", None) != module:
            continue
        if callable(member) and inspect.isfunction(inspect.unwrap(member)):
            yield f"{path}.{name}", member
        elif inspect.isclass(member) and module.endswith(".formulas"):
            yield from _functions(member, f"{path}.{name}", module)


def pages() -> dict[str, str]:
    """Each page's Markdown, by its name in docs/reference."""
    functions = public_functions()
    api = [
        "# Python reference",
        "Each result prints as its command does, and shows as tables in a notebook. " + _GENERATED,
        " · ".join(f"[{name.split('.')[1]}](#{name.replace('.', '')})" for name in functions),
        *(block for item in functions.items() for block in _function(*item)),
        "# Results",
        *(block for kind in results() for block in _result(kind)),
    ]
    physics = [
        "# Formula reference",
        "The formulas of `packedbed.physics`, and each report's own arithmetic in its own units. "
        "[-] is a pure number. " + _GENERATED,
        *(block for item in formulas().items() for block in _function(*item)),
    ]
    blocks = {"python.md": api, "formulas.md": physics}
    return {name: "\n\n".join(filter(None, texts)) + "\n" for name, texts in blocks.items()}


def _results(function: Callable[..., Any]) -> list[type]:
    returned = inspect.signature(function).return_annotation
    if isinstance(returned, str):
        returned = function.__globals__.get(returned)
    return [kind for kind in typing.get_args(returned) or [returned] if is_dataclass(kind)]


def _call(name: str, function: Callable[..., Any]) -> str:
    """The signature without its types, which the table of parameters gives in words."""
    parameters = [
        parameter.replace(
            annotation=parameter.empty,
            default=str(default) if hasattr(default, "__fspath__") else default,
        )
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
        for default in [parameter.default]
    ]
    return f"{name}{inspect.Signature(parameters)}"


def _function(name: str, function: Callable[..., Any]) -> Iterator[str]:
    text, _, examples = (inspect.getdoc(function) or "").partition("Examples\n--------\n")
    doc = parse(text, DocstringStyle.NUMPYDOC)
    yield f"## {name}"
    yield f"`{_call(name.rpartition('.')[2], function)}`"
    yield _prose(text.partition("Parameters\n---")[0].partition("Returns\n---")[0])
    rows = [(f"`{p.arg_name}`", p.type_name or "", p.description or "") for p in doc.params]
    rows += [("returns", r.type_name or "", r.description or "") for r in doc.many_returns]
    if rows:
        lines = [("argument", "type", "meaning"), ("---",) * 3, *rows]
        yield "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)
    for section in doc.meta:
        if section not in (*doc.params, *doc.many_returns):
            error = getattr(section, "type_name", None)
            yield _prose((f"`{error}`: " if error else "") + (section.description or ""))
    yield examples and f"```python-repl\n{examples.strip()}\n```"


def _result(kind: type) -> Iterator[str]:
    yield f"## {kind.__name__}"
    yield _prose(inspect.getdoc(kind) or "")
    yield "Fields: " + ", ".join(f"`{f.name}`" for f in fields(kind) if f.name[0] != "_") + "."
    methods = inspect.getmembers(kind, inspect.isfunction)
    yield "\n".join(
        f"- `{_call(name, method)}`: " + _prose((inspect.getdoc(method) or "").split("\n\n")[0])
        for name, method in methods
        if not name.startswith("_")
    )


def _prose(text: str) -> str:
    """An indented paragraph is an equation, and is kept as it is. So is `code`."""
    paragraphs = (
        paragraph
        if paragraph.startswith("    ") or "\n---" in paragraph or paragraph.startswith("- ")
        else _escaped(paragraph)
        for paragraph in text.strip("\n").split("\n\n")
    )
    return "\n\n".join(paragraphs).replace("::\n", ":\n")


def _escaped(text: str) -> str:
    parts = " ".join(text.split()).split("`")
    parts[::2] = (markdown_text(f"x{part}x")[1:-1] for part in parts[::2])
    return "`".join(parts)


def _cell(text: str) -> str:
    return _escaped(text).replace("\\|", "|").replace("|", "\\|")
