import os
import signal
import threading
import time

import pytest

import nifsp
from nifsp.bounds.quick import quick_bound
from nifsp.exact.no_idle.proof import compile_proof
from nifsp.problem.subproblem import Subproblem
from nifsp.sets.generated import uniform_times
from tests.bounds.cases import KINDS, solved_cases
from tests.reference import simulated_makespan

HARD = nifsp.Instance(uniform_times(60, 65, seed=7))  # any more machines would need kernels of their own


@pytest.mark.parametrize("kind", KINDS)
def test_proves_the_optimum_of_small_instances(kind):
    for instance, optimum in solved_cases(kind)[:30]:
        found = nifsp.bound(instance, time=60)
        assert found.lower_bound == found.makespan == optimum
        assert simulated_makespan(instance.times, found.sequence) == optimum
        assert found.proven_optimal
        assert found.gap == 0


def test_an_open_instance_spends_its_time_and_beats_the_quick_bound():
    found = nifsp.bound(HARD, time=0.5)
    assert quick_bound(HARD) < found.lower_bound < found.makespan
    assert found.makespan == simulated_makespan(HARD.times, found.sequence)
    assert found.gap == pytest.approx(100 * (found.makespan / found.lower_bound - 1))
    assert not found.proven_optimal
    assert 0.5 <= found.cpu_seconds < 1


def test_a_known_sequence_is_kept_when_there_is_no_time_to_beat_it():
    known = nifsp.solve(HARD, "neh")
    assert nifsp.bound(HARD, time=1e-9).makespan > known.makespan
    assert nifsp.bound(HARD, time=1e-9, sequence=known.sequence).sequence == known.sequence


@pytest.mark.parametrize("seconds", [60, 2], ids=["in the proof", "in the local search"])
def test_ctrl_c_keeps_what_was_found(seconds):
    compile_proof(Subproblem(HARD))
    nifsp.warm_up(HARD)
    due = time.process_time() + 0.35

    def interrupt():
        while time.process_time() < due:
            time.sleep(0.005)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(nifsp.Interrupted) as stop:
        nifsp.bound(HARD, time=seconds)
    found = stop.value.result
    assert quick_bound(HARD) < found.lower_bound < found.makespan
    assert found.makespan == simulated_makespan(HARD.times, found.sequence)
    assert found.cpu_seconds < 1.5


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf"), "5", True])
def test_refuses_a_bad_time(seconds):
    with pytest.raises(nifsp.InputError, match="time must be"):
        nifsp.bound(HARD, time=seconds)


def test_refuses_a_bad_sequence():
    with pytest.raises(nifsp.InputError, match="repeated: 0; missing: 1"):
        nifsp.bound([[1, 2], [3, 4]], sequence=[0, 0])


def test_keeps_to_its_time_where_a_first_insertion_of_all_jobs_would_not():
    times = uniform_times(20_000, 50, seed=2)
    found = nifsp.bound(times, time=1)
    assert found.cpu_seconds < 2
    assert found.lower_bound <= found.makespan == nifsp.makespan(nifsp.Instance(times), found.sequence)
