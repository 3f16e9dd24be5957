"""What the reader returns: an instance, with notes on how its file was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import PurePath
from typing import NamedTuple, Unpack

from nifsp.errors import InputError
from nifsp.objectives import OBJECTIVES
from nifsp.problem import ProblemSettings
from nifsp.problem.fields import FIELDS
from nifsp.problem.instance import Instance
from nifsp.wording import brief, listed, size_text

# What a file may say of its jobs and machines, beside their times.
DUE, WEIGHTS, NO_IDLE = "due dates", "weights", "no-idle flags"
SETUPS, RELEASES, FAMILIES = "setups", "releases", "families"
LIMITS, FACTORIES = "limits on the machines", "several factories"
DATA = "data of a rule"  # under any further role of --column
KEYS = {f"{one.noun}s": key for key, one in FIELDS.items()}  # of `Instance`, for each kind that it holds
MODELLED = (*KEYS, NO_IDLE, FAMILIES, DATA)  # a cell for each job or machine
# The kinds of data that every output names if they are left out, each with the reason for leaving it out.
LEFT_OUT = {
    SETUPS: "since only setups from one job or family to the next are modelled",
    RELEASES: "since releases are modelled as a time for each job",
    FAMILIES: "since families are modelled only with setups between them",
    LIMITS: f"since {LIMITS} are not modelled",
    FACTORIES: f"since {FACTORIES} are not modelled",
}
OTHER_SETUPS = "other setups"  # setups that are left out while others count
NAMES, MACHINE_NAMES, TIMES = "names of the jobs", "names of the machines", "times"
ROLES = {"job": NAMES, "due": DUE, "weight": WEIGHTS, "release": RELEASES, "family": FAMILIES}  # of --column
ROLES |= {"machine": MACHINE_NAMES, "time": TIMES}  # in a table with a row for each operation


def kinds_that_count(objective: object) -> list[str]:
    """The kinds of data, such as due dates, that a built-in objective reads."""
    reads = OBJECTIVES[objective].reads if isinstance(objective, str) and objective in OBJECTIVES else ()
    return [kind for kind, key in KEYS.items() if key in reads]


def _kinds_read(instance: Instance) -> list[str]:
    """Which of due dates and weights the instance's objective, or a user's shop, reads."""
    words = {word for rule in instance.rules for word in rule.reads}
    reads = instance.objective_rule.reads
    return [kind for kind in (DUE, WEIGHTS) if KEYS[kind] in reads or FIELDS[KEYS[kind]].role in words]


class Clock(NamedTuple):
    """The unit of the times, how they are written, and their sum."""

    unit: str | None
    written: str | None = None  # the unit or the form of their cells
    total: Decimal = Decimal(0)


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
    # For setups from another file: how the times are written, and the headings that are left out.
    _written: str | None = field(default=None, repr=False)
    _dropped: frozenset[str] = field(default=frozenset(), repr=False)

    @property
    def summary(self) -> str:
        instance = self.instance
        names = f" ({listed(instance.machine_names, 12)})" if instance.machine_names else ""
        size = size_text(instance.jobs, instance.machines)
        return f"{instance.name}: {size}{names}; {self.layout}."

    def named(self, name: str) -> "Reading":
        return replace(self, instance=self.instance.with_name(name))

    def with_problem(self, **problem: Unpack[ProblemSettings]) -> "Reading":
        """The reading under the caller's problem, with notes on what becomes of the file's own."""
        given = {kind for kind, key in KEYS.items() if problem.get(key) is not None}
        given |= {DUE} if problem.get("due_factor") is not None else set()
        self._check_rules(problem)
        self._check_usable({*kinds_that_count(problem.get("objective") or self.instance.objective)} - given)
        instance = self.instance.with_problem(**problem)
        self._check_usable({*_kinds_read(instance)} - given)
        notes = [
            *self._on_the_releases(instance),
            *self._on_the_rules(instance),
            *self._on_the_shop(instance),
            *self._on_the_jobs(instance, given),
        ]
        if (names := [*instance._own.data, *instance._own.constants]) and not instance.rules:
            notes.append(
                f"Not used: {listed(names)}, which only a shop or an objective of your own can read."
            )
        return replace(self, instance=instance, notes=notes)

    def _check_rules(self, problem: Mapping[str, object]) -> None:
        for key in ("shop", "objective"):
            if key in self.faults and problem.get(key) is None:
                raise InputError(
                    f"{self.instance.name} names the {key} {brief(self.faults[key], 80)}. nifsp never runs "
                    f"code that a file names. Give it with --{key} FILE.py:NAME, or name another {key}."
                )

    def _check_usable(self, kinds: set[str]) -> None:
        for kind in sorted(kinds & self.faults.keys()):
            raise InputError(f"{self.instance.name}: cannot use the {kind} in {self.faults[kind]}")

    def _on_the_releases(self, instance: Instance) -> list[str]:
        """The notes so far, with the one on releases corrected if a user's shop does not read them."""
        if RELEASES not in instance.left_out or RELEASES not in self.sources:
            return self.notes
        where = self.sources[RELEASES]
        unread = f"Not used: the releases in {where}, which the shop does not read."
        return [unread if note.startswith(f"The releases in {where} count") else note for note in self.notes]

    def _on_the_rules(self, instance: Instance) -> list[str]:
        return [
            f"Not used: the {key} {brief(self.faults[key], 80)} of the file, since another was asked for."
            for key, name in (("shop", instance.shop), ("objective", instance.objective))
            if key in self.faults and PurePath(self.faults[key]).name != name
        ]

    def _on_the_shop(self, instance: Instance) -> list[str]:
        own = self.instance
        if own.shop == "no-idle" or "shop" not in self.sources or "shop" in self.faults:
            return []
        source = self.sources["shop"]
        if (instance.shop, instance.no_idle) != (own.shop, own.no_idle):
            return [f"Not used: the {own.shop} shop of {source}, since another was asked for."]
        names = [own.machine_names[at] if own.machine_names else at + 1 for at in own.no_idle]
        return [
            f"The shop is {own.shop}, by {source}" + (f"; no-idle: {listed(names, 20)}." if names else ".")
        ]

    def _on_the_jobs(self, instance: Instance, given: set[str]) -> list[str]:
        """Notes on the file's due dates and weights. `given` are the kinds that the caller replaced."""
        where = {
            kind: f"the {kind} in {self.sources[kind]}" for kind in (DUE, WEIGHTS) if kind in self.sources
        }
        notes = [
            f"Not used: {where.pop(kind)}, since others were asked for."
            for kind in KEYS
            if kind in given & {*where}
        ]
        used = [kind for kind in _kinds_read(instance) if kind in where]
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
            user = "Your rule" if instance.rules else instance.objective.capitalize()
            notes.append(f"{user} uses {' and '.join(map(where.__getitem__, used))}.{rest}")
        return notes
