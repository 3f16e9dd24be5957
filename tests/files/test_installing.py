"""Fetching and importing Ruiz's set, against a loopback server and an archive made here."""

import io
import tarfile
import threading
import zipfile
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import nifsp
from nifsp.sets import load_set, ruiz

FOLDER = "benchmarks/ruiz2009/PFSP_NoIdle"


def original(jobs, machines, time=7, flag=1):
    row = "".join(f"\t{machine}\t{time + machine}" for machine in range(machines)) + "\r\n"
    return f"{jobs} {machines}\r\n{row * jobs}NOIDLE\r\n1\r\n{f'{flag} ' * machines}\r\n".encode()


def files(time=7):
    return {f"{FOLDER}/{name}.txt": original(*size, time) for name, size in ruiz.SIZES.items()}


def tar(contents, mode="w:xz", links=(), **level):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode=mode, **level) as archive:
        for name, data in contents.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
        for name, target in links:
            member = tarfile.TarInfo(name)
            member.type, member.linkname = tarfile.SYMTYPE, str(target)
            archive.addfile(member)
    return stream.getvalue()


def checksum(data):
    return sha256(data).hexdigest()


@pytest.fixture
def small_set(monkeypatch):
    """Three instances in place of 250, where the number is not the point."""
    monkeypatch.setattr(ruiz, "SIZES", {f"I_7_50_10_{number}": (50, 10) for number in (1, 2, 3)})


@pytest.fixture
def server(monkeypatch):
    """Serves `server.body`, and claims `server.length` bytes if that is set."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            site.requests += 1
            self.send_response(site.status)
            self.send_header("Content-Length", site.length or len(site.body))
            self.end_headers()
            self.wfile.write(site.body)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as site:
        site.body, site.status, site.length, site.requests = b"", 200, None, 0
        monkeypatch.setenv("NIFSP_RUIZ_URL", f"http://127.0.0.1:{site.server_port}/benchmarks.tar.xz")
        monkeypatch.setenv("no_proxy", "*")
        threading.Thread(target=site.serve_forever, args=(0.01,), daemon=True).start()
        yield site
        site.shutdown()


def stored(cache):
    return sorted(file.name for file in cache.rglob("*") if file.is_file() and file.suffix != ".lock")


def test_fetch_installs_all_250_and_they_become_the_default(server, cli, cache):
    other_set = {f"{FOLDER}_TEST/I_7_50_10_1.txt": original(50, 10, 30), "benchmarks/notes.txt": b"other"}
    server.body = tar(files() | other_set, preset=0)
    assert cli("instances", "fetch", "ruiz", "--sha256", checksum(server.body)).status == 0
    assert len(stored(cache)) == 250
    assert cli("instances", "list", "--json").json["default"] == "ruiz"
    assert nifsp.load("I_7_500_50_5").times.shape == (500, 50)
    assert nifsp.load("I_7_50_10_1").times[49].tolist() == list(range(7, 17))
    assert cli("instances", "fetch", "ruiz").status == 0
    assert server.requests == 1


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda site: setattr(site, "body", tar(files(time=8))), "checksum"),
        (lambda site: setattr(site, "body", site.body[:-40]), "checksum"),
        (lambda site: setattr(site, "length", len(site.body) + 500), "Could not download"),
        (lambda site: setattr(site, "status", 404), "404"),
    ],
    ids=["tampered", "truncated", "connection lost", "gone"],
)
def test_a_bad_download_installs_nothing(harm, cause, server, cli, cache, small_set):
    server.body = tar(files())
    expected = checksum(server.body)
    harm(server)
    outcome = cli("instances", "fetch", "ruiz", "--sha256", expected)
    assert (outcome.status, stored(cache)) == (2, [])
    assert cause in outcome.err


def test_a_mirror_must_match_the_built_in_checksum(server, cli, small_set):
    server.body = tar(files())
    assert "not 52095deffd" in cli("instances", "fetch", "ruiz").err


def test_nothing_else_downloads(server, cli):
    assert "not installed" in cli("show", "I_7_50_10_1").err
    assert "built in" in cli("instances", "fetch", "taillard").err
    assert load_set("default").stand_in
    assert server.requests == 0


@pytest.mark.parametrize("kind", ["folder", "zip", "w:gz", "w"])
def test_import(kind, cli, tmp_path, small_set):
    source = tmp_path / "copy"
    if kind == "folder":
        (source / FOLDER).mkdir(parents=True)
        for name, data in files().items():
            (source / name).write_bytes(data)
    elif kind == "zip":
        with zipfile.ZipFile(source, "w") as archive:
            for name, data in files().items():
                archive.writestr(name, data)
    else:
        source.write_bytes(tar(files(), kind))
    assert cli("instances", "import", source).status == 0
    found = load_set("default")
    assert (found.name, found.stand_in) == ("ruiz", False)
    assert [instance.name for instance in found.instances] == list(ruiz.SIZES)


def without_first():
    return dict(list(files().items())[1:])


FIRST = f"{FOLDER}/I_7_50_10_1.txt"


@pytest.mark.parametrize(
    ("archive", "cause"),
    [
        (lambda: tar(files())[:-30], "cut short"),
        (lambda: tar(files(), "w:gz", compresslevel=0).replace(b"\t3\t10", b"\t3\t11", 1), "damaged"),
        (lambda: b"<html>Not found</html>", "no tar or zip"),
        (lambda: tar(without_first()), "lacks 1"),
        (lambda: tar(without_first(), links=[(FIRST, "I_7_50_10_2.txt")]), "lacks 1"),
        (lambda: tar(files() | {FIRST: original(50, 10, flag=0)}), "may idle"),
        (lambda: tar(files() | {FIRST: original(49, 10)}), "50 jobs on 10 machines"),
        (lambda: tar(files() | {FIRST: b" " * 2**21}, preset=0), "far larger"),
        (lambda: tar(files() | {"other/I_7_50_10_1.txt": original(50, 10, 9)}), "differ"),
    ],
)
def test_a_bad_archive_leaves_the_installed_set_alone(archive, cause, cli, save, cache, small_set):
    assert cli("instances", "import", "ruiz", save(tar(files(time=20)), "good.tar.xz")).status == 0
    outcome = cli("instances", "import", save(archive(), "bad.tar.xz"))
    assert outcome.status == 2
    assert cause in outcome.err
    assert len(stored(cache)) == 3
    assert [instance.times[0, 0] for instance in load_set("ruiz").instances] == [20] * 3


def test_paths_in_an_archive_are_never_followed(cli, save, tmp_path, small_set):
    strays = {"../../../I_7_50_10_1.txt": original(50, 10), "../escaped": b"x", f"{tmp_path}/absolute": b"x"}
    archive = save(tar(without_first() | strays, links=[("link", tmp_path)]), "odd.tar.xz")
    assert cli("instances", "import", archive).status == 0
    assert stored(tmp_path) == [*(f"{name}.txt" for name in ruiz.SIZES), "odd.tar.xz"]
    assert (ruiz.folder() / "I_7_50_10_1.txt").exists()


def test_a_damaged_cache_says_how_to_mend_it(cli, save, small_set):
    archive = save(tar(files()), "good.tar.xz")
    cli("instances", "import", archive)
    (ruiz.folder() / "I_7_50_10_2.txt").unlink()
    with pytest.raises(nifsp.InputError, match="import it again"):
        load_set("default")
    cli("instances", "import", archive)
    assert len(load_set("default").instances) == 3
