"""Finds a set, or one built-in instance, by its name."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from nifsp.errors import InputError, unknown
from nifsp.formats.building.posing import posed_in_a_set
from nifsp.formats.headings import Columns
from nifsp.formats.outcome import Reading
from nifsp.formats.read_options import Options, options_of
from nifsp.problem.instance import Instance
from nifsp.sets import generated, sdst, vallada
from nifsp.sets.published import PUBLISHED, usual_name

SDST = {f"sdst{level}": level for level in sdst.LEVELS}
LABELS = {
    "taillard": "Taillard's 120 instances",
    "ruiz_like": "ruiz_like: generated stand-ins, not Ruiz's instances",
    "ruiz_like_tuning": "250 generated instances of the sizes of Ruiz's, for tuning",
    **{name: each.label for name, each in PUBLISHED.items()},
    "correlated": "150 generated instances with times correlated by job, by machine or by both",
    "order_books": "40 generated order books",
    **{name: f"Taillard's 120 instances with setups from 1 to {level - 1}" for name, level in SDST.items()},
    "vallada": "Vallada's 540 instances with due dates",
}
# Users had folders of these names before nifsp had the sets, so a path of that name comes first.
YIELD_TO_A_PATH = ("correlated", "order_books", "ruiz_like_tuning", *SDST, "vallada")
RECIPES: dict[str, Callable[[], Sequence[generated.Recipe | sdst.SetupRecipe | vallada.DueDateRecipe]]] = {
    "taillard": generated.taillard,
    "ruiz_like": generated.ruiz_like,
    "ruiz_like_tuning": generated.ruiz_like_tuning,
    "correlated": generated.correlated,
    "order_books": generated.order_books,
    **{name: partial(sdst.recipes, level) for name, level in SDST.items()},
    "vallada": vallada.recipes,
}


@dataclass(frozen=True)
class InstanceSet:
    """`name` finds the same set again: a built-in name or an absolute path. `label` is for readers."""

    name: str
    label: str
    stand_in: bool
    instances: tuple[Instance, ...]
    notes: Mapping[str, Sequence[str]] = field(
        default_factory=dict, compare=False
    )  # the reader's notes, by instance


@dataclass(frozen=True)
class SetListing:
    """A set's description. `folder` is where it is or would be installed, and None for a generated set."""

    name: str
    label: str
    instance_names: tuple[str, ...]
    installed: bool
    folder: Path | None
    default: bool


def list_sets() -> list[SetListing]:
    """The sets that `load_set` knows by name, installed or not.

    Example:
        >>> nifsp.sets.list_sets()[0].name
        'taillard'
    """
    return list(map(listing, LABELS))


def listing(name: str) -> SetListing:
    default = name == default_set()
    if found := PUBLISHED.get(name):
        return SetListing(name, found.label, tuple(found.sizes), found.installed, found.folder, default)
    return SetListing(name, LABELS[name], tuple(each.name for each in RECIPES[name]()), True, None, default)


def load_set(
    source: str | os.PathLike[str],
    *,
    machines: str | Sequence[str] = (),
    column: Columns | None = None,
    setups: Any = None,
    without: Iterable[str] | None = None,
) -> InstanceSet:
    """A built-in set, or the instances in a folder or file, in the natural order of their names.

    "default" is Ruiz's set where it is installed, and otherwise its stand-ins.

    Args:
        source: a set's name, a built-in instance's name, or a path.
        machines, column: for each file of a path, as in `nifsp.load`.
        setups, without: for each instance, as in `nifsp.load`.

    Returns:
        The set, with its `instances`.

    Raises:
        InputError: For an unknown name, a set that is not installed, or a file that cannot be read.

    Example:
        >>> len(nifsp.load_set("taillard").instances)
        120
    """
    source = default_set() if source == "default" else source
    path, options = (
        Path(os.path.abspath(os.path.expanduser(source))),
        options_of(machines=machines, column=column, setups=setups, without=without),
    )
    is_path = bool(os.fspath(source)) and os.path.exists(path)
    is_named = isinstance(source, str) and source in LABELS and not (is_path and source in YIELD_TO_A_PATH)
    if options != Options() and (is_named or (not is_path and built_in(os.fspath(source)))):
        raise InputError(f"{source} is not read from your files, so machines and column do not apply.")
    if is_named:
        name = str(source)
        instances = (
            PUBLISHED[name].instances()
            if name in PUBLISHED
            else tuple(recipe.build() for recipe in RECIPES[name]())
        )
        instances = tuple(posed_in_a_set(Reading(one, ""), options).instance for one in instances)
        return InstanceSet(name, LABELS[name], name == "ruiz_like", instances)
    if is_path:
        from nifsp.sets.folders import read_instances

        readings = read_instances(path, options)
        name, label = str(path), f"the instances in {path.name}"
    elif reading := built_in(os.fspath(source)):
        readings = [posed_in_a_set(reading, options)]
        name = label = reading.instance.name
    else:
        raise InputError(
            f"{unknown('instance set', os.fspath(source), LABELS)} No file or folder has that name."
        )
    instances = tuple(reading.instance for reading in readings)
    notes = {reading.instance.name: reading.notes for reading in readings}
    # Stand-ins stay stand-ins when they are exported and read back.
    stand_in = any(instance.name.startswith("ruiz_like_") for instance in instances)
    return InstanceSet(
        name, f"{label} (generated stand-ins)" if stand_in else label, stand_in, instances, notes
    )


def default_set() -> str:
    return "ruiz" if PUBLISHED["ruiz"].installed else "ruiz_like"


def built_in(name: str) -> Reading | None:
    wanted = name.lower()
    if number := re.fullmatch(r"(sdst\d+_|)tai?_?(\d{1,3})", wanted):
        wanted = f"{number[1]}ta{int(number[2]):03}"
    for source, recipes in RECIPES.items():
        for recipe in recipes():
            if recipe.name.lower() == wanted:
                return Reading(recipe.build(), f"from {LABELS[source]}")
    # A name with an ending is a file's, and a missing file is never replaced by a namesake.
    if "." not in name and (usual := usual_name(name)):
        for published in PUBLISHED.values():
            if usual in published.sizes:
                return Reading(published.instance(usual), f"from {published.label}")
    return None
