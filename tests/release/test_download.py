import base64
import json
import shutil
import threading
from functools import partial
from hashlib import sha256
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

import packedbed
from packedbed.errors import PackedbedError, PackedbedWarning
from packedbed.release.storage import host as host_module

TABLE = "tables/peclet.parquet"
STATUSES = {"down": 503, "busy": 429, "forbidden": 403}


class Handler(SimpleHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.connections.add(self.client_address)
        self.server.logins.add(self.headers["Authorization"])
        self.close_connection = bool(self.server.trouble)
        if self.server.trouble == "offline":
            return
        if self.server.trouble in STATUSES:
            self.send_error(STATUSES[self.server.trouble])
        elif self.server.trouble == "sign-in page":
            self.path = "/out/1.0.0/README.md"
            super().do_GET()
        elif self.server.refusals and TABLE in self.path:
            self.refuse(*self.server.refusals.pop(0))
        elif self.server.trouble and TABLE in self.path:
            self.spoil(Path(self.translate_path(self.path)).read_bytes())
        else:
            super().do_GET()

    def refuse(self, status, retry_after=None):
        self.send_response(status)
        if retry_after:
            self.send_header("Retry-After", retry_after)
        self.send_header("Content-Length", "4")
        self.end_headers()
        self.wfile.write(b"busy")

    def spoil(self, content):
        if self.server.trouble == "lost":
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Connection", "close")
        if self.server.trouble != "cut, length unknown":
            self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[::-1] if self.server.trouble == "corrupt" else content[:100])

    def log_message(self, *_):
        pass


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PACKEDBED_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def pauses(monkeypatch):
    """The waits between attempts, noted instead of waited."""
    noted = []
    clock = SimpleNamespace(sleep=noted.append, monotonic=lambda: sum(noted))
    monkeypatch.setattr(host_module, "time", clock)
    return noted


