"""`auto` with one part taken out, or with other settings, as algorithms for a study."""

from unittest.mock import patch

import nifsp
from nifsp.algorithms import auto
from nifsp.algorithms.auto import greedy, no_idle_makespan
from nifsp.problem.subproblem import Subproblem
from nifsp.search.workers import Workers

REMOVALS = {
    "beam": {"beam_turn": lambda *arguments: None},
    "greedy": {"greedy_turns": lambda *arguments: None},
    "proof": {"FIRST_PROOF_WIDTH": float("inf")},
}


def ablated(instance, rng, budget, without):
    with patch.multiple(no_idle_makespan, **REMOVALS[without]):
        return auto_with(instance, rng, budget)


def auto_with(instance, rng, budget, turn=1, **settings):
    """`turn` is a factor on today's."""
    search, kind = budget._search, greedy.kind_of(instance)
    search.generator.state = int(rng.integers(2**63))
    today = greedy.SETTINGS[kind]
    with patch.dict(greedy.SETTINGS, {kind: today._replace(turn=turn * today.turn, **settings)}):
        start, loop = auto.plan(Subproblem(instance), lambda _: nifsp.operators.neh(budget))
    start(search)
    loop(Workers([search]))
    return search.best.order
