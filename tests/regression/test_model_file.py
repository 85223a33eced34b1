import json
from contextlib import suppress
from functools import reduce
from operator import getitem

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packedbed
from packedbed.errors import PackedbedError
from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.model import Model
from packedbed.release.store import open_release


def edited(model, path, value):
    document = model.to_document()
    reduce(getitem, path[:-1], document)[path[-1]] = value
    return document


def places(content, path=()):
    items = enumerate(content[:2]) if isinstance(content, list) else content.items()
    for key, value in items:
        yield (*path, key)
        if isinstance(value, list | dict):
            yield from places(value, (*path, key))


def test_a_saved_model_comes_back_equal(assembled_law, tmp_path):
    model = fit(assembled_law)
    model.save(tmp_path / "model.json")
    assert Model.load(tmp_path / "model.json") == model


def test_an_assembled_equation_cannot_be_edited_either(assembled_law):
    with pytest.raises(PackedbedError, match="belongs to another equation"):
        Model.from_document(edited(fit(assembled_law), ["equation"], "a * G**n * exp(-m*L)"))


def test_a_file_of_format_1_gains_what_its_rows_show(tmp_path):
    document = open_release("1.0.0").model_document("absorption_eq14")
    old, new = Model.from_document(document), packedbed.model("absorption_eq14")
    assert (document["format_version"], old.format_version) == (1, 2)
    assert (old.lack_of_fit.found, old.region) == (True, new.region)
    assert old.fit.band.misfit_sd == pytest.approx(new.fit.band.misfit_sd)
    assert all(variant.lack_of_fit.found for variant in old.variants)
    old.save(tmp_path / "again.json")
    assert Model.load(tmp_path / "again.json") == old
    with pytest.raises(PackedbedError, match="belongs to another equation"):
        Model.from_document(document | {"equation": "a * L**c"})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again_still_reads(gas_model, tmp_path, encoding):
    path = tmp_path / "model.json"
    path.write_text(json.dumps(gas_model.to_document(), ensure_ascii=False), encoding)
    assert Model.load(path) == gas_model


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["format_version"], 3, "model format 3 is not one of formats 1 to 2"),
        (["equation"], "(a - b*G) * exp(-c*L)", "belongs to another equation"),
        (["equation"], "1.05 * (a - b*G) * 10**(-c*L)", "belongs to another equation"),
        (["fit", "estimates", "a"], 0.9, "belongs to another equation"),
        (["fit", "band"], None, "expected a band"),
        (["fit", "band", "misfit_sd"], -0.1, "cannot be negative"),
        (["region"], [{"inputs": ["L", "Q"], "corners": [[0, 0], [1, 1]]}], "region: an outline"),
        (["equation"], "a.real", "may hold only"),
        (["equation"], "a * b * c * Q", "Q is not an input"),
        (["fit"], None, "either a fit or a reason"),
        (["fit", "estimates", "a"], "0.8", "fit.estimates.a: Input should be a valid number"),
        (["fit", "estimates", "a"], float("nan"), "fit.estimates.a: .* finite"),
        (["fit", "covariance"], [[1.0]], "must be 3 by 3"),
        (["fit", "covariance", 0, 0], -1.0, "positive semi-definite"),
        (["fit", "degrees_of_freedom"], 0, "at least 1"),
        (["response", "maximun"], 1.0, "response.maximun"),
        (["rows", 3, "G"], "high", "rows.3.G: expected a number"),
        (["data_range", "L"], [5.0, 1.0], "data_range.L"),
    ],
)
def test_a_faulty_document_is_refused_with_the_place(gas_model, path, value, message):
    with pytest.raises(PackedbedError, match=message):
        Model.from_document(edited(gas_model, path, value))


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b"\x80\x04K\x01.", b"[" * 100_000, b'{"format_version": 1, "format_version": 1}'],
    ids=["empty", "list", "binary", "deep", "repeated key"],
)
def test_other_files_are_refused_by_name(tmp_path, content):
    (tmp_path / "other.json").write_bytes(content)
    with pytest.raises(PackedbedError, match=r"other\.json: not a model file"):
        Model.load(tmp_path / "other.json")


@pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")
@settings(max_examples=150)
@given(st.data(), st.sampled_from([None, "", "x", 0, -1, 1e308, 10**400, True, [], {}]))
def test_any_one_edit_gives_a_possible_number_or_a_clear_error(gas_model, data, value):
    path = data.draw(st.sampled_from(list(places(gas_model.to_document()))))
    with suppress(PackedbedError):
        found = Model.from_document(edited(gas_model, path, value)).predict(L=5000, G=500)
        assert 0 <= found.low <= found.refitted <= found.high
