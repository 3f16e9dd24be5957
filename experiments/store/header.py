"""What a study's runs have in common, and whether two studies' runs may be mixed."""

import json
import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import yaml

from experiments.budgets import Budgets
from experiments.identity import identifying
from experiments.records import ORIGIN_KEYS, Contestant, PackedInstance, as_typed, canonical
from experiments.settings import CUSTOM, PROBLEM_KEYS, RULE_KEYS
from nifsp.errors import InputError
from nifsp.problem.instance import CONSTRAINTS, Instance
from nifsp.rules import is_rule

CODE_KEYS = {"source", "files", "function", "command"}
PAPERS_PROBLEM = {"shop": "no-idle", "objective": "makespan"}  # format 1 has no other

Problem = dict[str, Any]


@dataclass(frozen=True)
class Protocol:
    name: str
    seed: int
    scale: str
    budget_kind: str
    budget_factor: float | None
    grace: float
    instance_source: str  # a set's name, or an absolute path, which the store keeps as a relative one
    instance_label: str
    stand_in: bool
    speed: float | None = None
    caveats: list[str] = field(default_factory=list)  # sentences for the report
    # Those of PROBLEM_KEYS that are set. A study from before setups and releases counted lacks "without".
    problem: Problem = field(default_factory=PAPERS_PROBLEM.copy)
    # The problem's setups, releases and data, from the settings or the instances, as text for a table.
    further: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_json(cls, text: str) -> "Protocol":
        keys = json.loads(text)
        problem = {key: value for key in PROBLEM_KEYS if (value := keys.pop(key, None)) is not None}
        return cls(**keys, problem=PAPERS_PROBLEM | problem)

    def as_json(self) -> str:
        keys = asdict(self)
        return canonical(keys.pop("problem") | keys)

    @property
    def problem_text(self) -> str:
        """The problem as its settings would be typed, and the constraints that the instances add."""
        text = " ".join(f"{key}={as_typed(value)}" for key, value in self.problem.items() if value)
        own = [key for key in CONSTRAINTS if key in self.further and key not in self.problem]
        return f"{text}, with the instances' own {' and '.join(own)}" if own else text

    @property
    def budgets(self) -> Budgets:
        """The study's budgets without their values, since each run stores its own."""
        return Budgets(self.budget_kind, [], self.budget_factor, self.speed)


