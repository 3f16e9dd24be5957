"""A study's YAML file, and the files that it extends."""

import re
from io import StringIO
from pathlib import Path
from typing import Any, cast

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from experiments.planning.groups import Groups
from experiments.planning.overrides import PATH_KEYS, literal
from experiments.settings import RULE_KEYS
from nifsp.errors import InputError, unknown
from nifsp.sets.catalog import YIELD_TO_A_PATH

Layer = dict[str, Any]

SUFFIXES = (".yaml", ".yml")

_CLOCK = re.compile(r"\d+(:\d+)+(\.\d*)?")


def read_study(study: str, groups: Groups) -> tuple[list[Layer], Path]:
    """A layer for each file, the extended ones first, and the study's own folder."""
    built_in = groups.options("study")
    if study in built_in:
        return [{"extends": study}], Path.cwd()
    paths, layers = [Path(study)], list[Layer]()
    folder = paths[0].absolute().parent
    while True:
        layer = _read_file(path := paths[-1], groups)
        layers.insert(0, layer)
        _note_folders(layer, path.absolute().parent, folder)
        if not isinstance(extended := layer.get("extends"), str) or extended in built_in:
            return layers, folder
        if Path(extended).suffix not in SUFFIXES and not (path.parent / extended).is_file():
            raise InputError(f"{path}: {unknown('study', extended, built_in)} Or extend a YAML file.")
        paths.append(path.parent / Path(layer.pop("extends")).expanduser())
        if paths[-1].resolve() in [one.resolve() for one in paths[:-1]]:
            raise InputError(f"The study files go round in a circle: {' extends '.join(map(str, paths))}.")


def _read_file(path: Path, groups: Groups) -> Layer:
    if not path.is_file():
        if path.suffix in SUFFIXES:
            raise InputError(f"The study file {path} does not exist.")
        raise InputError(f"{unknown('study', str(path), groups.options('study'))} Or give a YAML file.")
    written = read_yaml(path)
    listed = written["problems"] if isinstance(written.get("problems"), list) else []
    for keys in (written, *listed):
        if isinstance(keys, dict):
            _find_paths(keys, path.parent, groups)
    return {"name": literal(path.stem), **written}


def _find_paths(keys: Layer, folder: Path, groups: Groups) -> None:
    """Resolves the paths in `keys`, looking beside the study file before the current folder."""

    def beside(key: str, given: Any) -> Any:
        if not isinstance(given, str):
            return [beside(key, one) for one in given] if isinstance(given, list) else given
        file = given.rpartition(":")[0] if key in RULE_KEYS else given
        return str(folder / given) if (folder / file).is_file() else given

    for key in PATH_KEYS:
        value = keys.get(key)
        is_set = key == "instances" and value in groups.options(key) and value not in YIELD_TO_A_PATH
        if isinstance(value, str) and not is_set and (folder / value).exists():
            keys[key] = str(folder / value)
    keys |= {key: beside(key, keys[key]) for key in (*RULE_KEYS, "setups") if key in keys}


def _note_folders(layer: Layer, own: Path, of_study: Path) -> None:
    """Sets `folder` for an extended file's algorithms, so that their code is found beside that file."""
    algorithms = layer.get("algorithm")
    if own != of_study and isinstance(algorithms, dict):
        for given in algorithms.values():
            if isinstance(given, dict) and given.keys() & {"function", "command", "folder"}:
                given["folder"] = literal(str(own / str(given.get("folder") or "")))


def read_yaml(path: Path) -> Layer:
    try:
        text, sources = _sources_apart(_with_clocks_quoted(path.read_text(encoding="utf-8")))
        written = cast(Layer, OmegaConf.to_container(OmegaConf.load(StringIO(text))))
    except (yaml.YAMLError, OmegaConfBaseException, UnicodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(written, dict):
        raise InputError(f"{path} must hold lines of `key: value`, not a list.")
    if "defaults" in written:
        raise InputError(f"{path}: in place of `defaults`, write `extends: compare` or `scale: fast`.")
    return written | sources


def dumped(config: Layer, default_flow_style: bool | None) -> str:
    """The config as YAML, in which code keeps its line breaks."""

    class Dumper(yaml.SafeDumper):
        def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
            return super().represent_scalar(tag, value, "|" if "\n" in value else style)

    return yaml.dump(
        config, None, Dumper, sort_keys=False, allow_unicode=True, default_flow_style=default_flow_style
    )


def _sources_apart(text: str) -> tuple[str, Layer]:
    """Splits `sources` off the YAML text: OmegaConf would take ${ in their code for an interpolation."""
    root = yaml.compose(text, yaml.SafeLoader)
    for key, value in root.value if isinstance(root, yaml.MappingNode) else ():
        if key.value == "sources":
            rest = f"{text[: value.start_mark.index]} null\n{text[value.end_mark.index :]}"
            return rest, {"sources": yaml.safe_load(text)["sources"]}
    return text, {}


def _with_clocks_quoted(text: str) -> str:
    """Puts times such as 12:00:00 in quotes, since YAML would take them for numbers in base 60."""
    for token in reversed(list(yaml.scan(text))):
        if isinstance(token, yaml.ScalarToken) and token.plain and _CLOCK.fullmatch(token.value):
            text = f'{text[: token.start_mark.index]}"{token.value}"{text[token.end_mark.index :]}'
    return text
