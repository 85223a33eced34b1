"""`explain` tells each result's story from the release alone."""

from collections import defaultdict
from functools import cache

import pytest

import packedbed
from packedbed.release.store import open_release
from packedbed.tabular.dataset import SI_TABLES
from packedbed.workflows.explain import ReleasedReport
from packedbed.workflows.explanation import place


@cache
def released(report, version=None):
    return ReleasedReport(open_release(version), report)


def story(report, table, row, version=None):
    return released(report, version).explain(table, row)


@cache
def fitted_to():
    models = defaultdict(set)
    for model in map(open_release().model_document, open_release().model_ids):
        for point in model["rows"]:
            models[model["report"], point["table"], point["row"]].add(model["id"])
    return models


def places(records):
    return {place(record) for record in records}


@pytest.mark.parametrize(("name", "count"), list(zip(SI_TABLES, (210, 26, 43, 24), strict=True)))
def test_every_result_is_traced_from_its_cells_to_each_of_its_numbers(name, count):
    rows = open_release().arrow_table(name).to_pylist()
    assert len(rows) == count
    for row in rows:
        told = story(row["report"], row["table"], row["row"])
        (result,) = (each for each in told.results if each.columns == row)
        values = {step["quantity"]: step["value"] for step in result.steps}
        assert all(
            values.get(column) == row[column] for column in result.units.keys() - {"replicates"}
        )
        assert set(row["rests_on"].split("; ")) <= places(told.cells)
        assert bool(told.findings) >= row["disputed"]
        assert fitted_to()[row["report"], row["table"], row["row"]] <= set(told.models)
        assert ("Disputed:" in repr(told)) >= row["disputed"]


@pytest.mark.parametrize(
    "report", ["absorption", "extraction", "irrigated", "naphthalene", "beads"]
)
def test_every_printed_table_has_rows_to_explain(report):
    for table in released(report).tables:
        first, *_, last = [*released(report).printed_rows(table)] * 2
        for row in (first, last):
            told = story(report, table, row)
            assert any((cell["table"], cell["row"]) == (table, row) for cell in told.cells)
            assert repr(told).startswith(f"{report}, table {table}, row {row} ")


def test_the_command_shows_readings_repairs_steps_findings_and_models(command):
    text = " ".join(command("explain", "absorption", "IV", "18").out.split())
    assert "I/3/equivalent_diameter: 0,237 is read as 0.237." in text
    assert "mean(65, 47, 65, 52) * 0.0060198 / 1.524 = 0.226" in text
    assert "IV/18/column_peclet is printed as 52" in text.partition("Findings")[2]
    assert "absorption_eq11" in text
    found = command("explain", "absorption", "IV", "18", "--json").json
    assert list(found["cells"][0]) == list(packedbed.load("cells"))
    assert [finding["column"] for finding in found["findings"]] == ["column_peclet"]
    assert "absorption_eq11" in found["models"] and "absorption_eq12" not in found["models"]


def test_readings_in_other_rows_and_tables_are_shown():
    assert {"I/101/midpoint_slope", "gases/air/viscosity"} <= places(
        story("beads", "II", 101).cells
    )
    assert {"I/106/full_response", "run-106/full_response/value"} <= places(
        story("beads", "II", 106).cells
    )
    lost = story("extraction", "II-1", 2)
    assert [c["value"] for c in lost.cells if c["column"] == "slope"] == [0.68, None, None, None]


def test_a_finding_on_a_constant_or_another_row_reaches_the_result():
    assert "constants/void_volume_i_9/value" in places(story("extraction", "I-9", 1).findings)
    assert "height" in {each["column"] for each in story("extraction", "II-6", 7).findings}
    assert story("absorption", "V", 2).findings == []


def test_a_finding_beside_the_result_is_said_not_to_enter_it():
    text = " ".join(repr(story("extraction", "I-2", 1)).split())
    assert "Not disputed." in text and "The result does not rest on it." in text


