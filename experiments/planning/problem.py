"""One problem of a study, as it is posed on all its instances."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from analysis.model.statuses import BY_INSTANCE
from experiments.planning.own_rules import checked_draws, rule_name, with_drawn_data
from experiments.records import as_typed
from experiments.settings import PROBLEM_KEYS, RULE_KEYS, Settings
from experiments.store.header import Problem
from nifsp.errors import InputError, unknown
from nifsp.formats import without_advice
from nifsp.formats.outcome import ROLES
from nifsp.formats.read_options import options_of
from nifsp.problem.instance import CONSTRAINTS, Instance
from nifsp.rules import is_rule
from nifsp.sets import InstanceSet
from nifsp.sets.sdst import with_drawn_setups
from nifsp.wording import counted, listed

MOST_NOTES = 8
LONGEST_CONSTANT = 30  # characters. A longer one is only named


def asked_problem(settings: Settings) -> Problem:
    """The problem's keys that the settings give. Each instance's file decides the rest."""
    asked = {key: getattr(settings, key) for key in PROBLEM_KEYS} | {"data": checked_draws(settings.data)}
    asked |= {key: rule_name(asked[key], settings.sources) for key in RULE_KEYS}
    if isinstance(settings.setups, str):  # the instances are read with that file
        asked["setups"] = os.path.basename(settings.setups)
    if settings.setups and "setups" in (settings.without or ()):
        raise InputError("`setups` adds setups, and `without` leaves them out. Set one of the two to null.")
    return {key: value for key, value in asked.items() if value not in (None, {})}


def whole_problem(asked: Problem, instances: Sequence[Instance]) -> Problem:
    """Fills in the shop and objective. `no_idle` implies mixed, even where all machines or none pause."""
    problem = {"shop": "mixed"} | asked if "no_idle" in asked else asked
    shared = {key: _shared(key, instances) for key in RULE_KEYS if key not in problem}
    return {key: (problem | shared)[key] for key in PROBLEM_KEYS if key in problem | shared}


def pose(problem: Problem, sources: Mapping[str, str], instance: Instance) -> Instance:
    keywords: dict[str, Any] = dict(problem) | ({"sources": sources} if sources else {})
    level = keywords.pop("setups", None)
    try:
        # The draws go first: they follow from the times, which finer due dates would scale.
        posed = with_drawn_setups(instance, level) if isinstance(level, int) else instance
        posed = with_drawn_data(posed, keywords.pop("data")) if "data" in problem else posed
        posed = posed.with_problem(**keywords)
    except InputError as error:
        raise InputError(str(error) if instance.name in str(error) else f"{instance.name}: {error}") from None
    if "due_factor" in problem and "due_dates" not in posed.fields_in_force:
        raise InputError(f"due_factor has no effect on the {posed.objective}. Add objective=tardiness.")
    return posed


def further_keys(problem: Problem, instances: Sequence[Instance]) -> dict[str, str]:
    """The problem's setups, releases and data as text, for `Protocol.further`."""
    in_force = {key for one in instances for key in one.fields_in_force if key not in one.left_out}
    found = {key: BY_INSTANCE for key in CONSTRAINTS if key in in_force}
    data = {name: name for one in instances[:1] if one.rules for name in (*one.data, *one.constants)}
    data |= {
        name: f"{name} {draw['low']} to {draw['high']}" for name, draw in problem.get("data", {}).items()
    }
    constants = problem.get("constants", {}).items()
    data |= {
        name: f"{name} {text}"
        for name, value in constants
        if len(text := as_typed(value)) <= LONGEST_CONSTANT
    }
    stated = {"setups": problem.get("setups"), "without": " and ".join(problem.get("without", ()))}
    stated["data"] = "; ".join(data.values())
    return found | {key: str(value) for key, value in stated.items() if value}


def check_data_is_read(names: Collection[str]) -> None:
    """Refuses any data or constants. Call this for a problem that has no user's rule to read them."""
    if names:
        raise InputError(
            f"Only a rule of your own can read {listed(names)}. "
            "Add shop=FILE.py:NAME or objective=FILE.py:NAME."
        )


def check_roles(problems: Sequence[Settings]) -> None:
    """Refuses a column role that nifsp does not know, unless some problem has a rule to read it."""
    if not any(is_rule(getattr(settings, key)) for settings in problems for key in RULE_KEYS):
        for role in (role for one in problems for role in options_of(column=one.column).further_roles):
            raise InputError(f"column: {unknown('role', role, ROLES)} Other roles need a rule of your own.")


def unused_data(problem: Problem, instance_set: InstanceSet, posed: Sequence[Instance]) -> Iterator[str]:
    """For the report: what the instances hold and the study does not use. Constraints come first."""
    for key in CONSTRAINTS if posed[0].rules else problem.get("without", ()):
        if names := [one.name for one in posed if key in one.left_out]:
            yield f"The {key} of {listed(names, 3)} are left out."
    is_drawn = isinstance(problem.get("setups"), int)
    with_own = {one.name for one in instance_set.instances if one.setup_table and is_drawn}
    if names := [one.name for one in posed if one.name in with_own]:
        yield f"The setups of {listed(names, 3)} are their own, not drawn by setups={problem['setups']}."
    noted = defaultdict(list)
    for instance in posed:
        with without_advice(notes := list(instance_set.notes.get(instance.name, ()))):
            pass
        for note in notes:
            if note.startswith("Not used"):
                noted[note].append(instance.name)
    found = sorted(noted, key=lambda note: "modelled" not in note)
    yield from (f"{listed(noted[note], 3)}: {note}" for note in found[:MOST_NOTES])
    if rest := found[MOST_NOTES:]:
        kinds = listed(sorted({kind for instance in posed for kind in instance.left_out})) or "other data"
        yield f"{counted(len(rest), 'more note')} of this kind. Left out: {kinds}."


def _shared(key: str, instances: Sequence[Instance]) -> str:
    examples = {getattr(instance, key): instance.name for instance in instances}
    if len(examples) > 1:
        found = ", ".join(f"{name} has {value}" for value, name in examples.items())
        raise InputError(f"A problem has one {key}, but {found}. Say which with {key}=.")
    return str(next(iter(examples)))
