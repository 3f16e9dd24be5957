"""An earlier plan as the start of today's, whose jobs may have changed since."""

import os
import re
from collections import Counter, defaultdict
from typing import NamedTuple

from nifsp.errors import InputError
from nifsp.formats import is_number, job_labels
from nifsp.formats.cells.numerals import whole_number
from nifsp.problem.instance import Instance
from nifsp.shopfloor.listings import Operations
from nifsp.shopfloor.orders import ID, are_ids, ids_look_like_rows, jobs_named, jobs_numbered, listed_jobs
from nifsp.wording import brief, counted, listed


class Start(NamedTuple):
    """An earlier plan in today's jobs, from 0. `gone` are its jobs that the instance lacks, as written."""

    jobs: tuple[int, ...]
    keep_first: int
    new: tuple[int, ...]
    gone: tuple[str, ...]


def read_start(
    instance: Instance, source: str, notes: list[str], by_name: bool = False, keep_first: int = 0
) -> Start:
    """Like `read_order`, but jobs may be missing or unknown. `keep_first` counts those that remain."""
    return read_earlier_plan(instance, source, notes, by_name, keep_first)[0]


def read_earlier_plan(
    instance: Instance, source: str, notes: list[str], by_name: bool, keep_first: int
) -> tuple[Start, dict[int, Operations]]:
    """The start and, if the source is a timetable, its times for each of today's jobs on each machine."""
    cells, (_, numbered, names, _, _, operations, _) = listed_jobs(instance, source, notes)
    if not cells:
        raise InputError("The start is empty. Give the jobs in order, as in 3,1,2.")
    if names and instance.job_names and _any_known(jobs_named(instance, names)):
        cells, jobs = names, jobs_named(instance, names)
    elif numbered and names and names != cells and instance.job_names:
        jobs = [None] * len(cells)  # a plan for other jobs altogether
    else:
        jobs = _matched(instance, cells, notes, numbered, by_name)
    if operations and any(len(one) != instance.machines for one in operations):
        operations = None
    for name, places, today in _namesakes(instance, cells):
        matches = operations and _by_their_times(instance, [operations[at] for at in places], today)
        by_names = {jobs[at] for at in places}
        is_unclear = None in by_names or (os.path.isfile(source) and by_names != set(today))
        if matches:
            for at, job in zip(places, matches, strict=True):
                jobs[at] = job
            notes.append(f"Told the jobs called {brief(name)} apart by their times.")
        elif is_unclear and sum(job is not None for job in jobs[: places[0]]) < keep_first:
            raise InputError(
                f"The start has {counted(len(places), 'job')} called {brief(name)} and {instance.name} "
                f"has {len(today)}, so it is not clear which to keep. Give each job an id of its own."
            )
    if not _any_known(jobs):
        raise InputError(
            f"{instance.name} has none of the start's jobs: {listed(map(brief, names or cells))}."
        )

    labels = job_labels(instance)
    counts = Counter(job for job in jobs if job is not None)
    if repeated := [labels[job] for job, count in counts.items() if count > 1]:
        raise InputError(f"A start holds each job once at most; repeated: {listed(repeated)}.")
    if not 0 <= keep_first <= len(jobs):
        raise InputError(f"--keep-first is from 0 to the start's {len(jobs):,} jobs, not {keep_first}.")
    gone = tuple(cell.removeprefix(ID) for cell, job in zip(cells, jobs, strict=True) if job is None)
    new = tuple(job for job in range(instance.jobs) if job not in counts)
    if gone:
        notes.append(
            f"Dropped {counted(len(gone), 'job')} that {instance.name} no longer has: {listed(gone)}."
        )
    if new:
        notes.append(f"Inserting {counted(len(new), 'new job')}: {listed(labels[job] for job in new)}.")
    planned = {job: one for job, one in zip(jobs, operations or (), strict=False) if job is not None}
    return Start(tuple(counts), min(keep_first, len(counts)), new, gone), planned


def _namesakes(instance: Instance, cells: list[str]) -> list[tuple[str, list[int], list[int]]]:
    """Each name that several jobs had or have, with their places in the start and today's jobs.

    The reader numbers such jobs by their rows, as in "White (2)", so the numbers shift when one is deleted.
    """
    then: dict[str, list[int]] = defaultdict(list)
    labels, now = set(instance.job_names or ()), then.copy()
    for groups, names in ((then, cells), (now, instance.job_names or ())):
        for at, name in enumerate(names):
            groups[re.sub(r" \(\d+\)$", "", name)].append(at)
    return [(name, at, now[name]) for name, at in then.items() if name in labels and len(at + now[name]) > 2]


def _by_their_times(instance: Instance, planned: list[Operations], today: list[int]) -> list[int | None]:
    """Matches planned jobs to today's by their times. Empty if two are alike, or times may have changed."""
    then = [tuple(finish - start for start, finish in operations) for operations in planned]
    now: dict[object, int] = {tuple(map(instance.in_units, instance.times[job])): job for job in today}
    are_distinct = len(set(then)) == len(then) and len(now) == len(today)
    is_clear = are_distinct and len(now.keys() & then) == min(len(then), len(now))
    return [now.get(times) for times in then] if is_clear else []


def _any_known(jobs: list[int | None]) -> bool:
    return any(job is not None for job in jobs)


def _matched(
    instance: Instance, cells: list[str], notes: list[str], are_places: bool, by_name: bool
) -> list[int | None]:
    """Today's job for each cell. A full order of numbers is by place; other numbers are ids, if any fit."""
    named, numbered = jobs_named(instance, cells), jobs_numbered(instance, cells)
    is_whole_order = len(cells) == instance.jobs and None not in numbered
    if not are_places:
        if by_name or are_ids(instance, cells):
            return named
        if not all(map(is_number, cells)):
            has_ids = any(map(is_number, job_labels(instance)))
            return [
                at if job is None and not has_ids else job for job, at in zip(named, numbered, strict=True)
            ]
        if instance.job_names and _any_known(named) and not (is_whole_order or ids_look_like_rows(instance)):
            return named
        if _any_known(named) and named != numbered:
            notes.append("Took the numbers for the jobs' places in the file. If they are ids, use --names.")
            return numbered
    if any(whole_number(cell) in (0, None) for cell in cells):
        raise InputError(f"Jobs count from 1, so {listed(cells)} is no start.")
    if not is_whole_order:
        notes.append(
            "The start's numbers are taken for places in today's file. That is wrong if its rows have moved."
        )
    return numbered
