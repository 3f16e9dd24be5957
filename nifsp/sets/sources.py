"""One way in for every instance: a file, a built-in name, an array or a DataFrame."""

import logging
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, Unpack

from nifsp.errors import InputError, unknown
from nifsp.formats.building.posing import posed
from nifsp.formats.cells.numerals import known_unit
from nifsp.formats.headings import Columns
from nifsp.formats.outcome import ROLES, Reading
from nifsp.formats.read_options import READING_KEYWORDS, Options, index_picked, options_of
from nifsp.problem import ProblemSettings
from nifsp.problem.instance import Instance
from nifsp.sets.catalog import built_in
from nifsp.wording import listed

logger = logging.getLogger("nifsp")


def load(
    source: Any,
    *,
    pick: str | int | None = None,
    transpose: bool = False,
    keep: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    begin: datetime | str | None = None,
    unit: str | None = None,
    machines: str | Sequence[str] = (),
    column: Columns | None = None,
    **problem: Unpack[ProblemSettings],
) -> Instance:
    """The instance in a file, under a built-in name such as "ta051", or in an array, list or DataFrame.

    What was ignored or assumed is logged as a warning on the logger "nifsp".

    Args:
        pick: which instance of a file or which sheet of a workbook, by name or by number from 1.
        transpose: swap the jobs and the machines of what would otherwise be read.
        keep, ignore: rows or columns to read as times or to leave out: a label, "row:N" or "column:N".
            `ignore` also takes a key, "job:N" and "machine:N".
        decimal: "." or ",", for numbers such as 1,234.
        encoding: of a text file that is not in Unicode.
        begin: when the schedule starts, for dates in the file: a datetime, or "2031-02-01 06:00".
        unit: of the times, such as "minutes" or "h", where the file gives none.
        machines: exactly these columns are the machines, in this order: a list, or "mix,fill,pack".
        column: the heading for a role, as in {"due": "Ship by"}. The roles are job, due, weight, release
            and family; and in a table with a row for each operation, job, machine and time. Under a shop or
            an objective of your own, any other role is its data: {"lag": "Cooling"} gives `data.lag`.
        problem: the keywords of `Instance.with_problem`. They take the place of what the file says. Here
            `setups` may also be a file or a DataFrame: a square of families, or rows of from, to and time.

    Returns:
        The instance. Decimal times are scaled to whole numbers.

    Raises:
        InputError: For a source that cannot be read. The message names the line and the cause.

    Example:
        >>> nifsp.load("ta051", shop="blocking").times.shape
        (50, 20)
    """
    options = (pick, transpose, keep, ignore, decimal, encoding, begin, unit, machines, column)
    reading = read(source, **dict(zip(READING_KEYWORDS, options, strict=True)), **problem)
    logger.info("%s", reading.summary)
    for note in reading.notes:
        logger.warning("%s: %s", reading.instance.name, note)
    return reading.instance


def read(source: Any, **keywords: Any) -> Reading:
    """Like `load`, with its keywords, but returns the reader's notes instead of logging them.

    Returns:
        The `instance`, with `notes` on what was left out or assumed.

    Raises:
        InputError: As `load` does.

    Example:
        >>> nifsp.read([[1.5, 2], [3, 4]]).instance.times.tolist()
        [[15, 20], [30, 40]]
    """
    options = options_of(**keywords | {"unit": keywords.get("unit") and known_unit(keywords["unit"])})
    if options.further_roles and not options.has_rule:
        further = "Any other role needs a shop or an objective of your own."
        raise InputError(f"{unknown('role', options.further_roles[0], ROLES)} {further}")
    reading = _read(source, options)
    return posed(replace(reading, unit=reading.unit or options.unit), options)


def _read(source: Any, options: Options) -> Reading:
    if isinstance(source, str | os.PathLike):
        return _read_path(os.fsdecode(source), options)
    if isinstance(source, Instance):
        return _as_it_is(Reading(source, "as given"), options)
    from nifsp.formats.pipeline import read_value

    return _picked(read_value(source, options), f"The {type(source).__name__}", options.pick)


def _read_path(source: str, options: Options) -> Reading:
    path = Path(os.path.expanduser(source))
    if os.path.exists(path) and not path.is_dir():
        from nifsp.sets.folders import read_named  # a built-in name need not wait for the readers

        readings, picked = read_named(path, options)
        if picked and readings[1:]:
            readings[0].notes.append(
                "The sheet holds several instances, and this is the first. Give each a sheet."
            )
        return readings[0] if picked else _picked(readings, path.name, options.pick)
    if reading := built_in(source):
        return _as_it_is(reading, options)
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder. Name one of the files in it.")
    raise InputError(
        f"There is no file or built-in instance {source!r}. "
        "The built-in names are like ta051 and ruiz_like_50_10_1; `nifsp instances list` shows them."
    )


def _as_it_is(reading: Reading, options: Options) -> Reading:
    if replace(options, begin=None, unit=None) != Options():
        raise InputError(
            f"{reading.instance.name} is not read from a file, so options for reading do not apply."
        )
    return reading


def _picked(readings: list[Reading], source: str, pick: str | int | None) -> Reading:
    names = [reading.instance.name for reading in readings]
    if pick is None:
        if len(readings) > 1:
            readings[0].notes.append(
                f"{source} holds {len(names)} instances, and this is the first. "
                f"--pick takes another, by number or by name: {listed(names[1:], 4)}."
            )
        return readings[0]
    # The third instance of orders.txt is orders_3, whatever else the file calls it.
    numbered = re.fullmatch(r"(.+)_(\d{1,9})", name := str(pick).casefold())
    if numbered and source.casefold().startswith(numbered[1]) and name not in map(str.casefold, names):
        pick = numbered[2]
    return readings[index_picked(pick, names, "instance", source)]
