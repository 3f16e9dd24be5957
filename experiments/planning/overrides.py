"""Settings on the command line, in Hydra's grammar."""

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from experiments.records import as_typed
from experiments.settings import BUDGET_LISTS, PROBLEM_KEYS
from nifsp.errors import InputError

PATH_KEYS = ("instances", "tuned", "reuse", "skip")
VERBATIM_KEYS = (*PATH_KEYS, "out", "name", "shard", "launcher.address")
LIST_KEYS = ("algorithms", *BUDGET_LISTS, "keep_runs", "discard_runs", "names", "sizes")
LONGEST_RANGE = 10_000  # values

Override = str | tuple[str, Any]  # as it is typed, or a dotted key with its value

_PARAMETER = re.compile(r"(algorithm\.[^.]+)\.(?:parameters\.|sweep\.)?([^.]+)")


def read_override(override: Override) -> dict[str, Any]:
    """`a.b=1` or ("a.b", 1) as {"a": {"b": 1}}."""
    if isinstance(override, str):
        key, value = _split(override)
        layer = literal(value) if key in VERBATIM_KEYS and value != "null" else _parsed(override)[0]
    else:
        key, layer = override[0], override[1] if override[0] == "sources" else _as_data(override[1])
    for part in reversed(key.split(".")):
        layer = {part: layer}
    return dict(layer)


def _as_data(value: Any) -> Any:
    """A value from Python as a study file would hold it."""
    if isinstance(value, str | os.PathLike):
        return literal(os.fspath(value))
    if isinstance(value, Mapping):
        return {key: _as_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_data(item) for item in value]
    return _as_data(value.tolist()) if isinstance(value, np.ndarray | np.generic) else value


def literal(text: str) -> Any:
    """Escapes the text, so that OmegaConf finds nothing in it to interpolate."""
    return text.replace("${", r"\${")


def instead_of_multirun(study: str, overrides: Sequence[str]) -> InputError:
    """The error that says what to type in place of Hydra's -m."""
    words, apart = [], []
    for text in overrides:
        key, value = _split(text)
        values, is_sweep = (value.split(","), "," in value) if key in VERBATIM_KEYS else _parsed(text)
        if not is_sweep:
            words.append(text)
            continue
        as_list = _as_list(values)
        if key in ("no_idle", "without"):  # a flat list would be one value of these
            words.append(f"{key}=[{','.join(map(_as_list, values))}]")
        elif key == "algorithm" or key in PROBLEM_KEYS or key.rpartition(".")[2] in LIST_KEYS:
            words.append(f"{'algorithms' if key == 'algorithm' else key}={as_list}")
        elif parameter := _PARAMETER.fullmatch(key):
            words.append(f"{parameter[1]}.sweep.{parameter[2]}={as_list}")
        elif key == "seed":
            words.append(f"replicates={len(values)}")
        else:
            words.append(f"{key}={values[0]}")
            apart.append(key)
    advice = (
        "-m is not needed: a study takes lists, and runs every combination on all cores. Write\n\n"
        f"    nifsp run {shlex.join([study, *words])}\n\n"
    )
    if apart:
        return InputError(
            f"{advice}A study has one value of {' and of '.join(apart)}, so give that command once for "
            "each, with its own out=DIR."
        )
    return InputError(
        f"{advice}The lists are algorithms, t, algorithm.NAME.sweep.PARAMETER and the keys of the problem."
    )


def _as_list(values: Any) -> str:
    return as_typed(values if isinstance(values, list) else [values]).replace(", ", ",")


def _split(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.lstrip("+") and equals and value):
        raise InputError(f"A setting is written key=value, as in scale=fast; {text!r} is not.")
    return key.lstrip("+"), value


def _parsed(text: str) -> tuple[Any, bool]:
    """The value, and whether Hydra takes it for a sweep, as it does 1,2. A sweep gives a list."""
    value = _split(text)[1]
    try:
        parsed = OverridesParser.create().parse_override(f"key={value}")
        if not parsed.is_sweep_override():
            return parsed.value(), False
        if parsed.is_choice_sweep() or parsed.is_range_sweep():
            values = list(islice(parsed.sweep_iterator(), LONGEST_RANGE + 1))
            if len(values) <= LONGEST_RANGE:
                return values, True
        return value, False
    except HydraException:
        raise InputError(
            f"Cannot read the value in {text!r}. Write a list as t=[20,40], and put other text in quotes."
        ) from None
