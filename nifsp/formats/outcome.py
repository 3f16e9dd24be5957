"""What the reader says back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Unpack

from nifsp.errors import InputError
from nifsp.instance import Instance
from nifsp.problem import OBJECTIVES, ProblemSettings
from nifsp.wording import listed, size_text

# What a file may say of its jobs and machines, beside their times.
DUE, WEIGHTS, NO_IDLE = "due dates", "weights", "no-idle flags"
SETUPS, RELEASES, FAMILIES = "setups", "releases", "families"
LIMITS, FACTORIES = "limits on the machines", "several factories"
UNMODELLED = (SETUPS, RELEASES, FAMILIES, LIMITS, FACTORIES)
NAMES = "names of the jobs"
ROLES = {"job": NAMES, "due": DUE, "weight": WEIGHTS, "release": RELEASES, "family": FAMILIES}  # of --column


class TableOfInstancesError(InputError):
    """The file is about instances, as a table of best known values is, and is not one itself."""


@dataclass(frozen=True)
class Reading:
    """An instance, which way round it was written, and what was ignored or assumed."""

    instance: Instance
    layout: str
    notes: list[str] = field(default_factory=list)
    unit: str | None = None  # of the times, such as "minutes", where the file gives one
    sources: Mapping[str, str] = field(default_factory=dict)  # where it has due dates, weights and a shop
    faults: Mapping[str, str] = field(default_factory=dict)  # why its due dates or weights are not usable

    @property
    def summary(self) -> str:
        instance = self.instance
        names = f" ({listed(instance.machine_names, 12)})" if instance.machine_names else ""
        size = size_text(instance.jobs, instance.machines)
        return f"{instance.name}: {size}{names}; {self.layout}."

    def named(self, name: str) -> "Reading":
        return replace(self, instance=self.instance.with_name(name))

    def with_problem(self, **problem: Unpack[ProblemSettings]) -> "Reading":
        """Under the caller's problem, with notes on what that makes of the file's own."""
        keywords = {DUE: ("due_dates", "due_factor"), WEIGHTS: ("weights",)}
        given = {kind for kind, names in keywords.items() if any(problem.get(n) is not None for n in names)}
        if (problem.get("objective") or self.instance.objective) == "tardiness":
            for kind in sorted(self.faults.keys() - given):
                raise InputError(f"{self.instance.name}: cannot use the {kind} in {self.faults[kind]}")
        instance = self.instance.with_problem(**problem)
        notes = [*self._on_the_shop(instance), *self._on_the_jobs(instance, given)]
        return replace(self, instance=instance, notes=[*self.notes, *notes])

    def _on_the_shop(self, instance: Instance) -> list[str]:
        own = self.instance
        if own.shop == "no-idle" or "shop" not in self.sources:
            return []
        source = self.sources["shop"]
        if (instance.shop, instance.no_idle) != (own.shop, own.no_idle):
            return [f"Not used: the {own.shop} shop of {source}, since another was asked for."]
        names = [own.machine_names[at] if own.machine_names else at + 1 for at in own.no_idle]
        return [
            f"The shop is {own.shop}, by {source}" + (f"; no-idle: {listed(names, 20)}." if names else ".")
        ]

    def _on_the_jobs(self, instance: Instance, given: set[str]) -> list[str]:
        """`given` are the kinds that the caller has put in the place of the file's."""
        kinds = [kind for kind in (DUE, WEIGHTS) if kind in self.sources]
        notes = [
            f"Not used: the {kind} in {self.sources[kind]}, since others were asked for."
            for kind in kinds
            if kind in given
        ]
        kept = " and ".join(f"the {kind} in {self.sources[kind]}" for kind in kinds if kind not in given)
        if kept and instance.objective != "tardiness":
            advice = "; --objective tardiness uses them" if instance.due_dates else ""
            notes.append(f"T{kept[1:]} do not affect the {OBJECTIVES[instance.objective]}{advice}.")
        elif kept:
            missing = (instance.due_dates or ()).count(None)
            rest = (
                f" A job without a due date is never late: {missing:,} of {instance.jobs:,}."
                if missing
                else ""
            )
            notes.append(f"Tardiness uses {kept}.{rest}")
        return notes
