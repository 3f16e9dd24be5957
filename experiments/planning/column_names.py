"""Refuses a tuned parameter whose name is already a column of runs.csv or of the report."""

from collections.abc import Collection
from dataclasses import replace

from analysis.model.statuses import CANDIDATE, TABLE_COLUMNS
from experiments.planning.racing import space_of
from experiments.records import EXTRA_COLUMNS, LATER_COLUMNS, MAIN_COLUMNS
from experiments.settings import AlgorithmSettings, Settings
from experiments.store.header import Header
from experiments.store.table import swept_names
from nifsp.errors import InputError
from nifsp.problem.instance import Instance


def check_column_names(given: AlgorithmSettings, settings: Settings, instance: Instance) -> None:
    """Refuses, before any run, a tuned parameter that is named like a column which this study needs."""
    is_race = settings.tuner == "race"
    taken = {"runs.csv": [*MAIN_COLUMNS, *EXTRA_COLUMNS], "the report": list(TABLE_COLUMNS)}
    if is_race or instance.problem_data():
        taken["runs.csv"] += LATER_COLUMNS
    if is_race:
        taken["runs.csv"].append(CANDIDATE)
        taken["the report"].append("excess")
    if not settings.report:
        del taken["the report"]
    for name in space_of(given if is_race else replace(given, space={})):
        for owner, columns in taken.items():
            if name in columns:
                raise InputError(f"A tuned parameter cannot be named {name!r}: {owner} has such a column.")


def check_problem_columns(header: Header, columns: Collection[str]) -> None:
    """Refuses a tuned parameter that is named like one of `columns`, which only some studies have."""
    for name in swept_names(header):
        if name in columns:
            raise InputError(f"A tuned parameter cannot be named {name!r}: runs.csv has such a column.")
