"""The runs of a study, in an order that is balanced wherever it is cut."""

import math
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product, zip_longest

from experiments.budgets import Budgets
from experiments.identity import Cell, Variant
from experiments.planning.selection import by_size
from experiments.records import Contestant, Run, canonical
from experiments.settings import Settings
from nifsp.errors import InputError
from nifsp.problem.instance import Instance

MAX_RUNS = 1_000_000
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


@dataclass(frozen=True)
class Plan:
    runs: list[Run]  # of all shards
    share: list[Run]  # of this command


def make_plan(settings: Settings, contestants: list[Contestant], instances: list[Instance]) -> Plan:
    """Lists the runs. The runs of one instance and replicate stay together, and in one shard."""
    budgets = Budgets.of(settings)
    combinations = sum(math.prod(map(len, contestant.sweep.values())) for contestant in contestants)
    count = combinations * len(instances) * len(budgets.values) * settings.replicates
    if count > MAX_RUNS:
        raise InputError(
            f"The plan has {count:,} runs ({combinations:,} algorithms or combinations x {len(instances):,} "
            f"instances x {len(budgets.values)} budgets x {settings.replicates:,} replicates), "
            f"past the limit of {MAX_RUNS:,}."
        )
    shard, shards = parse_shard(settings.shard)
    variants = [variant for contestant in contestants for variant in _variants(contestant)]
    ranks = {one: rank for rank, one in enumerate(chain(*by_size(instances).values()))}
    shuffler = random.Random(settings.seed)
    plan = Plan([], [])
    for replicate, instance in product(range(1, settings.replicates + 1), mix_sizes(instances)):
        block: list[Run] = []
        for value in shuffler.sample(budgets.values, len(budgets.values)):
            allowance = budgets.allowance(value, instance.jobs, instance.machines)
            cell = Cell(instance.fingerprint, value, allowance, replicate, settings.seed)
            shuffler.shuffle(variants)
            block += cell.runs(variants)
        plan.runs.extend(block)
        if ((replicate - 1) * len(instances) + ranks[instance]) % shards == shard - 1:
            plan.share.extend(block)
    return plan


def check_count(count: int) -> None:
    """Refuses a study whose problems together have more than MAX_RUNS runs."""
    if count > MAX_RUNS:
        raise InputError(f"With this problem the plan has {count:,} runs, past the limit of {MAX_RUNS:,}.")


def parse_shard(text: str | None) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", text or "1/1")
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"shard is written K/N with K from 1 to N, as in shard=3/8; {text!r} is not.")
    return int(match[1]), int(match[2])


def _variants(contestant: Contestant) -> Iterator[Variant]:
    for combination in product(*contestant.sweep.values()):
        yield Variant.of(contestant, canonical(dict(zip(contestant.sweep, combination, strict=True))))


def mix_sizes(instances: list[Instance]) -> list[Instance]:
    """Orders the instances in rounds with one of each size. Golden-ratio steps mix small and large."""
    groups = list(by_size(instances).values())
    steps = sorted(range(len(groups)), key=lambda step: step * GOLDEN_RATIO % 1)
    mixed = [group for _, group in sorted(zip(steps, groups, strict=True))]
    return [instance for one_round in zip_longest(*mixed) for instance in one_round if instance]
