"""Turns the `algorithm` settings into checked contestants."""

import tokenize
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from experiments.budgets import Budgets
from experiments.planning.column_names import check_column_names
from experiments.planning.commands import COMMAND_KEYS, check_against_study, define_command
from experiments.planning.plan import MAX_RUNS
from experiments.planning.racing import check_defaults, entrants, raced
from experiments.records import Contestant, as_typed
from experiments.settings import AlgorithmSettings, Settings, check_distinct
from nifsp.algorithms.catalog import ALGORITHMS, KERNELS, resolve_parameters
from nifsp.algorithms.size_laws import at_size, with_levels
from nifsp.errors import InputError, unknown
from nifsp.problem.instance import Instance

Tuned = Mapping[str, Mapping[str, Any]]


def make_contestants(
    settings: Settings, folder: Path, instances: list[Instance], tuned: Tuned
) -> list[Contestant]:
    budgets, contestants = Budgets.of(settings), []
    for name, given in settings.algorithm.items():
        if name not in ALGORITHMS and not (given.base or given.function or given.command):
            raise InputError(
                f"algorithm.{name} needs a `base`, a `function` or a `command`. "
                f"The built-in algorithms are {', '.join(ALGORITHMS)}."
            )
    for name in settings.algorithms:
        if name not in settings.algorithm and name not in ALGORITHMS:
            raise unknown("algorithm", name, {**ALGORITHMS, **settings.algorithm})
    for name in entrants(settings):
        given = settings.algorithm.get(name, AlgorithmSettings())
        try:
            check_column_names(given, settings, instances[0])
            levels = _tuned_levels(name, given, tuned)
            if settings.tuner == "race":
                check_defaults(given, levels)
                contestant = raced(
                    _contestant(name, replace(given, sweep={}), folder, levels), given, settings, instances
                )
            else:
                contestant = _contestant(name, given, folder, levels)
            if settings.tuned:
                contestant = replace(contestant, definition=contestant.definition | {"tuned": list(levels)})
            _check_budgets(contestant, budgets, instances)
        except InputError as error:
            raise InputError(f"algorithm.{name}: {error}") from None
        contestants.append(contestant)
    return contestants


def _tuned_levels(name: str, given: AlgorithmSettings, tuned: Tuned) -> Mapping[str, Any]:
    return tuned.get(name, tuned.get(given.tuned_as or "", {}))


def replaced_values(settings: Settings, tuned: Tuned) -> Iterator[str]:
    """A sentence for each value that the user has set, and that no run will have."""
    for name in settings.algorithms:
        given = settings.algorithm.get(name, AlgorithmSettings())
        in_use = with_levels(given.parameters, _tuned_levels(name, given, tuned))
        for key, value in given.parameters.items():
            levels = given.sweep.get(key) if settings.tuner == "grid" else None
            unused = f"algorithm.{name}.parameters.{key} = {as_typed(value)} is not used:"
            if levels and levels != [value]:
                yield f"{unused} the sweep replaces it with {as_typed(levels)}."
            elif not levels and in_use[key] != value:
                yield f"{unused} the tuning replaces it with {as_typed(in_use[key])}."


def _contestant(name: str, given: AlgorithmSettings, folder: Path, tuned: Mapping[str, Any]) -> Contestant:
    kinds = [kind for kind in ("base", "function", "command") if getattr(given, kind) is not None]
    if len(kinds) > 1:
        raise InputError(f"Give one of base, function and command, not {' and '.join(kinds)}.")
    if name.lower() in ALGORITHMS and kinds and given.base != name.lower():
        raise InputError("That name belongs to a built-in algorithm. Choose another for yours.")
    if given.kernel not in KERNELS:
        raise unknown("kernel", given.kernel, KERNELS)
    if given.command is None:
        for key in COMMAND_KEYS:
            if getattr(given, key) != getattr(AlgorithmSettings, key):
                raise InputError(f"`{key}` goes only with a `command`.")
    sweep = _checked_sweep(given.sweep)
    parameters = with_levels(given.parameters, tuned)
    at_size(parameters)  # refuses a bad size law
    definition: dict[str, Any]
    if given.command is not None:
        definition = define_command(given, folder, [*parameters, *sweep])
    elif given.function is not None:
        definition = {
            "function": given.function,
            "source": _source(given.function, folder),
            "kernel": given.kernel,
        }
    else:
        definition = {"base": given.base or name, "kernel": given.kernel}
        parameters, sweep = _built_in_parameters(definition["base"], parameters, sweep)
        definition["revision"] = ALGORITHMS[definition["base"]].revision
    fixed = {key: value for key, value in parameters.items() if key not in sweep}
    return Contestant(name, definition | {"parameters": fixed, "swept": list(sweep)}, str(folder), sweep)


def _checked_sweep(given: dict[str, Any]) -> dict[str, list[Any]]:
    sweep = {key: levels for key, levels in given.items() if levels is not None}
    for key, levels in sweep.items():
        if not isinstance(levels, list) or not levels or None in levels:
            raise InputError(f"sweep.{key} must be a list of values, such as [2, 3].")
        check_distinct(f"sweep.{key}", levels)
    if (count := prod(map(len, sweep.values()))) > MAX_RUNS:
        raise InputError(f"The sweep has {count:,} combinations, past the limit of {MAX_RUNS:,} runs.")
    return sweep


def _built_in_parameters(
    base: str, parameters: dict[str, Any], sweep: dict[str, list[Any]]
) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """Checks every combination, and gives each value its proper type."""
    if base not in ALGORITHMS:
        raise unknown("base", base, ALGORITHMS)
    levels: dict[str, dict[Any, None]] = {key: {} for key in sweep}
    for combination in product(*sweep.values()):
        resolved = resolve_parameters(base, parameters | dict(zip(sweep, combination, strict=True)))
        for key in sweep:
            levels[key][resolved[key]] = None
    return resolved, {key: list(values) for key, values in levels.items()}


def _source(function: str, folder: Path) -> str:
    file, _, name = function.rpartition(":")
    if not (file and name.isidentifier()):
        raise InputError(f"function is written FILE.py:NAME, as in mine.py:search; {function!r} is not.")
    try:
        with tokenize.open(folder / file) as text:
            return text.read()
    except (OSError, SyntaxError, UnicodeError) as error:
        raise InputError(f"Cannot read {folder / file}: {getattr(error, 'strerror', error)}.") from None


def _check_budgets(contestant: Contestant, budgets: Budgets, instances: list[Instance]) -> None:
    definition = contestant.definition
    if contestant.kind == "base":
        if budgets.kind == "to_completion" and not ALGORITHMS[definition["base"]].constructive:
            raise InputError("It never ends by itself, so it needs a budget: t, seconds, work or effort.")
    elif contestant.kind == "command":
        check_against_study(definition, budgets, instances)
