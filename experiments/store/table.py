"""The runs as the rows of runs.csv."""

import csv
import json
import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import Any

from analysis.model.statuses import PROBLEM, PROBLEM_COLUMNS
from analysis.report.folder import remove_report
from experiments.records import (
    EXTRA_COLUMNS,
    LATER_COLUMNS,
    MAIN_COLUMNS,
    Finished,
    Outcome,
    Run,
    plain_number,
)
from experiments.store.database import STORE_FILE, Store, reading_study
from experiments.store.header import Header
from experiments.store.lock import report_locked
from experiments.store.problems import problem_folders, whole_of
from nifsp.formats import as_text, replacing, write_text
from nifsp.problem.instance import Instance

RUNS_FILE = "runs.csv"
CONFIG_FILE = "config.yaml"
REPORT_FOLDER = "report"

log = logging.getLogger("nifsp")

_parsed = cache(json.loads)


def swept_names(header: Header) -> list[str]:
    return list({name: None for one in header.contestants.values() for name in one.definition["swept"]})


def columns(header: Header) -> list[str]:
    later = *LATER_COLUMNS, *sorted(header.protocol.further)
    return list(dict.fromkeys([*MAIN_COLUMNS, *swept_names(header), *EXTRA_COLUMNS, *later]))


def in_order(header: Header, finished: Iterable[Finished]) -> list[Finished]:
    """The header's runs, sorted into an order that does not depend on which worker was first."""
    instances = {fingerprint: rank for rank, fingerprint in enumerate(header.instances)}
    algorithms = {name: rank for rank, name in enumerate(header.contestants)}

    def place(one: Finished) -> tuple[Any, ...]:
        run = one[0]
        return instances[run.instance], algorithms[run.algorithm], run.levels, run.t, run.replicate

    return sorted((one for one in finished if belongs(one, header)), key=place)


def belongs(finished: Finished, header: Header) -> bool:
    """Whether the header has the run's instance and algorithm. A later command may have added others."""
    return finished[0].instance in header.instances and finished[0].algorithm in header.contestants


def rows(header: Header, finished: Iterable[Finished]) -> Iterator[tuple[Any, ...]]:
    """The cells of each run, in the order of `columns`."""
    swept, in_their_order = swept_names(header), itemgetter(*columns(header))
    problem = {key: header.protocol.problem.get(key) for key in PROBLEM_COLUMNS} | header.protocol.further
    of_instance = {
        fingerprint: problem | _instance_cells(one) for fingerprint, one in header.unpacked.items()
    }
    for run, outcome in finished:
        instance, levels = header.unpacked[run.instance], _parsed(run.levels)
        cells = of_instance[run.instance] | _run_cells(run) | _outcome_cells(outcome, instance)
        # Last, as a parameter may have the name of a later column.
        cells |= {name: levels.get(name) for name in swept}
        yield in_their_order(cells)


def _instance_cells(instance: Instance) -> dict[str, Any]:
    no_idle = instance.no_idle if instance.shop == "mixed" else ()
    return {
        "instance": instance.name,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "no_idle": " ".join(str(machine + 1) for machine in no_idle) or None,
    }


def _run_cells(run: Run) -> dict[str, Any]:
    return {
        "run": run.id,
        "algorithm": run.algorithm,
        "t": plain_number(run.t),
        "replicate": run.replicate,
        "seed": run.seed,
        "budget_seconds": run.budget_seconds,
        "budget_effort": run.budget_effort,
    }


def _outcome_cells(outcome: Outcome, instance: Instance) -> dict[str, Any]:
    work, seconds = outcome.work, outcome.cpu_seconds
    return {
        "status": outcome.status,
        "reason": outcome.reason,
        "makespan": None if outcome.makespan is None else instance.in_units(outcome.makespan),
        "value": None if outcome.value is None else instance.value_in_units(outcome.value),
        "work": work,
        "effort": outcome.effort,
        "work_per_second": round(work / seconds) if work and seconds else None,
        "cpu_seconds": _microseconds(seconds),
        "wall_seconds": _microseconds(outcome.wall_seconds),
        "cpu_model": _parsed(outcome.environment).get("cpu"),
    }


def write_files(store: Store, header: Header, folder: Path) -> None:
    """Writes runs.csv and config.yaml from what the store holds. A reader never sees half a table."""
    write_text(folder / CONFIG_FILE, header.config)
    table = rows(header, in_order(header, store.finished(with_blobs=False)))
    guarded = cache(as_text)
    with replacing(folder / RUNS_FILE) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(guarded, columns(header)))
        writer.writerows([guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in table)


def refresh_files(folder: Path, *, always: bool = False) -> None:
    """Rewrites stale files, as of a running or killed study, and the joint table of several problems."""
    path = folder / RUNS_FILE
    if problems := problem_folders(folder):
        for one in problems.values():
            refresh_files(one, always=always)
        _join_tables({name: one / RUNS_FILE for name, one in problems.items()}, path)
    elif always or not (path.exists() and path.stat().st_mtime > (folder / STORE_FILE).stat().st_mtime):
        with reading_study(folder) as (store, header):
            write_files(store, header, folder)


def _join_tables(tables: dict[str, Path], path: Path) -> None:
    with ExitStack() as stack:
        readers = {
            name: csv.DictReader(stack.enter_context(table.open(newline="", encoding="utf-8-sig")))
            for name, table in tables.items()
        }
        headings = dict.fromkeys(heading for one in readers.values() for heading in one.fieldnames or ())
        draft = stack.enter_context(replacing(path))
        with draft.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, [PROBLEM, *headings], extrasaction="ignore", lineterminator="\n")
            writer.writeheader()
            for name, reader in readers.items():
                writer.writerows(row | {PROBLEM: as_text(name)} for row in reader)


def withdraw_report(folder: Path) -> None:
    """Removes the report before the runs change, so that no outdated table ends up in a manuscript."""
    if remove_report(folder / REPORT_FOLDER):
        log.info("The runs are changing, so the old report in %s is removed.", folder / REPORT_FOLDER)
    if whole := whole_of(folder):
        withdraw_report(whole)
        (whole / RUNS_FILE).unlink(missing_ok=True)


def withdraw_interim_report(folder: Path) -> None:
    """Removes a report written while the runs were changing. Call this once the folder is unlocked."""
    with report_locked(folder):
        if remove_report(folder / REPORT_FOLDER):
            log.info("The report in %s was of fewer runs, and is removed.", folder / REPORT_FOLDER)
    if whole := whole_of(folder):
        withdraw_interim_report(whole)


def _microseconds(seconds: float | None) -> float | None:
    return None if seconds is None else round(seconds, 6)
