"""Replacing a site: nothing of the user's is lost, and nothing is left half written."""

import json
import shutil
import signal
import subprocess
import sys
import zipfile

import pytest

from packedbed import PackedbedError, PackedbedWarning
from packedbed.site.folder import INVENTORY, SIGNATURE, SiteFolder
from packedbed.site.render import render_site

OLD = {"site/a.html": b"old a", "site/gone/b.html": b"old b", "index.html": SIGNATURE.encode()}
NEW = {"site/a.html": b"new a", "site/c/c.html": b"new c", "index.html": SIGNATURE.encode() * 2}

# Replaces the pages, and is killed halfway through one of its writes.
KILLED_WRITER = f"""
import itertools, os, pathlib, signal, sys
from packedbed.site.folder import SiteFolder

write, count = pathlib.Path.write_bytes, itertools.count(1)
def fatal_write(path, content):
    if next(count) == int(sys.argv[2]):
        write(path, content[: len(content) // 2])
        os.kill(os.getpid(), signal.SIGKILL)
    write(path, content)

pathlib.Path.write_bytes = fatal_write
SiteFolder(pathlib.Path(sys.argv[1])).replace("pages", "new", {NEW!r})
"""


def contents(out):
    found = {path.relative_to(out).as_posix(): path for path in out.rglob("*") if path.is_file()}
    return {name: path.read_bytes() for name, path in found.items() if name != INVENTORY}


def stamps(out):
    files = [out / "index.html", *(out / "site").rglob("*.*")]
    return {path: path.stat().st_mtime_ns for path in files if path.is_file()}


@pytest.fixture
def out(site, tmp_path):
    return shutil.copytree(site, tmp_path / "out")


@pytest.mark.parametrize("fatal_write", range(1, len(NEW) + 3))
@pytest.mark.parametrize("before", [{}, OLD], ids=["first build", "rebuild"])
def test_a_killed_build_leaves_whole_files_and_is_mended(tmp_path, before, fatal_write):
    if before:
        SiteFolder(tmp_path).replace("pages", "old", before)
    writer = subprocess.run([sys.executable, "-c", KILLED_WRITER, tmp_path, str(fatal_write)])
    assert writer.returncode == -signal.SIGKILL
    for name, content in contents(tmp_path).items():
        assert ".draft-" in name or content in (OLD.get(name), NEW.get(name))
    folder = SiteFolder(tmp_path)
    assert not folder.is_current("pages", "new")
    folder.replace("pages", "old", OLD)
    assert contents(tmp_path) == OLD
    assert not (tmp_path / "site/c").exists()


@pytest.mark.parametrize("theirs", ["index.html", "index.html/x", "site", "site/notes.txt"])
def test_a_front_page_or_site_that_is_not_ours_is_refused(out, theirs):
    shutil.rmtree(out / "site")
    (out / "index.html").unlink()
    (out / theirs).parent.mkdir(exist_ok=True)
    (out / theirs).write_text("mine")
    before = contents(out)
    with pytest.raises(PackedbedError, match=f"{theirs.partition('/')[0]} was not written by"):
        render_site(out)
    assert contents(out) == before


def test_a_users_files_within_our_site_are_kept(tmp_path):
    SiteFolder(tmp_path).replace("pages", "old", OLD)
    (tmp_path / "site/gone/notes.txt").write_bytes(b"mine")
    SiteFolder(tmp_path).replace("pages", "new", NEW)
    assert contents(tmp_path) == NEW | {"site/gone/notes.txt": b"mine"}
    with pytest.raises(PackedbedError, match=r"notes\.txt was not written by"):
        SiteFolder(tmp_path).replace("pages", "newer", {"site/gone/notes.txt": b"ours"})
    SiteFolder(tmp_path).keep_only([])
    assert contents(tmp_path) == {"site/gone/notes.txt": b"mine"}


def test_a_deleted_site_folder_is_no_obstacle(tmp_path):
    SiteFolder(tmp_path).replace("pages", "old", OLD)
    shutil.rmtree(tmp_path / "site")
    SiteFolder(tmp_path).replace("pages", "new", NEW)
    assert contents(tmp_path) == NEW


@pytest.mark.parametrize(
    "inventory", ["{", "[]", json.dumps({"pages": {"files": {"site/../notes.txt": ""}}})]
)
def test_a_damaged_inventory_is_named(tmp_path, inventory):
    SiteFolder(tmp_path).replace("pages", "old", OLD)
    (tmp_path / INVENTORY).write_text(inventory)
    with pytest.raises(PackedbedError, match=r"packedbed-site\.json is damaged"):
        SiteFolder(tmp_path)


def test_only_what_is_damaged_is_made_again(out):
    whole, before = contents(out), stamps(out)
    assert whole[".nojekyll"] == b""
    assert render_site(out) == out / "index.html"
    assert stamps(out) == before
    (out / "site/downloads/1.0.0/packedbed-1.0.0.zip").write_bytes(b"cut short")
    render_site(out)
    assert contents(out) == whole
    rewritten = {path for path, time in stamps(out).items() if time != before[path]}
    assert {p for p in rewritten if "downloads/1.0.0/" not in p.as_posix()} == {out / INVENTORY}


def test_a_damaged_release_is_named_and_the_rest_is_rendered(out, release):
    (out / "1.0.0/datapackage.json").write_text("{")
    host = "https://example.org/beds/"
    with pytest.warns(PackedbedWarning, match=r"datapackage\.json: damaged.*1\.0\.0\.zip"):
        front = render_site(out, host).read_text(encoding="utf-8")
    assert "Version 1.0.0 is not offered" in front
    assert "downloads/1.0.0" not in front
    metadata = json.loads(front.split('ld+json">')[1].split("</script>")[0])
    assert (metadata["version"], metadata["url"]) == (release.version, host)
    assert all(entry["contentUrl"].startswith(host) for entry in metadata["distribution"])
    assert f" {host}</code>" in front
    # The remedy is still there, and is named again.
    with zipfile.ZipFile(out / "site/downloads/1.0.0/packedbed-1.0.0.zip") as kept:
        kept.extractall(out)
    (out / "1.0.0/tables/peclet.parquet").unlink()
    with pytest.warns(PackedbedWarning, match=r"peclet\.parquet: the file is missing"):
        render_site(out, host)
    shutil.rmtree(out / release.version)
    with pytest.raises(PackedbedError, match=r"release 1\.0\.0 is damaged"):
        render_site(out)


def test_a_removed_version_leaves_the_site(out, release, command):
    kept = stamps(out)[out / "site/downloads/1.0.0/packedbed-1.0.0.xlsx"]
    shutil.rmtree(out / release.version)
    # What is left is in format 1.
    front = render_site(out).read_text(encoding="utf-8")
    assert front.count('tabindex="-1"') == 210
    assert "Local version" not in front and "flowless" not in front
    assert not [name for name in contents(out) if "mine" in name or "+local" in name]
    assert stamps(out)[out / "site/downloads/1.0.0/packedbed-1.0.0.xlsx"] == kept
    assert command("verify", out / "1.0.0").status == 0


def test_nothing_is_written_into_a_release(out):
    with pytest.raises(PackedbedError, match="never changes"):
        render_site(out / "1.0.0")
