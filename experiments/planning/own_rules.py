"""A shop or an objective of the user's in a study: its text, and the data that is drawn for it."""

import logging
import os
from collections.abc import Mapping
from hashlib import shake_256
from math import prod
from typing import Any

import numpy as np

from experiments.records import canonical
from experiments.settings import RULE_KEYS, Settings
from nifsp.errors import InputError, unknown
from nifsp.problem.fields import MAX_TIME
from nifsp.problem.instance import Instance
from nifsp.problem.setups import MAX_SETUPS
from nifsp.rules import is_rule, rule_of

DRAW_KEYS = ("low", "high", "per", "seed")
PER = ("job", "machine", "operation", "pair")

log = logging.getLogger("nifsp")


def rule_name(given: Any, sources: Mapping[str, str]) -> Any:
    """The name that an instance gives the rule, found without reading its file. A built-in name stays."""
    if callable(given):
        return rule_of(given).name
    return os.path.basename(given) if is_rule(given) and given not in sources else given


def rule_texts(settings: Settings, stored: Mapping[str, str]) -> dict[str, str]:
    """The text of each of the user's rules, by name. If a file is gone, the `stored` text is used."""
    texts = {}
    for given in filter(is_rule, (getattr(settings, key) for key in RULE_KEYS)):
        name = rule_name(given, settings.sources)
        is_file = isinstance(given, str) and given not in settings.sources
        if is_file and name in stored and not os.path.exists(os.path.expanduser(given.rpartition(":")[0])):
            log.warning("The file of %s is gone, so the study runs the text that it has stored.", given)
            texts[name] = stored[name]
        else:
            texts[name] = rule_of(given, settings.sources).text
    return texts


def checked_draws(data: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Checks the draws under `data`, and returns them with their defaults filled in."""
    draws = {}
    for name, given in data.items():
        if given is None:
            continue
        if not isinstance(given, dict) or not given.keys() >= {"low", "high"}:
            raise InputError(
                f"data.{name} is drawn, as in {{low: 1, high: 99}}. Fixed numbers go under constants.{name}, "
                f"and a column of your files under column.{name}."
            )
        for key in given.keys() - DRAW_KEYS:
            raise unknown(f"key of data.{name}", str(key), DRAW_KEYS)
        draw: dict[str, Any] = {key: ({"per": "job", "seed": 0} | given)[key] for key in DRAW_KEYS}
        if draw["per"] not in PER:
            raise unknown(f"data.{name}.per", str(draw["per"]), PER)
        for key in ("low", "high", "seed"):
            if type(draw[key]) is not int or abs(draw[key]) > MAX_TIME:
                raise InputError(f"data.{name}.{key} must be a whole number up to 1e11, not {draw[key]}.")
        if draw["low"] > draw["high"]:
            raise InputError(f"data.{name}: low, {draw['low']}, is above high, {draw['high']}.")
        draws[name] = draw
    return draws


def with_drawn_data(instance: Instance, draws: Mapping[str, Mapping[str, Any]]) -> Instance:
    """Adds data to the instance, drawn by a hash of its times, which no Python or NumPy version changes."""
    jobs, machines = instance.times.shape
    shapes = dict(zip(PER, [(jobs,), (machines,), (jobs, machines), (jobs, jobs)], strict=True))
    data: dict[str, Any] = {}
    constants: dict[str, Any] = {}
    for name, draw in draws.items():
        if name in instance.data:
            raise InputError(f"It has its own {name}, and data.{name} would draw another. Leave one out.")
        if (count := prod(shape := shapes[draw["per"]])) > MAX_SETUPS:
            raise InputError(f"data.{name} would be {count:,} numbers, past the limit of {MAX_SETUPS:,}.")
        seed = canonical([instance.times_fingerprint, name, draw["seed"]]).encode()
        bits = np.frombuffer(shake_256(seed).digest(8 * count), "<u8").reshape(shape)
        numbers = draw["low"] + (bits % (draw["high"] - draw["low"] + 1)).astype(np.int64)
        (constants if draw["per"] == "machine" else data)[name] = numbers
    return instance.with_problem(data=data, constants=constants)
