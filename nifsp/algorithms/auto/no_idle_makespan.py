"""`auto` for the no-idle makespan: three searches take turns, and each round is twice as long as the last.

A beam search is strongest where times are uncorrelated, an iterated greedy where they follow the jobs, and a
branch and bound closes the instances with few jobs, or many for their machines. The rounds do not
depend on the budget, so a run can be stopped at any moment, and repeated from its work count.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from nifsp.algorithms.auto.greedy import Greedy, greedy_turns
from nifsp.arrays import integers
from nifsp.beam.no_idle import Beam, beam_search, fitting_share, new_beams
from nifsp.bounds.delays import Pairs, follows_jobs, pairs_of
from nifsp.compiled import jit
from nifsp.compiled.calls import compiled_for
from nifsp.exact.no_idle.proof import Proof, compile_proof
from nifsp.exact.turns import prove
from nifsp.problem.subproblem import Subproblem
from nifsp.search import meter, steps
from nifsp.search.acceptance import judge
from nifsp.search.local_search import insertion_search
from nifsp.search.rng import Generator
from nifsp.search.state import Search, raise_lower_bound
from nifsp.search.workers import Workers

BEAM_TEMPERATURE = 0.7  # at which the iterated greedy goes on from a beam's sequence
CORRELATED_SCALE = 0.3  # of the slack that the beam takes for enough, where times follow the jobs
FIRST_PROOF_WIDTH = 8  # setting a proof up takes as long as the narrower beams together


def auto(workers: Workers, subproblem: Subproblem, greedy: Greedy) -> None:
    """Widths and amounts of work are for each worker."""
    instance = subproblem.rest
    pairs, proof, width = pairs_of(instance.times, subproblem.machines_free), None, 1
    is_correlated = follows_jobs(instance.times)
    if is_correlated:
        pairs = pairs._replace(mean=CORRELATED_SCALE * pairs.mean)
    searches_per_node = greedy.turn * (1 + instance.times.size / 1500)  # a node's time grows with the size
    while not workers.stopped:
        width = fitting_share(pairs, width, workers.size)
        nodes = instance.jobs * width

        greedy_turns(workers, int(searches_per_node * nodes), greedy)
        beam_turn(workers, pairs, width)
        if width >= FIRST_PROOF_WIDTH and not workers.stopped:
            proof = proof or Proof(subproblem, workers.first.lower_bound, workers.threads)
            prove(workers, proof, int(nodes * proof_share(proof, is_correlated)))
        width *= 2


def beam_turn(workers: Workers, pairs: Pairs, width: int) -> None:
    beams = new_beams(pairs, width, workers.first.generator, workers.size)
    workers.each(lambda search, worker: beam_and_descent(search, beams[worker]))


def proof_share(proof: Proof, is_correlated: bool) -> float:
    """The proof's visits for each node of the beam. A proof that lists the sets of jobs will soon end."""
    if proof.lists_sets:
        return 20
    return 1 / 8 if is_correlated else 1 / 2


@jit
def beam_and_descent(search: Search, beam: Beam) -> None:
    if beam_search(search, beam):
        insertion_search(search, shuffled=True)
        judge(search, BEAM_TEMPERATURE)


def compilers(subproblem: Subproblem) -> list[Callable[[], object]]:
    return [_compile_turns, partial(compile_proof, subproblem), _compile_beam]


@cache
def _compile_turns() -> None:
    compiled_for(steps.price, Search(), integers(1), 0)
    compiled_for(raise_lower_bound, Search(), 0)
    compiled_for(meter.spend, meter.Meter(), 0)
    for function in (meter.read_clock, meter.restart_pace):
        compiled_for(function, meter.Meter())


@cache
def _compile_beam() -> None:
    compiled_for(
        beam_and_descent, Search(), new_beams(pairs_of(np.ones((1, 2), np.int64)), 1, Generator())[0]
    )
