"""The shape of the asset graph."""

import tomllib
from dataclasses import replace
from pathlib import Path

import dagster as dg
import pandas as pd
import pytest

import packedbed
from packedbed.assets.graph import ASSETS
from packedbed.definitions import defs
from packedbed.release.store import open_release
from packedbed.reports import stages
from packedbed.reports.registry import REPORTS
from packedbed.transcription.folder import bundled_transcription

SPECS = {spec.key.to_user_string(): spec for asset in ASSETS for spec in asset.specs}
CHECKS = {
    (check.asset_key.to_user_string(), check.name): check
    for asset in ASSETS
    for check in asset.check_specs
}
ROLES = ("transcription", "audit", "recomputed", "claims", "analysis")


def parents(name):
    return {dep.asset_key.to_user_string() for dep in SPECS[name].deps}


def upstream(name):
    chosen = dg.AssetSelection.from_string(f"*{name}").resolve(ASSETS)
    return {key.to_user_string() for key in chosen}


def test_the_definitions_load_under_their_names():
    dg.Definitions.validate_loadable(defs)
    repository = defs.get_repository_def()
    (schedule,), (sensor,) = repository.schedule_defs, repository.sensor_defs
    assert (schedule.name, schedule.job_name) == ("daily_build", "build")
    assert (sensor.name, sensor.job_name) == ("transcriptions_changed", "build")
    assert schedule.default_status is dg.DefaultScheduleStatus.RUNNING
    assert sensor.default_status is dg.DefaultSensorStatus.RUNNING
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    assert project["tool"]["dagster"]["module_name"] == "packedbed.definitions"


def test_the_assets_are_the_tables_the_models_and_the_stages():
    release = open_release()
    stages_of_reports = {f"{report}_{role}" for report in REPORTS for role in ROLES}
    others = {"added_studies", "dataset", "release", "site"}
    assert SPECS.keys() == {*release.table_names, *release.model_ids, *stages_of_reports, *others}
    assert {*packedbed.tables("1.0.0"), *open_release("1.0.0").model_ids} <= SPECS.keys()
    assert all(spec.description and spec.kinds and spec.code_version for spec in SPECS.values())


def test_every_table_has_its_columns_and_a_blocking_check():
    for name in packedbed.tables():
        columns = SPECS[name].metadata["dagster/column_schema"].columns
        assert [column.name for column in columns] == open_release().schema(name).names
        assert CHECKS[name, "schema"].blocking
    for asset in ("added_studies", *(f"{report}_audit" for report in REPORTS)):
        assert CHECKS[asset, "audit"].blocking
    assert CHECKS["added_studies", "schema"].blocking
    assert not CHECKS["absorption_eq12", "published_agrees"].blocking


def test_one_report_s_graph():
    printed = {name for name in packedbed.tables() if name.startswith("beads_")}
    models = {name for name in open_release().model_ids if name.startswith("beads_")}
    read = {"beads_transcription", *printed}
    assert {name for name, spec in SPECS.items() if spec.group_name == "beads"} == {
        *printed,
        *models,
        *(f"beads_{role}" for role in ROLES),
    }
    assert parents("beads_transcription") == set()
    assert parents("beads_ii") == {"beads_transcription"}
    assert parents("beads_audit") == read
    assert parents("beads_recomputed") == {*read, "beads_audit"}
    assert parents("beads_claims") == {*read, "beads_recomputed", *models}
    assert all(name.startswith("beads_") for name in upstream("beads_analysis"))


def test_the_graph_runs_from_the_reports_to_the_site():
    assert parents("peclet") == {"added_studies", *(f"{name}_recomputed" for name in REPORTS)}
    assert not upstream("peclet") & set(open_release().model_ids)
    assert {"beads_analysis", "added_studies", "peclet", "claims"} <= parents("dataset")
    assert {"dataset", "peclet", "cells", "findings"} <= parents("release")
    later = {name for name in open_release().model_ids if name.startswith("literature_")}
    assert parents("scorecard") == {*later, "peclet", "mass_transfer"}
    assert parents("site") == {"release"}
    assert upstream("site") == SPECS.keys()


@pytest.mark.parametrize(
    ("model", "own", "another_s"),
    [
        ("absorption_eq11", "absorption_iv", "absorption_vi"),
        ("absorption_eq12", "absorption_v", "absorption_vii"),
        ("irrigated_eq13_slope", "irrigated_4", "irrigated_3"),
        ("naphthalene_jd_air", "naphthalene_iii", "naphthalene_i"),
        ("extraction_wetting", "extraction_ii", "extraction_i_1"),
    ],
)
def test_a_model_depends_on_its_own_measurements(model, own, another_s):
    assert own in parents(model)
    assert another_s not in parents(model)


def doubled(table):
    def cell(one):
        return replace(one, value=one.value * 2)

    rows = [
        replace(row, by_column={name: cell(one) for name, one in row.by_column.items()})
        for row in table
    ]
    return replace(table, rows=rows)


@pytest.mark.parametrize("name", REPORTS)
def test_a_table_that_moves_a_model_is_among_its_parents(name, monkeypatch):
    monkeypatch.setattr(pd.DataFrame, "__repr__", lambda rows: rows.to_json())
    report, transcription = REPORTS[name], bundled_transcription(name)
    results = stages.result_tables(report, transcription)

    def declared(tables):
        found = report.correlations(replace(transcription, tables=tables), results)
        return {item.id: repr(item) for item in found}

    before, moved = declared(transcription.tables), set()
    for label, table in transcription.tables.items():
        after = declared(transcription.tables | {label: doubled(table)})
        moved |= {(model, table.name) for model in before if after[model] != before[model]}
    assert moved
    assert {(model, table) for model, table in moved if table not in parents(model)} == set()
