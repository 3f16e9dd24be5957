"""Each search of the no-idle makespan alone, on one thread and on several, against all sequences."""

import numpy as np
import pytest

import nifsp
from nifsp.bounds.delays import follows_jobs, pairs_of
from nifsp.compiled.threads import Threads
from nifsp.exact.no_idle import passes
from nifsp.exact.no_idle.bidirectional import BidirectionalWalk
from nifsp.exact.no_idle.skeleton import SkeletonWalk, suits_skeleton
from nifsp.exact.no_idle.subsets import SubsetWalk
from tests.bounds.cases import KINDS, enumerated_optimum, solved_cases
from tests.reference import simulated_makespan

WALKS = [BidirectionalWalk, SkeletonWalk, SubsetWalk]


def climb(times, optimum, walk, threads, visits):
    """It has neither the groups' bounds nor a sequence, so that the search decides every case."""
    pairs, last_work = pairs_of(times), int(times[:, -1].sum())
    alone = passes.Tree(pairs, int(times.sum()) + 1, walk, threads)
    while not alone.closed:
        found = alone.advance(visits)
        if found is not None:
            assert sorted(found) == list(range(len(times)))
            assert simulated_makespan(times, found) - last_work < alone.upper
            alone.upper = pairs.delays(found)
        assert last_work + alone.lower <= optimum
    assert last_work + alone.upper == optimum


@pytest.mark.parametrize("walk", WALKS)
def test_it_climbs_to_the_optimum_and_never_past_it(walk):
    for kind in KINDS:
        climbed = 0
        for instance, optimum in solved_cases(kind)[: 200 if walk is BidirectionalWalk else 60]:
            # The sets' search is compiled for each width of a row, and these have three.
            fits = instance.machines > 1 and (instance.machines <= 5 or instance.times.max() < 100)
            if walk is SkeletonWalk:
                fits = instance.machines > 1 and suits_skeleton(pairs_of(instance.times))
            if fits or walk is BidirectionalWalk:
                climb(instance.times, optimum, walk, Threads(), 40)
                climbed += 1
        assert climbed >= 15 or (walk is SkeletonWalk and kind.startswith("huge")), kind  # it declines those


@pytest.mark.parametrize("walk", WALKS)
def test_workers_that_take_over_each_others_work_lose_none(walk, monkeypatch):
    rng, handed, hand_over = np.random.default_rng(3), [], walk.hand_over
    monkeypatch.setattr(walk, "hand_over", lambda *arguments: handed.append(hand_over(*arguments)))
    with Threads(3) as threads:
        for kind in ("by job", "uniform", "twins") * 3:
            times = KINDS[kind](rng, 8, 12)
            climb(times, enumerated_optimum(times), walk, threads, 7)
    assert len(handed) > 20


def test_the_skeleton_declines_times_that_floats_would_round():
    assert suits_skeleton(pairs_of(np.full((50, 10), 10**6)))
    assert not suits_skeleton(pairs_of(np.full((50, 10), 10**10)))


def test_times_follow_the_jobs_only_where_they_were_made_to():
    rng = np.random.default_rng(0)
    follows = {kind: follows_jobs(KINDS[kind](rng, 30, 10)) for kind in ("uniform", "by job", "by machine")}
    assert follows == {"uniform": False, "by job": True, "by machine": False}


def test_fourteen_correlated_jobs_are_proven_as_their_mirror_image_is():
    times = KINDS["by job"](np.random.default_rng(1), 14, 10)
    found = [nifsp.bound(each, time=60) for each in (times, times[::-1, ::-1])]
    assert all(each.proven_optimal for each in found)
    assert found[0].makespan == found[1].makespan == nifsp.solve(times, "ig_all", work=10**6).makespan


def test_repeats_of_a_few_jobs_are_proven_far_beyond_twenty():
    rng = np.random.default_rng(2)
    times = np.repeat(KINDS["by job"](rng, 5, 10), 8, axis=0)
    found = nifsp.bound(times, time=60)
    assert found.lower_bound == simulated_makespan(times, found.sequence)
    assert found.makespan <= nifsp.solve(times, "ig_all", work=10**6).makespan
