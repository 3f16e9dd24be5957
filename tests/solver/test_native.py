"""A user's compiled algorithm."""

import os
import runpy
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
from numba import njit

import nifsp
from nifsp import InputError, Instance, native, operators
from tests.reference import simulated_value

INSTANCE = Instance(np.random.default_rng(0).integers(1, 100, (20, 7)))
EXAMPLE = runpy.run_path(Path(__file__).parents[2] / "examples" / "my_compiled.py")["my_compiled"]
PROBLEMS = [{}, {"shop": "regular"}, {"shop": "regular", "objective": "flowtime"}, {"shop": "no-wait"}]


def running(function, *arguments, instance=INSTANCE, **limits):
    def algorithm(instance, rng, budget):
        return native.run(function, operators.neh(budget), *arguments)

    return nifsp.solve(instance, algorithm, stop_at_bound=False, **limits)


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_the_example_makes_the_very_run_of_the_built_in_ig_all(problem):
    for kept in ({}, {"start": range(3), "keep_first": 3}):
        settings = {"work": 20_000, "seed": 4, "stop_at_bound": False, **problem, **kept}
        own, built_in = (nifsp.solve(INSTANCE, each, **settings) for each in (EXAMPLE, "ig_all"))
        assert (own.sequence, own.work, own.effort) == (built_in.sequence, built_in.work, built_in.effort)


@njit
def wander(search, orders, values):
    """Every kind of change, with the candidate and its value noted after each."""
    for step in range(len(values)):
        jobs, kind = native.length(search), native.random_below(search, 9)
        first, second = native.random_below(search, jobs - 1), native.random_below(search, jobs - 1)
        if kind == 0:
            native.swap(search, first, second)
        elif kind == 1:
            native.move(search, first, 2, second)
        elif kind == 2:
            native.move_to_best(search, first, 1 + second % 2)
        elif kind == 3 and jobs > 10:
            native.remove_at(search, first, 2)
        elif kind == 4:
            native.put_back(search, 2)
            native.ris(search)
            native.accept(search, np.inf)
        elif kind == 5:
            native.restore_best(search)
        elif kind == 6:
            native.load(search, np.roll(np.arange(orders.shape[1]), first))
        elif kind == 7:
            native.insertion_search(search, False)
        else:
            native.restore_current(search)
        for position in range(native.length(search)):
            job = native.job_at(search, position)
            orders[step, native.position_of(search, job)] = job
        values[step] = native.value(search)


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_the_value_is_right_after_any_series_of_operators(problem):
    instance = INSTANCE.with_problem(**problem)
    for work in (10**6, 900):
        orders, values = np.full((300, 20), -1), np.zeros(300, int)
        result = running(wander, orders, values, instance=instance, work=work)
        assert values.tolist() == [simulated_value(instance, order[order >= 0].tolist()) for order in orders]
        assert result.value <= values[(orders >= 0).all(axis=1)].min()


def misuse(search, kind):
    if kind == 0:
        native.swap(search, 0, 20)
    elif kind == 1:
        native.move(search, 19, 2, 0)
    elif kind == 2:
        native.load(search, np.zeros(20, np.int64))
    elif kind == 3:
        native.put_back(search, 0)
    else:
        native.remove_random(search, 1, 1)
        native.accept(search, 1)


@pytest.mark.parametrize(
    ("kind", "cause"), list(enumerate(["outside", "outside", "once", "one job", "put_back"]))
)
def test_misuse_is_named(kind, cause):
    with pytest.raises(InputError, match=cause):
        running(misuse, kind, work=100)


def test_what_cannot_run_is_named():
    with pytest.raises(InputError, match="cannot compile"):
        running(lambda search: open("x").close(), work=100)
    with pytest.raises(InputError, match="all jobs"):
        nifsp.solve(INSTANCE, lambda _, rng, budget: native.run(misuse, budget.start, 0), work=1)


def test_compiling_is_off_the_clock_and_a_loop_without_work_ends_at_a_budget_or_at_ctrl_c():
    @njit
    def idle(search):
        while native.running(search):
            pass

    timed = running(idle, time=0.02)
    assert timed.work > 1000
    assert timed.trace[0].cpu_seconds >= 0
    assert running(idle, work=500).work == 500
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(nifsp.Interrupted):
        running(idle, time=300)
