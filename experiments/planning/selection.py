"""Picks a study's instances from a set."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase

from experiments.settings import Subset
from nifsp.errors import InputError
from nifsp.problem.instance import Instance

log = logging.getLogger("nifsp")

Size = tuple[int, int]


def select(instances: Sequence[Instance], subset: Subset) -> list[Instance]:
    """Applies names, sizes, nth, first and spread, in that order."""
    if subset.names is not None:
        instances = _named(instances, subset.names)
    groups = by_size(distinct(instances))
    if subset.sizes is not None:
        wanted = {_size(text, groups) for text in subset.sizes}
        groups = {size: group for size, group in groups.items() if size in wanted}
    if nth := subset.nth:
        groups = {size: [group[nth - 1 if nth <= len(group) else 0]] for size, group in groups.items()}
    sizes = _spread(list(groups), subset.spread) if subset.spread else list(groups)
    kept = {instance for size in sizes for instance in groups[size][: subset.first]}
    if not kept:
        raise InputError("subset leaves no instances.")
    return [instance for instance in instances if instance in kept]


def by_size(instances: Sequence[Instance]) -> dict[Size, list[Instance]]:
    """The instances grouped by size, from the fewest operations to the most."""
    groups: dict[Size, list[Instance]] = {}
    for instance in sorted(instances, key=lambda one: (one.jobs * one.machines, one.jobs)):
        groups.setdefault((instance.jobs, instance.machines), []).append(instance)
    return groups


def _named(instances: Sequence[Instance], names: list[str]) -> list[Instance]:
    """The instances with these names. A name that no instance has is read as a pattern, such as ta0?1."""
    present, wanted = {instance.name for instance in instances}, set()
    for name in names:
        if not (found := {name} & present or {one for one in present if fnmatchcase(one, name)}):
            raise InputError(f"subset.names: the set has no {name!r}. Its first is {instances[0].name!r}.")
        wanted |= found
    return [instance for instance in instances if instance.name in wanted]


def distinct(instances: Sequence[Instance]) -> list[Instance]:
    first_with: dict[str, Instance] = {}
    names, with_times = set(), Counter(instance.times_fingerprint for instance in instances)
    for instance in instances:
        times = instance.times_fingerprint  # the whole fingerprint would draw all setups of a built-in set
        first = first_with.setdefault(instance.fingerprint if with_times[times] > 1 else times, instance)
        if first is not instance:
            log.warning("%s has the same times as %s, and is left out.", instance.name, first.name)
        elif instance.name in names:
            raise InputError(f"instances: two different instances are named {instance.name!r}.")
        names.add(instance.name)
    return list(first_with.values())


def _size(text: str, groups: dict[Size, list[Instance]]) -> Size:
    match = re.fullmatch(r"(\d+)\s*x\s*(\d+)", str(text))
    if not match or (size := (int(match[1]), int(match[2]))) not in groups:
        known = ", ".join(f"{jobs}x{machines}" for jobs, machines in sorted(groups))
        raise InputError(f"subset.sizes: {text!r} is not among the set's sizes (jobs x machines): {known}.")
    return size


def _spread(sizes: list[Size], count: int) -> list[Size]:
    """The middle size of each of `count` equal stretches."""
    if count >= len(sizes):
        return sizes
    return [sizes[(2 * stretch + 1) * len(sizes) // (2 * count)] for stretch in range(count)]
