import runpy
from pathlib import Path

import numpy as np
import pytest

import nifsp
from nifsp import InputError, Instance, operators
from tests.solver.plain import Plain

INSTANCE = Instance(np.random.default_rng(0).integers(1, 100, (13, 7)))
LARGER = Instance(np.random.default_rng(0).integers(1, 100, (50, 30)))
EXAMPLE = runpy.run_path(Path(__file__).parents[2] / "examples" / "my_algorithm.py")["my_algorithm"]


def with_budget(use, instance=INSTANCE, work=10**6):
    """What `use(budget)` returns inside a run."""
    answers = []

    def algorithm(instance, rng, budget):
        answers.append(use(budget))
        return range(instance.jobs)

    nifsp.solve(instance, algorithm, work=work, stop_at_bound=False)
    return answers[0]


def test_each_operator_equals_its_plain_rendering():
    plain, partial = Plain(INSTANCE.times.tolist(), seed=0), [9, 2, 4, 0, 7, 11]
    plain.best, whole = list(range(12, -1, -1)), list(range(13))

    def use(budget):
        some, every = operators.Solution(budget, partial), operators.Solution(budget, whole)
        return [
            (some.insert(5), plain.placed(partial, [5])),
            (some.insert([5, 1, 3]), plain.placed(partial, [5, 1, 3])),
            (some.without([4, 9]), [2, 0, 7, 11]),
            (some.without(partial), []),
            (some.insertion_search(), plain.search(partial)),
            (every.ris(plain.best), plain.ris(whole)),
            (operators.frb5(budget), plain.start(1)),
            (operators.ifrb5(budget), plain.start(5)),
            (operators.neh(budget), plain.start()),
            (some, partial),
        ]

    for solution, expected in with_budget(use):
        assert (list(solution.sequence), solution.makespan) == (expected, plain.cost(expected))


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda some: some.insert(1), "Job 1 is already"),
        (lambda some: some.without(5), "Job 5 is not"),
        (lambda some: some.insert(13), "from 0 to 12"),
        (lambda some: some.insert(-1), "from 0 to 12"),
        (lambda some: some.insert([5, 5]), "distinct"),
        (lambda some: some.without([0, 0]), "distinct"),
        (lambda some: some.without([0, 1, 2]), "Job 2 is not"),
        (lambda some: some.insert(2**70), "from 0 to 12"),
        (lambda some: operators.Solution(some._budget, [3, 4, 3]), "distinct"),
        (lambda some: some.insert(2.5), "whole numbers"),
        (lambda some: some.ris(some), "missing"),
    ],
)
def test_misuse_never_reaches_compiled_code(misuse, cause):
    with pytest.raises(InputError, match=cause):
        with_budget(lambda budget: misuse(operators.Solution(budget, [0, 1])))


def test_a_shuffle_takes_the_same_seed_from_any_generator():
    for bits in (np.random.PCG64, np.random.MT19937):
        ours, theirs = (np.random.Generator(bits(5)) for _ in range(2))
        assert [operators._seed_from(ours) for _ in range(50)] == [theirs.integers(2**63) for _ in range(50)]


def blind_search(instance, rng, budget):
    best = operators.Solution(budget, rng.permutation(instance.jobs))
    while not budget.spent():
        best = min(best, operators.Solution(budget, rng.permutation(instance.jobs)), key=lambda s: s.makespan)
    return best


@pytest.mark.parametrize("algorithm", [EXAMPLE, blind_search])
def test_a_timed_function_is_repeated_by_its_work(algorithm):
    for seed in range(5):
        timed = nifsp.solve(LARGER, algorithm, time=0.01, seed=seed)
        again = nifsp.solve(LARGER, algorithm, work=timed.work, seed=seed)
        assert (again.sequence, again.work) == (timed.sequence, timed.work)
        assert [step[1:] for step in again.trace] == [step[1:] for step in timed.trace]


def test_the_example_improves_on_its_start():
    assert nifsp.solve(LARGER, EXAMPLE, work=50_000).makespan < nifsp.solve(LARGER, "ifrb5").makespan


def test_a_run_is_judged_on_what_it_returns():
    def forgetful(instance, rng, budget):
        operators.frb5(budget)
        return range(instance.jobs)

    result = nifsp.solve(INSTANCE, forgetful, work=10_000)
    assert (
        [step.makespan for step in result.trace] == [result.makespan] == [nifsp.makespan(INSTANCE, range(13))]
    )


def test_an_invalid_answer_is_named():
    with pytest.raises(InputError, match=r"returned no valid sequence.*missing: 1, 2"):
        nifsp.solve(INSTANCE, lambda instance, rng, budget: [0], work=1)
