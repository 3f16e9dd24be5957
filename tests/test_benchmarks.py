"""Every part of every benchmark runs at a tiny size. No figure is judged, since most are times."""

import io
import json
import os
import pickle
import re
import sys
import time
from contextlib import redirect_stdout
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import patch

import pytest

import nifsp
from benchmarks import best_known, parts, processes, records
from benchmarks.parts import Scale, name_of, on_request, run_parts
from benchmarks.running import HERE, scaled
from experiments.cli import main

TINY = "--jobs 20 --factor 0.001 --first 1"
# A command after `python -m benchmarks.`, and what it prints. # stands for a finite number.
SAYS = {
    "__main__ speed": ["Re-insertion, geometric mean: #x", "VIIA above the native search, on average: #%"],
    "ablation removals": ["no_beam #", "no_greedy #", "no_proof #"],
    "against times python": ["viia # mean #", "Our time over theirs: #"],
    "auto quality --first 2": ["auto_tenth # #", "ARPD with a tenth of the time: #%"],
    "best_known close taillard 1": ["ta001: # to # in # s"],
    "bounds proofs --only five --table bounds.csv": ["bound: # of 1 proven, mean gap #%"],
    "constraint_solver plain ta001": ["ta001: reference 1278; PyJobShop", "auto # (bound #)"],
    "constraint_solver setups": ["SDST50_ta001: reference #; PyJobShop", "auto # (bound #)"],
    "constraint_solver workers": ["SDST50_ta011: reference #; PyJobShop", "auto # (bound #)"],
    "cores beams": ["A beam, no-idle makespan: #", "A beam, no-wait flowtime: #"],
    "cores values --first 2": ["no-idle makespan (# to #): #", "no-wait flowtime (# to #): #"],
    "cores proofs --jobs 8": ["Proofs, no-idle: #", "Proofs, no-idle, by job: #", "Proofs, regular: #"],
    "correlated quality": ["by_job: auto #%, IG_ALL #%", "orders: auto #%, IG_ALL #%"],
    "correlated proofs": ["by_job_16_10: # of 1 proven", "orders_20_10: # of 1 proven"],
    "correlated gaps": ["by_job_50_20: quick bound #%, after # s #%"],
    "cycles pricing": ["# GHz", "| 16 | 3 | # | # | # |"],
    "effort budgets": ["This machine's speed: #", "The largest difference at speed=1: #%"],
    "iterations iterations": ["| VIIA | # | # |", "the slowest of the seven: #x"],
    "iterations clock-share": ["The clock (# ns a reading) in runs of # ms, at most: #%"],
    "iterations overshoot": ["auto: median overshoot at 5 ms #%", "of what is allowed: #%"],
    "kernels speeds": ["regular makespan #: #x", "no-wait tardiness #: #x"],
    "operators compiled": ["no-idle, 20 x 10: #", "at the least: #"],
    "operators calls": ["accepts #", "The dearest call: # µs"],
    "peer emili --factor 0.1": ["auto reaches what emili_tuned reaches, in less time by: #x"],
    "peer_family emili regular-tardiness --factor 0.1": ["regular-tardiness: less time by: #x"],
    "raced races tardiness --first 4": ["tardiness: "],
    "records no-wait": ["Mean deviation, no-wait: #%"],
    "records regular": ["Mean deviation, regular: #%"],
    "records blocking": ["Mean deviation, blocking: #%"],
    "records flowtime": ["Mean deviation, flowtime: #%"],
    "records vrf": ["Mean deviation, vrf: #%"],
    "records proofs": ["ta001", "Proven within a minute: #"],
    "records mixed": ["auto #", "viia #"],
    "records longer --factor 0.0001": ["blocking makespan # 0 1"],
    "records longest --factor 0.0001": ["blocking makespan # 0 1"],
    "records blocking keep": ["shop objective blocking makespan #"],
    "reinsertion costs": ["| 20 x 10 | # | # | # | # | # |", "Re-insertion, geometric mean: #x"],
    "reinsertion cliffs": ["| 20 x 17 | 99 | 16 of int16 | # | # |"],
    "report costs": ["comparison 21 runs # s", "tuning 100 runs # s"],
    "report costs --problems 2": ["problems 42 runs # s", "times the memory: #"],
    "rivals correlated": ["raced viia #", "Behind IG_ALL in five times the time: #%"],
    "rivals problems": ["has #%: #%"],
    "rivals beams": ["the beam ends #% above auto"],
    "rivals emili": ["20 x 5: less time by: #x"],
    "rules shop-rule": ["Over Python, at the least: #", "Over Numba without checks, at the least: #"],
    "rules own-objective": ["regular #", "no-idle #"],
    "setups kernel": ["regular makespan with setups #: #x"],
    "setups sdst": ["Mean deviation, SDST: #%"],
    "setups emili": ["SDST10_ta031: EMILI #, auto #", "x): #x"],
    "setups vallada --first 5": ["Median deviation, Vallada: #%", "Values of 0 reached: #"],
    "setups families": ["A plan for 20 jobs of 20 families: # s", "Its peak memory: # MB"],
    "sizes costs": ["20 x 50: loads in # s", "json # MB: # s", "Refuse lying-header.txt, time: # s"],
    "startup waits": ["First solve: # s", "Later solves", "From Ctrl-C to the exit, at 20 x 4: # s"],
    "studies share": ["in 7 runs of 0.1 ms: #%", "of the whole command: #%"],
    "studies planning": ["planning 21 runs: # s", "resuming 21 runs: # s"],
    "studies crowding": ["CPU time over budget in 7 runs", "#% to #%"],
    "taillard makespans": ["| ta001 | 1389 | 1380 | # | #"],
    "tuning choices --first 2": ["grid: # {'", "law_0: # {", "The same with ten times the effort: "],
}
# It answers with the file's order. Only for the regular makespan must the value go with it.
EMILI = """
import sys
file, problem = sys.argv[1:3]
with open(file) as text:
    jobs = int(text.read().split()[0])
print("solution : {", ", ".join(str(job + 1) for job in range(jobs)), "}")
if problem == "SDSTPFS_MS" or "rnds 1 " in " ".join(sys.argv):
    import nifsp
    print("objective function value :", nifsp.evaluate(nifsp.load(file, shop="regular"), range(jobs)))
"""


