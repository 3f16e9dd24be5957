"""The cost of one re-insertion inside a search, on the vector kernel and on scalar CPM.

Both kernels descend from the same sequences: a good one with four random jobs taken out and put back, as in
an iterated greedy. Loading each sequence, the table updates, the moves and the meter are all on the clock.
"""

from statistics import median

import numpy as np
from numba import njit

import nifsp
from benchmarks.measure import SIZES, cpu_seconds, geometric_mean, random_instance, verdict
from benchmarks.parts import Scale, on_request, run_parts
from nifsp import Instance
from nifsp.kernel.candidate import assign
from nifsp.kernel.no_idle.vector import choose_layout
from nifsp.problem.subproblem import Subproblem
from nifsp.search.local_search import insertion_search
from nifsp.search.rebuild import reinsert_blocks, remove_blocks
from nifsp.search.state import Search, new_search

ROUNDS = 5
REINSERTIONS = 200_000  # distinct ones, so that the branch predictor cannot learn them
SCALAR_CELLS = 100_000_000
CLIFFS = (
    *((200, machines, 99) for machines in (17, 18, 33, 34, 49, 50, 65, 66, 200)),
    (5000, 50, 99),
    (200, 33, 10**6),
    (200, 50, 10**6),
)


@njit(_nrt=False)
def descend_from_each(search: Search, starts: np.ndarray) -> None:
    for row in range(len(starts)):
        assign(search.candidate, starts[row], starts.shape[1])
        insertion_search(search, shuffled=False)


def perturbed_sequences(instance: Instance, count: int) -> np.ndarray:
    search, starts = new_search(Subproblem(instance), seed=1), []
    order = np.array(nifsp.solve(instance, "ig_rs", work=200 * instance.jobs, stop_at_bound=False).sequence)
    assign(search.candidate, order, instance.jobs)
    for _ in range(count):
        remove_blocks(search, 4, 1)
        reinsert_blocks(search, 1)
        starts.append(search.candidate.order.copy())
        insertion_search(search, False)
    return np.array(starts)


def nanoseconds(instance: Instance, kernel: str, starts: np.ndarray, single_pass: bool) -> float:
    search = new_search(Subproblem(instance), seed=1, kernel=kernel)
    search.single_pass = single_pass
    descend_from_each(search, starts[:0])
    return cpu_seconds(lambda: descend_from_each(search, starts)) / search.meter.work * 1e9


def compare(scale: Scale, instance: Instance, rounds: int = ROUNDS) -> tuple[float, float, float]:
    """Scalar, vector, and vector in single passes, where no job is skipped as already settled."""
    starts = perturbed_sequences(instance, scale.amount(REINSERTIONS // (2 * instance.jobs)))
    # Scalar CPM costs the same on any sequence, so a part of them is enough.
    few = starts[: 1 + SCALAR_CELLS // (instance.jobs * instance.times.size)]
    samples = [
        (
            nanoseconds(instance, "scalar", few, single_pass=True),
            nanoseconds(instance, "vector", starts, single_pass=False),
            nanoseconds(instance, "vector", starts, single_pass=True),
        )
        for _ in scale.some(range(rounds))
    ]
    scalar, vector, first_pass = map(median, zip(*samples, strict=True))
    return scalar, vector, first_pass


def costs(scale: Scale) -> None:
    print(
        "| n x m | scalar CPM, ns | vector, ns | ratio | first pass alone, ns | ratio |\n" + "|---" * 6 + "|"
    )
    ratios, first_ratios = [], []
    for jobs, machines in scale.sizes(SIZES):
        scalar, vector, first = compare(scale, random_instance(jobs, machines))
        ratios.append(scalar / vector)
        first_ratios.append(scalar / first)
        print(
            f"| {jobs} x {machines} | {scalar:,.0f} | {vector:.0f} | {ratios[-1]:.0f} "
            f"| {first:.0f} | {first_ratios[-1]:.0f} |"
        )
    verdict("Re-insertion, geometric mean", geometric_mean(ratios), 120, at_least=True, unit="x")
    verdict(f"Re-insertion at {jobs} x {machines}", ratios[-1], 300, at_least=True, unit="x")
    print(f"First pass alone, geometric mean: {geometric_mean(first_ratios):.0f}x")


@on_request
def cliffs(scale: Scale) -> None:
    print("| n x m | times up to | lanes | vector, ns | ratio |\n" + "|---" * 5 + "|")
    for jobs, machines, longest in scale.sizes(CLIFFS):
        instance = random_instance(jobs, machines, longest)
        layout = choose_layout(instance)
        scalar, vector, _ = compare(scale, instance, rounds=1 if jobs > 1000 else 3)
        print(
            f"| {jobs} x {machines} | {longest:,} | {layout.width} of int{layout.bits} "
            f"| {vector:,.0f} | {scalar / vector:.0f} |"
        )


PARTS = costs, cliffs

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
