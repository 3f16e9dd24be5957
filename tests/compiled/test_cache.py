import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import nifsp
from nifsp.compiled import cache, jit
from nifsp.compiled.sources import digest_of

PROBE = """
import logging
logging.basicConfig(level=logging.INFO)
from nifsp.compiled.calls import compiled_for
from nifsp.search.outer import outer
print(compiled_for(outer, 1)(1))
"""
INNER = """
from nifsp.compiled import jit
from nifsp.limits import LIMIT
@jit
def inner(x):
    return x + {} + LIMIT
"""
OUTER = """
from nifsp.compiled import jit
from nifsp.kernel.inner import inner
@jit
def outer(x):
    return inner(x)
"""


def start(code, cache_folder, folder=None):
    return subprocess.Popen(
        [sys.executable, "-B", "-c", code],
        cwd=folder,
        env={**os.environ, "NUMBA_CACHE_DIR": str(cache_folder)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process):
    out, err = process.communicate(timeout=300)
    assert process.returncode == 0, err
    return out.strip(), "Compiling" in err


def installed_copy(folder):
    package = folder / "nifsp"
    shutil.copytree(Path(nifsp.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "kernel" / "inner.py").write_text(INNER.format(1))
    (package / "limits.py").write_text("LIMIT = 0")
    (package / "search" / "outer.py").write_text(OUTER)
    return package


def test_the_cache_is_used_until_a_callee_or_its_constant_changes(tmp_path):
    package, kept = installed_copy(tmp_path), tmp_path / "cache"
    installed = set(package.rglob("*"))
    assert finish(start(PROBE, kept, tmp_path)) == ("2", True)
    assert finish(start(PROBE, kept, tmp_path)) == ("2", False)
    assert set(package.rglob("*")) == installed, "a read-only installation would do"

    (package / "kernel" / "inner.py").write_text(INNER.format(5))
    assert finish(start(PROBE, kept, tmp_path)) == ("6", True)

    (package / "limits.py").write_text("LIMIT = 100")
    assert finish(start(PROBE, kept, tmp_path)) == ("106", True)


@pytest.mark.parametrize("home", ["a file", "none"])
def test_no_place_for_a_cache_costs_time_and_a_warning(home, tmp_path):
    installed_copy(tmp_path)
    (tmp_path / "file").touch()
    homeless = """
import os, pwd
for name in ("HOME", "XDG_CACHE_HOME", "NIFSP_CACHE_DIR", "NUMBA_CACHE_DIR"):
    os.environ.pop(name, None)
pwd.getpwuid = {}.__getitem__
import nifsp.sets
assert nifsp.sets.list_sets()
"""
    process = start(homeless * (home == "none") + PROBE, tmp_path / "file" / "cache", tmp_path)
    out, err = process.communicate(timeout=300)
    assert (out, err.count("Set NUMBA_CACHE_DIR to a writable folder")) == ("2\n", 1), err


def test_a_warm_cache_is_used_though_it_is_read_only(tmp_path):
    """Permissions would not hold back root, so each attempt to write is refused here."""
    read_only = """
import os, sys
def refuse(event, arguments):
    if event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        raise PermissionError(13, "Permission denied")
sys.addaudithook(refuse)
"""
    installed_copy(tmp_path)
    assert finish(start(PROBE, tmp_path / "cache", tmp_path)) == ("2", True)
    assert start(read_only + PROBE, tmp_path / "cache", tmp_path).communicate(timeout=300) == ("2\n", "")


def test_of_processes_that_meet_a_cold_cache_only_one_compiles(tmp_path):
    """They set out together. Each says when it is ready, and waits for the others."""
    installed_copy(tmp_path)
    together = """
import os, pathlib, time, nifsp.compiled.calls, nifsp.search.outer
pathlib.Path(f"ready-{os.getpid()}").touch()
while len(list(pathlib.Path().glob("ready-*"))) < 2 and os.getppid() != 1:
    time.sleep(0.005)
"""
    processes = [start(together + PROBE, tmp_path / "cache", tmp_path) for _ in range(2)]
    assert sorted(map(finish, processes)) == [("2", False), ("2", True)]


def test_compiling_is_off_the_clock():
    """Here each compilation, or load from the cache, burns more CPU time than the budget allows."""
    code = """
import time, nifsp
from numba.core import event

class Slow(event.Listener):
    burnt = 0
    def on_start(self, _):
        self.burnt += 1
        began = time.process_time()
        while self.burnt < 20 and time.process_time() < began + 0.06:
            pass
    def on_end(self, _):
        pass

event.register("numba:compiler_lock", slow := Slow())
result = nifsp.solve("ta001", "neh", time=0.05)
print(slow.burnt > 0, result.cpu_seconds < 0.05, result.cut_in_construction)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True True False\n"


@pytest.mark.parametrize("damage", ["zeroed", "cut short", "another's"])
def test_a_damaged_file_is_compiled_again(damage, tmp_path, monkeypatch):
    def twice(x):
        return 2 * x

    def values_and_compilations():
        function = jit(twice)
        return function(2), function(0.25), len(function.stats.cache_misses)

    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    assert values_and_compilations() == (4, 0.5, 2)
    one, other = tmp_path.glob("twice-*")
    content = one.read_bytes()
    code = content.index(b"ELF" if b"ELF" in content else b"twice") + 64
    zeroed = content[:code] + bytes(500) + content[code + 500 :]
    one.write_bytes({"zeroed": zeroed, "cut short": content[:40], "another's": other.read_bytes()}[damage])
    assert values_and_compilations() == (4, 0.5, 1)
    assert values_and_compilations() == (4, 0.5, 0)


def test_the_key_holds_whatever_a_function_can_reach():
    def key(source):
        names = {"np": np, "__name__": "rule", "helpers": type(sys)("helpers")}
        exec(source, names)
        return digest_of(names["f"])

    sources = [
        "def f(x): return x + {}",
        "def f(x, y={}): return x + y",
        "A = (0, {})\ndef f(x): return A[x]",
        "A = np.arange(2000); A[1000] = {}\ndef f(x): return A[x]",
        "helpers.A = {}\ndef f(x): return helpers.A",
        "def g(x): return f(x) + {}\ndef f(x): return g(x)",
        "def f(x): return (lambda: {})()",
        "f = (lambda a: lambda x: x + a)({})",
    ]
    for source in sources:
        assert key(source.format(1)) == key("\n\n" + source.format(1)) != key(source.format(2)), source