@pytest.fixture
def host(draft, bundle, out, cache, pauses, monkeypatch):
    """An output folder with release 1.0.0, served on loopback."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    shutil.copytree(bundle, out)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=out.parent)) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/out"
        server.requests, server.trouble = [], None
        server.refusals, server.connections, server.logins = [], set(), set()
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def printed(url, version=None):
    return packedbed.load("peclet", version, url)["printed"][0]


def set_index(out, version="1.0.0"):
    pin = sha256((out / "1.0.0" / "SHA256SUMS").read_bytes()).hexdigest()
    index = {"format_version": 1, "versions": [{"version": version, "sha256": pin}]}
    (out / "index.json").write_text(json.dumps(index))


def test_any_version_loads_and_the_newest_is_the_default(host, draft, out):
    assert printed(host.url) == 0.52
    newer = draft().printed(0.6).publish(out).version
    assert packedbed.versions(host.url) == ["1.0.0", newer]
    assert [printed(host.url, version) for version in (None, "1.0.0", newer)] == [0.6, 0.52, 0.6]


@pytest.mark.parametrize("ending", ["/", "/index.html", "/index.json", "/index.html#downloads"])
def test_the_address_may_be_copied_from_a_browser(host, ending):
    assert printed(host.url + ending) == 0.52


@pytest.mark.parametrize("trouble", ["offline", "down", "busy", "sign-in page"])
def test_a_download_works_offline_afterwards(host, command, out, snapshot, trouble):
    fetched = command("download", host.url, "--json").json
    assert snapshot(Path(fetched["folder"])) == snapshot(out / fetched["version"])
    host.trouble, host.requests = trouble, []
    assert printed(host.url, "1.0.0") == 0.52
    assert host.requests == []
    with pytest.warns(PackedbedWarning, match="using the cache, whose newest version is 1.0.0"):
        assert printed(host.url) == 0.52
    with pytest.warns(PackedbedWarning, match="using the cache"):
        assert packedbed.versions(host.url) == ["1.0.0"]


def test_passing_refusals_cost_a_wait_and_no_new_connection(host, pauses):
    host.refusals = [(503,), (429, "7"), (502, "soon")]
    assert printed(host.url) == 0.52
    assert pauses == [0.5, 7, 2]
    assert len(host.connections) == 1
    assert len(host.requests) == len(set(host.requests)) + 3


def test_a_download_gives_up_at_its_deadline(host, pauses):
    host.refusals = [(429, "400")] * 3
    with pytest.raises(PackedbedError, match="answered 429, and waiting 400 s would pass"):
        printed(host.url)
    assert pauses == [400]


def test_a_transfer_that_trickles_meets_the_deadline_too(host, monkeypatch):
    ticks = iter(range(10**6))
    monkeypatch.setattr(host_module.time, "monotonic", lambda: next(ticks))
    monkeypatch.setattr(host_module, "_CHUNK_BYTES", 1)
    with pytest.raises(PackedbedError, match="SHA256SUMS: the download has passed its deadline"):
        printed(host.url)


def test_the_cache_stands_in_for_a_newer_release_that_cannot_be_had(host, draft, out):
    printed(host.url)
    newer = draft().printed(0.6).publish(out).version
    host.refusals = [(429,)] * 10
    with pytest.warns(PackedbedWarning, match="429; using the cache"):
        assert printed(host.url) == 0.52
    with pytest.raises(PackedbedError, match="429"):
        printed(host.url, newer)


@pytest.mark.parametrize("trouble", [None, "offline", "forbidden", "cut", "sign-in page"])
def test_a_password_and_a_token_are_sent_and_never_shown(host, command, trouble):
    url = host.url.replace("//", "//me:secret@") + "/index.html?token=secret"
    host.trouble = trouble
    outcome = command("download", url)
    assert outcome.status == bool(trouble)
    assert "secret" not in outcome.out + outcome.err
    assert all(path.endswith("?token=secret") for path in host.requests)
    assert host.logins == {f"Basic {base64.b64encode(b'me:secret').decode()}"}


@pytest.mark.parametrize("url", ["ftp://me:secret@127.0.0.1/x", "127.0.0.1/x?token=secret"])
def test_a_mistyped_address_does_not_show_its_secret(command, url):
    assert "secret" not in command("download", url).err


def test_offline_with_nothing_cached_is_an_error(host, command):
    host.trouble = "offline"
    outcome = command("download", host.url)
    assert outcome.status == 1
    assert "the host cannot be reached" in outcome.err


def test_a_copy_is_an_output_folder(host, command, out, tmp_path, snapshot):
    for _ in range(2):
        assert command("download", host.url, "--out", tmp_path / "copy").status == 0
        assert snapshot(tmp_path / "copy") == snapshot(out)


def test_a_copy_overwrites_nothing(host, command, tmp_path):
    notes = tmp_path / "copy" / "1.0.0" / "notes.txt"
    notes.parent.mkdir(parents=True)
    notes.write_text("mine")
    assert "never overwritten" in command("download", host.url, "--out", tmp_path / "copy").err
    assert list(notes.parent.iterdir()) == [notes]


def test_a_copy_leaves_a_user_s_own_index_alone(host, command, tmp_path):
    (tmp_path / "index.json").write_text('{"my": "photos"}')
    outcome = command("download", host.url, "--out", tmp_path)
    assert (outcome.status, (tmp_path / "index.json").read_text()) == (1, '{"my": "photos"}')
    assert "index.json" in outcome.err


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        ("cut", "cut"),
        ("cut, length unknown", "does not match its SHA-256 hash"),
        ("corrupt", "does not match its SHA-256 hash"),
        ("lost", "answered 404"),
    ],
)
def test_a_bad_transfer_leaves_no_file(host, command, cache, snapshot, trouble, cause):
    host.trouble = trouble
    outcome = command("download", host.url)
    assert outcome.status == 1
    assert TABLE in outcome.err
    assert cause in outcome.err
    assert snapshot(cache) == {}
    host.trouble = None
    assert printed(host.url) == 0.52


def test_a_damaged_cache_is_fetched_again(host):
    (packedbed.download(host.url).folder / TABLE).write_text("spoilt")
    assert printed(host.url, "1.0.0") == 0.52


@pytest.mark.parametrize("version", ["9.9.9", "../1.0.0", "latest"])
def test_an_unknown_version_lists_the_known(host, command, version):
    outcome = command("download", host.url, "--version", version)
    assert outcome.status == 2
    assert f"unknown version {version!r}. Choose from: 1.0.0." in outcome.err


@pytest.mark.parametrize("path", ["../../escaped", "{tmp}/escaped", "a/../../escaped", "..\\up"])
@pytest.mark.parametrize("named_in", ["index.json", "SHA256SUMS"])
def test_a_path_outside_the_cache_is_refused(host, out, tmp_path, snapshot, named_in, path):
    path = path.format(tmp=tmp_path)
    if named_in == "SHA256SUMS":
        with (out / "1.0.0" / "SHA256SUMS").open("a") as listing:
            listing.write(f"{'0' * 64}  {path}\n")
    set_index(out, path if named_in == "index.json" else "1.0.0")
    before = snapshot(tmp_path)
    with pytest.raises(PackedbedError, match=f"{named_in}.* outside the"):
        packedbed.download(host.url)
    assert snapshot(tmp_path) == before
    assert host.requests[-1].endswith(named_in)


def test_hashes_that_the_index_does_not_pin_are_refused(host, out, reseal):
    (out / "1.0.0" / "README.md").write_text("edited")
    reseal(out / "1.0.0")
    with pytest.raises(PackedbedError, match="SHA256SUMS does not match"):
        printed(host.url)


def test_a_host_that_replaces_a_version_is_reported(host, out, reseal):
    readme = packedbed.download(host.url).folder / "README.md"
    (out / "1.0.0" / "README.md").write_text("edited")
    reseal(out / "1.0.0")
    set_index(out)
    with pytest.warns(PackedbedWarning, match="has replaced the files of version 1.0.0"):
        packedbed.download(host.url)
    assert readme.read_text() != "edited"


def test_a_release_under_another_version_s_name_is_refused(host, out, cache, snapshot):
    set_index(out, "2.0.0")
    (out / "1.0.0").rename(out / "2.0.0")
    with pytest.raises(PackedbedError, match=r"holds version 1\.0\.0, not 2\.0\.0"):
        printed(host.url)
    assert snapshot(cache) == {}


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        ("<html>Sign in</html>", "not an index of packedbed releases"),
        ('{"format_version": 1, "versions": []}', "lists no release"),
        ('{"format_version": 2}', "a newer packedbed may read it"),
    ],
)
def test_an_unusable_index_is_explained(host, out, index, cause):
    (out / "index.json").write_text(index)
    with pytest.raises(PackedbedError, match=cause):
        printed(host.url)


def test_a_wrong_folder_on_the_host_is_explained(host, command):
    assert "folder that holds index.json" in command("download", f"{host.url}/1.0.0").err


def test_a_huge_file_is_refused(host, monkeypatch):
    monkeypatch.setattr(host_module, "MAX_FILE_BYTES", 2000)
    with pytest.raises(PackedbedError, match="larger than"):
        printed(host.url)


@pytest.mark.parametrize("url", ["some/folder", "file:///data", "http://", "http://[x"])
def test_what_is_no_web_address_is_bad_usage(command, cache, url):
    outcome = command("download", url)
    assert outcome.status == 2
    assert "is not a URL" in outcome.err
