"""Each model's calculator in Chromium, from a folder, against `predict`."""

import json
import re
from itertools import product

import numpy as np
import pytest
from playwright.sync_api import expect

import packedbed
from packedbed.regression.equation import FUNCTIONS, parse
from packedbed.regression.prediction import predict
from packedbed.regression.region import range_of
from packedbed.site.pages.calculator import _tree
from packedbed.site.pages.formats import unit
from packedbed.site.pages.snippets import example_inputs
from packedbed.tabular.units import convert, si_unit

# Fills in the form as a reader would, case after case, and reads what it then shows.
# Playwright passes one text far faster than many small objects.
TRY_CASES = """(cases) => JSON.stringify(JSON.parse(cases).map(({ system, variant, typed }) => {
    const form = document.querySelector(".calculator");
    const texts = (list) => [...form.querySelectorAll(`.${list} li`)].map((li) => li.textContent);
    document.querySelector(`.unit-switch [value=${system}]`)?.click();
    if (form.querySelector("select")) form.querySelector("select").value = variant;
    form.querySelectorAll("input").forEach((f) => (f.value = typed[f.dataset.input] ?? ""));
    form.dispatchEvent(new Event("input"));
    const cells = [...form.querySelectorAll("tr:not([hidden]) [data-result]")];
    return {
        exact: Object.fromEntries(cells.map((cell) => [cell.dataset.result, cell.dataset.values])),
        shown: Object.fromEntries(cells.map((cell) => [cell.dataset.result, cell.textContent])),
        warnings: texts("warnings"), refusals: texts("refusals"), notes: texts("remarks"),
    };
}))"""
NUMBER = re.compile(r"(?<![\w^.])-?\d+\.?\d*(?:e[-+]?\d+)?")
RESULTS = {
    "published": ["published"],
    "refitted": ["refitted"],
    "mean": ["low", "high"],
    "single": ["prediction_low", "prediction_high"],
}


def points(model):
    """A point inside; one input at a time beyond its range, 0 or negative; the ranges' corners."""
    inside = example_inputs(model)
    yield inside
    ranges = {v.name: [x for x in range_of(model, v) if np.isfinite(x)] for v in model.inputs}
    for name, ends in ranges.items():
        values = [0.0, -1.0, *(end * factor for end in ends for factor in (0.3, 1.004, 1.006, 4))]
        yield from (inside | {name: value} for value in values)
    known = {name: ends for name, ends in ranges.items() if ends}
    yield from (inside | dict(zip(known, at, strict=True)) for at in product(*known.values()))


def cases(model):
    own = list(points(model))
    yield from (("own", "primary", point) for point in own)
    yield from (("si", "primary", point) for point in own[::4])
    yield from (("own", fit.name, point) for fit in model.variants for point in (own[0], own[-1]))


def in_system(variable, system, value):
    return convert(value, variable.unit, si_unit(variable.unit)) if system == "si" else value


def assert_same_sentences(shown, expected, model):
    """The page typesets units, and spells numbers its own way."""
    assert len(shown) == len(expected)
    for ours, theirs in zip(shown, expected, strict=True):
        for name in {variable.unit for variable in (model.response, *model.inputs)} - {""}:
            theirs = theirs.replace(f" {name}", f" {unit(name)}")
        theirs = re.sub(r"= -?inf\b", "= infinity", theirs.replace("= nan", "= no value"))
        assert NUMBER.sub("#", ours) == NUMBER.sub("#", theirs)
        numbers = [[float(x) for x in NUMBER.findall(text)] for text in (ours, theirs)]
        assert numbers[0] == pytest.approx(numbers[1], rel=2e-4)


def assert_as_predicted(page, model, system, variant, point):
    try:
        result = predict(model, point, 0.95, variant)
    except packedbed.PackedbedError as error:
        assert (page["shown"], len(page["refusals"])) == ({}, 1)
        if system == "own":
            assert_same_sentences(page["refusals"], [str(error)], model)
        return
    expected = {
        name: [in_system(model.response, system, getattr(result, field)) for field in fields]
        for name, fields in RESULTS.items()
        if getattr(result, fields[0]) is not None
    }
    assert (page["shown"].keys(), page["refusals"]) == (expected.keys(), [])
    for name, values in expected.items():
        exact = [float(value) for value in page["exact"][name].split(",")]
        assert exact == pytest.approx(values, rel=1e-8, abs=0)
        shown = [float(value) for value in NUMBER.findall(page["shown"][name])]
        assert [shown[0], shown[-1]] == pytest.approx([values[0], values[-1]], rel=5.1e-4, abs=0)
    assert len(page["warnings"]) == len(result.warnings)
    if system == "own":
        assert_same_sentences(page["warnings"], result.warnings, model)
        notes = [note for note in result.notes if "without a unit" not in note]
        assert page["notes"] == [note.replace("`", "") for note in notes]


def test_every_calculator_gives_what_predict_gives(tab, site, release, assert_whole):
    said = []
    for name in release.model_ids:
        model = packedbed.model(name, source=site)
        tab.goto(f"site/models/{name}.html")
        assert_whole(tab)
        tried, variables = list(cases(model)), {v.name: v for v in model.inputs}
        forms = [
            {
                "system": system,
                "variant": variant,
                "typed": {n: repr(in_system(variables[n], system, x)) for n, x in point.items()},
            }
            for system, variant, point in tried
        ]
        shown = json.loads(tab.evaluate(TRY_CASES, json.dumps(forms)))
        for case, page in zip(tried, shown, strict=True):
            try:
                assert_as_predicted(page, model, *case)
            except AssertionError as error:
                error.add_note(f"{name} {case}")
                raise
            said += page["warnings"] + page["refusals"]
    kinds = ["outside the range", "never run", "flooding", "lack of fit", "cannot be", "gives"]
    assert [kind for kind in kinds if not any(kind in text for text in said)] == []


def test_a_reader_types_in_si_and_changes_units(tab):
    tab.goto("site/models/absorption_eq14.html")
    flux, published = tab.get_by_label("liquid mass flux").first, tab.locator("[data-result]").first
    expect(tab.locator(".charts:visible")).to_contain_text("L (kg/m²/s)")
    # 5000 lb/hr/ft², at which the report's 0.033·10^(4.93e-5·L) is 0.05821.
    flux.fill("6,7811")
    expect(published).to_have_text("0.05821")
    tab.get_by_label("the equation’s own").check()
    expect(flux).to_have_value("5000")
    expect(published).to_have_text("0.05821")
    expect(tab.locator(".charts:visible")).to_contain_text("L (lb/hr/ft²)")
    for typed, reason in {
        "5,000": "write 5000 or 5.000",
        "": "give a value for L",
        "5 kg/m2s": "a number alone",
        "0x10": "a number alone",
        "<b>1": "not “<b>1”",
    }.items():
        flux.fill(typed)
        expect(tab.locator(".refusals")).to_contain_text(reason)
        expect(published).to_be_hidden()


def test_every_operation_of_an_equation_has_its_derivative(tab):
    """A study's equation may use those that no released model does."""
    equation = parse(" + ".join(f"{name}(a * x)" for name in FUNCTIONS) + " - (-a)**2 / a**a")
    tab.goto("site/models/absorption_eq14.html")
    found = tab.evaluate(
        "(tree) => evaluate(tree, new Map([['a', 1.3], ['x', 0.7]]), 'a')", _tree(equation.tree)
    )
    values = {"a": 1.3, "x": 0.7}
    assert found == pytest.approx(
        [float(equation(values)), *equation.gradient(values, ["a"])], rel=1e-12
    )