@dataclass(frozen=True)
class Header:
    protocol: Protocol
    config: str
    instances: dict[str, PackedInstance]  # by fingerprint
    contestants: dict[str, Contestant]

    @cached_property
    def unpacked(self) -> dict[str, Instance]:
        return {fingerprint: packed.unpack() for fingerprint, packed in self.instances.items()}

    @cached_property
    def sources(self) -> dict[str, str]:
        """The text of each user's rule, by name. It is read from the instances, since they are what runs."""
        found: dict[str, str] = {}
        for packed in self.instances.values():
            with suppress(AttributeError, TypeError, ValueError):  # a damaged one cannot be unpacked either
                problem = json.loads(packed.problem)
                found |= dict.fromkeys(filter(is_rule, map(problem.get, RULE_KEYS)), "")
                found |= problem.get("sources", {})
        return found

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The settings of the latest command."""
        try:
            settings = yaml.safe_load(self.config)
        except yaml.YAMLError:
            return {}
        return settings if isinstance(settings, dict) else {}

    def extended_by(self, newer: "Header") -> "Header":
        """This header joined with a newer one. An instance keeps the name that it was first stored under."""
        added = {key: instance for key, instance in newer.instances.items() if key not in self.instances}
        caveats = list(dict.fromkeys(self.protocol.caveats + newer.protocol.caveats))
        grace = max(self.protocol.grace, newer.protocol.grace)
        problem = self.protocol.problem | newer.protocol.problem
        further = self.protocol.further | newer.protocol.further
        return Header(
            replace(newer.protocol, grace=grace, caveats=caveats, problem=problem, further=further),
            newer.config,
            self.instances | added,
            self.contestants | newer.contestants,
        )


class Unlike(InputError):
    """Says which setting differs, as "SETTING is A there and B here"."""

    def __init__(self, setting: str, there: object, here: object) -> None:
        super().__init__(f"{setting} is {there} there and {here} here")


def check_protocols(there: Header, here: Header) -> None:
    old, new = there.protocol, here.protocol
    for key in PROBLEM_KEYS:
        if key != "without" or key in old.problem.keys() & new.problem.keys():
            _check_same(key, old.problem.get(key), new.problem.get(key))
    for key in RULE_KEYS:
        if there.sources.get(rule := old.problem[key]) != here.sources.get(rule):
            raise Unlike(f"the text of {rule}", "one version (under `sources` in config.yaml)", "another")
    if old.budget_kind != new.budget_kind:
        raise Unlike("the kind of budget", old.budget_kind, new.budget_kind)
    # The name of a custom scale would not tell what differs.
    budgets = ("budget_factor", "speed")
    for setting in (
        (*budgets, "scale", "seed") if CUSTOM in (old.scale, new.scale) else ("scale", *budgets, "seed")
    ):
        _check_same(setting, getattr(old, setting), getattr(new, setting))
    tuners = [
        "race" if any(one.race for one in each.contestants.values()) else "grid" for each in (there, here)
    ]
    if tuners[0] != tuners[1]:
        raise Unlike("tuner", *tuners)
    if old.stand_in != new.stand_in:
        raise Unlike("instances", old.instance_source, new.instance_source)
    fingerprints = {instance.name: fingerprint for fingerprint, instance in there.instances.items()}
    for fingerprint, instance in here.instances.items():
        if fingerprints.get(instance.name, fingerprint) != fingerprint:
            same_times = there.instances[fingerprints[instance.name]].times == instance.times
            data = [
                json.loads(one.problem) for one in (there.instances[fingerprints[instance.name]], instance)
            ]
            unlike = [key for key in data[0] | data[1] if data[0].get(key) != data[1].get(key)]
            what = f"one set of {' and '.join(unlike)}" if same_times and unlike else "one table of times"
            raise Unlike(f"instances: {instance.name}", what, "another")


def _check_same(setting: str, there: object, here: object) -> None:
    if there != here:
        raise Unlike(setting, *("not set" if value is None else as_typed(value) for value in (there, here)))


def differences(there: Contestant, here: Contestant) -> dict[str, Unlike]:
    """How two definitions of an algorithm differ, as an error for each key of its settings."""
    old, new = _flat(there), _flat(here)
    found = {}
    for key in old | new:
        if canonical(old.get(key)) == canonical(new.get(key)):
            continue
        if key == "race.runs" and new.get(key, 0) > old.get(key, math.inf):  # a race may be given more
            continue
        setting = f"algorithm.{here.name}"
        if key in ("source", "files"):
            part = "function" if key == "source" else "command"
            found[key] = Unlike(f"the code of {setting}.{part}", "one version", "another")
        elif key in ("race.raced_on", "race.held_out"):
            found[key] = Unlike(f"the race of {here.name}", "on one choice of instances", "on another")
        elif key == "revision":
            found[key] = Unlike(f"the revision of nifsp's {here.definition.get('base')}", old[key], new[key])
        else:
            found[key] = Unlike(f"{setting}.{key}", old.get(key, "not set"), new.get(key, "not set"))
    return found


def algorithms_to_discard(
    there: Header,
    here: Header,
    with_results: Collection[str],
    keep: Collection[str],
    discard: Collection[str],
) -> list[str]:
    """The changed algorithms whose runs must go. Refuses where the user has not said which to do."""
    outdated = []
    for name in there.contestants.keys() & here.contestants.keys():
        changes = differences(there.contestants[name], here.contestants[name])
        only_code = changes.keys() <= CODE_KEYS
        if not changes or (only_code and name in keep):
            continue
        if name in with_results and name not in discard:
            ways = f"discard_runs={name} deletes its old runs"
            if only_code:
                ways += f"; keep_runs={name} says that the change does not affect them"
            raise InputError(f"{next(iter(changes.values()))} ({ways})")
        outdated.append(name)
    return outdated


def _flat(contestant: Contestant) -> dict[str, Any]:
    flat: dict[str, Any] = {"sweep": sorted(contestant.definition["swept"])} | contestant.definition
    flat |= {f"race.{key}": value for key, value in flat.pop("race", {}).items()}
    for key in ("swept", "race.history", *ORIGIN_KEYS):
        flat.pop(key, None)
    flat["revision"] = contestant.revision
    parameters = identifying(contestant, flat.pop("parameters"))
    return flat | {f"parameters.{key}": value for key, value in parameters.items()}
