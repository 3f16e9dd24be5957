"""Descents that take each job out and put it back at its best position."""

from nifsp.compiled import jit
from nifsp.compiled.struct import Ints
from nifsp.kernel.candidate import move_to_best_position
from nifsp.search.meter import spend
from nifsp.search.rng import shuffle
from nifsp.search.state import Search


@jit
def insertion_search(search: Search, shuffled: bool) -> None:
    """Passes over all jobs, in their order at the start of the pass, until one changes nothing."""
    candidate, meter, queue = search.candidate, search.meter, search.candidate.queue
    absent_jobs, improved = candidate.jobs - candidate.length, True
    candidate.queued = candidate.length
    while improved:
        improved = False
        for at in range(candidate.length):
            queue[at] = candidate.order[at]
        if shuffled:
            shuffle(search.generator, queue, candidate.length)
        for at in range(candidate.length):
            if not spend(meter, absent_jobs):
                return
            candidate.turn = at
            improved |= move_to_best_position(candidate, candidate.position[queue[at]], 1)
        if search.single_pass:
            return


@jit
def referenced_insertion_search(search: Search, reference: Ints) -> None:
    """RIS (Algorithm 3): jobs in the cyclic order of `reference`, until all of them fail in a row."""
    candidate, meter = search.candidate, search.meter
    absent_jobs, at, failures = candidate.jobs - candidate.length, 0, 0
    candidate.queued = candidate.length
    for turn in range(candidate.length):
        candidate.queue[turn] = reference[turn]
    while failures < candidate.length and spend(meter, absent_jobs):
        candidate.turn = at
        improved = move_to_best_position(candidate, candidate.position[reference[at]], 1)
        failures = 0 if improved else failures + 1
        at = at + 1 if at + 1 < candidate.length else 0
