"""A beam search that builds sequences from both ends inwards, where the makespan is decided.

A node is a partial sequence, described as in `nifsp.bounds.delays`: the sum of its delays, and a slack
for each machine pair and end. It ranks by that sum, plus a penalty for every slack that runs short. Ranks
only guide, so they are float32 in units of the mean time, whatever the scale; the kernel prices the outcome.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole
from nifsp.beam.shortlist import (
    NEVER,
    NO_CHILD,
    Shortlist,
    close_list,
    give_up,
    new_shortlists,
    next_child,
    open_list,
    replace_top,
)
from nifsp.bounds.delays import Pairs
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.instructions import keep_rolled
from nifsp.kernel.candidate import assign, evaluate
from nifsp.objectives.objective import Form
from nifsp.search.meter import restart_pace, spend
from nifsp.search.rng import Generator, random_bits, uniform
from nifsp.search.state import Search

Reals = NDArray[np.float32]

FREE = -1
CAUTION = 0.6, 0.9  # the penalty for no slack at all is drawn from this range
MEMORY = 100_000_000  # bytes for the nodes of one search
VECTOR = 16  # jobs are padded to a multiple of this, so that no loop over them has a scalar tail
ZERO, ONE = np.float32(0), np.float32(1)
SCOPE = Scope([Form.MAKESPAN], "no-idle")


class Level(NamedTuple):
    """Nodes with equally many jobs fixed."""

    slack: Reals  # [node, end, pair]
    delays: Reals
    position: NDArray[np.int16]  # [node, job], or FREE
    at_front: Whole  # how many jobs are fixed there
    signature: Whole  # a hash of which jobs are at which end
    end: Whole  # where its children fix a job


class Beam(NamedTuple):
    """One worker's view of a beam search. The workers share the first three fields."""

    times: Reals  # [pair, end, job]
    root_slack: Reals
    levels: tuple[Level, Level]
    keys: Whole  # [end, job], for signatures
    seen: Whole  # signatures, by their low bits
    ranks: Reals  # [job], of one node's children
    shortlist: Shortlist


