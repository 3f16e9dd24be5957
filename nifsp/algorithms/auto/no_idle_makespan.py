"""`auto` for the no-idle makespan: three searches take turns, and each round is twice as long as the last.

A beam search is strongest where times are uncorrelated, an iterated greedy where they follow the jobs, and a
branch and bound closes the instances with few jobs, or many for their machines. The rounds do not
depend on the budget, so a run can be stopped at any moment, and repeated from its work count.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from nifsp.algorithms.iterated_greedy import REMOVED_JOBS, TEMPERATURE, ig_all_for, ig_all_step
from nifsp.algorithms.vbih import vbih_step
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
from nifsp.search.meter import restart_pace
from nifsp.search.rng import Generator, below
from nifsp.search.state import Search, raise_lower_bound, running
from nifsp.search.workers import Workers

BEHIND = 1.003  # a beam that ends this far above the best is not the search for this instance
GREEDY_BOOST = 10
# Where times follow the jobs:
CORRELATED_BOOST = 80
LONGEST_BLOCK = 8
HOT, COLD = 1.0, 0.3
FIRST_PROOF_WIDTH = 8  # setting a proof up takes as long as the narrower beams together


def auto(workers: Workers, subproblem: Subproblem) -> None:
    """Widths and amounts of work are for each worker."""
    instance = subproblem.rest
    pairs, proof, width, boost = pairs_of(instance.times, subproblem.machines_free), None, 1, 1
    is_correlated = follows_jobs(instance.times)
    searches_per_node = 1 + instance.times.size / 1500  # about a quarter of a beam node's time
    while not workers.stopped:
        width = fitting_share(pairs, width, workers.size)
        nodes = instance.jobs * width

        greedy_turn(workers, int(boost * searches_per_node * nodes), is_correlated)

        is_behind = beam_turn(workers, pairs, width) > BEHIND * workers.first.best.value
        boost = CORRELATED_BOOST if is_correlated else GREEDY_BOOST if is_behind else 1

        if width >= FIRST_PROOF_WIDTH and not workers.stopped:
            proof = proof or Proof(subproblem, workers.first.lower_bound, workers.threads)
            prove(workers, proof, int(nodes * proof_share(proof, is_correlated)))
        width *= 2


def greedy_turn(workers: Workers, work: int, is_correlated: bool) -> None:
    if is_correlated:
        workers.each(lambda search, _: cooling_turn(search, work))
    else:
        workers.each(lambda search, _: ig_all_for(search, work, REMOVED_JOBS, TEMPERATURE))


@jit
def cooling_turn(search: Search, work: int) -> None:
    """Steps of IG_ALL and VBIH in turn. A block can move a long job with its short neighbours."""
    begin = search.meter.work
    restart_pace(search.meter)
    while running(search) and search.meter.work < begin + work:
        temperature = HOT + (COLD - HOT) * (search.meter.work - begin) / work
        ig_all_step(search, REMOVED_JOBS, temperature)
        if running(search):
            vbih_step(search, 2 + below(search.generator, LONGEST_BLOCK - 1), temperature)


def beam_turn(workers: Workers, pairs: Pairs, width: int) -> int:
    """Returns the makespan that it ends on."""
    beams = new_beams(pairs, width, workers.first.generator, workers.size)
    return min(workers.each(lambda search, worker: beam_and_descent(search, beams[worker])))


def proof_share(proof: Proof, is_correlated: bool) -> float:
    """Its visits for each node of the beam. Where it lists the sets of jobs, it will end before long."""
    if proof.lists_sets:
        return 20
    return 1 / 8 if is_correlated else 1 / 2


@jit
def beam_and_descent(search: Search, beam: Beam) -> int:
    if not beam_search(search, beam):
        return meter.UNLIMITED
    insertion_search(search, shuffled=True)
    judge(search, TEMPERATURE)
    return search.candidate.value


def prepared(subproblem: Subproblem) -> Callable[[Workers], object]:
    """The main loop, with all that it calls compiled."""
    _compile_searches()
    compile_proof(subproblem)
    if follows_jobs(subproblem.rest.times):
        compiled_for(cooling_turn, Search(), 0)
    return partial(auto, subproblem=subproblem)


@cache
def _compile_searches() -> None:
    search, beam = Search(), new_beams(pairs_of(np.ones((1, 2), np.int64)), 1, Generator())[0]
    compiled_for(ig_all_for, search, 0, 0, 0.0)
    compiled_for(beam_and_descent, search, beam)
    compiled_for(steps.price, search, beam.seen, 0)
    compiled_for(raise_lower_bound, search, 0)
    compiled_for(meter.spend, meter.Meter(), 0)
    for function in (meter.read_clock, meter.restart_pace):
        compiled_for(function, meter.Meter())
