"""An order of jobs as text: by numbers or by names, typed out or in a file. What is printed reads back."""

import csv
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from nifsp.errors import InputError
from nifsp.formats import job_labels, number_text
from nifsp.formats.cells.labels import heads_names
from nifsp.formats.cells.numerals import is_count, whole_number
from nifsp.objectives import OBJECTIVES
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import evaluate
from nifsp.rules import is_rule
from nifsp.shopfloor.listings import HEADING, Listing, read_listing
from nifsp.shops import SHOPS
from nifsp.wording import brief, listed

ID = "id:"  # marks a number as a job's id, not its row


def order_text(instance: Instance, sequence: Sequence[int]) -> str:
    """The order as text: numbers on one line, or names in a numbered list. `read_order` takes either."""
    labels = job_labels(instance)
    names = [labels[job] for job in sequence]
    if ids_look_like_rows(instance):
        ids, rows = ",".join(ID + name for name in names), ",".join(str(job + 1) for job in sequence)
        return f"{HEADING}\n{ids}\n\nThe same order by the jobs' places in the file:\n{rows}"
    if all(map(is_count, names)):
        return f"{HEADING}\n{','.join(names)}"
    width = len(str(len(names))) + 2
    return "\n".join([HEADING, *(f"{position:>{width}}. {name}" for position, name in enumerate(names, 1))])


def ids_look_like_rows(instance: Instance) -> bool:
    ids, rows = list(map(whole_number, job_labels(instance))), list(range(1, instance.jobs + 1))
    return ids != rows and set(ids) == set(rows)


def read_order(instance: Instance, source: str, notes: list[str], by_name: bool = False) -> tuple[int, ...]:
    """Reads an order, with jobs from 0. `source` is a list of jobs or a file. Assumptions go to `notes`.

    Numbers are places in the file, from 1, unless they fit only as ids or `by_name` says that they are.
    """
    cells, (_, numbered, names, *_) = listed_jobs(instance, source, notes)
    if names and instance.job_names:
        # The names still hold when the instance's rows have been sorted since.
        if sorted(names) == sorted(map(_key, instance.job_names)):
            return _resolve(instance, names, None, True)
        if names != cells:
            notes.append(
                f"{Path(source).name} names other jobs than the instance does. Went by their numbers."
            )
    return _resolve(instance, cells, None if numbered else notes, by_name and not numbered)


def listed_jobs(instance: Instance, source: str, notes: list[str]) -> tuple[list[str], Listing]:
    """The jobs as written, and what else the source says of them."""
    if not os.path.exists(source) or os.path.isdir(source):
        if re.fullmatch(r"[^,;]*\.(?:txt|csv|tsv|json|xlsx)", source) and source not in job_labels(instance):
            raise InputError(f"There is no file {source}.")
        listing = Listing(source)
    else:
        listing = read_listing(Path(source), notes)
    for kind, theirs, ours, known in (
        ("shop", listing.shop, instance.shop, SHOPS),
        ("objective", listing.objective, instance.objective, OBJECTIVES),
    ):
        if theirs and theirs != ours and (theirs in known or is_rule(theirs)):
            option = "--no-idle" if theirs == "mixed" else f"--{kind} {theirs}"
            notes.append(f"{Path(source).name} was planned with {option}, and the {kind} here is {ours}.")
    if listing.has_setups and not instance.setup_table and "setups" not in instance.left_out:
        notes.append(f"{Path(source).name} was planned with setups, and there are none here: see --setups.")
    if not isinstance(listing.jobs, str):
        return list(map(_key, listing.jobs)), listing._replace(names=[*map(_key, listing.names or ())])
    cells = _split(listing.jobs, instance)
    names = [cell.removeprefix(ID) for cell in cells] if HEADING in listing.jobs else None
    return cells, listing._replace(names=names)


def jobs_named(instance: Instance, cells: list[str]) -> list[int | None]:
    """The job of each name or id. Case counts only where it tells two jobs apart."""
    labels = job_labels(instance)
    names = {_key(name).casefold(): job for job, name in enumerate(labels)}
    names |= {_key(name): job for job, name in enumerate(labels)}
    if are_ids(instance, cells):
        cells = [cell[len(ID) :].strip() for cell in cells]
    return [names.get(cell, names.get(cell.casefold())) for cell in cells]


def jobs_numbered(instance: Instance, cells: list[str]) -> list[int | None]:
    """The job at each place in the file."""
    return [number - 1 if number and number <= instance.jobs else None for number in map(whole_number, cells)]


def are_ids(instance: Instance, cells: list[str]) -> bool:
    return all(cell.lower().startswith(ID) for cell in cells) and set(cells).isdisjoint(job_labels(instance))


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def _split(text: str, instance: Instance) -> list[str]:
    """Splits the text into jobs, in the way that leaves the smallest share of unknown pieces."""
    names = {name.casefold() for name in map(_key, job_labels(instance))}
    if HEADING in text:  # all that a command printed
        text = re.split(r"\n\s*\n", text.partition(HEADING)[2].strip())[0]
    lines = (text := text.strip()).splitlines()
    if not names.issuperset(_key(line).casefold() for line in lines) and all(
        line.lstrip().startswith(f"{position}. ") for position, line in enumerate(lines, 1)
    ):
        return [_key(line.partition(". ")[2]) for line in lines]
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
        return sum(piece.casefold().removeprefix(ID) in names or is_count(piece) for piece in pieces) / max(
            1, len(pieces)
        )

    if re.search(r"(?:^|[\s,;])-\d", text):  # a minus sign, not a dash between jobs
        ways.pop(-2)
    best = max(ways, key=share_known)
    if not share_known(best):
        best = [_key(piece) for piece in re.split(r"[,;\n]", text) if piece.strip()]
    has_header = len(lines) > 1 and best and heads_names(best[0]) and best[0].casefold() not in names
    return best[1:] if has_header else best


def _resolve(instance: Instance, cells: list[str], notes: list[str] | None, by_name: bool) -> tuple[int, ...]:
    if not cells:
        raise InputError("The sequence is empty. Give the jobs in order, as in 3,1,2.")
    labels = job_labels(instance)
    named, numbered = jobs_named(instance, cells), jobs_numbered(instance, cells)
    by_name = by_name or are_ids(instance, cells)
    if by_name or named.count(None) < numbered.count(None):
        # Beside names that are words, a number still means a job's place in the file.
        mixed = not by_name and not any(map(is_count, labels))
        jobs = [
            number if name is None and mixed else name for name, number in zip(named, numbered, strict=True)
        ]
    else:
        jobs = [name if number is None else number for name, number in zip(named, numbered, strict=True)]
        if notes is not None and named != jobs and set(named) == set(range(instance.jobs)):
            as_ids = number_text(instance.value_in_units(evaluate(instance, np.array(named))))
            notes.append(
                "Took the numbers for the jobs' places in the file. If they are the jobs' ids, use --names: "
                f"the {instance.objective} is then {as_ids}."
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
