"""The part of an instance that a user's shop or objective adds: the rules, and what they read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole
from nifsp.errors import InputError
from nifsp.objectives.objective import Objective
from nifsp.problem.fields import FIELDS, Scaled, one_for_each, unscaled, whole_table
from nifsp.rules import Rule, is_rule, rule_of, short_name
from nifsp.rules.data import check_name, checked_constant
from nifsp.shops.shop import Shop


@dataclass(frozen=True, eq=False)
class OwnRules:
    """A user's rules and what they read. Without a rule, `data` and `constants` are only carried along.

    A rule may look anything up by a job's number. So where an instance has only some of the jobs, or has them
    in another order, `numbers` are those by which the rules still know them.
    """

    shop: Rule | None = None
    objective: Rule | None = None
    data: Mapping[str, Scaled] = field(default_factory=dict)
    constants: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    numbers: Whole | None = None

    def with_rules(self, sources: Mapping[str, str] | None, **given: Any) -> "OwnRules":
        """Takes on the `given` shop and objective. A built-in name drops a rule, and None keeps it."""
        changes: dict[str, Any] = {}
        for kind, one in given.items():
            present = getattr(self, kind)
            if one is not None and (new := _rule(one, present, sources)) != present:
                changes[kind] = new
        own = replace(self, **changes) if changes else self
        if own.shop and own.objective and own.shop.name == own.objective.name:  # their texts go by name
            raise InputError(f"The shop and the objective are both called {own.shop.name}. Rename one.")
        return own

    def with_data(self, data: Any, constants: Any, jobs: int, decimals: int) -> "OwnRules":
        if data is None and constants is None:
            return self
        new = replace(
            self,
            data=_merged("data", self.data, data, lambda name, one: _by_job(name, one, jobs, decimals)),
            constants=_merged("constants", self.constants, constants, checked_constant),
        )
        if twice := sorted(new.data.keys() & new.constants.keys()):
            raise InputError(f"{twice[0]} is among both the data and the constants.")
        return new

    def of_jobs(self, jobs: Whole) -> "OwnRules":
        if not (self.shop or self.objective or self.data or self.constants):
            return self
        data = {name: one._replace(whole=one.whole[jobs]) for name, one in self.data.items()}
        return replace(
            self, data=data, numbers=np.array(jobs if self.numbers is None else self.numbers[jobs])
        )

    def whole_data(self, decimals: int) -> dict[str, Whole]:
        """The data on the scale of times with so many decimals, rounded down."""
        return {
            name: whole * 10 ** max(0, decimals - own) // 10 ** max(0, own - decimals)
            for name, (whole, own) in self.data.items()
        }

    def in_whole_units(self, decimals: int) -> "OwnRules":
        """Makes the data whole. Constants are not scaled, so a rule that reads `scale` keeps the factor."""
        data = {name: Scaled(one, 0) for name, one in self.whole_data(decimals).items()}
        is_read = decimals and any(rule and "scale" in rule.reads for rule in (self.shop, self.objective))
        scale = {"scale": np.array(10**decimals)} if is_read else {}
        return replace(self, data=data, constants={**self.constants, **scale})

    def data_in_units(self) -> dict[str, Any]:
        """The data in the user's units, for JSON. A decimal is text."""
        return {
            name: (np.vectorize(_decimal_text, [object])(whole, decimals) if decimals else whole).tolist()
            for name, (whole, decimals) in self.data.items()
        }


def _decimal_text(whole: int, decimals: int) -> str:
    return f"{unscaled(whole, decimals):f}"


def _rule(given: Any, present: Rule | None, sources: Mapping[str, str] | None) -> Rule | None:
    if not (is_rule(given) or str(given).endswith(".py")):  # `rule_of` explains a missing :NAME
        return None
    try:
        return rule_of(given, sources)
    except InputError as error:
        # `instance.shop` lacks the folder, and the file may be gone.
        if present and given == present.name and isinstance(error.__context__, FileNotFoundError):
            return present
        raise


def _merged(keyword: str, present: Mapping[str, Any], given: Any, checked: Any) -> dict[str, Any]:
    if given is not None and not hasattr(given, "items"):
        raise InputError(f'{keyword} has a name for each entry, as in {{"lag": ...}}, unlike {given!r:.60}.')
    merged = dict(present)
    for name, one in () if given is None else given.items():
        check_name(name)
        merged[name] = None if one is None else checked(name, one)
    return {name: merged[name] for name in sorted(merged) if merged[name] is not None}


def _by_job(name: str, given: Any, jobs: int, time_decimals: int) -> Scaled:
    try:
        table = np.asarray(one_for_each(given, jobs, f"value of {name}", f"values of {name}"))
        table = table if table.dtype.kind in "iuf" else table.astype(float)
    except InputError as error:
        raise InputError(
            f"{error} What does not go by job is a constant (constants=, or --constant)."
        ) from None
    except (TypeError, ValueError):
        raise InputError(f"The data {name} needs a number, or equally many numbers, for each job.") from None
    whole, decimals = whole_table(table, time_decimals, lambda job, *_: f"The {name} of job {job + 1}", True)
    return Scaled(whole.astype(np.int64), decimals)


def _not_known(*_: object) -> NoReturn:
    raise RuntimeError("Nothing is known of a user's rule, so no part may ask it for this.")


OWN_SHOP = Shop("a rule of your own", _not_known, _not_known, _not_known)


def as_objective(rule: Rule) -> Objective:
    reads = tuple(key for key, one in FIELDS.items() if one.role in rule.reads)
    priority = attrgetter("due") if "due_dates" in reads else None
    return Objective(short_name(rule.name), _not_known, _not_known, _not_known, priority, reads)
