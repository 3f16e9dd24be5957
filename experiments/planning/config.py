"""Composes a study's settings: conf/, then the user's file, then the command line."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import asdict, fields, is_dataclass
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import Any, cast

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from experiments.budgets import Budgets
from experiments.planning.groups import Groups
from experiments.planning.launcher_keys import USERS, take_launcher
from experiments.planning.overrides import LIST_KEYS, Override, read_override
from experiments.planning.study_files import Layer, dumped, read_study, read_yaml
from experiments.planning.variants import lineage
from experiments.records import changed_parameters
from experiments.settings import BUDGET_LISTS, CUSTOM, PROBLEM_KEYS, AlgorithmSettings, Settings, check_ranges
from nifsp.algorithms.catalog import ALGORITHMS, parameter_kinds, resolve_parameters
from nifsp.errors import InputError, unknown

BUDGET_KEYS = (*BUDGET_LISTS, "to_completion")
# What a problem under `problems` may set for itself.
OWN_KEYS = ("name", *PROBLEM_KEYS, "instances", "machines", "column", "subset", "tuned")


def load_settings(
    study: str, overrides: Sequence[Override] = (), config_dir: Path | None = None
) -> tuple[Settings, Path]:
    """The settings, and the folder from which the study's functions and commands are found.

    The `parameters` of a built-in algorithm hold only what somebody has set or changed.
    """
    groups = Groups(config_dir)
    (written, folder), typed = read_study(study, groups), list(map(read_override, overrides))
    layers = [*written, *deepcopy(typed)]
    sources = [layer.pop("sources", None) or {} for layer in layers]  # code, in which ${ is no interpolation
    chosen = _take_group_choices(layers, groups)
    chosen = groups.scale_named_by(chosen) | chosen
    config = groups.compose(chosen | {"launcher": take_launcher(layers, groups.options("launcher"))})
    OmegaConf.set_struct(config, None)  # the schema still refuses unknown keys, but dictionaries may grow
    config._set_flag("allow_objects", True)  # from Python, a rule may be the function itself
    config.scale = chosen.get("scale", config.scale)  # the file's name, whatever it says inside
    alone = groups.compose({"scale": config.scale})
    of_scale = alone.budget_factor, alone.speed
    try:
        described = _describe_algorithms(config, groups)
        for layer in layers:
            _lay_over(config, layer)
        settings = cast(Settings, OmegaConf.to_object(config))
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key or 'The study'}: {str(error).splitlines()[0]}") from None
    for given in settings.algorithm.values():
        if given.base in ALGORITHMS and not given.variant_of:
            given.parameters = deepcopy(described[given.base].get("parameters", {})) | given.parameters
    for texts in sources:
        if not (isinstance(texts, dict) and all(isinstance(text, str) for text in texts.values())):
            raise InputError("sources holds the text of a Python file under each FILE.py:NAME.")
        settings.sources |= texts
    check_ranges(settings)
    _check_listed(settings.problems)
    for layer in typed:
        settings.problems = [_giving_way(listed, layer) for listed in settings.problems]
    if settings.speed not in (None, of_scale[1]) and Budgets.of(settings).speed is None:
        raise InputError("speed turns a budget of time into one of effort, so it needs t or seconds.")
    own_budgets = settings.seconds or settings.work or settings.effort
    if own_budgets or (settings.budget_factor, settings.speed) != of_scale:
        settings.scale = CUSTOM  # so that no table passes these budgets off as the paper's
    return settings, folder


def _check_listed(problems: list[Any]) -> None:
    for listed in problems:
        if not isinstance(listed, dict):
            raise InputError(f"Each of `problems` holds keys, as in {{shop: blocking}}; {listed!r} does not.")
        for key in listed.keys() - OWN_KEYS:
            raise InputError(
                f"problems: {unknown('key', str(key), OWN_KEYS)} Other keys apply to the whole study."
            )


def _giving_way(listed: Layer, typed: Layer, is_nested: bool = False) -> Layer:
    """A problem from `problems`, without the keys that the command line sets for all problems."""
    kept = {}
    for key, value in listed.items():
        if isinstance(value, dict) and isinstance(typed.get(key), dict):
            kept[key] = _giving_way(value, typed[key], is_nested=True)
        elif key not in typed or (key == "name" and not is_nested):
            kept[key] = value
        elif key in PROBLEM_KEYS and not is_nested:
            raise InputError(
                f"The study's `problems` set their own {key}, so {key}= could pick some of them or change "
                "them all. Write the list that you want under `problems`, in a file that extends this one."
            )
    return kept


def as_yaml(settings: Settings) -> str:
    """The settings as a study file, with all parameters of the algorithms that run."""
    algorithms = {}
    for name in (one for running in settings.algorithms for one in lineage(running, settings)):
        given = settings.algorithm.get(name, AlgorithmSettings())
        algorithms[name] = _what_is_set(asdict(given))
        if (base := given.base or name) in ALGORITHMS and not given.variant_of:
            algorithms[name]["parameters"] = resolve_parameters(base, {}) | given.parameters
    config = asdict(settings) | {"algorithm": algorithms}
    config["launcher"] = {
        key: value
        for key, value in config["launcher"].items()
        if settings.launcher.name in USERS.get(key, [value])
    }
    if (kind := Budgets.of(settings).kind) != "t":
        del config["t"], config["budget_factor"]
        config["speed"] = config["speed"] if kind == "seconds" else None
    return dumped(config, default_flow_style=False)


def _describe_algorithms(config: DictConfig, groups: Groups) -> dict[str, Layer]:
    """Adds the files of the group `algorithm` to `config`; other groups' values win. Returns the files."""
    files = [(name, path, path.read_bytes()) for name, path in groups.files("algorithm").items()]
    described, merged = _algorithm_files(*files)
    of_groups = {
        name: _what_is_set(given)
        for name, given in cast(Layer, OmegaConf.to_container(config.algorithm)).items()
    }
    config.algorithm = merged  # which copies it
    _merge(config.algorithm, of_groups, "algorithm.")
    return described


