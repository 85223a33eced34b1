"""What users stored with the first version opens, whole. Never regenerate the files in `stored`."""

import hashlib
import shutil
from pathlib import Path

import pytest

import packedbed
from packedbed.paths import BUNDLED_RELEASES

STORED = Path(__file__).with_name("stored")
FIRST = BUNDLED_RELEASES / "1.0.0"
FIRST_HASH = "fa742f7d7446ef018170982a59417476847dd699f11a9ef570ab4e965a24913f"


def test_release_1_0_0_is_frozen():
    assert hashlib.sha256((FIRST / "SHA256SUMS").read_bytes()).hexdigest() == FIRST_HASH
    assert packedbed.verify(FIRST).faults == []


def test_every_table_of_a_copy_of_1_0_0_opens(tmp_path):
    copy = shutil.copytree(FIRST, tmp_path / "1.0.0")
    rows = {table.name: table.rows for table in packedbed.list(source=copy).tables}
    assert rows.keys() == {path.stem for path in (copy / "tables").iterdir()}
    assert {name: len(packedbed.load(name, source=copy)) for name in rows} == rows
    assert rows["peclet"] == 210


@pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")
@pytest.mark.parametrize("path", sorted((FIRST / "models").iterdir()), ids=lambda path: path.stem)
def test_every_model_of_1_0_0_opens_and_predicts(path):
    model = packedbed.model(path.stem, version="1.0.0")
    assert model == packedbed.model(path)
    ranges = {v.name: model.data_range.get(v.name, v.stated_range) for v in model.required_inputs}
    result = model.predict(**{name: sum(ends or (1, 1)) / 2 for name, ends in ranges.items()})
    if model.not_refittable:
        assert result.published > 0
        assert result.refitted is None
    else:
        assert result.low < result.refitted < result.high


def test_a_model_of_1_0_0_gives_its_printed_equation():
    result = packedbed.predict("absorption_eq12", L=4000, G=500, version="1.0.0")
    assert result.published == pytest.approx((0.665 - 3.83e-4 * 500) * 10 ** (-3.85e-5 * 4000))


def test_a_saved_model_predicts_and_refits():
    # Its rows are synthetic: pairs a factor of 1.1 either side of (0.6 - 3e-4 G) 10^(-4e-5 L).
    saved = STORED / "pilot.json"
    for model in (saved, packedbed.refit(saved, confidence=0.9).model):
        result = packedbed.predict(model, L=5000, G=500)
        assert result.refitted == pytest.approx(0.45 * 10**-0.2)


def test_a_folder_from_init_builds(tmp_path):
    shutil.unpack_archive(STORED / "reports.zip", tmp_path)
    packedbed.build(tmp_path / "reports", tmp_path / "out", site=False)
    assert len(packedbed.load("peclet", source=tmp_path / "out")) == 210 + 12
    cells = packedbed.load("cells", source=tmp_path / "out")
    assert (cells["report"] != "my_column").sum() == len(packedbed.load("cells", "1.0.0"))
