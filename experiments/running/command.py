"""The template of an executable's command."""

import re
from collections.abc import Collection, Mapping

TIME_FIELDS = ("seconds", "whole_seconds", "milliseconds")
FIELDS = ("instance", "output", "jobs", "machines", "seed", *TIME_FIELDS)
PROBLEM_FIELDS = ("shop", "objective", "no_idle")  # these give way to a parameter of the same name
_FIELD = re.compile(r"\{(\{\w+\})\}|\{([A-Za-z_]\w*)\}")  # {{name}} stands for the text {name}


def fields_in(command: list[str]) -> set[str]:
    return {match[2] for word in command for match in _FIELD.finditer(word) if match[2]}


def without(command: list[str], fields: Collection[str]) -> list[str]:
    """The command without the words that hold `fields`. An option such as --depth goes with its {depth}."""
    kept: list[str] = []
    for before, word in zip(["", *command], command, strict=False):
        if fields_in([word]).isdisjoint(fields):
            kept.append(word)
        elif _FIELD.fullmatch(word) and re.fullmatch(r"-+[A-Za-z][\w.-]*", before):
            kept.pop()
    return kept


def fill(command: list[str], values: Mapping[str, object]) -> list[str]:
    """Fills in the command's fields. A value stays inside its own argument, whatever it holds."""
    return [_FIELD.sub(lambda match: match[1] or str(values[match[2]]), word) for word in command]