@lru_cache(maxsize=4)
def _algorithm_files(*files: tuple[str, Path, bytes]) -> tuple[dict[str, Layer], DictConfig]:
    """The algorithm files, by name and merged. Cached, as reading them is most of a problem's loading."""
    described = {name: _read_algorithm_file(name, path) for name, path, _ in files}
    merged = OmegaConf.structured(Settings).algorithm
    _merge(merged, described, "algorithm.")
    return described, merged


def _what_is_set(algorithm: Layer) -> Layer:
    unset = asdict(AlgorithmSettings())
    return {key: value for key, value in algorithm.items() if value != unset[key]}


def _read_algorithm_file(name: str, path: Path) -> Layer:
    written = read_yaml(path)
    if name in ALGORITHMS and isinstance(parameters := written.get("parameters"), dict):
        written["parameters"] = changed_parameters(name, parameters)
    return written


def _take_group_choices(layers: list[Layer], groups: Groups) -> dict[str, str]:
    """Removes from the layers the keys that pick a group's file. Returns the choice for each group."""
    chosen = {}
    for layer in layers:
        picks = {"study": layer.pop("extends", None)}
        picks |= {group: layer.pop(group, None) for group in ("scale", *groups.added)}
        for group, option in picks.items():
            if option is None or (group, option) == ("scale", CUSTOM):
                continue
            if option not in groups.options(group):
                raise unknown(group, option, groups.options(group))
            chosen[group] = option
        if (option := layer.get("instances")) in groups.options("instances"):
            chosen["instances"] = option
            layer["instances"] = read_yaml(groups.files("instances")[option]).get("instances", option)
        if isinstance(layer.get("algorithm"), str | list):
            if "algorithms" in layer:
                raise InputError("`algorithm` and `algorithms` both choose what runs. Give one of them.")
            layer["algorithms"] = layer.pop("algorithm")
    return chosen


def _lay_over(config: DictConfig, layer: Layer) -> None:
    budgets = [key for key in BUDGET_KEYS if layer.get(key) not in (None, False)]
    if len(budgets) > 1:
        raise InputError(f"A study has one kind of budget, but this one gives {' and '.join(budgets)}.")
    if budgets:
        config.merge_with({"seconds": None, "work": None, "effort": None, "to_completion": False})
    _merge(config, layer, "")


def _merge(node: DictConfig, layer: Any, prefix: str) -> None:
    """Merges `layer` into `node` key by key, so that an error can name its key."""
    if not isinstance(layer, dict):
        raise InputError(f"{prefix[:-1]} holds keys of its own, so it cannot be {layer!r}.")
    schema = OmegaConf.get_type(node)
    known = [field.name for field in fields(schema)] if is_dataclass(schema) else None
    for key, value in layer.items():
        if prefix in ("", "algorithm.") and key in ("parameters", "sweep") and isinstance(value, dict):
            for parameter in filter(_owners, value):  # as Hydra would take it after algorithm=NAME
                raise _misplaced(f"{prefix}{key}.", parameter)
        if prefix == "algorithm." and not isinstance(value, dict) and _owners(key):
            raise _misplaced(prefix, key)
        if known is not None and key not in known:
            raise _unknown_setting(prefix, key, known)
        if prefix == "algorithm." and key not in node:
            node[key] = AlgorithmSettings()
        if prefix == "algorithm." and isinstance(value, dict) and value.keys() & {"function", "command"}:
            value = {"folder": None} | value  # new code does not inherit the replaced code's folder
        if known is not None and key in LIST_KEYS and value is not None and not isinstance(value, list):
            value = [value]
        has_keys = key in node and not OmegaConf.is_interpolation(node, key) and OmegaConf.is_dict(node[key])
        is_parameter = prefix.startswith("algorithm.") and prefix.count(".") > 2  # a range or a law, say
        if has_keys and (isinstance(value, dict) or not (is_parameter or prefix == "data.")):
            _merge(node[key], value, f"{prefix}{key}.")
        else:
            node[key] = value


def _unknown_setting(prefix: str, key: Any, known: list[str]) -> InputError:
    if prefix.startswith("algorithm.") and (_owners(key) or not get_close_matches(str(key), known)):
        return _misplaced(prefix, key, prefix)
    if _owners(key) and not prefix:
        return _misplaced(prefix, key)
    return unknown("setting", f"{prefix}{key}", [prefix + name for name in known])


def _misplaced(prefix: str, key: Any, place: str = "") -> InputError:
    """The error for a parameter that is set in the wrong place. The message shows the right place."""
    place = place or f"algorithm.{'viia' if 'viia' in _owners(key) else _owners(key)[0]}."
    return InputError(
        f"Unknown setting '{prefix}{key}'. A parameter is set as {place}parameters.{key}=VALUE, "
        f"and swept as {place}sweep.{key}=[VALUE,VALUE]."
    )


def _owners(key: Any) -> list[str]:
    """The built-in algorithms that have this parameter."""
    return [name for name in ALGORITHMS if key in parameter_kinds(name)]
