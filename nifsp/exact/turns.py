"""Gives a share of the workers' work to a branch and bound. Each visit to a node is a unit of work."""

import numpy as np

from nifsp.exact.any_shop import new_shop_tree
from nifsp.exact.no_idle.proof import Proof
from nifsp.exact.shared_tree import SharedTree
from nifsp.search.bidirectional import Stations, run_searcher
from nifsp.search.meter import read_clock, restart_pace, spend
from nifsp.search.steps import price
from nifsp.search.workers import Workers

SHORTEST_SLICE, LONGEST_SLICE = 1_000_000, 30_000_000  # times read by a tree of the line: 0.3 and 10 ms


def prove(workers: Workers, proof: Proof, work: int) -> None:
    """Try to beat the best no-idle makespan, or to show that nothing can. `work` is for each worker."""
    first, meters = workers.first, [search.meter for search in workers.searches]
    until = first.meter.work + work
    if first.best.value < proof.makespan:
        proof.offer(first.best.order)
    restart_pace(first.meter)
    while first.meter.work < until and not proof.complete and all(spend(meter, 0) for meter in meters):
        # One worker's proof depends on its visits alone, so the clock may decide how they are sliced.
        in_slice = first.meter.work_at_next_reading - first.meter.work if workers.size == 1 else proof.slice
        allowed = min(until - first.meter.work, *(meter.work_limit - meter.work for meter in meters))
        made = proof.advance(1 + max(0, min(allowed, in_slice)))
        for meter in meters:
            meter.work += made - 1
        read_clock(first.meter)

    if proof.makespan < first.best.value:
        price(first, np.array(proof.sequence), first.candidate.jobs)
        first.current.order[:], first.current.value = first.best.order, first.best.value
        workers.share_best()
    workers.raise_lower_bound(proof.lower_bound)


class ShopProof:
    """Does what `prove` does, for the makespan of the shops other than no-idle."""

    def __init__(self, workers: Workers, stations: Stations) -> None:
        self._workers = workers
        self._walks = [new_shop_tree(stations, worker == 0) for worker in range(workers.size)]
        reads = 500 + stations.instance.times.size
        self._tree = SharedTree(workers.threads, self._walks, 1 + SHORTEST_SLICE // reads)
        self._longest_slice = 1 + LONGEST_SLICE // reads

    def advance(self, work: int) -> None:
        workers = self._workers
        while work > 0 and not self._tree.is_done and not workers.stopped:
            nodes = work if workers.size == 1 else min(work, self._longest_slice)
            work -= self._tree.advance(nodes, self._step)
            workers.share_best()
        if self._tree.is_done:
            workers.raise_lower_bound(workers.first.best.value)

    def _step(self, worker: int, most: int) -> int:
        search, walk = self._workers.searches[worker], self._walks[worker]
        before = search.meter.work
        walk.until = before + most
        run_searcher(search, walk)
        return search.meter.work - before