def test_a_row_that_is_part_of_a_result_tells_that_result():
    def told(*where):
        return [(each.columns["table"], each.columns["row"]) for each in story(*where).results]

    assert told("irrigated", 3, "W-4") == [("3", "W-4/air"), ("3", "W-4/tracer")]
    assert told("irrigated", 3, "w-4/AIR") == [("3", "W-4/air")]
    assert told("beads", "I", 106) == [("II", "106")]
    assert told("extraction", "Table I-1", "2a") == told("extraction", "extraction_i_1", 2)


def test_a_check_names_the_constant_that_it_infers(command):
    screen = " ".join(command("explain", "naphthalene", "III", "1").out.split())
    assert "Inferred, not printed: the viscosity." in screen


def test_other_rows_name_what_uses_them():
    saddles = story("absorption", "I", 3)
    assert {each["table"] for each in saddles.used_by} == {"IV", "VII"}
    assert {"absorption_eq11", "absorption_eq14"} <= set(saddles.models)
    assert "irrigated_eq13" in story("irrigated", 4, 2).models
    assert story("absorption", "equations", "eq16_a").models == ["absorption_eq16"]


@pytest.mark.parametrize(
    ("where", "model"),
    [
        (("irrigated", "constants", "dry_peclet"), "irrigated_eq8"),
        (("irrigated", "4", "2"), "irrigated_eq12"),
        (("naphthalene", "equations", "eq11_exponent"), "naphthalene_jd_helium"),
        (("naphthalene", "equations", "pressure_exponent"), "naphthalene_pressure_inertia"),
        (("naphthalene", "equations", "eq32_gas_slope"), "naphthalene_solubility_air"),
    ],
)
def test_a_coefficient_names_the_models_that_borrow_it(where, model):
    assert model in story(*where).models


def test_each_published_coefficient_stands_in_a_row_that_names_its_model():
    for name in open_release().model_ids:
        model = packedbed.model(name)
        # The one zero is a conclusion in words.
        wanted = {abs(p.published) for p in model.parameters if p.published}
        if model.report == "literature" or not wanted:
            continue
        report = released(model.report)
        found = {
            abs(cell["value"])
            for cell in report.cells.values()
            if abs(cell["value"] or 0) in wanted
            and cell["table"] in ("equations", "constants", "4")
            and name in report.explain(cell["table"], cell["row"]).models
        }
        assert found == wanted, name


def test_a_row_that_only_a_variant_fits_says_so():
    shallow, deep = story("irrigated", 3, "W-1"), story("irrigated", 3, "W-24")
    assert "irrigated_eq12" not in shallow.models
    assert shallow.variants == {"irrigated_eq12": ["shallow_bed", "both_depths"]}
    assert "irrigated_eq12, only in its variant shallow_bed and" in repr(shallow)
    assert "irrigated_eq12" in deep.models and deep.variants == {}
    assert story("absorption", "IV", 1).variants == {"absorption_eq12": ["shared_exponent"]}


def test_release_1_0_0_says_what_it_lacks(command):
    text = command("explain", "beads", "II", "101", "--version", "1.0.0").out
    assert "Release 1.0.0 does not record the steps" in text
    assert "I/101/midpoint_slope" in text and "beads_dispersion" in text
    assert (
        "extraction_wetting" in story("extraction", "constants", "shortcut_offset", "1.0.0").models
    )


def test_python_gives_a_table_of_the_steps():
    steps = packedbed.explain("irrigated", 3, "W-4/air").to_frame().set_index("quantity")
    assert steps.loc["hmu_recomputed", "inputs"] == pytest.approx(
        {"bed_length_m": 3 * 0.3048, "variance": 0.00854}
    )


@pytest.mark.parametrize(
    ("where", "message"),
    [
        (("absorbtion", "IV", "1"), "Did you mean absorption?"),
        (("beads", "XII", "1"), "unknown table 'XII' in beads"),
        (("beads", "peclet", "1"), "peclet is not a printed table"),
        (
            ("irrigated", "3", "W4"),
            "unknown row 'W4' in table 3 of irrigated, whose rows run from W-4",
        ),
    ],
)
def test_a_wrong_name_is_answered_with_right_ones(command, where, message):
    outcome = command("explain", *where)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
