"""The best children of a beam's level. Each worker lists those of its own nodes, and reads all the lists.

A worker's list is a heap with the worst on top, until it is sorted. The workers then deal the children out
in turn, best first, so that each has nodes as good as the others'. Worker k owns the nodes from k * share on.
"""

import numpy as np

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.instructions import keep_rolled, shifted
from nifsp.compiled.struct import Ints, Reals, Struct
from nifsp.compiled.threads import publish, wait_for
from nifsp.search.rng import Generator

NEVER = np.float32(np.inf)
APART = 32  # numbers between what two workers write, so that they share no cache line
NO_CHILD = -1


class Shortlist(Struct):
    worker_count: int
    worker: int
    share: int  # the beam's width for each worker
    generator: Generator  # gives each worker the same numbers
    # Shared. Levels take turns in two tables, since one worker may be a level ahead of another.
    all_ranks: Reals  # [table, worker, place]
    all_children: Ints
    progress: Ints  # [worker]: twice the levels that it has listed, plus 1 if it gave the last one up
    # For this worker alone:
    level: int
    ranks: Reals
    children: Ints
    read: Ints  # [worker]: how many of its children have been dealt


def new_shortlists(generator: Generator, worker_count: int, share: int) -> list[Shortlist]:
    """A shortlist for each worker, for one search. The first draws from `generator`, the rest from copies."""
    shape = 2, worker_count, share + APART
    ranks, children, progress = (
        np.empty(shape, np.float32),
        np.empty(shape, np.int64),
        integers(worker_count * APART),
    )
    return [
        Shortlist(
            worker_count=worker_count,
            worker=worker,
            share=share,
            generator=Generator(state=generator.state) if worker else generator,
            all_ranks=ranks,
            all_children=children,
            progress=progress,
            read=integers(worker_count + APART),
        )
        for worker in range(worker_count)
    ]


@jit(inline=True)
def start_of(shortlist: Shortlist, worker: int) -> int:
    return (shortlist.level % 2 * shortlist.worker_count + worker) * (shortlist.share + APART)


@jit(inline=True)
def open_list(shortlist: Shortlist) -> None:
    """Begin the next level."""
    shortlist.level += 1
    shortlist.ranks = shifted(shortlist.all_ranks, start_of(shortlist, shortlist.worker))
    shortlist.children = shifted(shortlist.all_children, start_of(shortlist, shortlist.worker))
    for place in range(shortlist.share):
        keep_rolled()
        shortlist.ranks[place] = NEVER


@jit(inline=True)
def replace_top(ranks: Reals, children: Ints, size: int, rank: float, child: int) -> None:
    at = 0
    while 2 * at + 1 < size:
        left, right = 2 * at + 1, min(2 * at + 2, size - 1)
        below = right if ranks[right] > ranks[left] else left
        if ranks[below] <= rank:
            break
        ranks[at], children[at], at = ranks[below], children[below], below
    ranks[at], children[at] = rank, child


@jit(inline=True)
def give_up(shortlist: Shortlist) -> None:
    """Abandon this level instead of calling `close_list`, so that nobody waits for this worker."""
    publish(shifted(shortlist.progress, shortlist.worker * APART), 2 * shortlist.level + 1)


@jit
def close_list(shortlist: Shortlist) -> bool:
    """Sort this worker's list, and wait for the others' lists. False if a worker gave up."""
    ranks, children, listed = shortlist.ranks, shortlist.children, 2 * shortlist.level
    for last in range(shortlist.share - 1, 0, -1):
        rank, child = ranks[last], children[last]
        ranks[last], children[last] = ranks[0], children[0]
        replace_top(ranks, children, last, rank, child)
    publish(shifted(shortlist.progress, shortlist.worker * APART), listed)
    complete = True
    for worker in range(shortlist.worker_count):
        complete &= wait_for(shifted(shortlist.progress, worker * APART), listed) != listed + 1
        shortlist.read[worker] = 0
    return complete


@jit(inline=True)
def next_child(shortlist: Shortlist) -> int:
    """The best child, in all workers' lists, that has not been read yet; or NO_CHILD."""
    lowest, owner, place = NEVER, -1, 0
    for worker in range(shortlist.worker_count):
        keep_rolled()
        at = start_of(shortlist, worker) + shortlist.read[worker]
        if shortlist.read[worker] < shortlist.share and shortlist.all_ranks[at] < lowest:
            lowest, owner, place = shortlist.all_ranks[at], worker, at
    if owner < 0:
        return NO_CHILD
    shortlist.read[owner] += 1
    return int(shortlist.all_children[place])
