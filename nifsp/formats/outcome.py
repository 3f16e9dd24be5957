"""What the reader says back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Unpack

from nifsp.errors import InputError
from nifsp.objectives import OBJECTIVES
from nifsp.problem import ProblemSettings
from nifsp.problem.fields import FIELDS
from nifsp.problem.instance import Instance
from nifsp.wording import listed, size_text

# What a file may say of its jobs and machines, beside their times.
DUE, WEIGHTS, NO_IDLE = "due dates", "weights", "no-idle flags"
SETUPS, RELEASES, FAMILIES = "setups", "releases", "families"
LIMITS, FACTORIES = "limits on the machines", "several factories"
KEYS = {f"{one.noun}s": key for key, one in FIELDS.items()}  # of `Instance`, for each kind that it holds
MODELLED = (*KEYS, NO_IDLE)
UNMODELLED = tuple(kind for kind in (SETUPS, RELEASES, FAMILIES, LIMITS, FACTORIES) if kind not in KEYS)
NAMES, MACHINE_NAMES, TIMES = "names of the jobs", "names of the machines", "times"
ROLES = {"job": NAMES, "due": DUE, "weight": WEIGHTS, "release": RELEASES, "family": FAMILIES}  # of --column
ROLES |= {"machine": MACHINE_NAMES, "time": TIMES}  # in a table with a row for each operation


def kinds_that_count(objective: object) -> list[str]:
    """The constraints, and what that objective reads."""
    reads = OBJECTIVES[objective].reads if isinstance(objective, str) and objective in OBJECTIVES else ()
    return [kind for kind, key in KEYS.items() if key in reads or FIELDS[key].delay]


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
        given = {kind for kind, key in KEYS.items() if problem.get(key) is not None}
        given |= {DUE} if problem.get("due_factor") is not None else set()
        for kind in kinds_that_count(problem.get("objective") or self.instance.objective):
            if kind in self.faults.keys() - given:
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
        where = {kind: f"the {kind} in {self.sources[kind]}" for kind in KEYS if kind in self.sources}
        notes = [
            f"Not used: {where.pop(kind)}, since others were asked for."
            for kind in KEYS
            if kind in given & {*where}
        ]
        used = [kind for kind in kinds_that_count(instance.objective) if kind in where]
        if idle := [kind for kind in where if kind not in used]:
            held = {key for key, values in instance.field_values.items() if values} | {"weights"}
            users = [
                name
                for name, one in OBJECTIVES.items()
                if {KEYS[kind] for kind in idle} <= {*one.reads} <= held
            ]
            advice = f"; --objective {users[0]} uses them" if users else ""
            subject = " and ".join(where[kind] for kind in idle)
            notes.append(f"T{subject[1:]} do not affect the {instance.objective_rule.label}{advice}.")
        if used:
            missing = (instance.due_dates or ()).count(None) if DUE in used else 0
            rest = f" A job without a due date is never late: {missing:,} of {instance.jobs:,}." * bool(
                missing
            )
            notes.append(
                f"{instance.objective.capitalize()} uses {' and '.join(map(where.__getitem__, used))}.{rest}"
            )
        return notes
