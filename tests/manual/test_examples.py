"""Run the examples of the README and the docs, each page's in order and in an empty folder.

A console block's shown output must appear in the real output, so the figures in the docs are
those of the release. `...` stands for lines that are left out. `sh` blocks are not run.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from packedbed.release.store import open_release

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(console|python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
HEADING = re.compile(r"^#+ (.+)", re.MULTILINE)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def squeezed(text):
    return " ".join(text.split())


def anchors(page):
    headings = HEADING.findall(page.read_text("utf-8"))
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def run_console(block, command):
    for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        line, *shown = example.splitlines()
        program, *arguments = shlex.split(line, comments=True)
        assert program == "packedbed"
        outcome = command(*arguments)
        fails = any(text.startswith("error:") for text in shown)
        assert bool(outcome.status) == fails, f"{line}\n{outcome.err}"
        printed = squeezed(outcome.err + outcome.out)
        for text in shown:
            assert squeezed(text.removesuffix("...")) in printed, f"{line}\n{outcome.out}"


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=name_of
)
def test_examples_run(page, command, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            capsys.readouterr()
            run_console(block, command)
        elif language == "python":
            exec(compile(block, name_of(page), "exec"), names)
        else:
            test = doctest.DocTestParser().get_doctest(block, names, name_of(page), None, 0)
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert not doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False).failed
            names.update(test.globs)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "code", page.read_text("utf-8"), flags=re.DOTALL)
    for name, anchor in LINK.findall(prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


@pytest.mark.parametrize(
    ("copy", "original"),
    [("docs/data-dictionary.md", "DICTIONARY.md"), ("CITATION.cff", "CITATION.cff")],
)
def test_generated_files_are_current(copy, original):
    released = (open_release().folder / original).read_bytes()
    assert (ROOT / copy).read_bytes() == released, "run `make release`"