def fitting_share(pairs: Pairs, share: int, worker_count: int) -> int:
    """The number of nodes for each worker: `share`, or as many as fit the memory."""
    count, _, jobs = pairs.times.shape
    return max(1, min(share, MEMORY // (worker_count * (16 * count + 4 * -(-jobs // VECTOR) * VECTOR + 120))))


def new_beams(pairs: Pairs, share: int, generator: Generator, worker_count: int = 1) -> list[Beam]:
    """A beam of `share` nodes for each worker. The beams serve one search."""
    count, _, jobs = pairs.times.shape
    padded, width = -(-jobs // VECTOR) * VECTOR, worker_count * share
    times = np.zeros((count, 2, padded), np.float32)
    np.multiply(pairs.times, np.float32(1 / pairs.mean), out=times[:, :, :jobs], dtype=np.float32)
    first, second = (
        Level(
            np.empty((width, 2, count), np.float32),
            np.empty(width, np.float32),
            np.empty((width, padded), np.int16),
            *np.empty((3, width), np.int64),
        )
        for _ in range(2)
    )
    root_slack = (pairs.slack / pairs.mean).astype(np.float32, order="C")
    return [
        Beam(
            times=times,
            root_slack=root_slack,
            levels=(first, second),
            keys=np.empty((2, jobs), np.int64),
            seen=np.zeros(2 << width.bit_length(), np.int64),
            ranks=np.empty(padded, np.float32),
            shortlist=shortlist,
        )
        for shortlist in new_shortlists(generator, worker_count, share)
    ]


@jit
def beam_search(search: Search, beam: Beam) -> bool:
    """Make this worker's best sequence the candidate, if it has one. Each node is a unit of work."""
    jobs, (parents, children), shortlist = search.candidate.jobs, beam.levels, beam.shortlist
    first, count = shortlist.worker * shortlist.share, int(shortlist.worker == 0)
    caution = np.float32(CAUTION[0] + (CAUTION[1] - CAUTION[0]) * uniform(shortlist.generator))
    for end in range(2):
        for job in range(jobs):
            keep_rolled()
            beam.keys[end, job] = random_bits(shortlist.generator)
    if count:
        plant_root(beam, parents, jobs)
    restart_pace(search.meter)
    for depth in range(jobs):
        open_list(shortlist)
        listed, chosen = shortlist.ranks, shortlist.children
        for node in range(first, first + count):
            if not spend(search.meter, 0):
                give_up(shortlist)
                return False
            rank_children(beam, parents, node, caution)
            for job in range(jobs):
                if beam.ranks[job] < listed[0]:
                    replace_top(listed, chosen, shortlist.share, beam.ranks[job], node * jobs + job)
        if not close_list(shortlist):
            return False
        count = build_children(beam, parents, children, depth, jobs)
        parents, children = children, parents
    if count == 0:
        return False

    best = first
    for node in range(first, first + count):
        keep_rolled()
        if parents.delays[node] < parents.delays[best]:
            best = node
    for job in range(jobs):
        keep_rolled()
        search.spare[parents.position[best, job]] = job
    assign(search.candidate, search.spare, jobs)
    evaluate(search.candidate)
    return True


@jit(inline=True)
def plant_root(beam: Beam, level: Level, jobs: int) -> None:
    level.delays[0] = level.at_front[0] = level.signature[0] = 0
    for end in range(2):
        for pair in range(len(beam.times)):
            keep_rolled()
            level.slack[0, end, pair] = beam.root_slack[end, pair]
    for job in range(jobs):
        keep_rolled()
        level.position[0, job] = FREE


@jit(inline=True)
def rank_children(beam: Beam, level: Level, node: int, caution: np.float32) -> None:
    """Rank each job at the end that is shorter of slack. Each slack costs caution / (1 + slack)."""
    slack, ranks, position, balance = level.slack[node], beam.ranks, level.position[node], ZERO
    for pair in range(len(beam.times)):
        balance += (slack[0, pair] - slack[1, pair]) / ((ONE + slack[0, pair]) * (ONE + slack[1, pair]))
    end = level.end[node] = int(balance > 0)
    delays = level.delays[node]
    for job in range(len(ranks)):
        ranks[job] = delays if position[job] == FREE else NEVER
    for pair in range(len(beam.times)):
        near, far = slack[end, pair], ONE + slack[1 - end, pair]
        taken, given = beam.times[pair, end], beam.times[pair, 1 - end]
        for job in range(len(ranks)):
            excess = taken[job] - near
            rise = max(excess, ZERO)
            here, there = ONE + rise - excess + given[job], far + rise
            ranks[job] += rise + caution * (here + there) / (here * there)


@jit(inline=True)
def build_children(beam: Beam, parents: Level, children: Level, depth: int, jobs: int) -> int:
    """Build this worker's share of the shortlisted children, and return how many it got.

    Of children with the same jobs at each end, only the best is built.
    """
    shortlist, count, turn, any_dealt = beam.shortlist, 0, -1, False
    while True:
        chosen = next_child(shortlist)
        if chosen == NO_CHILD:
            return count
        node, job = chosen // jobs, chosen % jobs
        end, at_front = parents.end[node], parents.at_front[node]
        signature = parents.signature[node] ^ beam.keys[end, job]
        bucket = signature & (len(beam.seen) - 1)
        if beam.seen[bucket] == signature and any_dealt and depth + 1 < jobs:
            continue
        beam.seen[bucket], any_dealt = signature, True
        turn = turn + 1 if turn + 1 < shortlist.worker_count else 0
        if turn != shortlist.worker:
            continue

        child = turn * shortlist.share + count
        before, after, delays = parents.slack[node], children.slack[child], parents.delays[node]
        for pair in range(len(beam.times)):
            excess = beam.times[pair, end, job] - before[end, pair]
            rise = max(excess, ZERO)
            after[end, pair] = rise - excess + beam.times[pair, 1 - end, job]
            after[1 - end, pair] = before[1 - end, pair] + rise
            delays += rise
        inherited, position = parents.position[node], children.position[child]
        for other in range(jobs):
            position[other] = inherited[other]
        position[job] = jobs - 1 - (depth - at_front) if end else at_front
        children.delays[child], children.at_front[child] = delays, at_front + 1 - end
        children.signature[child] = signature
        count += 1
