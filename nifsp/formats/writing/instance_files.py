"""Writes an instance in the layouts that other solvers read."""

import logging
import shlex
from collections.abc import Iterable, Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path

from nifsp.errors import InputError, unknown
from nifsp.formats.cells.labels import marked
from nifsp.formats.cells.rows import Table, tidy_rows
from nifsp.formats.read_options import Options
from nifsp.formats.writing.output import (
    Rows,
    csv_text,
    json_text,
    number_text,
    plain_text,
    write_text,
    write_workbook,
)
from nifsp.objectives import DEFAULT_OBJECTIVE
from nifsp.problem.fields import FIELDS
from nifsp.problem.instance import Instance

logger = logging.getLogger("nifsp")
# Each layout, with the ending of its files.
LAYOUTS = {
    "pairs": ".txt",
    "ruiz": ".txt",
    "orlib": ".txt",
    "taillard": ".txt",
    "matrix": ".txt",
    "csv": ".csv",
    "xlsx": ".xlsx",
    "json": ".json",
}


def write_instance(instance: Instance, path: str | PathLike[str], layout: str, *, warn: bool = True) -> None:
    """Write an instance to a file.

    Args:
        layout: a key of `LAYOUTS`. Each holds no-idle flags, due dates and weights. Only "json" holds any
            shop and objective.
        warn: log what the file cannot say.

    Raises:
        InputError: For an unknown layout, or a path that cannot be written.

    Example:
        >>> nifsp.formats.write_instance(nifsp.load("ta001"), "ta001.xlsx", "xlsx")
    """
    if layout == "xlsx":
        write_workbook(Path(path), {"Times": _table(instance)})
    else:
        write_text(Path(path), instance_text(instance, layout))
    if warn and (options := _unwritten(instance, layout)):
        logger.warning(
            "The layout %s cannot hold the whole problem. Read its files with %s.", layout, options
        )


def _unwritten(instance: Instance, layout: str) -> str:
    if layout == "json":
        return ""
    shops = ("no-idle", "mixed", "regular") if layout == "ruiz" else ("no-idle", "mixed")
    options = [f"--shop {instance.shop}"] * (instance.shop not in shops)
    options += [f"--objective {instance.objective}"] * (instance.objective != DEFAULT_OBJECTIVE)
    if layout in ("csv", "xlsx") and (instance.job_names or instance.machine_names) and _misleads(instance):
        options += [f"--column {role}={role}" for role in ("job", *_extras(instance))]
        options += ["--machines", shlex.quote(csv_text([machine_labels(instance)]).strip())]
    return " ".join(options)


def _misleads(instance: Instance) -> bool:
    """Whether the reader would find other jobs or machines, as it would with a machine called "Line"."""
    from nifsp.formats.pipeline import read_value

    rows = tidy_rows("", enumerate((map(plain_text, row) for row in _table(instance)), 1))
    try:
        read = read_value(Table("", rows), Options())[0].instance
    except InputError:
        return True
    return (job_labels(read), machine_labels(read)) != (job_labels(instance), machine_labels(instance))


def instance_text(instance: Instance, layout: str) -> str:
    """The instance in one of the text layouts, with its times in the user's units.

    Example:
        >>> nifsp.formats.instance_text(nifsp.load([[1, 2]]), "pairs").split()
        ['1', '2', '0', '1', '1', '2']
    """
    size, rule = f"{instance.jobs} {instance.machines}", "+" * 29
    flags = ["NOIDLE", "1", _line(_flags(instance))]
    sections = _reldue(instance) + flags * (instance.shop == "mixed")
    match layout:
        case "pairs":
            lines = [size, *_pairs(instance), *sections]
        case "ruiz":
            lines = [size, *_pairs(instance), *flags, *_reldue(instance)]
        case "orlib":
            title = f"instance {'_'.join(instance.name.split())}"
            shop = f"{instance.shop.capitalize()} flow shop"
            lines = [rule, "", title, "", rule, shop, size, *_pairs(instance), *sections, rule]
        case "taillard":
            lines = [
                "number of jobs, number of machines, initial seed, upper bound and lower bound :",
                f"{size} 0 0 0",
                "processing times :",
                *map(_line, zip(*times_in_units(instance), strict=True)),
                *sections,
            ]
        case "matrix":
            lines = [size, *map(_line, times_in_units(instance)), *sections]
        case "csv":
            return csv_text(_table(instance))
        case "json":
            lines = [json_text(instance_record(instance))]
        case _:
            raise unknown("layout", layout, LAYOUTS)
    return "\n".join(lines) + "\n"


