"""Runs of the graph under a Dagster instance, which keeps each asset's value."""

import errno
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import dagster as dg
import pandas as pd
import pytest

import packedbed
from packedbed.assets.graph import ASSETS
from packedbed.assets.steps.failures import failure_in
from packedbed.definitions import defs
from packedbed.paths import BUNDLED_REPORTS, DAGSTER_SETTINGS
from packedbed.release.store import open_release

KEYS = {key.to_user_string() for asset in ASSETS for key in asset.keys}


class Deployment:
    def __init__(self, folder):
        self.source, self.out, self.home = (folder / name for name in ("source", "out", "home"))
        self.stored = self.home / "storage" / "packedbed"
        self.instance = dg.DagsterInstance.ephemeral(str(self.home))

    def materialize(self, *keys):
        folders = {"source": str(self.source), "out": str(self.out)}
        return defs.resolve_job_def("build").execute_in_process(
            {
                "resources": {"folders": {"config": folders}},
                "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
            },
            self.instance,
            asset_selection=[dg.AssetKey(key) for key in keys],
            raise_on_error=False,
        )

    def faults(self, *keys):
        result = self.materialize(*keys)
        assert not result.success
        return "\n".join(map(str, failure_in(result.all_events).faults))

    def latest(self, key):
        return self.instance.get_latest_materialization_event(
            dg.AssetKey(key)
        ).asset_materialization

    def shown(self, key):
        return {name: entry.value for name, entry in self.latest(key).metadata.items()}

    def data_version(self, key):
        return self.latest(key).tags["dagster/data_version"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Built in two runs, so that the second has only the stored transcriptions to go on."""
    deployment = Deployment(tmp_path_factory.mktemp("built"))
    shutil.copytree(BUNDLED_REPORTS, deployment.source)
    roots = {key for key in KEYS if key.endswith("_transcription")}
    assert deployment.materialize(*roots).success
    deployment.result = deployment.materialize(*KEYS - roots - {"site"})
    assert deployment.result.success
    with deployment.instance:
        yield deployment


@pytest.fixture
def copy(built, tmp_path):
    """The same folders and stored values, to change."""
    deployment = Deployment(shutil.copytree(built.home.parent, tmp_path / "copy"))
    with deployment.instance:
        yield deployment


def test_stored_values_give_the_bundled_release(built):
    version = open_release().version
    assert packedbed.versions(built.out) == [version]
    assert Path(built.shown("release")["path"]) == built.out / version


def test_tables_are_parquet_and_models_are_model_files(built):
    assert {path.suffix for path in built.stored.rglob("*") if path.is_file()} == {
        ".parquet",
        ".json",
    }
    for name in ("absorption_iv", "peclet"):
        stored = pd.read_parquet(built.shown(name)["path"])
        pd.testing.assert_frame_equal(stored, packedbed.load(name), check_dtype=False)
    model = packedbed.model(built.shown("absorption_eq12")["path"])
    assert model.published["a"] == 0.665
    loaded = defs.load_asset_value(dg.AssetKey("peclet"), instance=built.instance)
    assert len(loaded) == built.shown("peclet")["dagster/row_count"] == 210


def test_the_ui_shows_rows_coefficients_and_verdicts(built):
    first = built.latest("naphthalene_i").metadata["preview"].records[0].data
    assert float(first["bed_pressure"]) == packedbed.load("naphthalene_i")["bed_pressure"][0]
    audited = packedbed.audit().models.set_index("model")["verdict"]
    checks = {
        check.asset_key.to_user_string(): check.passed
        for check in built.result.get_asset_check_evaluations()
        if check.check_name == "published_agrees"
    }
    compared = audited[audited.isin(["inside", "outside"])]
    assert checks == (compared == "inside").to_dict()
    differing = compared.index[compared == "outside"][0]
    assert built.shown(differing)["verdict"] == "differs"
    (a, *_) = built.latest("absorption_eq12").metadata["coefficients"].records
    assert a.data["published"] == "0.665"
    value, low, high = map(float, re.findall(r"[\d.]+", a.data["refitted (95% interval)"]))
    assert low < value < high


def test_each_kind_of_asset_can_be_materialized_alone(copy):
    own = ["transcription", "ii", "audit", "recomputed", "dispersion", "claims", "analysis"]
    for key in [*(f"beads_{name}" for name in own), "findings", "claims", "dataset", "release"]:
        result = copy.materialize(key)
        made = [
            event.asset_key.to_user_string() for event in result.get_asset_materialization_events()
        ]
        assert (result.success, made) == (True, [key])
    assert packedbed.versions(copy.out) == [open_release().version]


def test_an_edit_changes_the_data_versions_of_its_own_report_alone(built, copy, edit):
    edit(copy.source / "naphthalene" / "I.csv", "1", inlet_temperature="23.10")
    keys = ["naphthalene_transcription", "naphthalene_i", "beads_transcription", "beads_i"]
    assert copy.materialize(*keys).success
    changed = [key for key in keys if copy.data_version(key) != built.data_version(key)]
    assert changed == keys[:2]


def test_release_alone_does_not_bring_back_an_older_dataset(copy, edit):
    edit(copy.source / "naphthalene" / "I.csv", "1", inlet_temperature="23.10")
    before = (copy.out / "index.json").read_bytes()
    assert "the source of naphthalene changed" in copy.faults("release")
    # Nor when only a part of the report has been made again, here without its models.
    parts = [f"naphthalene_{name}" for name in ("transcription", "audit", "recomputed", "analysis")]
    assert copy.materialize(*parts).success
    assert "the source of naphthalene changed" in copy.faults("dataset", "release")
    assert (copy.out / "index.json").read_bytes() == before


def test_release_alone_refuses_unvalidated_data(copy):
    path = copy.stored / "dataset" / "tables" / "peclet.parquet"
    pd.read_parquet(path).assign(peclet_printed=-1.0).to_parquet(path)
    assert "column peclet_printed: -1 is impossible" in copy.faults("release")


def test_a_full_disk_is_not_blamed_on_the_data(copy, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    shutil.rmtree(copy.out)
    monkeypatch.setattr("packedbed.release.storage.staging._write_to_disk", full)
    reason, (fault,) = failure_in(copy.materialize("release").all_events)
    assert reason == "other"
    assert "No space left" in fault.cause


def test_a_value_that_is_missing_or_damaged_is_named(copy):
    (copy.stored / "beads_dispersion.json").write_text("{")
    assert "asset beads_dispersion is damaged" in copy.faults("beads_claims")
    shutil.rmtree(copy.stored)
    assert "asset beads_transcription is not stored" in copy.faults("beads_audit")
    assert copy.materialize("beads_ii").success


def test_a_study_fails_the_check_that_its_fault_belongs_to(copy, edit):
    def passed():
        result = copy.materialize("added_studies")
        return {check.check_name: check.passed for check in result.get_asset_check_evaluations()}

    packedbed.init(copy.source, study="mine")
    assert passed() == {"schema": True, "audit": True}
    assert len(pd.read_parquet(copy.stored / "added_studies/mine/shared/peclet.parquet")) == 12
    edit(copy.source / "mine" / "measurements.csv", "3", variance="1.5")
    assert passed() == {"schema": True, "audit": False}
    edit(copy.source / "mine" / "measurements.csv", "3", variance="-1")
    assert passed() == {"schema": False}


def test_steps_hand_over_between_processes(tmp_path):
    shutil.copy(DAGSTER_SETTINGS, tmp_path)
    config = json.dumps({"execution": {"config": {"multiprocess": {}}}})
    select = ["--select", "*beads_audit", "--config-json", config]
    run = subprocess.run(
        [
            sys.executable,
            "-m",
            "dagster",
            "asset",
            "materialize",
            "-m",
            "packedbed.definitions",
            *select,
        ],
        cwd=tmp_path,
        env=os.environ | {"DAGSTER_HOME": str(tmp_path)},
        capture_output=True,
    )
    assert run.returncode == 0, run.stderr.decode()[-3000:]
    assert b"multiprocess executor" in run.stderr
    stored = pd.read_parquet(tmp_path / "storage/packedbed/beads_audit/cells.parquet")
    assert len(stored) == (packedbed.load("cells")["report"] == "beads").sum()