def cost_here(program, *words, **variables):
    began = time.perf_counter()
    if program == processes.NIFSP:
        with redirect_stdout(io.StringIO()):
            assert main(list(map(str, words))) == 0
    else:
        printed_here(*words[1:])
    return processes.Cost(time.perf_counter() - began, 1, 1)


def printed_here(code, *arguments):
    with patch.object(sys, "argv", ["-c", *map(str, arguments)]), redirect_stdout(io.StringIO()) as printed:
        exec(code, {})
    return printed.getvalue()


def call_here(*call):
    function, *arguments = pickle.loads(pickle.dumps(call))
    return function(*arguments)


@pytest.fixture
def in_this_process(monkeypatch):
    """A fresh one would spend seconds on imports, and with an empty cache a minute on compiling.

    A report's figures have tests of their own.
    """
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    monkeypatch.setattr(processes, "cost_of", cost_here)
    monkeypatch.setattr(processes, "answer_of", lambda *words, python=None: json.loads(printed_here(*words)))
    monkeypatch.setattr(processes, "elsewhere", call_here)
    monkeypatch.setattr("analysis.report.renderers.images._drawn", lambda figure: None)


@pytest.fixture
def stand_ins(tmp_path, monkeypatch):
    """For EMILI, for the VRF files, and for all that a benchmark writes into the repository."""
    (emili := tmp_path / "emili").write_text(f"#!{sys.executable}\n{EMILI}")
    emili.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)

    def load_set(name, load_set=nifsp.load_set):
        if name != "vrf_large":
            return load_set(name)
        return SimpleNamespace(instances=[nifsp.load("ta001").with_name("VFR20_5_1")])

    monkeypatch.setattr(nifsp, "load_set", load_set)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(parts, "RESULTS", tmp_path)
    monkeypatch.setitem(best_known.TABLES, "taillard", tmp_path / "best.csv")
    (references := tmp_path / "references.csv").write_bytes(records.REFERENCE_VALUES.read_bytes())
    monkeypatch.setattr(records, "REFERENCE_VALUES", references)


def benchmark(name):
    if name == "constraint_solver":
        pytest.importorskip("pyjobshop")
    return import_module(f"benchmarks.{name}")


@pytest.mark.usefixtures("in_this_process", "stand_ins")
@pytest.mark.parametrize("command", SAYS)
def test_it_runs_at_a_tiny_size(command, capsys):
    name, *words = command.split()
    try:
        run_parts(None, benchmark(name).PARTS, [*TINY.split(), *words])
    except SystemExit as end:
        if end.code != 1 or name not in ("bounds", "report"):  # these tell a missed target by their status
            raise
    printed = " ".join(capsys.readouterr().out.split())
    for text in SAYS[command]:
        assert re.search(r"-?\d[\d,.e+-]*".join(map(re.escape, text.split("#"))), printed), printed


@pytest.mark.parametrize("file", sorted(HERE.glob("*.py")), ids=lambda file: file.stem)
def test_no_benchmark_or_part_is_left_out(file):
    module, (_, is_program, its_main) = benchmark(file.stem), file.read_text().partition('"__main__":')
    assert module.__doc__
    assert its_main.strip() == ("run_parts(__doc__, PARTS)" if is_program else "")
    run = {word for name, *words in map(str.split, SAYS) if name == file.stem for word in words}
    assert not is_program or {name_of(part) for part in module.PARTS} <= run


def test_the_command_line_chooses_the_parts_and_the_scale(capsys):
    calls = []

    def usual(scale):
        calls.append(scale)

    @on_request
    def rare_one(scale, word):
        calls.append((scale, word))
        return 1

    run_parts(None, (usual, rare_one), [])
    with pytest.raises(SystemExit, match="1"):
        run_parts(None, (usual, rare_one), ["rare-one", "--jobs", "9", "word"])
    with pytest.raises(SystemExit, match="2"):
        run_parts(None, (usual, rare_one), ["unusual"])
    assert calls == [Scale(), (Scale(jobs=9), "word")]
    assert "usual | rare-one" in capsys.readouterr().err


def test_the_full_scale_changes_nothing():
    full, sizes, instances = Scale(), [(20_000, 5), (5, 5)], nifsp.load_set("taillard").instances
    assert (full.sizes(sizes), full.instances(instances), full.amount(7)) == (sizes, list(instances), 7)
    assert scaled(full, "compare", "seed=1") == ("seed=1",)
    assert full.results == HERE.parent / "results" != Scale(factor=0.5).results


def test_fresh_processes_are_measured():
    cost = processes.cost_of(sys.executable, "-c", "import os; b'x' * int(os.environ['N'])", N=str(10**8))
    assert min(cost) > 0
    assert cost.peak_bytes > 10**8
    with pytest.raises(SystemExit, match=r"(?s)^lost.*status 1"):
        processes.cost_of(sys.executable, "-c", "raise SystemExit('lost')")
    for python in (None, sys.executable):
        assert processes.answer_of("import sys; print(sys.argv[1])", [7], python=python) == [7]
    assert processes.elsewhere(os.getpid) != os.getpid()
