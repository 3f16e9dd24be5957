"""A branch and bound for the makespan of any shop. It goes depth first, and branches at both ends."""

import numpy as np

from nifsp.arrays import integers
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.cells import as_reals, lanes_below
from nifsp.compiled.instructions import lowest_bit, shifted
from nifsp.compiled.struct import Ints, Reals, Words
from nifsp.kernel.candidate import assign, evaluate
from nifsp.objectives.objective import Form
from nifsp.search.bidirectional import (
    EXACT,
    LANES,
    Bidirectional,
    Stations,
    all_unplaced,
    choose_end,
    compile_searcher,
    grow,
    open_node,
)
from nifsp.search.meter import restart_pace, spend
from nifsp.search.state import Search, adopt_candidate

MOST_JOBS = 1_000
JOB_BITS, JOB_MASK = 16, 0xFFFF
SCOPE = Scope(
    [Form.MAKESPAN], limit=lambda part: part.rest.jobs <= MOST_JOBS and 2 * part.whole.horizon < EXACT
)


class ShopTree(Bidirectional):
    """One worker's search, which resumes at each turn. The path to the current node has a row per depth."""

    until: int  # the count of work at which a turn ends
    depth: int
    is_open: bool  # the node at that depth has its list of children
    nodes: Reals
    end: Ints
    at_front: Ints  # how many jobs are there
    waiting: Ints  # how many children are left; the last of them is the best
    children: Ints  # [depth, child]: its bound, and in the low bits its job
    unplaced: Words  # of the current node
    order: Ints

    @property
    def is_done(self) -> bool:
        return self.depth < 0

    def spare_depth(self) -> int | None:
        return next(iter(self.waiting[: self.depth].nonzero()[0].tolist()), None)

    def hand_over(self, depth: int, other: "ShopTree") -> None:
        self._copy_path(depth, other)
        waiting = self.children[depth, : self.waiting[depth]].copy()
        in_progress = self.children[depth, len(waiting)]  # it stands behind those that wait
        best_first = waiting[::-1]
        given, kept = best_first[0::2][::-1], best_first[1::2][::-1]
        other.children[depth, : len(given)], other.waiting[depth] = given, len(given)
        self.children[depth, : len(kept) + 1], self.waiting[depth] = [*kept, in_progress], len(kept)
        other.depth, other.is_open = depth, True

    def _copy_path(self, depth: int, other: "ShopTree") -> None:
        """Copy the path down to `depth`. No node waits above, so each row has only the child in progress."""
        for name in ("nodes", "end", "at_front"):
            getattr(other, name)[: depth + 1] = getattr(self, name)[: depth + 1]
        other.children[:depth, 0], other.waiting[:depth] = self.children[:depth, 0], 0
        placed = self.children[:depth, 0] & JOB_MASK
        other.order[:], other.unplaced[:] = self.order, all_unplaced(self.jobs)
        np.bitwise_xor.at(other.unplaced, placed // LANES, 1 << placed % LANES)


def new_shop_tree(stations: Stations, at_root: bool = True) -> ShopTree:
    """A tree for `run_searcher` to search in turns. Unless `at_root`, it waits to be handed work."""
    jobs = stations.instance.jobs
    nodes = np.zeros((jobs + 1, 4 * stations.count), np.float32)
    nodes[0] = stations.root.ravel()
    return ShopTree(
        **stations.fields(),
        searcher=compile_searcher(ShopTree, search_tree, stations.instance),
        depth=0 if at_root else -1,
        nodes=nodes,
        children=np.zeros((jobs, jobs), np.int64),
        unplaced=all_unplaced(jobs),
        **{name: integers(jobs + 1) for name in ("end", "at_front", "waiting", "order")},
    )


@jit
def search_tree(search: Search, tree: ShopTree) -> int:
    """Search for one turn. True once no node could beat the best sequence. Each node is a unit of work."""
    jobs, size, meter = tree.jobs, 4 * tree.stations, search.meter
    restart_pace(meter)
    while tree.depth >= 0:
        depth, node = tree.depth, shifted(tree.nodes, size * tree.depth)
        if not tree.is_open:
            if meter.work >= tree.until or not spend(meter, 0):
                return 0
            list_children(tree, node, search.best.value)
        children, waiting = shifted(tree.children, depth * jobs), tree.waiting[depth]
        if waiting == 0 or children[waiting - 1] >> JOB_BITS >= search.best.value:
            tree.depth -= 1
            if depth:
                flip(tree, tree.children[(depth - 1) * jobs + tree.waiting[depth - 1]] & JOB_MASK)
            continue

        job, end, at_front = children[waiting - 1] & JOB_MASK, tree.end[depth], tree.at_front[depth]
        tree.waiting[depth], tree.at_front[depth + 1] = waiting - 1, at_front + 1 - end
        tree.order[jobs - 1 - (depth - at_front) if end else at_front] = job
        if depth + 1 == jobs:  # its bound is its makespan
            assign(search.candidate, tree.order, jobs)
            evaluate(search.candidate)
            adopt_candidate(search)
        else:
            grow(tree, node, end, job, shifted(node, size))
            flip(tree, job)
            tree.depth, tree.is_open = depth + 1, False
    return 1


@jit(inline=True)
def flip(tree: ShopTree, job: int) -> None:
    tree.unplaced[job // LANES] ^= 1 << job % LANES


@jit(inline=True)
def list_children(tree: ShopTree, node: Reals, best: int) -> None:
    """List the node's children that could beat `best`, by falling bound."""
    vectors, count = (tree.jobs + LANES - 1) // LANES, 0
    children = shifted(tree.children, tree.depth * tree.jobs)
    open_node(tree, node)
    end = choose_end(tree, node, tree.unplaced, vectors, best)
    for vector in range(vectors):
        live = lanes_below(tree.bounds[2 * vector + end], best) & tree.unplaced[vector]
        while live:
            lane = lowest_bit(live)
            live &= live - 1
            bound = int(as_reals(tree.bounds)[(2 * vector + end) * LANES + lane])
            child, at = bound << JOB_BITS | vector * LANES + lane, count
            while at and children[at - 1] < child:
                children[at], at = children[at - 1], at - 1
            children[at], count = child, count + 1
    tree.end[tree.depth], tree.waiting[tree.depth], tree.is_open = end, count, True
