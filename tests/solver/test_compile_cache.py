import os
import shutil
import subprocess
import sys
from pathlib import Path

import nifsp

PROBE = """
import logging
logging.basicConfig(level=logging.INFO)
from nifsp.compiled.native import compiled_for
from nifsp.search.outer import outer
print(compiled_for(outer, 1)(1))
"""
INNER = "from nifsp.compiled import jit\n@jit\ndef inner(x):\n    return x + {}\n"
OUTER = """
from nifsp.compiled import jit
from nifsp.kernel.inner import inner
@jit
def outer(x):
    return inner(x)
"""


def start(code, cache, folder=None):
    return subprocess.Popen(
        [sys.executable, "-B", "-c", code],
        cwd=folder,
        env={**os.environ, "NUMBA_CACHE_DIR": str(cache)},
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
    (package / "search" / "outer.py").write_text(OUTER)
    return package


def test_the_cache_is_used_until_a_callee_changes_or_it_is_damaged(tmp_path):
    package, cache = installed_copy(tmp_path), tmp_path / "cache"
    installed = set(package.rglob("*"))
    assert finish(start(PROBE, cache, tmp_path)) == ("2", True)
    assert finish(start(PROBE, cache, tmp_path)) == ("2", False)
    assert set(package.rglob("*")) == installed, "a read-only installation would do"

    (package / "kernel" / "inner.py").write_text(INNER.format(5))
    assert finish(start(PROBE, cache, tmp_path)) == ("6", True)

    for file in cache.rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert finish(start(PROBE, cache, tmp_path)) == ("6", True)


def test_no_writable_cache_only_costs_time(tmp_path):
    installed_copy(tmp_path)
    (tmp_path / "file").touch()
    assert finish(start(PROBE, tmp_path / "file" / "cache", tmp_path)) == ("2", True)


def test_processes_share_a_cold_cache_and_compile_off_the_clock(tmp_path):
    code = """
import logging, nifsp
logging.basicConfig(level=logging.INFO)
result = nifsp.solve("ta001", "neh", time=0.2)
print(result.makespan, result.cut_in_construction)
"""
    outcomes = [finish(process) for process in [start(code, tmp_path) for _ in range(3)]]
    assert {out for out, _ in outcomes} == {f"{nifsp.solve('ta001', 'neh').makespan} False"}
    assert any(compiled for _, compiled in outcomes)
