"""`auto` for the other problems. Whichever of these suit the problem take turns, in rounds that double.

An iterated greedy suits all. A beam search tries a ladder of guides while it is narrow, and then follows the
best, with a neighbour as its challenger. A branch and bound can prove a makespan optimal, and up to ten jobs
are solved by trying every order.
"""

from collections.abc import Callable
from functools import partial
from itertools import count

from nifsp.algorithms.auto.few_jobs import compile_enumeration
from nifsp.algorithms.auto.greedy import Greedy, greedy_turns
from nifsp.algorithms.auto.guides import ladder_for
from nifsp.beam.any_shop import ShopBeam, new_shop_beams, search_levels
from nifsp.beam.guide import Guide
from nifsp.beam.setups import compile_ranker
from nifsp.choice import BEAMS, EXACT_SEARCHES, best_of
from nifsp.compiled.calls import compiled_for
from nifsp.exact import any_shop as shop_tree
from nifsp.exact import enumeration
from nifsp.exact.turns import ShopProof
from nifsp.problem.instance import Instance
from nifsp.problem.subproblem import Subproblem
from nifsp.search.bidirectional import Bidirectional, Stations, compile_searcher, run_searcher
from nifsp.search.meter import UNLIMITED
from nifsp.search.state import Search, adopt_candidate, raise_lower_bound
from nifsp.search.workers import Workers

WORK_BEFORE_PROOF = 2_000
TRIAL_WIDTH = 8  # at this width, every guide runs. Widths and amounts of work are for each worker
BEHIND = 1.002  # a beam that ends this far above the best is not the search for this instance
GREEDY_BOOST = 8
FIRST_TURN = 100  # searches for each job, where the iterated greedy is alone


def compilers(subproblem: Subproblem) -> list[Callable[[], object]]:
    instance, exact = subproblem.rest, best_of(EXACT_SEARCHES, subproblem)
    if exact is enumeration:
        return [compile_enumeration]
    if not best_of(BEAMS, subproblem):
        return []
    tree = partial(compile_searcher, shop_tree.ShopTree, shop_tree.search_tree, instance)
    beam = partial(compile_searcher, ShopBeam, search_levels, instance)
    ranker = [partial(compile_ranker, instance)] if subproblem.whole.setup_table else []
    return [_compile_turns, *([tree] if exact is shop_tree else []), *ranker, beam]


def _compile_turns() -> None:
    compiled_for(adopt_candidate, Search())
    compiled_for(raise_lower_bound, Search(), 0)
    compiled_for(run_searcher, Search(), Bidirectional())


def auto(workers: Workers, subproblem: Subproblem, greedy: Greedy) -> None:
    exact = best_of(EXACT_SEARCHES, subproblem)
    if exact is enumeration:
        greedy_turns(workers, WORK_BEFORE_PROOF, greedy)
        workers.each(lambda search, _: enumeration.try_every_sequence(search))
    elif best_of(BEAMS, subproblem):
        take_turns(workers, Stations(subproblem), ladder_for(subproblem.whole), greedy, exact is shop_tree)
    work = FIRST_TURN * subproblem.rest.jobs
    while not workers.stopped:
        greedy_turns(workers, work, greedy)
        work *= 2


def take_turns(
    workers: Workers, stations: Stations, ladder: tuple[Guide, ...], greedy: Greedy, has_tree: bool
) -> None:
    values: dict[tuple[int, int], int] = {}
    instance, first = stations.instance, workers.first
    proof = ShopProof(workers, stations) if has_tree else None

    def value(rung: int, width: int) -> int:
        if (rung, width) not in values and not workers.stopped:
            beams = new_shop_beams(stations, width, ladder[rung], first.generator, workers.size)
            values[rung, width] = min(workers.each(lambda search, worker: run_beam(search, beams[worker])))
        return values.get((rung, width), UNLIMITED)

    leader, greedy_credit = len(ladder) // 2, 0
    for turn in count():
        width = 2**turn
        if width == TRIAL_WIDTH:
            leader = min(range(len(ladder)), key=lambda rung: value(rung, width))
        elif width > TRIAL_WIDTH:
            sides = [rung for rung in (leader - 1, leader + 1) if 0 <= rung < len(ladder)]
            narrower = max(TRIAL_WIDTH, width // 4)
            leader = min(leader, sides[turn % len(sides)], key=lambda rung: value(rung, narrower))
        is_behind = value(leader, width) > BEHIND * first.best.value
        if workers.stopped:
            return
        nodes = instance.jobs * width
        greedy_credit += int(nodes * greedy.turn * (GREEDY_BOOST if is_behind else 1))
        if greedy_credit > 0:  # one step can take far longer than an early round, so later rounds pay for it
            work_before = first.meter.work
            greedy_turns(workers, greedy_credit, greedy)
            greedy_credit -= first.meter.work - work_before
        if proof:
            proof.advance(int(tree_share(instance) * nodes))


def run_beam(search: Search, beam: ShopBeam) -> int:
    if not run_searcher(search, beam):
        return UNLIMITED
    adopt_candidate(search)
    return search.candidate.value


def tree_share(instance: Instance) -> float:
    """The tree's nodes for each node of the beam. Proofs succeed on few jobs, or on few machines."""
    if instance.jobs <= 20:
        return 2
    has_few_machines = instance.machines <= 10 and instance.jobs >= 5 * instance.machines
    return 1 / 2 if has_few_machines and instance.shop != "blocking" else 1 / 8
