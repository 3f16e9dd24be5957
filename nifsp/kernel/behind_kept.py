"""Puts a search's jobs behind the kept ones, and asks another kernel about the whole sequence."""

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.struct import Ints, StructType
from nifsp.kernel.candidate import Candidate, assign, candidate_fields, evaluate, move_to_best_position
from nifsp.problem.subproblem import Subproblem


class BehindKept(Candidate):
    whole: Candidate
    joined: Ints  # the kept jobs, and then room for `order`


def candidate_around(whole: Candidate, subproblem: Subproblem) -> BehindKept:
    """A candidate for the jobs that are not kept. `whole` is an empty candidate for `subproblem.whole`."""
    whole.kept = subproblem.kept.size
    shared = candidate_fields(subproblem.rest, StructType(BehindKept), value, best_position)
    shared.update(quick_to_build=whole.quick_to_build, queue=whole.queue)
    return BehindKept(**shared, whole=whole, joined=subproblem.behind_kept(integers(subproblem.rest.jobs)))


@jit(inline=True)
def join(candidate: BehindKept) -> None:
    kept = candidate.whole.kept
    for at in range(candidate.length):
        candidate.joined[kept + at] = candidate.order[at]
    assign(candidate.whole, candidate.joined, kept + candidate.length)


@jit
def value(candidate: BehindKept) -> int:
    join(candidate)
    return evaluate(candidate.whole)


@jit
def best_position(candidate: BehindKept, start: int, size: int) -> int:
    whole = candidate.whole
    join(candidate)
    whole.queued, whole.turn = candidate.queued, candidate.turn
    move_to_best_position(whole, whole.kept + start, size)
    candidate.value = whole.value
    return whole.position[candidate.order[start]] - whole.kept
