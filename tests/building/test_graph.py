import os
import shutil
import subprocess
import sys

import dagster as dg
import pytest

import packedbed
from packedbed.assets import publishing
from packedbed.assets.automation import fingerprint
from packedbed.assets.folders import Folders
from packedbed.assets.graph import ASSETS
from packedbed.definitions import defs
from packedbed.paths import DAGSTER_SETTINGS
from packedbed.release.store import open_release

SPECS = {spec.key.to_user_string(): spec for asset in ASSETS for spec in asset.specs}
CHECKS = [check for asset in ASSETS for check in asset.check_specs]


def test_the_definitions_load():
    dg.Definitions.validate_loadable(defs)
    repository = defs.get_repository_def()
    (schedule,), (sensor,) = repository.schedule_defs, repository.sensor_defs
    assert schedule.default_status is dg.DefaultScheduleStatus.RUNNING
    assert sensor.default_status is dg.DefaultSensorStatus.RUNNING


def test_every_released_table_is_a_described_asset_with_a_blocking_check():
    checked = {check.asset_key.to_user_string() for check in CHECKS if check.blocking}
    for name in packedbed.tables():
        columns = SPECS[name].metadata["dagster/column_schema"].columns
        assert [column.name for column in columns] == open_release().schema(name).names
        assert name in checked
    assert all(spec.description for spec in SPECS.values())


def test_the_graph_runs_from_the_reports_to_the_site():
    def parents(name):
        return {dep.asset_key.to_user_string() for dep in SPECS[name].deps}

    assert SPECS["beads_ii"].group_name == "beads"
    assert parents("beads_ii") == {"beads_transcription"}
    assert {"beads_transcription", "beads_i", "beads_ii"} <= parents("beads_analysis")
    assert {"beads_analysis", "absorption_analysis", "added_studies"} <= parents("dataset")
    assert {"dataset", "peclet", "cells", "findings"} <= parents("release")
    assert parents("site") == {"release"}


def test_the_publishing_asset_alone_refuses_unvalidated_data(tmp_path):
    dataset = open_release().dataset()
    dataset.tables["peclet"].loc[0, "peclet_printed"] = -1.0
    with pytest.raises(dg.Failure, match=r"peclet_printed.*impossible"):
        publishing.release(dataset, Folders(source="", out=str(tmp_path)))
    assert not list(tmp_path.glob("*/datapackage.json"))


def test_the_graph_runs_under_the_multiprocess_executor(tmp_path):
    (tmp_path / "run.yaml").write_text("execution: {config: {multiprocess: {max_concurrent: 2}}}")
    launch = ["job", "execute", "-m", "packedbed.definitions", "-j", "build", "-c", "run.yaml"]
    shutil.copy(DAGSTER_SETTINGS, tmp_path)
    environment = os.environ | {"DAGSTER_HOME": str(tmp_path), "PACKEDBED_OUT": "out"}
    run = subprocess.run(
        [sys.executable, "-m", "dagster", *launch],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
    )
    assert run.returncode == 0, run.stderr.decode()[-3000:]
    assert b"multiprocess executor" in run.stderr
    assert packedbed.versions(tmp_path / "out") == [open_release().version]
    with dg.DagsterInstance.from_config(str(tmp_path)) as instance:
        event = instance.get_latest_materialization_event(dg.AssetKey("peclet"))
    assert event.asset_materialization.metadata["dagster/row_count"].value == 210


def test_the_sensor_sees_edits_but_not_a_spreadsheet_s_lock_file(source, edit):
    before = fingerprint(source)
    (source / "beads" / ".~lock.I.csv#").write_text("open")
    (source / "beads" / "~$I.xlsx").write_text("open")
    assert fingerprint(source) == before
    edit(source / "beads" / "I.csv", "101", gas_flow="102")
    assert fingerprint(source) != before