def instance_record(instance: Instance) -> dict[str, object]:
    """What the JSON layout holds, as a dictionary. The no-idle machines count from 1.

    Example:
        >>> nifsp.formats.instance_record(nifsp.Instance([[3, 1], [2, 4]]))["times"]
        [[3, 1], [2, 4]]
    """
    return {
        "instance": instance.name,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "job_names": instance.job_names,
        "machine_names": instance.machine_names,
        "shop": instance.shop,
        "no_idle": [machine + 1 for machine in instance.no_idle],
        "objective": instance.objective,
        **instance.field_values,
        "times": times_in_units(instance),
    } | ({"left_out": instance.left_out} if instance.left_out else {})


def times_in_units(instance: Instance) -> list[list[int | Decimal]]:
    rows = instance.times.tolist()
    return [list(map(instance.in_units, row)) for row in rows] if instance.decimals else rows


def job_labels(instance: Instance) -> tuple[str, ...]:
    """The jobs' names, or else their numbers from 1.

    Example:
        >>> nifsp.formats.job_labels(nifsp.Instance([[3, 1], [2, 4]]))
        ('1', '2')
    """
    return instance.job_names or tuple(str(job + 1) for job in range(instance.jobs))


def machine_labels(instance: Instance) -> tuple[str, ...]:
    """The machines' names, or else M1, M2 and so on.

    Example:
        >>> nifsp.formats.machine_labels(nifsp.Instance([[3, 1], [2, 4]]))
        ('M1', 'M2')
    """
    return instance.machine_names or tuple(f"M{machine + 1}" for machine in range(instance.machines))


def _line(numbers: Iterable[int | Decimal]) -> str:
    return " ".join(map(number_text, numbers))


def _pairs(instance: Instance) -> list[str]:
    return [
        " ".join(f"{machine} {number_text(time)}" for machine, time in enumerate(row))
        for row in times_in_units(instance)
    ]


def _flags(instance: Instance) -> list[int]:
    return [int(machine in instance.no_idle) for machine in range(instance.machines)]


def _reldue(instance: Instance) -> list[str]:
    """Release date, due date, earliness weight and tardiness weight. -1 is none, so a real -1 is -1.0."""
    if not instance.due_dates and not instance.weights:
        return []
    due_dates = instance.due_dates or (None,) * instance.jobs
    texts = ("-1" if due is None else "-1.0" if due == -1 else number_text(due) for due in due_dates)
    weights = instance.weights or (1,) * instance.jobs
    return [
        "Reldue",
        *(f"-1 {due} -1 {number_text(weight)}" for due, weight in zip(texts, weights, strict=True)),
    ]


def _extras(instance: Instance) -> dict[str, Sequence[int | Decimal | None]]:
    return {FIELDS[key].role: cells for key, cells in instance.field_values.items() if cells}


def _table(instance: Instance) -> Rows:
    extras = _extras(instance)
    yield ["job", *machine_labels(instance), *extras]
    for job, row in enumerate(times_in_units(instance)):
        rest = ["" if (cell := cells[job]) is None else cell for cells in extras.values()]
        yield [marked(instance.job_names[job]) if instance.job_names else job + 1, *row, *rest]
    if instance.shop == "mixed":
        yield ["NOIDLE", *_flags(instance)]
