"""Destruction and reconstruction."""

from nifsp.compiled import jit
from nifsp.kernel.candidate import append, evaluate, move_to_best_position, take_out
from nifsp.search.meter import spend
from nifsp.search.rng import below
from nifsp.search.state import Search


@jit
def remove_blocks(search: Search, count: int, size: int) -> None:
    """Draw blocks of consecutive jobs, one after another, from what remains. One job always stays."""
    candidate = search.candidate
    for _ in range(count):
        size = min(size, candidate.length - 1)
        if size == 0:
            return
        remove_block(search, below(search.generator, candidate.length - size + 1), size)


@jit(inline=True)
def remove_block(search: Search, start: int, size: int) -> None:
    for at in range(start, start + size):
        search.removed[search.removed_count] = search.candidate.order[at]
        search.removed_count += 1
    take_out(search.candidate, start, size)


@jit
def reinsert_blocks(search: Search, size: int) -> None:
    """Put the removed blocks back in the order of their removal, each whole at its best position."""
    for first in range(0, search.removed_count, size):
        end = min(first + size, search.removed_count)
        for at in range(first, end):
            append(search.candidate, search.removed[at])
        place_last(search, end - first)
    search.removed_count = 0


@jit
def place_last(search: Search, size: int) -> None:
    """Move the block just appended to its best position. Past the budget too, unless that would take long."""
    candidate = search.candidate
    if spend(search.meter, candidate.jobs - candidate.length) or (
        candidate.quick_to_build and not search.meter.interrupted
    ):
        move_to_best_position(candidate, candidate.length - size, size)
    elif candidate.length == candidate.jobs:
        evaluate(candidate)
