"""Composes a study's settings: conf/, then the user's file, then the command line."""

import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import fields, is_dataclass
from functools import cache
from io import StringIO
from pathlib import Path
from typing import Any, cast

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from experiments.budgets import Budgets
from experiments.planning.launcher_keys import take_launcher
from experiments.settings import BUDGET_LISTS, CUSTOM, AlgorithmSettings, Settings, check_ranges
from nifsp.algorithms.catalog import ALGORITHMS, resolve_parameters
from nifsp.errors import InputError, unknown
from nifsp.sets.catalog import YIELD_TO_A_PATH

_PACKAGE = Path(__file__).parents[1]
CONF = next(folder for folder in (_PACKAGE / "conf", _PACKAGE.parent / "conf") if folder.is_dir())

PATH_KEYS = ("instances", "tuned", "reuse", "skip")
VERBATIM_KEYS = (*PATH_KEYS, "out", "name", "shard", "launcher.address")
LIST_KEYS = ("algorithms", *BUDGET_LISTS, "keep_runs", "discard_runs", "names", "sizes")
BUDGET_KEYS = (*BUDGET_LISTS, "to_completion")

_CLOCK = re.compile(r"\d+(:\d+)+(\.\d*)?")
_BUILT_IN = {name: AlgorithmSettings(resolve_parameters(name, {})) for name in ALGORITHMS}
ConfigStore.instance().store(name="schema", node=Settings(algorithm=_BUILT_IN))


def options(group: str) -> list[str]:
    return sorted(path.stem for path in (CONF / group).glob("*.yaml"))


def load_settings(study: str, overrides: Sequence[str] = ()) -> tuple[Settings, Path]:
    """The settings, and the folder from which the study's functions and commands are found."""
    if study in options("study"):
        written, folder = {"extends": study}, Path.cwd()
    else:
        written, folder = _read_file(Path(study)), Path(study).absolute().parent
    layers = [written, *map(_read_override, overrides)]
    chosen = _take_group_choices(layers) | {"launcher": take_launcher(layers, options("launcher"))}
    config = deepcopy(_composed(*(f"{group}={option}" for group, option in chosen.items())))
    OmegaConf.set_struct(config, None)  # the schema still refuses unknown keys, but dictionaries may grow
    of_scale = config.budget_factor, config.speed
    try:
        for layer in layers:
            _lay_over(config, layer)
        settings = cast(Settings, OmegaConf.to_object(config))
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key or 'The study'}: {str(error).splitlines()[0]}") from None
    check_ranges(settings)
    if settings.speed not in (None, of_scale[1]) and Budgets.of(settings).speed is None:
        raise InputError("speed turns a budget of time into one of effort, so it needs t or seconds.")
    own_budgets = settings.seconds or settings.work or settings.effort
    if own_budgets or (settings.budget_factor, settings.speed) != of_scale:
        settings.scale = CUSTOM  # so that no table passes these budgets off as the paper's
    return settings, folder


@cache
def _composed(*choices: str) -> DictConfig:
    with initialize_config_dir(str(CONF), version_base="1.3"):
        return compose("config", list(choices))


def _read_file(path: Path) -> dict[str, Any]:
    if not path.is_file():
        if path.suffix in (".yaml", ".yml"):
            raise InputError(f"The study file {path} does not exist.")
        raise InputError(f"{unknown('study', str(path), options('study'))} Or give a YAML file.")
    try:
        written = cast(dict[str, Any], OmegaConf.to_container(OmegaConf.load(_with_clocks_quoted(path))))
    except (yaml.YAMLError, OmegaConfBaseException, UnicodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(written, dict):
        raise InputError(f"{path} must hold lines of `key: value`, not a list.")
    if "defaults" in written:
        raise InputError(f"{path}: in place of `defaults`, write `extends: compare` or `scale: fast`.")
    for key in PATH_KEYS:
        value = written.get(key)
        is_set_name = key == "instances" and value in options("instances") and value not in YIELD_TO_A_PATH
        if isinstance(value, str) and not is_set_name and (path.parent / value).exists():
            written[key] = str(path.parent / value)
    return {"name": _literal(path.stem), **written}


def _with_clocks_quoted(path: Path) -> StringIO:
    """YAML would take 12:00:00 for a number in base 60."""
    text = path.read_text(encoding="utf-8")
    for token in reversed(list(yaml.scan(text))):
        if isinstance(token, yaml.ScalarToken) and token.plain and _CLOCK.fullmatch(token.value):
            text = f'{text[: token.start_mark.index]}"{token.value}"{text[token.end_mark.index :]}'
    return StringIO(text)


def _read_override(text: str) -> dict[str, Any]:
    key, equals, value = text.partition("=")
    key = key.lstrip("+")
    if not (key and equals and value):
        raise InputError(f"A setting is written key=value, as in scale=fast; {text!r} is not.")
    layer: Any
    if key in VERBATIM_KEYS and value != "null":
        layer = _literal(value)
    else:
        try:
            parsed = OverridesParser.create().parse_override(f"key={value}")
            if parsed.is_sweep_override():
                parsed_values = list(parsed.sweep_iterator()) if parsed.is_choice_sweep() else value
            layer = parsed_values if parsed.is_sweep_override() else parsed.value()
        except HydraException:
            raise InputError(
                f"Cannot read the value in {text!r}. Write a list as t=[20,40], and put other text in quotes."
            ) from None
    for part in reversed(key.split(".")):
        layer = {part: layer}
    return layer


def _literal(text: str) -> str:
    return text.replace("${", r"\${")


def _take_group_choices(layers: list[dict[str, Any]]) -> dict[str, str]:
    """Removes from the layers what picks a file of conf/."""
    chosen = {}
    for layer in layers:
        picks = {"study": layer.pop("extends", None), "scale": layer.pop("scale", None)}
        for group, option in picks.items():
            if option is None or (group, option) == ("scale", CUSTOM):
                continue
            if option not in options(group):
                raise unknown(group, option, options(group))
            chosen[group] = option
        if layer.get("instances") in options("instances"):
            chosen["instances"] = layer["instances"]
    return chosen


def _lay_over(config: DictConfig, layer: dict[str, Any]) -> None:
    budgets = [key for key in BUDGET_KEYS if layer.get(key) not in (None, False)]
    if len(budgets) > 1:
        raise InputError(f"A study has one kind of budget, but this one gives {' and '.join(budgets)}.")
    if budgets:
        config.merge_with({"seconds": None, "work": None, "effort": None, "to_completion": False})
    _merge(config, layer, "")


def _merge(node: DictConfig, layer: Any, prefix: str) -> None:
    """Key by key, so that an error can name its key."""
    if not isinstance(layer, dict):
        raise InputError(f"{prefix[:-1]} holds keys of its own, so it cannot be {layer!r}.")
    schema = OmegaConf.get_type(node)
    known = [field.name for field in fields(schema)] if is_dataclass(schema) else None
    for key, value in layer.items():
        if known is not None and key not in known:
            raise unknown("setting", f"{prefix}{key}", [prefix + name for name in known])
        if prefix == "algorithm." and key not in node:
            node[key] = AlgorithmSettings()
        if known is not None and key in LIST_KEYS and value is not None and not isinstance(value, list):
            value = [value]
        has_keys = key in node and not OmegaConf.is_interpolation(node, key) and OmegaConf.is_dict(node[key])
        is_parameter = prefix.startswith("algorithm.") and prefix.count(".") > 2  # a range or a law, say
        if has_keys and (isinstance(value, dict) or not is_parameter):
            _merge(node[key], value, f"{prefix}{key}.")
        else:
            node[key] = value
