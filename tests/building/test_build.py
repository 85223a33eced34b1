"""`packedbed build` through the real asset graph, what it skips, and `packedbed status`."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import packedbed
from packedbed import paths
from packedbed.assets import graph, inputs
from packedbed.release.store import open_release

VERSION = open_release().version


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class GraphRanError(Exception):
    pass


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    """A source that lacks a report, and its output."""
    folder = tmp_path_factory.mktemp("first")
    shutil.copytree(
        paths.BUNDLED_REPORTS, folder / "reports", ignore=shutil.ignore_patterns("beads")
    )
    with pytest.warns(packedbed.PackedbedWarning, match="no folder for beads, so the bundled"):
        return folder, packedbed.build(folder / "reports", folder / "out")


@pytest.fixture
def built(first_build, tmp_path, monkeypatch):
    """A copy of that as the working folder, with the flags that name it."""
    monkeypatch.chdir(shutil.copytree(first_build[0], tmp_path / "copy"))
    monkeypatch.delenv("DAGSTER_HOME", raising=False)
    return "--source", "reports", "--out", "out"


@pytest.fixture
def skips(built, command, monkeypatch):
    """Whether a build leaves the graph out. It is not run in either case."""

    def refuse(*_):
        raise GraphRanError

    def skipped():
        with monkeypatch.context() as patch:
            patch.setattr(graph, "publish_in_process", refuse)
            try:
                return command("build", *built, "--no-site").status == 0
            except GraphRanError:
                return False

    return skipped


def test_the_bundled_release_matches_the_code_and_transcriptions(first_build):
    folder, result = first_build
    assert (result.version, result.is_new) == (VERSION, True), f"run `make release`\n{result}"
    assert result.site == folder / "out" / "index.html"
    assert result.site.is_file()
    assert str(folder).encode() not in b"".join(files_in(folder / "out").values())


def test_an_unchanged_rebuild_writes_nothing_and_needs_no_dagster(built):
    before = files_in(Path("out"))
    command = [sys.executable, "-X", "importtime", "-m", "packedbed", "build", *built]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Nothing new to publish" in run.stdout
    assert "warning: reports has no folder for beads" in run.stderr
    assert not {"dagster", "matplotlib"} & {line.split()[-1] for line in run.stderr.splitlines()}
    assert files_in(Path("out")) == before


def append(path, text="\n"):
    with Path(path).open("a") as file:
        file.write(text)


@pytest.mark.parametrize(
    "change",
    [
        lambda: append("reports/naphthalene/I.csv"),
        lambda: append("reports/naphthalene/report.toml"),
        lambda: Path("reports/naphthalene/findings.csv").unlink(),
        lambda: Path("reports/naphthalene/I.csv").rename("reports/naphthalene/I.xlsx"),
        lambda: packedbed.init("reports", study="mine"),
        lambda: append(f"out/{VERSION}/tables/peclet.parquet"),
        lambda: append(f"out/{VERSION}/SHA256SUMS"),
        lambda: Path(f"out/{VERSION}/README.md").unlink(),
        lambda: shutil.rmtree(f"out/{VERSION}"),
        lambda: Path("out/index.json").unlink(),
        lambda: append("out/.packedbed-build.json", "{"),
        lambda: shutil.copytree(paths.BUNDLED_RELEASES / "1.0.0", "out/9.0.0"),
    ],
)
def test_a_change_of_source_or_output_is_not_skipped(skips, change):
    assert skips()
    change()
    assert not skips()


@pytest.mark.parametrize(
    "changed",
    [
        "pipeline/packedbed/physics/mixing/closed.py",
        "schemas/peclet.json",
        "datasets/reports/absorption/IV.csv",
        "datasets/literature.toml",
        "datasets/releases/1.0.0/SHA256SUMS",
    ],
)
def test_a_change_of_code_schema_or_bundled_data_is_not_skipped(
    skips, changed, tmp_path, monkeypatch
):
    checkout, installed = paths.SCHEMAS.parent, tmp_path / "installed"
    for folder in ("pipeline", "schemas", "datasets"):
        ignored = shutil.ignore_patterns("__pycache__", "*.parquet")
        shutil.copytree(checkout / folder, installed / folder, ignore=ignored)
    monkeypatch.setattr(inputs, "_PACKAGE", installed / "pipeline" / "packedbed")
    for name in ("SCHEMAS", "BUNDLED_REPORTS", "BUNDLED_RELEASES"):
        monkeypatch.setattr(paths, name, installed / getattr(paths, name).relative_to(checkout))
    assert skips()
    others = inputs.code_version("beads")
    append(installed / changed)
    assert not skips()
    assert (inputs.code_version("beads") == others) == ("absorption" in changed or "1.0" in changed)


def test_a_new_library_is_not_skipped_and_a_lock_file_is(skips, monkeypatch):
    for name in (".~lock.I.csv#", "~$I.xlsx"):
        Path("reports/naphthalene", name).write_text("open")
    assert skips()
    monkeypatch.setattr(inputs.metadata, "version", lambda _: "99")
    assert not skips()


def test_status_names_damaged_output_and_a_build_repairs_it(built, command):
    assert command("status", *built, "--json").json["attention"] == []
    before = files_in(Path("out"))
    del before[Path("out/.packedbed-build.json")]
    append(f"out/{VERSION}/tables/peclet.parquet")
    Path("out/index.html").unlink()
    found = command("status", *built)
    assert found.status == 1
    assert "peclet.parquet" in found.out
    assert "index.html" in found.out
    outcome = command("build", *built)
    assert outcome.status == 0
    assert len(outcome.out.splitlines()) < 10
    assert "DEBUG" not in outcome.err
    assert before.items() <= files_in(Path("out")).items()
    assert command("status", *built).status == 0


def test_a_correction_is_published_though_the_site_then_fails(built, command, edit):
    edit(Path("reports/naphthalene/I.csv"), "1", inlet_temperature="23.10")
    assert command("status", *built, "--json").json["source_changed"]
    Path("out/index.html").write_text("someone else's")
    outcome = command("build", *built, "--json")
    version = outcome.json["version"]
    assert (outcome.status, outcome.json["is_new"], outcome.json["site"]) == (1, True, None)
    assert f"release {version} is published, but the site" in outcome.err
    assert "+" in version
    assert packedbed.load("naphthalene_i", source="out")["inlet_temperature"][0] == 23.1
    found = packedbed.status("reports", "out")
    assert (found.ok, found.published, found.source_changed) == (False, version, False)
    assert "site has not been rendered" in str(found)

    append(f"out/{VERSION}/datapackage.json")
    Path("out/index.html").unlink()
    outcome = command("build", *built)
    assert outcome.status == 0
    assert f"warning: release {VERSION} is damaged" in outcome.err
    assert version in Path("out/index.html").read_text("utf-8")
    (trouble,) = packedbed.status("reports", "out").attention
    assert trouble.startswith(f"Release {VERSION} is damaged")


def test_all_faults_are_listed_at_once_and_nothing_is_published(command, source, edit, tmp_path):
    edit(source / "absorption" / "IV.csv", "2", peclet="0.4x")
    edit(source / "absorption" / "VI.csv", "3", gas_flux="-700")
    edit(source / "naphthalene" / "III.csv", "4", j_d=".0838")
    table = source / "irrigated" / "3.csv"
    table.write_text(table.read_text() + table.read_text().splitlines()[1] + "\n")
    table = source / "beads" / "II.csv"
    table.write_text(table.read_text().replace("reynolds", "Re", 1))
    (source / "extraction" / "report.toml").write_text("title = ")
    outcome = command("build", "--source", source, "--out", tmp_path / "out")
    assert outcome.status == 1
    for expected in [
        ("report absorption, table IV, row 2, column peclet", "'0.4x' is not a number"),
        ("report absorption, table VI, row 3, column gas_flux", "impossible"),
        ("report naphthalene, table III, row 4, column j_d", ".0838 is printed"),
        ("report irrigated, table 3, row W-4", "duplicate row"),
        ("report beads, table II, column reynolds", "missing"),
        ("report extraction", "not valid TOML"),
    ]:
        assert any(all(part in line for part in expected) for line in outcome.err.splitlines())
    assert "Traceback" not in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("folder", "cause"),
    [("nowhere", "no such folder"), ("beads", "one report's folder"), ("empty", "holds no report")],
)
def test_a_wrong_source_folder_is_explained(command, source, folder, cause):
    (source / "empty").mkdir()
    outcome = command("build", "--source", source / folder)
    assert outcome.status == 1
    assert cause in outcome.err


@pytest.mark.parametrize("url", ["example.org", "ftp://example.org", "https://me:pw@example.org"])
def test_a_wrong_base_url_is_refused(command, url):
    outcome = command("build", "--base-url", url)
    assert outcome.status == 2
    assert "pw" not in outcome.err
