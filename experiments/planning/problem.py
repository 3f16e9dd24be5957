"""The one problem that a study poses on all its instances."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from experiments.settings import PROBLEM_KEYS, Settings
from nifsp.errors import InputError
from nifsp.formats import without_advice
from nifsp.problem.instance import Instance
from nifsp.sets import InstanceSet
from nifsp.wording import counted, listed

MOST_NOTES = 8


def pose(settings: Settings, instance: Instance) -> Instance:
    """What the settings leave open, the instance's file decides."""
    try:
        posed = instance.with_problem(**_asked(settings))
    except InputError as error:
        raise InputError(str(error) if instance.name in str(error) else f"{instance.name}: {error}") from None
    if settings.due_factor and "due_dates" not in posed.fields_in_force:
        raise InputError(f"due_factor has no effect on the {posed.objective}. Add objective=tardiness.")
    return posed


def describe_problem(settings: Settings, instances: Sequence[Instance]) -> dict[str, Any]:
    """By the names of the settings. A mixed shop may have instances on which all machines, or none, pause."""
    shop = settings.shop or ("mixed" if settings.no_idle is not None else _shared("shop", instances))
    return _asked(settings) | {"shop": shop, "objective": _shared("objective", instances)}


def left_out_data(instance_set: InstanceSet, instances: Sequence[Instance]) -> list[str]:
    """For the report: what the instances' files hold and the study does not use. Constraints come first."""
    names = defaultdict(list)
    for instance in instances:
        with without_advice(notes := list(instance_set.notes.get(instance.name, ()))):
            pass
        for note in notes:
            if note.startswith("Not used"):
                names[note].append(instance.name)
    found = [
        f"{listed(names[note], 3)}: {note}" for note in sorted(names, key=lambda note: "modelled" not in note)
    ]
    if rest := found[MOST_NOTES:]:
        kinds = listed(sorted({kind for instance in instances for kind in instance.left_out})) or "other data"
        return [*found[:MOST_NOTES], f"{counted(len(rest), 'more note')} of this kind. Left out: {kinds}."]
    return found


def _asked(settings: Settings) -> dict[str, Any]:
    """As keywords of `Instance.with_problem`."""
    asked = {key: getattr(settings, key) for key in PROBLEM_KEYS}
    if (machines := settings.no_idle) is not None:
        asked["no_idle"] = ",".join(map(str, machines)) if isinstance(machines, list) else str(machines)
    return asked


def _shared(key: str, instances: Sequence[Instance]) -> str:
    examples = {getattr(instance, key): instance.name for instance in instances}
    if len(examples) > 1:
        found = ", ".join(f"{name} has {value}" for value, name in examples.items())
        raise InputError(f"A study is of one {key}, but {found}. Say which with {key}=.")
    return str(next(iter(examples)))
