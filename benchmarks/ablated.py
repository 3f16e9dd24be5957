"""`auto` with one part taken out, as an algorithm for a study."""

from unittest.mock import patch

import nifsp
from nifsp.algorithms.auto import no_idle_makespan
from nifsp.problem.subproblem import Subproblem
from nifsp.search.workers import Workers

REMOVALS = {
    "beam": {"beam_turn": lambda *arguments: 0},
    "greedy": {"greedy_turn": lambda *arguments: None},
    "proof": {"FIRST_PROOF_WIDTH": float("inf")},
    "boost": {"GREEDY_BOOST": 1, "CORRELATED_BOOST": 1},
}

for example in ("ta001", "by_job_50_10_1"):
    nifsp.warm_up(example, "auto")


def ablated(instance, rng, budget, without):
    search = budget._search
    search.generator.state = int(rng.integers(2**63))
    nifsp.operators.neh(budget)
    with patch.multiple(no_idle_makespan, **REMOVALS[without]):
        no_idle_makespan.auto(Workers([search]), Subproblem(instance))
    return search.best.order
