"""`auto`'s iterated greedy. It draws from four kinds of step, since each is the best on some problems."""

from typing import NamedTuple

from nifsp.algorithms.auto.strings import string_step
from nifsp.algorithms.iterated_greedy import ig_all_step, ig_rs_step
from nifsp.algorithms.vbih import vbih_step
from nifsp.bounds.delays import follows_jobs
from nifsp.compiled import jit
from nifsp.compiled.calls import compiled_for
from nifsp.problem.instance import Instance
from nifsp.search.meter import restart_pace
from nifsp.search.rng import below, uniform
from nifsp.search.state import Search, running
from nifsp.search.workers import Workers

IG_ALL_REMOVES = 2
PATIENCE = 5  # steps for each job, without a new best, after which the search has stalled
FEWEST_JOBS_FOR_STRINGS = 8  # small instances need steps that search the whole sequence


class Greedy(NamedTuple):
    """The settings. Each share is of the steps that the shares above it leave; IG_ALL takes the rest."""

    temperature: float  # at the start of a turn
    turn: float  # searches for each node of a beam
    cooling: float = 1.0  # the share of the temperature that is left at the end of a turn
    reheat: float = 1.0  # the factor on the temperature when the search has stalled
    string_share: float = 0.0
    vbih_share: float = 0.0
    ig_rs_share: float = 0.0
    d: int = 4  # of IG_RS
    b_max: int = 5  # the longest string, or block of VBIH
    string_as_block: bool = False


# Set by hand, on instances that we do not report on. `python -m benchmarks.raced` races them.
BY_STRINGS = Greedy(0.4, 1 / 32, reheat=10.0, string_share=1.0, ig_rs_share=1.0, d=6, b_max=6)
SETTINGS = {
    "no-idle makespan": Greedy(0.7, 1.0),
    "times follow the jobs": Greedy(0.7, 80.0, cooling=0.3, string_share=0.8, vbih_share=0.5, b_max=8),
    "makespan with setups": Greedy(2.0, 1 / 2, cooling=0.3, vbih_share=0.6, ig_rs_share=0.5, b_max=12),
    "regular makespan, few jobs on many machines": Greedy(0.55, 4.0, ig_rs_share=1.0),
    "blocking makespan, few machines": Greedy(
        0.7, 1.0, cooling=0.2, string_share=1.0, vbih_share=1.0, b_max=16, string_as_block=True
    ),
    "other makespan": Greedy(0.55, 1 / 2, ig_rs_share=0.5),
    "no-wait, other objectives": BY_STRINGS._replace(turn=1 / 2),
    "slow searches": BY_STRINGS,
}


def kind_of(instance: Instance) -> str:
    """A search for a best position is slow, except under the makespan or in the no-wait shop."""
    if instance.rules:
        return "slow searches"
    if not instance.objective_rule.is_makespan:
        return "no-wait, other objectives" if instance.shop == "no-wait" else "slow searches"
    if instance.setup_table:
        return "makespan with setups"
    if instance.shop == "no-idle":
        return "times follow the jobs" if follows_jobs(instance.times) else "no-idle makespan"
    if instance.shop == "regular" and 20 < instance.jobs <= 60 and instance.machines > 10:
        return "regular makespan, few jobs on many machines"
    if instance.shop == "blocking" and instance.machines <= 6:
        return "blocking makespan, few machines"
    return "other makespan"


def greedy_for(instance: Instance) -> Greedy:
    """The settings for this instance. Also compiles `greedy_turn`."""
    greedy = SETTINGS[kind_of(instance)]
    compiled_for(greedy_turn, Search(), 0, greedy)
    return greedy


def greedy_turns(workers: Workers, work: int, greedy: Greedy) -> None:
    workers.each(lambda search, _: greedy_turn(search, work, greedy))


@jit
def greedy_turn(search: Search, work: int, greedy: Greedy) -> None:
    """Take steps for that much work. A reheating fades within half the steps that it took to stall."""
    begin, patience = search.meter.work, PATIENCE * search.candidate.jobs
    heat, stalled = 1.0, 0
    restart_pace(search.meter)
    while running(search) and search.meter.work < begin + work:
        temperature = greedy.temperature * (1 - (1 - greedy.cooling) * (search.meter.work - begin) / work)
        best = search.best.value
        greedy_step(search, greedy, heat * temperature)
        heat = max(1.0, heat * greedy.reheat ** (-2 / patience))
        stalled = 0 if search.best.value < best else stalled + 1
        if stalled > patience:
            heat, stalled = greedy.reheat, 0


@jit(inline=True)
def greedy_step(search: Search, greedy: Greedy, temperature: float) -> None:
    generator = search.generator
    string_share = greedy.string_share * (1 - FEWEST_JOBS_FOR_STRINGS / search.candidate.jobs)
    if string_share > 0 and uniform(generator) < string_share:
        string_step(search, 2 + below(generator, greedy.b_max - 1), temperature, greedy.string_as_block)
    elif uniform(generator) < greedy.vbih_share:
        vbih_step(search, 2 + below(generator, greedy.b_max - 1), temperature)
    elif uniform(generator) < greedy.ig_rs_share:
        ig_rs_step(search, greedy.d, temperature)
    else:
        ig_all_step(search, IG_ALL_REMOVES, temperature)
