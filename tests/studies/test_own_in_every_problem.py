"""A function and an executable of the user's, in every shop and objective, here and on Dask."""

import json
import shutil
import sys
from itertools import cycle, product
from pathlib import Path

import pytest

from tests.shops.cases import SIX_JOBS
from tests.studies.helpers import PIPED, calls, runs_csv, write_study

EXAMPLES = Path(__file__).parents[2] / "examples"
# The optima of the makespan, the flowtime and the tardiness, over all 720 orders.
OPTIMA = {
    "no-idle": (154, 751, 171),
    "mixed": (152, 729, 142),
    "regular": (152, 703, 126),
    "blocking": (164, 720, 142),
    "no-wait": (170, 729, 145),
}
OBJECTIVES = ("makespan", "flowtime", "tardiness")

FUNCTION = """
import itertools, pathlib
from nifsp.operators import Solution

def exhaustive(instance, rng, budget):
    with open(pathlib.Path(__file__).with_name("calls.log"), "a") as log:
        print(instance.fingerprint, file=log)
    return min(itertools.permutations(range(6)), key=lambda order: Solution(budget, order).value)
"""
# It knows the problem from the file alone, and prices orders as the example does.
PROGRAM = """
import itertools, json, sys
from my_program import value

problem = json.load(open(sys.argv[1]))
assert sys.argv[2:] == [problem["shop"], problem["objective"], ",".join(map(str, problem["no_idle"]))]
lowest, order = min((value(order, problem), order) for order in itertools.permutations(range(6)))
print("order:", *order)
print("value:", lowest)
"""
STUDIES = """
import json, sys
from experiments.cli import main
sys.exit(max(main(words) for words in json.loads(sys.argv[1])))
"""


@pytest.mark.parametrize("launcher", ["local", "dask"])
def test_both_are_told_the_problem_and_judged_by_it(launcher, request, nifsp, spawn, tmp_path):
    options, problems = [], list(product(OPTIMA, OBJECTIVES))
    if launcher == "dask":
        scheduler = request.getfixturevalue("scheduler")
        scheduler.start_worker("worker")
        options, problems = scheduler.options, list(zip(OPTIMA, cycle(OBJECTIVES)))
    shutil.copy(EXAMPLES / "my_program.py", tmp_path)
    six = json.dumps({"times": SIX_JOBS.times.tolist(), "due_dates": SIX_JOBS.due_dates})
    for name, text in {"six.json": six, "mine.py": FUNCTION, "program.py": PROGRAM}.items():
        (tmp_path / name).write_text(text)
    program = {
        "command": [sys.executable, "-S", "program.py", "{instance}", "{shop}", "{objective}", "{no_idle}"],
        "layout": "json",
        "value": r"value: (\d+)",
    }
    algorithms = {
        "function": {"function": "mine.py:exhaustive"},
        "program": program | {"sequence": "order: (.*)", "first_job": 0},
        "claim": program,
    }
    write_study(tmp_path, algorithms, instances="six.json", seconds=60, limits={"idle": 600})
    studies = {
        (shop, objective): [
            *("run", "study.yaml", f"shop={shop}", f"objective={objective}", f"out={shop}-{objective}"),
            *["no_idle=[3]"] * (shop == "mixed"),
            *options,
        ]
        for shop, objective in problems
    }
    process = spawn(json.dumps(list(studies.values())), program=[sys.executable, "-c", STUDIES], **PIPED)
    said = process.communicate()[0]
    assert process.returncode == 0, said

    for shop, objective in studies:
        optimum, out = str(OPTIMA[shop][OBJECTIVES.index(objective)]), f"{shop}-{objective}"
        assert {row["algorithm"]: (row["status"], row["value"], row["reason"]) for row in runs_csv(out)} == {
            "function": ("ok", optimum, ""),
            "program": ("ok", optimum, ""),
            "claim": ("unverified", optimum, "it gave no sequence"),
        }, out
        nifsp("verify", out)
    assert len(calls(tmp_path)) == len(set(calls(tmp_path))) == len(problems), "no run began again to compile"
