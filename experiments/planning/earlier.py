"""What a study takes over from its own folder, and from a tuning's."""

import logging
import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from experiments.planning.problem import asked_problem
from experiments.records import canonical
from experiments.settings import PROBLEM_KEYS, RULE_KEYS, Settings
from experiments.store.database import PROBLEMS, has_store, reading
from experiments.store.header import Header, Problem
from experiments.store.problems import results_folders, study_folders
from nifsp.errors import InputError
from nifsp.problem.instance import CONSTRAINTS
from nifsp.sets import InstanceSet, load_set
from nifsp.wording import listed

DEFAULT_SETS = ("ruiz", "ruiz_like")

log = logging.getLogger("nifsp")


def stored_header(folder: Path) -> Header | None:
    if not has_store(folder):
        return None
    with reading(folder) as store:
        return store.header()


def reading_options(settings: Settings) -> dict[str, Any]:
    """The keywords of `load_set`."""
    file = settings.setups if isinstance(settings.setups, str) else None
    return {
        "machines": settings.machines,
        "column": settings.column,
        "setups": file,
        "without": settings.without or None,
    }


class Sets:
    """Reads a set once for all the problems of the study in `out`."""

    def __init__(self, out: Path) -> None:
        self._out = out
        self._read: dict[str, InstanceSet] = {}

    def of(self, settings: Settings) -> InstanceSet:
        options = reading_options(settings)
        if (key := canonical([settings.instances, options])) not in self._read:
            self._read[key] = load_set(self._source(settings), **options)
        return self._read[key]

    def left_out(self, settings: Settings, stored: Header | None) -> list[str]:
        """The constraints to leave out: `without` if it is given, or else those left out at the start."""
        if settings.without is not None or not stored:
            return list(settings.without or ())
        if (earlier := stored.protocol.problem.get("without")) is not None:
            return list(earlier)
        everything = replace(settings, without=list(CONSTRAINTS))
        left_out = {key for one in self.of(everything).instances for key in one.left_out}
        found = sorted(left_out.intersection(CONSTRAINTS))
        if found:
            log.warning(
                "The study in %s began before %s counted, so it goes on without them. "
                "To count them, choose another out=.",
                *(self._out, " and ".join(found)),
            )
        return found

    def _source(self, settings: Settings) -> str:
        """The set to load. For "default", that is the set of the study's stored or reused runs, if any."""
        if settings.instances != "default":
            return os.path.expanduser(settings.instances)
        for folder in [self._out, *([Path(settings.reuse).expanduser()] if settings.reuse else [])]:
            for name, one in results_folders(folder).items():
                source = header.protocol.instance_source if (header := stored_header(one)) else None
                if source and (not name or source in DEFAULT_SETS):  # another problem's set may be its own
                    return source
        return "default"


def tuning_for(tuned: str | None, name: str, problem: Problem, further: Collection[str]) -> str | None:
    """In a tuning of several problems, the folder of the one with this name, or else with this problem.

    A tuning has other instances, so one study may draw the due dates or setups that the other's files hold.
    """
    if not tuned or "" in (tunings := study_folders(folder := Path(tuned).expanduser())):
        return tuned
    if name in tunings:
        return str(tunings[name])
    alike = {}
    for one in tunings.values():
        theirs, their_further = _problem_in(one)
        agree = all(theirs[key] == problem[key] for key in theirs.keys() & problem.keys() - {"without"})
        if agree and all((key in further) == (key in their_further) for key in CONSTRAINTS):
            alike[one] = theirs
    found = [one for one, theirs in alike.items() if theirs == problem] or list(alike)
    if len(found) != 1:
        raise InputError(
            f"tuned: {tuned} has {len(found) or 'no'} tunings of this problem, among {listed(tunings)}. "
            f"Give the problem the `name` of one, or `tuned: {folder / PROBLEMS}/NAME`."
        )
    return str(found[0])


def _problem_in(folder: Path) -> tuple[Problem, Collection[str]]:
    """The problem of the study in `folder`, and the keys of its `Protocol.further`."""
    if header := stored_header(folder):
        return header.protocol.problem, header.protocol.further
    from analysis import read_study

    study = read_study(folder)
    config = yaml.safe_load(study.config) or {}
    keys = {key: config[key] for key in PROBLEM_KEYS if key in config}
    return asked_problem(
        Settings(**keys | {key: getattr(study, key) for key in RULE_KEYS})
    ), study.problem_keys
