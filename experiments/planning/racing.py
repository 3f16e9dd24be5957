"""What is settled before a race begins: who is raced, over what, and on which instances."""

import logging
import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import chain, count, cycle, islice
from typing import Any

from analysis.model.statuses import CANDIDATE
from experiments.budgets import Budgets
from experiments.identity import Cell, Variant
from experiments.planning.plan import MAX_RUNS, Plan, mix_sizes
from experiments.planning.selection import by_size
from experiments.planning.space import check_values, checked_space
from experiments.records import Contestant, Run, canonical
from experiments.settings import AlgorithmSettings, Settings
from nifsp.algorithms.catalog import parameter_kinds
from nifsp.errors import InputError
from nifsp.problem.instance import Instance

FEWEST_RUNS = 20
FULL_TRIES = 40  # the budget would pay for this many candidates that go the whole way
# Such a candidate gets at least 20 runs, or a tenth of a smaller budget, but never under 5.
USUAL_DEPTH, LEAST_DEPTH = 20, 5
NOT_IN_A_RACE = ("shard", "skip", "reuse")

log = logging.getLogger("nifsp")


def entrants(settings: Settings) -> list[str]:
    """The algorithms that run: in a race, those that have something to tune."""
    given = {name: settings.algorithm.get(name, AlgorithmSettings()) for name in settings.algorithms}
    if settings.tuner != "race":
        if spaced := [name for name, one in given.items() if one.space]:
            log.warning("algorithm.%s.space is not used without tuner=race.", spaced[0])
        return settings.algorithms
    for key in NOT_IN_A_RACE:
        if getattr(settings, key):
            raise InputError(f"{key} cannot go with a race, whose candidates depend on earlier results.")
    if not FEWEST_RUNS <= settings.race.runs <= MAX_RUNS:
        raise InputError(f"race.runs must be from {FEWEST_RUNS} to {MAX_RUNS:,}, not {settings.race.runs}.")
    names = [name for name, one in given.items() if space_of(one)]
    if not names:
        first = settings.algorithms[0]
        raise InputError(f"A race needs algorithm.{first}.space, as in algorithm.{first}.space.NAME=[1,2,3].")
    if others := [name for name in given if name not in names]:
        log.warning("Left out of the race, having no space: %s.", ", ".join(others))
    return names


def space_of(given: AlgorithmSettings) -> dict[str, Any]:
    return {name: entry for name, entry in (given.sweep | given.space).items() if entry is not None}


def check_defaults(given: AlgorithmSettings, known: list[str]) -> None:
    """Requires a default for each raced parameter of an executable, to compare the winner with."""
    if given.command is not None and (lacking := [name for name in space_of(given) if name not in known]):
        raise InputError(f"parameters.{lacking[0]} must give the default that the race is to beat.")


def raced(
    plain: Contestant, given: AlgorithmSettings, settings: Settings, instances: list[Instance]
) -> Contestant:
    base = plain.definition.get("base")
    kinds = parameter_kinds(base) if base else {}
    if base and not kinds:
        raise InputError("space: it has no parameters.")
    space = checked_space(space_of(given), kinds)
    check_values(space, base, plain.definition["parameters"])
    seen, held_out = split(instances, settings.race.held_out)
    race = asdict(settings.race) | {
        "space": space,
        "raced_on": [one.fingerprint for one in seen],
        "held_out": [one.fingerprint for one in held_out],
        "budgets": [float(value) for value in Budgets.of(settings).values],
    }
    race |= {"only_if": given.only_if} if given.only_if else {}
    return replace(plain, definition=plain.definition | {"swept": [CANDIDATE, *space], "race": race})


def split(instances: list[Instance], share: float) -> tuple[list[Instance], list[Instance]]:
    """The instances to race on, in racing order, and those held out. Both cover the sizes evenly."""
    in_order = enumerate(chain(*by_size(instances).values()))
    held_out = [
        one for at, one in in_order if math.ceil((at + 1) * share - 1e-9) > math.ceil(at * share - 1e-9)
    ]
    kept_back = set(held_out)
    seen = [one for one in instances if one not in kept_back]
    if not (seen and held_out):
        raise InputError(
            f"A race needs instances to run on, and others for its test. But race.held_out={share:.3g} "
            f"holds out {len(held_out)} of {len(instances)}."
        )
    return mix_sizes(seen), held_out


def depth_for(runs: int) -> int:
    """How many runs a candidate gets if it is never dropped, in a race of `runs` runs."""
    return max(runs // FULL_TRIES, min(USUAL_DEPTH, runs // 10), LEAST_DEPTH)


class Course:
    """The cells, each an instance with a budget and a seed, on which one algorithm's candidates meet."""

    def __init__(self, contestant: Contestant, settings: Settings, instances: Mapping[str, Any]) -> None:
        """`instances` gives jobs and machines by fingerprint."""
        self.contestant, race, budgets = contestant, contestant.race, Budgets.of(settings)

        def cell(fingerprint: str, t: float, replicate: int) -> Cell:
            allowance = budgets.allowance(t, instances[fingerprint].jobs, instances[fingerprint].machines)
            return Cell(fingerprint, t, allowance, replicate, settings.seed)

        values = budgets.values
        endless = (
            cell(fingerprint, values[(at + lap) % len(values)], 1 + lap // len(values))
            for lap in count()
            for at, fingerprint in enumerate(race["raced_on"])
        )
        self.cells = list(islice(endless, depth_for(race["runs"])))
        self.test_cells = [
            cell(fingerprint, t, replicate)
            for replicate in range(1, settings.replicates + 1)
            for fingerprint in race["held_out"]
            for t in values
        ]

    def runs(self, levels: Mapping[str, Any], cells: list[Cell]) -> list[Run]:
        variants = [Variant.of(self.contestant, canonical(levels))]
        return [run for cell in cells for run in cell.runs(variants)]

    def forecast(self, in_race: int) -> list[Run]:
        """Placeholder runs, without ids, for `in_race` runs of the race and for the winner's test."""
        race, test = (
            [run._replace(id="") for run in self.runs({CANDIDATE: 0}, cells)]
            for cells in (self.cells, self.test_cells)
        )
        return list(islice(cycle(race), in_race)) + test * 2  # the winner and the defaults


def race_plan(settings: Settings, contestants: list[Contestant], instances: list[Instance]) -> Plan:
    """What the races will cost at most."""
    by_fingerprint = {one.fingerprint: one for one in instances}
    if (tests := 2 * len(instances) * settings.replicates * len(Budgets.of(settings).values)) > MAX_RUNS:
        raise InputError(f"The test of the winner has up to {tests:,} runs, past the limit of {MAX_RUNS:,}.")
    courses = (Course(contestant, settings, by_fingerprint) for contestant in contestants)
    runs = [run for course in courses for run in course.forecast(settings.race.runs)]
    return Plan(runs, runs)
