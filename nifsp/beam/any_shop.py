"""A beam search for any shop, after Libralesso et al. (2022). A `Guide` ranks its nodes.

For the makespan a node grows at the end that has fewer children left to try. For a sum it grows at the front.
"""

import numpy as np

from nifsp.arrays import integers
from nifsp.beam.credits import job_credits
from nifsp.beam.guide import Guide, far_terms, makespan_ranks, set_level, sum_ranks
from nifsp.beam.setups import WithSetups, copy_setups, fits_table, set_up, setup_fields
from nifsp.beam.shortlist import (
    APART,
    NO_CHILD,
    Shortlist,
    close_list,
    give_up,
    new_shortlists,
    next_child,
    open_list,
    replace_top,
)
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.calls import call
from nifsp.compiled.cells import as_reals, filled, lanes_below
from nifsp.compiled.instructions import keep_rolled, lowest_bit, shifted
from nifsp.compiled.lanes import aligned_rows
from nifsp.compiled.struct import Floats, Ints, Reals, Rows, Words
from nifsp.kernel.candidate import assign, evaluate
from nifsp.objectives.objective import Form
from nifsp.problem.subproblem import Subproblem
from nifsp.search.bidirectional import (
    BACK,
    FRONT,
    LANES,
    REALS,
    Stations,
    add_job,
    all_unplaced,
    choose_end,
    compile_searcher,
    copy_column,
    copy_node,
    open_node,
    price_vector,
)
from nifsp.search.meter import UNLIMITED, restart_pace, spend
from nifsp.search.rng import Generator, random_bits
from nifsp.search.state import Search

MEMORY = 300_000_000  # bytes for one search


def can_rank(subproblem: Subproblem) -> bool:
    """Whether a beam can rank this problem's nodes. Setups need the makespan, and a table that fits.

    For a sum with no-idle machines or unequal weights, a beam from the front cannot tell what a job costs.
    """
    rest = subproblem.rest
    if subproblem.whole.setup_table:
        return rest.objective_rule.is_makespan and fits_table(subproblem.whole)
    return rest.objective_rule.is_makespan or not (rest.no_idle or np.ptp(rest.job_data.weight))


SCOPE = Scope([Form.MAKESPAN, Form.SUM], fields=("due_dates", "weights", "setups"), limit=can_rank)


class ShopBeam(WithSetups):
    """One worker's view of a beam search. Two levels take turns in the shared tables of nodes.

    A *move* is the number 2 * job + end, for a job and the end that it goes to.
    """

    width: int
    shortlist: Shortlist
    # For each column that some node has not placed yet:
    columns: int
    drops_columns: bool
    job_in: Ints
    due: Rows
    credit: Rows
    # For each node:
    nodes: Reals
    cost: Floats  # of its jobs so far: the sum of their completions or, for the makespan, minus their credits
    unplaced: Words  # [node, vector]: a bit for each column
    signature: Ints  # a hash of its moves, whatever their order
    # For each level and node:
    parents: Words
    moves: Words
    keys: Ints  # [move], for signatures
    seen: Ints  # signatures, by their low bits
    ranks: Rows  # of one vector
    unplaced_anywhere: Words  # [level, worker, vector]: in any of its nodes


