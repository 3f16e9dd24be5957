import os
import signal
import threading

import numpy as np
import pytest

import nifsp
from nifsp import InputError, Instance
from nifsp.problem.subproblem import Subproblem
from nifsp.search import state
from tests.reference import simulated_makespan

HARD = Instance(np.random.default_rng(0).integers(1, 100, (60, 30)))


def test_the_trace_falls_to_the_result():
    result = nifsp.solve(HARD, "ig_rs", work=100_000)
    seconds, work, makespans = map(np.array, zip(*result.trace, strict=True))
    assert len(makespans) > 3
    assert (np.diff(makespans) < 0).all()
    assert (np.diff(work) > 0).all()
    assert (np.diff([0, *seconds, result.cpu_seconds]) >= 0).all()
    assert makespans[-1] == result.makespan
    assert nifsp.solve(HARD, "ig_rs", work=int(work[-1]) - 300).makespan > result.makespan


def test_a_full_trace_is_thinned_and_keeps_its_ends():
    search = state.new_search(Subproblem(HARD), seed=0)
    for makespan in range(10_000, 0, -1):
        search.candidate.value = makespan
        state.keep_if_best(search)
    makespans = search.trace[: search.trace_length, 2]
    assert (makespans[0], makespans[-1]) == (10_000, 1)
    assert (np.diff(makespans) < 0).all()


def test_only_the_seed_decides():
    first = nifsp.solve(HARD, "ig_all", work=30_000, seed=1)
    np.random.seed(99)
    assert nifsp.solve(HARD, "ig_all", work=30_000, seed=1).sequence == first.sequence
    assert nifsp.solve(HARD, "ig_all", work=30_000, seed=2).sequence != first.sequence


def test_a_run_gets_its_whole_time():
    assert nifsp.solve(HARD, "viia", time=0.02).cpu_seconds >= 0.02


def test_a_run_stops_at_the_bound_unless_told_not_to():
    two_machines = Instance(HARD.times[:, :2])
    early = nifsp.solve(two_machines, "ig_rs", work=10**6)
    assert (early.proven_optimal, early.gap, early.cut_in_construction) == (True, 0, False)
    assert early.work < 10**6
    full = nifsp.solve(two_machines, "ig_rs", work=10**6, stop_at_bound=False)
    assert (full.work, full.lower_bound, full.proven_optimal) == (10**6, None, False)


def test_workers_search_apart_and_the_best_wins():
    gains = []
    for seed in range(6):
        one, three = (nifsp.solve(HARD, "ig_rs", work=20_000, seed=seed, workers=count) for count in (1, 3))
        assert three.work == 3 * one.work
        assert three.makespan == three.trace[-1].makespan == simulated_makespan(HARD.times, three.sequence)
        gains.append(one.makespan - three.makespan)
    assert min(gains) >= 0
    assert max(gains) > 0


@pytest.mark.parametrize(("algorithm", "jobs"), [("viia", 60), ("frb5", 3000), ("auto", 40)])
def test_ctrl_c_gives_the_best_so_far(algorithm, jobs):
    instance = Instance(np.random.default_rng(0).integers(1, 20, (jobs, 33)))
    nifsp.warm_up(instance, algorithm)
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(nifsp.Interrupted) as caught:
        nifsp.solve(instance, algorithm, time=3600, stop_at_bound=False)
    result = caught.value.result
    assert result.makespan == simulated_makespan(instance.times, result.sequence)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("nifsp")]


def test_an_error_in_the_progress_callback_ends_the_search():
    def fail(progress):
        raise LookupError(progress.makespan)

    with pytest.raises(LookupError):
        nifsp.solve(HARD, "viia", time=3600, on_progress=fail)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"algorithm": "vila"}, "Did you mean 'viia'"),
        ({"time": 0}, "time must be"),
        ({"time": float("nan")}, "time must be"),
        ({"work": 1.5}, "work must be"),
        ({"seed": -1}, "seed must be"),
        ({"workers": 0}, "workers must be"),
        ({"kernel": "gpu"}, "Unknown kernel"),
        ({"algorithm": "viia", "parameters": {"dmax": 2}}, "Did you mean 'd_max'"),
        ({"algorithm": "viia", "parameters": {"d_max": 0}}, "d_max must be"),
        ({"algorithm": "viia", "parameters": {"d_max": True}}, "d_max must be"),
        ({"algorithm": "viia", "parameters": {"temperature": -1}}, "temperature must be"),
        ({"algorithm": "viia", "parameters": {"search": "x"}}, "'ris' or 'shuffled'"),
        ({"algorithm": "vbih", "parameters": {"b_min": 3}}, "cannot be above b_max"),
        ({"algorithm": lambda instance: []}, r"called with \(instance, rng, budget\)"),
    ],
)
def test_bad_arguments_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        nifsp.solve(HARD, **options)
