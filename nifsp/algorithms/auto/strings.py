"""A step of `auto`'s iterated greedy that changes a sequence in few places, and searches only there.

It removes a string of consecutive jobs, as Christiaens and Vanden Berghe (2020) do in vehicle routing.
"""

from nifsp.compiled import jit
from nifsp.kernel.candidate import move_to_best_position
from nifsp.search.acceptance import judge
from nifsp.search.meter import spend
from nifsp.search.rebuild import reinsert_blocks, remove_block
from nifsp.search.rng import below, shuffle
from nifsp.search.state import Search, restore

REACH = 3  # jobs on each side of a change
NO_JOB = -1


@jit
def string_step(search: Search, size: int, temperature: float, as_block: bool) -> None:
    """Take a string out, and put it back as a block or job by job. A quarter of the strings lie at an end."""
    candidate, generator = search.candidate, search.generator
    restore(candidate, search.current)
    queue_changes(search)  # notes each job's predecessor
    size = min(size, candidate.length - 1)
    last_start = candidate.length - size
    start = below(generator, last_start + 1) if below(generator, 4) else last_start * below(generator, 2)
    remove_block(search, start, size)
    if as_block:
        search_near_changes(search)  # or else the block's best position would mostly be its old one
    else:
        shuffle(generator, search.removed, size)
    reinsert_blocks(search, size if as_block else 1)
    search_near_changes(search)
    judge(search, temperature)


@jit
def search_near_changes(search: Search) -> None:
    """An insertion search whose passes take only the jobs near what the last pass changed."""
    candidate = search.candidate
    while queue_changes(search):
        shuffle(search.generator, candidate.queue, candidate.queued)
        for turn in range(candidate.queued):
            if not spend(search.meter, 0):
                return
            candidate.turn = turn
            move_to_best_position(candidate, candidate.position[candidate.queue[turn]], 1)


@jit
def queue_changes(search: Search) -> int:
    """Queue the jobs around each one that has another predecessor than at the last call. Returns how many."""
    candidate, predecessor = search.candidate, search.spare
    queued, queued_to, before = 0, 0, NO_JOB
    for at in range(candidate.length):
        job = candidate.order[at]
        if predecessor[job] != before:
            predecessor[job] = before
            queued_to = max(queued_to, at - REACH)
            while queued_to < min(candidate.length, at + REACH):
                candidate.queue[queued] = candidate.order[queued_to]
                queued, queued_to = queued + 1, queued_to + 1
        before = job
    candidate.queued, candidate.turn = queued, 0
    return queued
