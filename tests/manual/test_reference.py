"""The docstrings and the reference made from them."""

import inspect
import runpy
from pathlib import Path

import pytest
from docstring_parser import DocstringStyle, parse

import packedbed
from packedbed import cli
from packedbed.presentation.blocks import Presentable

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = runpy.run_path(str(ROOT / "tools" / "api_reference.py"))
DOCUMENTED = REFERENCE["public_functions"]() | REFERENCE["formulas"]()


@pytest.mark.parametrize("name", DOCUMENTED)
def test_every_argument_is_described_and_there_is_an_example(name):
    function = DOCUMENTED[name]
    text = inspect.getdoc(function)
    entries = parse(text, DocstringStyle.NUMPYDOC).params
    described = {word.strip(" *") for entry in entries for word in entry.arg_name.split(",")}
    assert set(inspect.signature(function).parameters) - {"self"} <= described
    assert ">>> " in text


@pytest.mark.parametrize(("name", "text"), REFERENCE["pages"]().items(), ids=lambda x: x[:11])
def test_the_reference_is_current(name, text):
    assert (ROOT / "docs" / "reference" / name).read_text("utf-8") == text, "run `make release`"


def test_every_command_but_the_servers_has_a_python_twin():
    assert set(cli.COMMANDS) - set(dir(packedbed)) == {"dev", "serve"}


@pytest.mark.parametrize("kind", REFERENCE["results"](), ids=lambda kind: kind.__name__)
def test_every_result_prints_and_displays_itself(kind):
    assert kind.__repr__ is Presentable.__repr__
