"""Checks the settings of an executable."""

import os
import re
import shlex
import signal
from hashlib import file_digest
from itertools import product
from pathlib import Path
from typing import Any

from experiments.budgets import Budgets
from experiments.running.answer import PATTERN_KEYS
from experiments.running.command import FIELDS, PROBLEM_FIELDS, TIME_FIELDS, fields_in, without
from experiments.running.executable import ANSWER_FILES
from experiments.settings import AlgorithmSettings
from nifsp.algorithms.catalog import KERNELS
from nifsp.errors import InputError, unknown
from nifsp.formats import LAYOUTS
from nifsp.formats.writing.instance_files import as_layout_has_it, check_layout
from nifsp.problem.instance import Instance

SCRIPT_SUFFIXES = (".py", ".jar", ".m", ".sh", ".r", ".jl", ".js", ".pl")
COMMAND_DEFAULTS: dict[str, Any] = {
    "layout": "pairs",
    **dict.fromkeys(PATTERN_KEYS),
    "first_job": 1,
    "answer_in": "stdout",
    "stop_signal": None,
}


def define_command(
    given: AlgorithmSettings, folder: Path, parameters: list[str], inactive: list[str]
) -> dict[str, Any]:
    command = _words(given.command)
    if clash := set(parameters) & set(FIELDS):
        raise InputError(f"A parameter cannot be named {clash.pop()!r}: the study fills that field.")
    used = fields_in(command)
    known = [*FIELDS, *PROBLEM_FIELDS, *parameters]
    if strange := sorted(used.difference(known)):
        raise unknown("field in the command,", strange[0], known)
    needed = ["instance", *parameters, *(["output"] if given.answer_in == "output" else [])]
    if unused := [name for name in needed if name not in used]:
        raise InputError(f"The command has no {{{unused[0]}}}.")
    for word in command:
        if (fields := fields_in([word])) & given.only_if.keys() and len(fields) + len(word.split()) > 2:
            raise InputError(
                f"A parameter with an only_if needs a word of its own in the command, but is in {word!r}."
            )
    for key, choices in (("layout", LAYOUTS), ("answer_in", ANSWER_FILES)):
        if getattr(given, key) not in choices:
            raise unknown(key, getattr(given, key), choices)
    if given.stop_signal is not None and given.stop_signal not in signal.Signals.__members__:
        raise InputError(f"stop_signal names a signal, such as SIGTERM; {given.stop_signal!r} does not.")
    if given.kernel != KERNELS[0]:
        raise InputError("`kernel` has no effect on a `command`.")
    if given.first_job not in (0, 1):
        raise InputError(f"first_job is 0 or 1, not {given.first_job}.")
    if not any(getattr(given, key) for key in PATTERN_KEYS):
        raise InputError("Say how to read its answer: a `sequence`, a `value` or a `makespan` pattern.")
    for key in PATTERN_KEYS:
        _check_pattern(key, getattr(given, key))
    keys = {key: getattr(given, key) for key in COMMAND_DEFAULTS}
    return {"command": without(command, inactive), "files": _program_files(command, folder), **keys}


def check_against_study(definition: dict[str, Any], budgets: Budgets, instances: list[Instance]) -> None:
    used = fields_in(definition["command"])
    if budgets.is_counted or (budgets.kind == "to_completion" and used & set(TIME_FIELDS)):
        raise InputError("This executable needs a budget of time: t or seconds, without a speed.")
    if budgets.kind == "to_completion" and definition["stop_signal"]:
        raise InputError("`stop_signal` has no effect without a budget of time: t or seconds.")
    for instance, value in product(instances, budgets.values) if "whole_seconds" in used else ():
        seconds = budgets.allowance(value, instance.jobs, instance.machines).seconds
        if seconds and not seconds.is_integer():
            raise InputError(
                f"It takes {{whole_seconds}}, but the budget on {instance.name} is {seconds:g} s. "
                "Give every algorithm the same whole seconds, as in seconds=10."
            )
    for instance in instances:
        check_layout(as_layout_has_it(instance, definition["layout"]), definition["layout"])
    if definition["layout"] != "json" and any(
        one.rules and one.constants != instances[0].constants for one in instances
    ):
        raise InputError(
            "The rule's constants differ between the instances, and only the layout json holds them."
        )
    objective, rule = instances[0].objective, instances[0].objective_rule
    if not rule.is_makespan and not (definition["sequence"] or definition.get("value")):
        raise InputError(
            f"Its makespan does not tell the {objective}. Give a `sequence` or a `value` pattern."
        )


def _words(command: object) -> list[str]:
    try:
        words = shlex.split(command) if isinstance(command, str) else command
    except ValueError as error:
        raise InputError(f"command: {error}.") from None
    if not (isinstance(words, list) and words and all(isinstance(word, str | int | float) for word in words)):
        raise InputError(
            'command is one line, or a list of words. In a list, quote each field: "{instance}".'
        )
    return [str(word) for word in words]


def _check_pattern(key: str, pattern: str | None) -> None:
    try:
        if pattern is not None and re.compile(pattern).groups != 1:
            raise InputError(f"The {key} pattern needs exactly one group in parentheses, round the answer.")
    except re.error as error:
        raise InputError(f"The {key} pattern is no regular expression: {error}.") from None


def _program_files(command: list[str], folder: Path) -> dict[str, str]:
    """Digests of the program and its scripts, so that a rebuilt program is noticed."""
    names = [command[0]] if os.sep in command[0] else []
    names += [word for word in command[1:] if word.lower().endswith(SCRIPT_SUFFIXES)]
    digests = {}
    for name in names:
        if os.path.isfile(folder / name):
            with (folder / name).open("rb") as file:
                digests[name] = file_digest(file, "sha256").hexdigest()[:16]
    return digests
