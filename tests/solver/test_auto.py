import numpy as np
import pytest

import nifsp
from nifsp import Instance
from nifsp.beam.no_idle import beam_search, new_beams
from nifsp.bounds.delays import pairs_of
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import new_search
from tests.reference import brute_force_optimum, simulated_makespan


def uniform(jobs, machines, seed=0):
    return Instance(np.random.default_rng(seed).integers(1, 100, (jobs, machines)))


def beam_alone(instance, width):
    search = new_search(Subproblem(instance), seed=0)
    assert beam_search(search, new_beams(pairs_of(instance.times), width, search.generator)[0])
    sequence = search.candidate.order.tolist()
    assert sorted(sequence) == list(range(instance.jobs))
    assert search.candidate.value == simulated_makespan(instance.times, sequence)
    return search.candidate.value, search.meter.work


def test_a_beam_that_holds_every_set_of_ends_is_exact_on_two_machines():
    """With one pair, the best of the nodes with the same jobs at each end dominates the others."""
    for seed in range(30):
        instance = uniform(6, 2, seed)
        assert beam_alone(instance, 1000)[0] == brute_force_optimum(instance.times.tolist())


def test_a_wider_beam_is_better_and_beats_frb5():
    instances = [uniform(40, 25, seed) for seed in range(5)]
    narrow, wide = (sum(beam_alone(instance, width)[0] for instance in instances) for width in (1, 50))
    assert wide < narrow
    assert wide < sum(nifsp.solve(instance, "frb5").makespan for instance in instances)


def test_a_beam_of_one_spends_a_unit_for_each_job():
    assert beam_alone(uniform(17, 5), 1)[1] == 17


@pytest.mark.parametrize("times", [np.zeros((9, 4), int), np.ones((9, 1), int), np.full((9, 4), 10**11)])
def test_degenerate_times(times):
    result = nifsp.solve(Instance(times), work=5000, stop_at_bound=False)
    assert result.makespan == simulated_makespan(times, range(9))


def test_the_run_does_not_depend_on_the_scale_of_the_times():
    instance = uniform(30, 30)
    plain, scaled = (
        nifsp.solve(Instance(instance.times * factor), work=500, stop_at_bound=False) for factor in (1, 1024)
    )
    assert scaled.sequence == plain.sequence


def test_it_is_the_default_and_stops_once_it_has_a_proof():
    beyond_the_quick_bound = 0
    for seed in range(12):
        instance = uniform(7, 12, seed)
        result = nifsp.solve(instance, work=10**7)
        assert (result.algorithm, result.proven_optimal) == ("auto", True)
        assert result.makespan == brute_force_optimum(instance.times.tolist())
        assert result.work < 10**6
        beyond_the_quick_bound += result.lower_bound > nifsp.solve(instance, "neh").lower_bound
    assert beyond_the_quick_bound


def test_it_is_repeated_wherever_the_clock_stops_it():
    instance = uniform(40, 30)
    for seed, seconds in enumerate(np.linspace(0.001, 0.03, 25)):
        timed = nifsp.solve(instance, time=seconds, seed=seed)
        again = nifsp.solve(instance, work=timed.work, seed=seed)
        assert (again.sequence, again.work, again.lower_bound) == (
            timed.sequence,
            timed.work,
            timed.lower_bound,
        )
        assert [step[1:] for step in again.trace] == [step[1:] for step in timed.trace]
