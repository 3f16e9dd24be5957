"""Reads an order of jobs: by numbers or by names, typed out or in a file."""

import csv
import json
import os
import re
from collections import Counter
from difflib import get_close_matches
from pathlib import Path

from nifsp.errors import InputError
from nifsp.formats.decoding import read_bytes
from nifsp.formats.labels import heads_jobs, heads_names, words_of
from nifsp.formats.numerals import is_count
from nifsp.formats.opening import open_content, table_of
from nifsp.formats.table import Table, brief, cell_text, listed
from nifsp.formats.writing import job_labels
from nifsp.instance import Instance


def read_order(instance: Instance, source: str, notes: list[str], by_name: bool = False) -> tuple[int, ...]:
    """The jobs, counted from 0. Numbers count from 1; where jobs are named by numbers, `by_name` decides."""
    if not os.path.exists(source) or os.path.isdir(source):
        if re.fullmatch(r"[^,;]*\.(?:txt|csv|tsv|json|xlsx)", source) and source not in job_labels(instance):
            raise InputError(f"There is no file {source}.")
        return _resolve(instance, _split(source, instance), notes, by_name)
    path = Path(source)
    content = open_content(read_bytes(path), path.name, None, None, notes)
    if isinstance(content, str) and re.match(r'\s*(?:\{|\[\s*["\d])', content):
        return _resolve(instance, _from_json(content, path.name), None, by_name)
    if isinstance(content, str) and not _has_columns(content):
        return _resolve(instance, _split(content, instance), notes, by_name)
    cells, numbered = _from_table(table_of(content, path.name, None, notes))
    return _resolve(instance, cells, None if numbered else notes, by_name and not numbered)


def _key(name: str) -> str:
    return " ".join(name.split())


def _split(text: str, instance: Instance) -> list[str]:
    """Of the ways to cut the text, the one that leaves the fewest pieces that are no job."""
    names = {name.casefold() for name in map(_key, job_labels(instance))}
    text = text.strip()
    lines = text.splitlines()
    bare = re.sub(r"^[\[(]|[\])]$", "", text)
    ways = [
        lines,
        re.split(r"[\s,;]+", bare),
        re.split(r"->|[\s>\u2192-]+", bare),
        re.split(r"->|[>\u2192]", bare),
    ]
    for separator in ",;\t| ":
        try:
            ways.insert(
                1,
                [
                    cell
                    for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)
                    for cell in row
                ],
            )
        except csv.Error:
            continue
    ways = [[_key(piece) for piece in way if piece.strip()] for way in ways]

    def share_known(pieces: list[str]) -> float:
        return sum(piece.casefold() in names or is_count(piece) for piece in pieces) / max(1, len(pieces))

    if re.search(r"(?:^|[\s,;])-\d", text):  # a minus sign, not a dash between jobs
        ways.pop(-2)
    best = max(ways, key=share_known)
    if not share_known(best):
        best = [_key(piece) for piece in re.split(r"[,;\n]", text) if piece.strip()]
    has_header = len(lines) > 1 and best and _heads_order(best[0]) and best[0].casefold() not in names
    return best[1:] if has_header else best


def _heads_order(label: str) -> bool:
    return heads_names(label) and not re.search(r"\d", label)


def _has_columns(text: str) -> bool:
    header = re.split(r"[,;\t]", text.lstrip().partition("\n")[0].replace('"', ""))
    return (
        "\n" in text.strip()
        and len(header) > 1
        and any(heads_jobs(cell) and len(cell) > 1 for cell in header)
    )


def _from_json(text: str, name: str) -> list[str]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}.") from error
    jobs = value.get("sequence") if isinstance(value, dict) else value
    if not isinstance(jobs, list):
        raise InputError(f"{name} has no list of jobs under the key 'sequence'.")
    return [_key(cell_text(job)) for job in jobs]


def _from_table(table: Table) -> tuple[list[str], bool]:
    """The jobs in the order of the rows, and whether they are the job numbers of a timetable."""
    first, *rest = table.rows
    columns = {words_of(cell): index for index, cell in enumerate(first.cells) if heads_names(cell)}
    timetable = ("job", "name") in columns and ("job",) in columns
    job_columns = [index for index in columns.values() if heads_jobs(first.cells[index])]
    column = columns.get(("job",), next(iter(job_columns or columns.values()), None))
    if column is None or not rest:
        if rest and any(len(row.cells) > 1 for row in table.rows):
            raise InputError(f"{table.name} has several columns, and none is headed 'job'.")
        return [_key(cell) for row in table.rows for cell in row.cells if cell], False
    cells = [_key(row.cells[column]) for row in rest if column < len(row.cells) and row.cells[column]]
    # A timetable has a row for each job on each machine.
    return list(dict.fromkeys(cells)) if ("machine",) in columns else cells, timetable


def _resolve(instance: Instance, cells: list[str], notes: list[str] | None, by_name: bool) -> tuple[int, ...]:
    if not cells:
        raise InputError("The sequence is empty. Give the jobs in order, as in 3,1,2.")
    labels = job_labels(instance)
    names = {_key(name).casefold(): job for job, name in enumerate(labels)}
    names |= {_key(name): job for job, name in enumerate(labels)}
    named = [names.get(cell, names.get(cell.casefold())) for cell in cells]
    numbered = [
        int(cell) - 1 if is_count(cell) and 1 <= int(cell) <= instance.jobs else None for cell in cells
    ]
    if by_name or named.count(None) < numbered.count(None):
        # Beside names that are words, a number still means a job's place in the file.
        mixed = not by_name and not any(map(is_count, labels))
        jobs = [
            number if name is None and mixed else name for name, number in zip(named, numbered, strict=True)
        ]
    else:
        jobs = [name if number is None else number for name, number in zip(named, numbered, strict=True)]
        if notes is not None and None not in named and named != jobs:
            notes.append(
                "Took the numbers for the jobs' places in the file. If they are the jobs' ids, use --names."
            )
    _check(instance, cells, jobs)
    return tuple(job for job in jobs if job is not None)


def _check(instance: Instance, cells: list[str], jobs: list[int | None]) -> None:
    labels = job_labels(instance)
    counts = Counter(jobs)

    def shown(job: int) -> str:
        return f"{job + 1} ({brief(labels[job])})" if instance.job_names else str(job + 1)

    strangers = [cell for cell, job in zip(cells, jobs, strict=True) if job is None]
    missing = [job for job in range(instance.jobs) if not counts[job]]
    faults = {
        f"not among the jobs 1 to {instance.jobs}{' or their names' if instance.job_names else ''}": map(
            brief, strangers
        ),
        "repeated": (shown(job) for job in range(instance.jobs) if counts[job] > 1),
        "missing": map(shown, missing),
    }
    if not strangers and not missing and len(jobs) == instance.jobs:
        return
    found = "; ".join(
        f"{fault}: {texts}" for fault, culprits in faults.items() if (texts := listed(culprits))
    )
    hint = ""
    if "0" in strangers:
        hint = " Jobs count from 1."
    elif (
        strangers
        and (near := get_close_matches(strangers[0][:200], [labels[job] for job in missing], n=1))
        and not is_count(near[0])
    ):
        hint = f" Did you mean {brief(near[0])}?"
    raise InputError(f"A sequence holds each job once; {found}.{hint}")