def new_shop_beams(
    stations: Stations, share: int, guide: Guide, generator: Generator, worker_count: int = 1
) -> list[ShopBeam]:
    """A beam for each worker, of `share` nodes or as many as fit the memory. They serve one search."""
    instance, at_root = stations.instance, all_unplaced(stations.instance.jobs)
    jobs, vectors = instance.jobs, len(at_root)
    share = max(1, min(share, MEMORY // (worker_count * (32 * stations.count + 8 * vectors + 8 * jobs + 80))))
    width = worker_count * share
    nodes = np.empty((2 * width, 4 * stations.count), np.float32)
    unplaced = np.empty((2 * width, vectors), np.int32)
    nodes[0], unplaced[0] = stations.root.ravel(), at_root
    shared = guide._asdict() | {
        "searcher": compile_searcher(ShopBeam, search_levels, instance),
        "two_ended": instance.objective_rule.is_makespan,
        "mean_time": max(1.0, instance.times.mean()),
        "width": width,
        "columns": jobs,
        "nodes": nodes,
        "cost": np.zeros(2 * width),
        "unplaced": unplaced,
        "signature": integers(2 * width),
        "parents": np.empty((jobs, width), np.int32),
        "moves": np.empty((jobs, width), np.int32),
        "unplaced_anywhere": np.zeros((2, worker_count, vectors + APART), np.int32),
    }
    table = stations.whole.setup_table
    # A column of setups is long, so only a wide beam gains by dropping it.
    shared["drops_columns"] = not table or share * jobs > 64 * table.families
    setups = setup_fields(stations, 2 * width, worker_count) if table else [{}] * worker_count
    beams = [
        ShopBeam(
            **stations.fields(),
            **shared | setups[shortlist.worker],
            shortlist=shortlist,
            idle_weights=np.zeros(stations.count, np.float32),
            job_in=np.arange(jobs),
            due=aligned_rows(vectors, REALS),
            credit=aligned_rows(vectors, REALS),
            keys=integers(2 * jobs),
            seen=integers(4 * width),
            ranks=aligned_rows(1, REALS),
        )
        for shortlist in new_shortlists(generator, worker_count, share)
    ]
    for beam in beams:
        beam.due.ravel()[:jobs] = instance.job_data.due.clip(0, int(instance.horizon + stations.root.max()))
        beam.credit.ravel()[:jobs] = job_credits(stations, guide)
    return beams


@jit(inline=True)
def node_at(beam: ShopBeam, node: int) -> Reals:
    return shifted(beam.nodes, 4 * beam.stations * node)


@jit(inline=True)
def unplaced_of(beam: ShopBeam, node: int) -> Words:
    return shifted(beam.unplaced, (beam.jobs + LANES - 1) // LANES * node)


@jit(inline=True)
def unplaced_by(beam: ShopBeam, worker: int) -> Words:
    """A bit for each column that some node of this worker has not placed, at the current level."""
    row = beam.shortlist.level % 2 * beam.shortlist.worker_count + worker
    return shifted(beam.unplaced_anywhere, ((beam.jobs + LANES - 1) // LANES + APART) * row)


@jit
def search_levels(search: Search, beam: ShopBeam) -> int:
    """Make this worker's best sequence the candidate, if it has one. Each node is a unit of work."""
    shortlist, level, least_cost = beam.shortlist, 0, 0.0
    first, count = shortlist.worker * shortlist.share, int(shortlist.worker == 0)
    for move in range(2 * beam.jobs):
        keep_rolled()
        beam.keys[move] = random_bits(shortlist.generator)
    restart_pace(search.meter)
    for depth in range(beam.jobs):
        set_level(beam, depth)
        open_list(shortlist)
        for node in range(level + first, level + first + count):
            if not spend(search.meter, 0):
                give_up(shortlist)
                return 0
            rank_children(beam, node, depth, beam.cost[node] - least_cost, search.best.value)
        note_unplaced_jobs(beam, level + first, count)
        if not close_list(shortlist):
            return 0
        least_cost, level = beam.cost[level], beam.width - level  # subtracted to keep the ranks small
        count = build_children(beam, level, depth)
        if beam.drops_columns:
            drop_placed_jobs(beam, level + first, count)
    if count == 0:  # too few nodes for all workers, or every rank overflowed
        return 0
    best, lowest = first, UNLIMITED
    for node in range(
        first, first + count if beam.has_setups else first
    ):  # no rank has the setup between the ends
        if take_sequence(search, beam, node) < lowest:
            best, lowest = node, search.candidate.value
    take_sequence(search, beam, best)
    return 1


@jit
def take_sequence(search: Search, beam: ShopBeam, node: int) -> int:
    trace_back(beam, node, search.removed, search.spare)
    assign(search.candidate, search.spare, beam.jobs)
    return evaluate(search.candidate)


@jit(inline=True)
def trace_back(beam: ShopBeam, node: int, moves: Ints, order: Ints) -> None:
    """Fill `order` with the sequence of a node of the last level, by following its parents."""
    front, back = 0, beam.jobs
    for depth in range(beam.jobs - 1, -1, -1):
        keep_rolled()
        moves[depth], node = beam.moves[depth * beam.width + node], beam.parents[depth * beam.width + node]
    for depth in range(beam.jobs):
        keep_rolled()
        job, end = moves[depth] >> 1, moves[depth] & 1
        back -= end
        order[back if end else front] = job
        front += 1 - end


@jit(inline=True)
def rank_children(beam: ShopBeam, node: int, depth: int, cost: float, best: int) -> None:
    state, unplaced, vectors = (
        node_at(beam, node),
        unplaced_of(beam, node),
        (beam.columns + LANES - 1) // LANES,
    )
    open_node(beam, state)
    end, far, listed = FRONT, (0.0, 0.0), beam.shortlist.ranks
    if beam.has_setups:
        end, beam.parent, beam.parent_unplaced = BACK if depth < beam.back_jobs else FRONT, state, unplaced
        call(beam.ranker, (beam, node, end, vectors))
    elif beam.two_ended:
        end = depth % 2 if beam.alternate else choose_end(beam, state, unplaced, vectors, best)
        far = far_terms(beam, state, 1 - end)
    for vector in range(vectors):
        if not unplaced[vector]:
            continue
        if beam.has_setups:
            beam.ranks[0] = beam.bounds[vector] + filled(beam.ranks, cost)
        else:
            bound = price_vector(beam, state, end, vector)
            if beam.two_ended:
                beam.ranks[0] = makespan_ranks(beam, state, end, vector, bound, far)
                beam.ranks[0] += filled(beam.ranks, cost) - beam.credit[vector]
            else:
                beam.ranks[0] = sum_ranks(beam, state, vector, beam.due[vector]) + filled(beam.ranks, cost)
        hopeful = lanes_below(beam.ranks[0], listed[0]) & unplaced[vector]
        while hopeful:
            lane = lowest_bit(hopeful)
            hopeful &= hopeful - 1
            rank = as_reals(beam.ranks)[lane]
            if rank < listed[0]:
                child = node << 32 | (vector * LANES + lane) << 1 | end
                replace_top(listed, beam.shortlist.children, beam.shortlist.share, rank, child)


@jit(inline=True)
def build_children(beam: ShopBeam, level: int, depth: int) -> int:
    """Build this worker's share of the shortlisted children, and return how many it got.

    Of children with the same jobs at each end and the same last move, only the best is built.
    """
    shortlist, vectors = beam.shortlist, (beam.columns + LANES - 1) // LANES
    count, turn, any_dealt = 0, -1, False
    while True:
        chosen = next_child(shortlist)
        if chosen == NO_CHILD:
            return count
        parent, column, end = chosen >> 32, (chosen & 0xFFFFFFFF) >> 1, chosen & 1
        move = 2 * beam.job_in[column] + end
        signature = beam.signature[parent] ^ beam.keys[move]
        mark = signature + 2 * beam.keys[move]
        if beam.has_setups:  # the other end's last move counts too
            mark += beam.keys[0] * beam.innermost[2 * parent + 1 - end]
        bucket = (mark & 0xFFFFFFFF) * 4 * beam.width >> 32
        if beam.seen[bucket] == mark and any_dealt:
            continue
        beam.seen[bucket], any_dealt = mark, True
        turn = turn + 1 if turn + 1 < shortlist.worker_count else 0
        if turn != shortlist.worker:
            continue

        place = turn * shortlist.share + count
        child = level + place
        beam.signature[child], state = signature, node_at(beam, child)
        copy_node(beam, node_at(beam, parent), state)
        credit = as_reals(beam.credit)[column]
        if beam.has_setups:
            credit = set_up(beam, parent, child, end, column, move >> 1, state)
            credit *= beam.by_job or is_last_of_its_family(beam, parent, column)
        add_job(beam, end, move >> 1, state)
        completion = max(state[beam.stations - 1], as_reals(beam.due)[column])
        beam.cost[child] = beam.cost[parent] + (-credit if beam.two_ended else completion)
        inherited, unplaced = unplaced_of(beam, parent), unplaced_of(beam, child)
        for vector in range(vectors):
            keep_rolled()
            unplaced[vector] = inherited[vector]
        unplaced[column // LANES] ^= 1 << column % LANES
        beam.parents[depth * beam.width + place] = parent - (beam.width - level)
        beam.moves[depth * beam.width + place] = move
        count += 1


@jit(inline=True)
def is_last_of_its_family(beam: ShopBeam, node: int, column: int) -> bool:
    family = beam.family[beam.job_in[column]]
    for vector in range((beam.columns + LANES - 1) // LANES):
        unplaced = int(unplaced_of(beam, node)[vector])
        while unplaced:
            other = vector * LANES + lowest_bit(unplaced)
            unplaced &= unplaced - 1
            if other != column and beam.family[beam.job_in[other]] == family:
                return False
    return True


@jit(inline=True)
def note_unplaced_jobs(beam: ShopBeam, first: int, count: int) -> None:
    vectors, anywhere = (beam.columns + LANES - 1) // LANES, unplaced_by(beam, beam.shortlist.worker)
    for vector in range(vectors):
        keep_rolled()
        anywhere[vector] = 0
    for node in range(first, first + count):
        for vector in range(vectors):
            keep_rolled()
            anywhere[vector] |= unplaced_of(beam, node)[vector]


@jit(inline=True)
def drop_placed_jobs(beam: ShopBeam, first: int, count: int) -> None:
    """A job that every parent had placed gives its column to the last job. That halves a search's work."""
    for column in range(beam.columns - 1, -1, -1):
        anywhere = 0
        for worker in range(beam.shortlist.worker_count):
            keep_rolled()
            anywhere |= unplaced_by(beam, worker)[column // LANES]
        if anywhere >> column % LANES & 1:
            continue
        last = beam.columns = beam.columns - 1
        copy_column(beam.vectors, 2 * beam.stations, last, column)
        if beam.has_setups:
            copy_setups(beam, last, column)
        beam.job_in[column], as_reals(beam.due)[column] = beam.job_in[last], as_reals(beam.due)[last]
        as_reals(beam.credit)[column] = as_reals(beam.credit)[last]
        for node in range(first, first + count):
            keep_rolled()
            unplaced = unplaced_of(beam, node)
            bit = unplaced[last // LANES] >> last % LANES & 1
            unplaced[last // LANES] ^= bit << last % LANES
            unplaced[column // LANES] |= bit << column % LANES
