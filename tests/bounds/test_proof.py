import numpy as np
import pytest

from nifsp import InputError, Instance
from nifsp.exact.no_idle.proof import Proof
from nifsp.problem.subproblem import Subproblem
from nifsp.sets.generated import taillard, uniform_times
from tests.bounds.cases import KINDS, enumerated_optimum, solved_cases
from tests.reference import simulated_makespan

PLENTY = 5_000_000


@pytest.mark.parametrize("kind", KINDS)
def test_brackets_the_optimum_at_every_step_and_ends_on_it(kind):
    for instance, optimum in solved_cases(kind):
        proof = Proof(Subproblem(instance))
        while not proof.complete:
            assert proof.lower_bound <= optimum <= proof.makespan
            proof.advance(100)
        assert proof.lower_bound == optimum == simulated_makespan(instance.times, proof.sequence)


@pytest.mark.parametrize("kind", ["uniform", "by job", "huge"])
def test_deeper_trees_with_many_machines_and_offered_sequences(kind):
    """Here turns end in mid-pass, so floors and upper bounds change under a running search."""
    rng, searched = np.random.default_rng(8), 0
    for _ in range(5):
        times = KINDS[kind](rng, 8, 24)
        proof = Proof(Subproblem(Instance(times)))
        while not proof.complete:
            proof.advance(150)
            proof.offer(rng.permutation(8))
        assert proof.lower_bound == enumerated_optimum(times) == simulated_makespan(times, proof.sequence)
        searched += proof.visits
    assert searched > 5 * 500


@pytest.mark.parametrize(
    ("name", "best_known"), [("ta011", 2188), ("ta021", 3203), ("ta051", 5364), ("ta101", 14826)]
)
def test_finds_and_proves_what_an_iterated_greedy_search_reaches(name, best_known):
    (instance,) = (recipe.build() for recipe in taillard() if recipe.name == name)
    proof = Proof(Subproblem(instance))
    proof.advance(PLENTY)
    assert proof.lower_bound == best_known == simulated_makespan(instance.times, proof.sequence)


def test_the_mirrored_and_the_scaled_instance_have_the_same_optimum():
    """Running time backwards reverses the machines; the search takes quite another path there."""
    for seed in range(1, 6):
        times = uniform_times(40, 15, seed)
        optima = []
        for variant, scale in ((times, 1), (times[::-1, ::-1], 1), (times * 1001, 1001)):
            proof = Proof(Subproblem(Instance(variant)))
            proof.advance(PLENTY)
            assert proof.complete
            optima.append(proof.makespan / scale)
        assert len(set(optima)) == 1


def test_the_state_depends_on_the_visits_alone():
    instance = Instance(uniform_times(50, 50, seed=3))
    at_once, in_pieces = Proof(Subproblem(instance)), Proof(Subproblem(instance))
    at_once.advance(60_000)
    for _ in range(600):
        in_pieces.advance(100)
    assert not at_once.complete
    assert at_once.visits == in_pieces.visits == 60_000
    assert (at_once.lower_bound, at_once.sequence) == (in_pieces.lower_bound, in_pieces.sequence)


def test_only_a_better_sequence_replaces_the_best():
    instance = Instance(uniform_times(30, 30, seed=5))
    proof, rng = Proof(Subproblem(instance)), np.random.default_rng(0)
    best = proof.makespan
    for _ in range(200):
        sequence = rng.permutation(30)
        best = min(best, simulated_makespan(instance.times, sequence))
        proof.offer(sequence)
        assert proof.makespan == best == simulated_makespan(instance.times, proof.sequence)
    with pytest.raises(InputError, match="each job once"):
        proof.offer([0] * 30)


def test_a_known_bound_ends_the_proof_as_soon_as_a_sequence_reaches_it():
    instance = Instance(uniform_times(20, 15, seed=9))
    alone = Proof(Subproblem(instance))
    alone.advance(PLENTY)
    told = Proof(Subproblem(instance), alone.makespan)
    assert not told.complete
    told.offer(alone.sequence)
    assert told.complete
    assert told.advance(PLENTY) == 0
