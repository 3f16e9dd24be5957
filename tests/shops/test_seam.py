"""A shop is one module and a line, and a solve compiles only what its own problem needs."""

import os
import shutil
import subprocess
import sys

import pytest

import nifsp
from nifsp.compiled.cache import SOLVER_FOLDERS, cache_root, source_digest

LIST_KERNELS = """
import sys, nifsp
nifsp.solve("ta001", "neh", {})
for name, module in sorted(sys.modules.items()):
    if name.startswith("nifsp.kernel.") and (finder := vars(module).get("best_position")):
        print(*[name.removeprefix("nifsp.kernel.")] * len(finder.signatures))
"""
# One job at a time on the whole line. Its least flowtime has the short jobs first: 3 + 10 + 19.
SIXTH_SHOP = """
import nifsp
from nifsp.shops import SHOPS, regular
from nifsp.shops.shop import Shop

def timetable(times, no_idle):
    finish = times.cumsum().reshape(times.shape)
    return finish, finish

def step(free, times, into, machines):
    done = free[machines - 1]
    for machine in range(machines):
        done += times[machine]
    for machine in range(machines):
        into[machine] = done

SHOPS["serial"] = Shop("one job at a time", timetable, step, regular.earliest_completions)

instance = nifsp.Instance([[4, 5], [1, 2], [6, 1]], shop="serial", objective="flowtime")
result = nifsp.solve(instance, "neh")
assert nifsp.solve(instance, "frb5", objective="makespan").value == 19
print(result.shop, *result.sequence, result.value, nifsp.evaluate(instance, result.sequence))
"""


def printed_by(code, **environment):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize(
    ("problem", "finders"),
    [
        ("shop='no-idle'", {"no_idle.scan", "no_idle.scalar"}),
        ("shop='blocking'", {"batched_makespan", "heads_and_tails"}),
        ("shop='no-wait', objective='flowtime'", {"tour_sums"}),
    ],
)
def test_a_solve_compiles_one_kernel_for_one_shop(problem, finders):
    """A vector kernel may need the scalar one for blocks."""
    compiled = printed_by(LIST_KERNELS.format(problem)).split()
    assert 0 < len(compiled) == len(finders.intersection(compiled))


def test_a_sixth_shop_needs_no_other_change(tmp_path):
    """On a copy of the cache, which would not notice a change to this file."""
    nifsp.warm_up("ta001", "frb5")
    shutil.copytree(known := cache_root() / source_digest(SOLVER_FOLDERS[0]), tmp_path / "nifsp" / known.name)
    assert printed_by(SIXTH_SHOP, NUMBA_CACHE_DIR=str(tmp_path)) == "serial 1 2 0 32 32"
