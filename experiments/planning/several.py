"""Takes a study apart into the settings of each of its problems, and names them."""

import math
import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from experiments.planning.config import OWN_KEYS, load_settings
from experiments.planning.overrides import Override
from experiments.records import as_typed
from experiments.settings import RULE_KEYS, Settings
from experiments.store.header import Problem
from nifsp.errors import InputError
from nifsp.objectives import DEFAULT_OBJECTIVE, OBJECTIVES
from nifsp.problem.machines import NO_IDLE_PATTERNS
from nifsp.rules import is_rule, short_name
from nifsp.sets.sdst import LEVELS
from nifsp.wording import listed

LISTING_KEYS = ("shop", "no_idle", "objective", "due_factor", "setups", "without")
MAX_PROBLEMS = 200  # each keeps two files open
LONGEST_NAME = 60


class Part(NamedTuple):
    """One problem of a study. Only one that is listed under `problems` has a `name` or `own_set`."""

    settings: Settings
    name: str | None = None
    own_set: str | None = None


def take_apart(
    study: str, overrides: Sequence[Override], config_dir: Path | None, whole: Settings
) -> list[Part]:
    parts: list[Part] = []
    for number, entry in enumerate(whole.problems, 1):
        own = [(key, value) for key, value in entry.items() if key != "name"]
        try:
            settings, _ = load_settings(study, [*overrides, ("problems", []), *own], config_dir)
            name = _checked_name(entry.get("name"))
            own_set = Path(settings.instances).name if "instances" in entry else None
            parts += [Part(one, name, own_set) for one in _combinations(settings, OWN_KEYS - entry.keys())]
        except InputError as error:
            raise InputError(f"Problem {number} of `problems`: {error}") from None
    parts = parts or [Part(one) for one in _combinations(whole)]
    _check_count(len(parts))
    return parts


def _combinations(settings: Settings, inherited: Collection[str] = ()) -> Iterator[Settings]:
    """Yields each problem's settings. A problem drops a key it cannot use, if another may use it."""
    choices = {key: _choices(key, getattr(settings, key)) for key in LISTING_KEYS}
    _check_count(math.prod(map(len, choices.values())))
    all_keys = [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]
    uses = {
        "no_idle": _may_be_mixed,
        "due_factor": _may_have_due_dates,
        "data": _has_rule,
        "constants": _has_rule,
    }
    for key, is_of_use in uses.items():
        if any(map(is_of_use, all_keys)) or key in inherited:
            all_keys = [
                keys if is_of_use(keys) else keys | {key: getattr(Settings(), key)} for keys in all_keys
            ]
    for place, keys in enumerate(all_keys):
        if keys not in all_keys[:place]:
            yield replace(settings, **keys)


def _may_be_mixed(keys: dict[str, Any]) -> bool:
    return keys["shop"] in (None, "mixed")


def _may_have_due_dates(keys: dict[str, Any]) -> bool:
    """Whether the objective or shop may read due dates. A file with its own objective brings its own."""
    objective = OBJECTIVES.get(keys["objective"] or DEFAULT_OBJECTIVE)
    return not objective or "due_dates" in objective.reads or is_rule(keys["shop"])


def _has_rule(keys: dict[str, Any]) -> bool:
    return any(is_rule(keys[key]) for key in RULE_KEYS)


def _choices(key: str, given: Any) -> list[Any]:
    """The checked values that `key` lists. For `no_idle` and `without`, one value may itself be a list."""
    is_one = not isinstance(given, list)
    if not is_one and key in ("no_idle", "without") and not any(isinstance(one, list) for one in given):
        is_one = key == "without" or not given or not all(one in NO_IDLE_PATTERNS for one in given)
    choices = [checked_value(key, value) for value in ([given] if is_one else given)]
    if not choices:
        raise InputError(f"{key} needs at least one value.")
    for place, value in enumerate(choices):
        if value in choices[:place]:
            raise InputError(f"{key} lists {value} twice.")
    return choices


def checked_value(key: str, value: Any) -> Any:
    if value is None:
        return None
    if key == "no_idle":
        return ",".join(map(str, value)) if isinstance(value, list) else str(value)
    if key == "without":
        return sorted(set(map(str, value))) if isinstance(value, list) else [str(value)]
    if key in RULE_KEYS:
        return value if callable(value) else str(value)
    if key == "setups" and isinstance(value, str) and os.path.isfile(path := os.path.expanduser(value)):
        return os.path.abspath(path)
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not 0 < number < math.inf:
        wanted = f"one of {listed(LEVELS)}, or a file" if key == "setups" else "a number above 0"
        raise InputError(f"{key} must be {wanted}, not {value}. null stands for none.")
    return int(number) if key == "setups" and number.is_integer() else number


def _check_count(count: int) -> None:
    if count > MAX_PROBLEMS:
        raise InputError(f"The study has {count:,} problems, past the limit of {MAX_PROBLEMS}.")


def _checked_name(name: Any) -> str | None:
    if name is not None and not re.fullmatch(rf"\w([\w.-]{{,{LONGEST_NAME - 2}}}\w)?", str(name)):
        raise InputError(
            f"The name {name!r} cannot be a folder's name. Use up to {LONGEST_NAME} letters, digits and _, "
            "with - and . between them."
        )
    return None if name is None else str(name)


def words_for(problem: Problem) -> list[str]:
    """Words for a folder's name. They depend on this problem alone, so adding a problem renames none."""
    words = []
    for key, value in problem.items():
        if key == "constants":
            words += [f"{name}{one}" for name, one in value.items() if not isinstance(one, list)]
        elif key == "without":
            words += [key, *value] if value else []
        elif key == "setups":
            words.append(Path(value).stem if isinstance(value, str) else f"{key}{value}")
        elif key != "data":
            words.append(short_name(as_typed(value)))
    return [re.sub(r"[^\w.-]+", "_", re.sub(r"^\W+|\W+$|\.0$", "", word)) for word in words]


def name_of(part: Part, problem: Problem) -> str:
    words = [*words_for(problem), *([re.sub(r"\W+", "_", part.own_set)] if part.own_set else [])]
    return part.name or "-".join(words)[:LONGEST_NAME].rstrip(".-")
