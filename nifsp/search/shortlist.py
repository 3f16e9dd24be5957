"""The best children of a beam's level. Each member of a crew lists those of its own nodes, and all read all.

A member's list is a heap with the worst on top, until it is sorted. The members then deal the children out
in turn, best first, so that each has nodes as good as the others'. Member k owns the nodes from k * share on.
"""

import numpy as np

from nifsp.compiled import jit
from nifsp.compiled.crew import publish, wait_for
from nifsp.compiled.instructions import shifted
from nifsp.compiled.struct import Ints, Reals, Struct
from nifsp.kernel.candidate import integers
from nifsp.search.chance import Generator

NEVER = np.float32(np.inf)
APART = 32  # numbers between what two members write, so that they share no cache line
NO_CHILD = -1


class Shortlist(Struct):
    members: int
    member: int
    share: int  # the beam's width for each member
    generator: Generator  # gives each member the same numbers
    # Shared. Levels take turns in two tables, since one member may be a level ahead of another.
    all_ranks: Reals  # [table, member, place]
    all_children: Ints
    progress: Ints  # [member]: twice the levels that it has listed, plus 1 if it gave the last one up
    # This member's:
    level: int
    ranks: Reals
    children: Ints
    read: Ints  # [member]: how many of its children have been dealt


def new_shortlists(generator: Generator, members: int, share: int) -> list[Shortlist]:
    """One for each member, for one search. The first draws from `generator`, and the others from copies."""
    shape = 2, members, share + APART
    ranks, children, progress = (
        np.empty(shape, np.float32),
        np.empty(shape, np.int64),
        integers(members * APART),
    )
    return [
        Shortlist(
            members=members,
            member=member,
            share=share,
            generator=Generator(state=generator.state) if member else generator,
            all_ranks=ranks,
            all_children=children,
            progress=progress,
            read=integers(members + APART),
        )
        for member in range(members)
    ]


@jit(inline=True)
def start_of(shortlist: Shortlist, member: int) -> int:
    return (shortlist.level % 2 * shortlist.members + member) * (shortlist.share + APART)


@jit(inline=True)
def open_list(shortlist: Shortlist) -> None:
    """Begin the next level."""
    shortlist.level += 1
    shortlist.ranks = shifted(shortlist.all_ranks, start_of(shortlist, shortlist.member))
    shortlist.children = shifted(shortlist.all_children, start_of(shortlist, shortlist.member))
    for place in range(shortlist.share):
        shortlist.ranks[place] = NEVER


@jit(inline=True)
def replace_top(ranks: Reals, children: Ints, size: int, rank: float, child: int) -> None:
    slot = 0
    while 2 * slot + 1 < size:
        left, right = 2 * slot + 1, min(2 * slot + 2, size - 1)
        below = right if ranks[right] > ranks[left] else left
        if ranks[below] <= rank:
            break
        ranks[slot], children[slot], slot = ranks[below], children[below], below
    ranks[slot], children[slot] = rank, child


@jit(inline=True)
def give_up(shortlist: Shortlist) -> None:
    """In place of `close_list`, so that nobody waits for this member."""
    publish(shifted(shortlist.progress, shortlist.member * APART), 2 * shortlist.level + 1)


@jit
def close_list(shortlist: Shortlist) -> bool:
    """Sort it, and wait for the others' lists. False if one of them gave up."""
    ranks, children, listed = shortlist.ranks, shortlist.children, 2 * shortlist.level
    for last in range(shortlist.share - 1, 0, -1):
        rank, child = ranks[last], children[last]
        ranks[last], children[last] = ranks[0], children[0]
        replace_top(ranks, children, last, rank, child)
    publish(shifted(shortlist.progress, shortlist.member * APART), listed)
    complete = True
    for member in range(shortlist.members):
        complete &= wait_for(shifted(shortlist.progress, member * APART), listed) != listed + 1
        shortlist.read[member] = 0
    return complete


@jit(inline=True)
def next_child(shortlist: Shortlist) -> int:
    """The best of all members' that has not been read yet, or NO_CHILD."""
    lowest, owner, place = NEVER, -1, 0
    for member in range(shortlist.members):
        at = start_of(shortlist, member) + shortlist.read[member]
        if shortlist.read[member] < shortlist.share and shortlist.all_ranks[at] < lowest:
            lowest, owner, place = shortlist.all_ranks[at], member, at
    if owner < 0:
        return NO_CHILD
    shortlist.read[owner] += 1
    return int(shortlist.all_children[place])
