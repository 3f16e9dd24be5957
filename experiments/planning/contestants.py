"""Turns the `algorithm` settings into checked contestants."""

import logging
import tokenize
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from analysis.model.only_if import active, in_words, is_active
from experiments.budgets import Budgets
from experiments.planning.column_names import check_column_names
from experiments.planning.commands import COMMAND_DEFAULTS, check_against_study, define_command
from experiments.planning.only_if import parents_first
from experiments.planning.plan import MAX_RUNS
from experiments.planning.racing import check_defaults, entrants, raced, space_of
from experiments.planning.variants import Resolved, Tuned, changes, lineage, resolve
from experiments.records import Contestant, as_typed
from experiments.settings import AlgorithmSettings, Settings, check_distinct
from nifsp.algorithms.catalog import ALGORITHMS, KERNELS, resolve_parameters
from nifsp.algorithms.size_laws import at_size
from nifsp.errors import InputError, unknown
from nifsp.problem.instance import Instance

log = logging.getLogger("nifsp")


def make_contestants(
    settings: Settings, folder: Path, instances: list[Instance], tuned: Tuned
) -> list[Contestant]:
    budgets, contestants = Budgets.of(settings), []
    _check_names(settings)
    for name in entrants(settings):
        try:
            resolved = resolve(name, settings, tuned)
            check_column_names(resolved.given, settings, instances[0])
            contestant = _contestant(name, resolved, folder, settings)
            if settings.tuner == "race":
                contestant = raced(contestant, resolved.given, settings, instances)
            _check_budgets(contestant, budgets, instances)
            origins = _origins(name, resolved, settings, tuned)
        except InputError as error:
            raise InputError(f"algorithm.{name}: {error}") from None
        contestants.append(replace(contestant, definition=contestant.definition | origins))
    return contestants


def _check_names(settings: Settings) -> None:
    for name, given in settings.algorithm.items():
        if name not in ALGORITHMS and not (given.base or given.function or given.command or given.variant_of):
            raise InputError(
                f"algorithm.{name} needs a `base`, a `function` or a `command`, or a `variant_of`. "
                f"The built-in algorithms are {', '.join(ALGORITHMS)}."
            )
    for name in settings.algorithms:
        if name not in settings.algorithm and name not in ALGORITHMS:
            raise unknown("algorithm", name, {**ALGORITHMS, **settings.algorithm})
        lineage(name, settings)


def replaced_values(settings: Settings, tuned: Tuned) -> Iterator[str]:
    """A sentence for each value that the user has set, and that no run will have."""
    for name in settings.algorithms:
        resolved = resolve(name, settings, tuned)
        given, in_use = resolved.given, resolved.parameters
        for key, value in settings.algorithm.get(name, AlgorithmSettings()).parameters.items():
            levels = given.sweep.get(key) if settings.tuner == "grid" else None
            unused = f"algorithm.{name}.parameters.{key} = {as_typed(value)} is not used:"
            if levels and levels != [value]:
                yield f"{unused} the sweep replaces it with {as_typed(levels)}."
            elif settings.tuner == "grid" and not is_active(key, given.only_if, in_use):
                yield f"{unused} it applies only if {in_words(given.only_if[key])}."
            elif not levels and in_use[key] != value:
                yield f"{unused} the tuning replaces it with {as_typed(in_use[key])}."


def _origins(name: str, resolved: Resolved, settings: Settings, tuned: Tuned) -> dict[str, Any]:
    """Where the algorithm's values come from: a tuning or another algorithm. This changes no run."""
    origins: dict[str, Any] = {"tuned": list(resolved.levels)} if settings.tuned else {}
    if resolved.tuning:
        origins["tuning"] = resolved.tuning
    if other := resolved.given.variant_of:
        origins |= {"variant_of": other, "changed": changes(resolved, resolve(other, settings, tuned))}
        if not (origins["changed"] or space_of(resolved.given)):
            log.warning("%s is the same as %s: it sets nothing to another value.", name, other)
    return origins


def _contestant(name: str, resolved: Resolved, folder: Path, settings: Settings) -> Contestant:
    """Builds one contestant. A race adds its space later, and decides per candidate what is active."""
    given, parameters, is_race = resolved.given, resolved.parameters, settings.tuner == "race"
    folder = folder / (given.folder or "")
    if given.kernel not in KERNELS:
        raise unknown("kernel", given.kernel, KERNELS)
    if given.command is None:
        for key, default in COMMAND_DEFAULTS.items():
            if getattr(given, key) != default:
                raise InputError(f"`{key}` goes only with a `command`.")
    sweep = {} if is_race else _checked_sweep(given.sweep)
    if conditional := [key for key in parents_first(given.only_if) if key in sweep]:
        raise InputError(
            f"{conditional[0]} is named in only_if, so it can be raced (tuner=race) but not swept."
        )
    inactive = [key for key in given.only_if if not is_active(key, given.only_if, parameters)]
    if is_race:
        check_defaults(given, [*parameters, *inactive])
    else:
        parameters = active(given.only_if, parameters)
    at_size(parameters)  # refuses a bad size law
    definition: dict[str, Any]
    if given.command is not None:
        names = [*parameters, *sweep, *inactive]
        definition = define_command(given, folder, names, [] if is_race else inactive)
    elif given.function is not None:
        source = settings.sources.get(given.function) or _source(given.function, folder)
        definition = {"function": given.function, "source": source, "kernel": given.kernel}
    else:
        definition = {"base": given.base, "kernel": given.kernel}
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
