"""Gives a share of a team's work to a branch and bound. Each visit to a node is a unit of work."""

import numpy as np

from nifsp.bounds.proof import Proof
from nifsp.exact.shared_tree import SharedTree
from nifsp.search.ends import Line, run_searcher
from nifsp.search.line_tree import new_line_tree
from nifsp.search.meter import read_clock, restart_pace, spend
from nifsp.search.steps import price
from nifsp.search.team import Team

SHORTEST_SLICE, LONGEST_SLICE = 1_000_000, 30_000_000  # times read by a tree of the line: 0.3 and 10 ms


def prove(team: Team, proof: Proof, work: int) -> None:
    """Try to beat the best no-idle makespan, or to show that nothing can. `work` is for each member."""
    lead, meters = team.lead, [search.meter for search in team.searches]
    until = lead.meter.work + work
    if lead.best.value < proof.makespan:
        proof.offer(lead.best.order)
    restart_pace(lead.meter)
    while lead.meter.work < until and not proof.complete and all(spend(meter, 0) for meter in meters):
        # One member's proof depends on its visits alone, so the clock may decide how they are sliced.
        in_slice = lead.meter.work_at_next_reading - lead.meter.work if team.size == 1 else proof.slice
        allowed = min(until - lead.meter.work, *(meter.work_limit - meter.work for meter in meters))
        made = proof.advance(1 + max(0, min(allowed, in_slice)))
        for meter in meters:
            meter.work += made - 1
        read_clock(lead.meter)

    if proof.makespan < lead.best.value:
        price(lead, np.array(proof.sequence), lead.candidate.jobs)
        lead.current.order[:], lead.current.value = lead.best.order, lead.best.value
        team.share_best()
    team.raise_lower_bound(proof.lower_bound)


class LineProof:
    """The same for the makespan of the other shops."""

    def __init__(self, team: Team, line: Line) -> None:
        self._team, self._walks = team, [new_line_tree(line, member == 0) for member in range(team.size)]
        reads = 500 + line.instance.times.size
        self._tree = SharedTree(team.crew, self._walks, 1 + SHORTEST_SLICE // reads)
        self._longest_slice = 1 + LONGEST_SLICE // reads

    def advance(self, work: int) -> None:
        team = self._team
        while work > 0 and not self._tree.is_done and not team.stopped:
            work -= self._tree.advance(work if team.size == 1 else min(work, self._longest_slice), self._step)
            team.share_best()
        if self._tree.is_done:
            team.raise_lower_bound(team.lead.best.value)

    def _step(self, member: int, most: int) -> int:
        search, walk = self._team.searches[member], self._walks[member]
        before = search.meter.work
        walk.until = before + most
        run_searcher(search, walk)
        return search.meter.work - before
