"""What users stored with release 1.1.0 opens, whole. Never regenerate the files in `stored`."""

import hashlib
import shutil
from pathlib import Path

import pytest

import packedbed
from packedbed.paths import BUNDLED_RELEASES, HISTORY

STORED = Path(__file__).with_name("stored")
RELEASE = BUNDLED_RELEASES / "1.1.0"
HASHES = {
    RELEASE / "SHA256SUMS": "b04eb787110d979fb1f3f4d414eebc2e8af61685aed7ec61c350d7cfb3749d13",
    HISTORY / "1.1.0.zip": "01899fa6b5768d5a12e0381afc41a8d9012ff0fcaf34d7bc5c4aa12368a6a239",
}


def test_the_release_and_its_transcriptions_are_frozen():
    assert {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in HASHES} == HASHES
    assert packedbed.verify(RELEASE).faults == []


def test_every_table_of_a_copy_opens(tmp_path):
    copy = shutil.copytree(RELEASE, tmp_path / "1.1.0")
    rows = {table.name: table.rows for table in packedbed.list(source=copy).tables}
    assert rows.keys() == {path.stem for path in (copy / "tables").iterdir()}
    assert {name: len(packedbed.load(name, source=copy)) for name in rows} == rows
    assert rows["peclet"] == 210


@pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")
@pytest.mark.parametrize("path", sorted((RELEASE / "models").iterdir()), ids=lambda path: path.stem)
def test_every_model_opens_and_predicts(path):
    model = packedbed.model(path.stem, version="1.1.0")
    assert model == packedbed.model(path)
    ranges = {v.name: model.data_range.get(v.name, (0.4, 0.4)) for v in model.required_inputs}
    result = model.predict(**{name: sum(ends) / 2 for name, ends in ranges.items()})
    if model.not_refittable:
        assert result.published > 0
    else:
        assert result.low < result.refitted < result.high


def test_a_saved_model_of_a_users_own_form_predicts_and_refits():
    # Its rows are synthetic: pairs a factor of 1.1 either side of 0.002 L^0.45.
    saved = STORED / "power-law.json"
    for model in (saved, packedbed.refit(saved, confidence=0.9).model):
        assert packedbed.predict(model, L=5000).refitted == pytest.approx(0.002 * 5000**0.45)


def test_a_folder_from_init_builds(tmp_path):
    shutil.unpack_archive(STORED / "reports-1.1.0.zip", tmp_path)
    packedbed.build(tmp_path / "reports", tmp_path / "out", site=False)
    assert len(packedbed.load("peclet", source=tmp_path / "out")) == 210 + 12
    cells = packedbed.load("cells", source=tmp_path / "out")
    assert (cells["report"] != "my_column").sum() == len(packedbed.load("cells", "1.1.0"))
