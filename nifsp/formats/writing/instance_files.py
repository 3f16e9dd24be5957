"""Writes an instance in the layouts that other solvers read."""

import logging
import shlex
from collections.abc import Iterable, Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any

from nifsp.errors import InputError, unknown
from nifsp.formats.building.setups.machines import machine_keys
from nifsp.formats.cells.labels import marked
from nifsp.formats.cells.rows import Table, tidy_rows
from nifsp.formats.cells.workbook import MAX_VALUES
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
from nifsp.problem.setups import check_table_size
from nifsp.rules import is_rule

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
        layout: a key of `LAYOUTS`. Each holds no-idle flags, due dates, weights, releases and setups by
            job. Only "csv", "xlsx" and "json" hold setups by family. Only "json" holds a rule's data,
            and any built-in shop and objective.
        warn: log what the file cannot say.

    Raises:
        InputError: For an unknown layout, one that cannot hold the instance, or an unwritable path.

    Example:
        >>> nifsp.formats.write_instance(nifsp.load("ta001"), "ta001.xlsx", "xlsx")
    """
    if layout == "xlsx":
        check_layout(instance, layout)
        setups = {"Setups": _setup_rows(instance)} if instance.setup_table else {}
        write_workbook(Path(path), {"Times": _table(instance), **setups})
    else:
        write_text(Path(path), instance_text(instance, layout))
    if warn and (options := _unwritten(instance, layout)):
        logger.warning(
            "The layout %s cannot hold the whole problem. Read its files with %s.", layout, options
        )


def check_layout(instance: Instance, layout: str) -> None:
    """Refuses a layout from which the same setups, or a rule's data, could not be read back."""
    if instance.rules and instance.data and layout in LAYOUTS.keys() - {"json"}:
        raise InputError(
            f"{instance.name} has data for a rule, which the layout {layout} cannot hold. Use json."
        )
    if not (table := instance.setup_table):
        return
    if not table.by_job and LAYOUTS.get(layout) == ".txt":
        raise InputError(
            f"{instance.name} has setups by family, which the layout {layout} cannot hold. "
            "Use json, csv or xlsx."
        )
    if layout == "xlsx" and (
        table.times.size * (1 if table.by_job else 4) > MAX_VALUES - instance.times.size
    ):
        raise InputError(f"{instance.name} has more setups than a workbook may hold. Use json.")


def as_layout_has_it(instance: Instance, layout: str) -> Instance:
    """The instance with setups by job, if another solver's layout has no families. No value changes."""
    table = instance.setup_table
    if not table or table.by_job or LAYOUTS[layout] != ".txt":
        return instance
    check_table_size(instance.jobs, instance.machines)
    return instance.with_problem(setups=table.as_table())


def _unwritten(instance: Instance, layout: str) -> str:
    if layout == "json":
        rules = {"shop": instance.shop, "objective": instance.objective}
        return " ".join(f"--{key} {shlex.quote(name)}" for key, name in rules.items() if is_rule(name))
    shops = ("no-idle", "mixed", "regular") if layout == "ruiz" else ("no-idle", "mixed")
    options = [f"--shop {shlex.quote(instance.shop)}"] * (instance.shop not in shops)
    options += [f"--objective {shlex.quote(instance.objective)}"] * (instance.objective != DEFAULT_OBJECTIVE)
    options += [f"--constant {name}=..." for name in instance.constants if instance.rules]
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
    check_layout(instance, layout)
    size, rule = f"{instance.jobs} {instance.machines}", "+" * 29
    flags = ["NOIDLE", "1", _line(_flags(instance))]
    data = [*_ssd(instance), *_reldue(instance)] if LAYOUTS.get(layout) == ".txt" else []
    sections = data + flags * (instance.shop == "mixed")
    match layout:
        case "pairs":
            lines = [size, *_pairs(instance), *sections]
        case "ruiz":
            lines = [size, *_pairs(instance), *flags, *data]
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
            rows = [
                *_table(instance),
                *([[], ["Setups"], *_setup_rows(instance)] if instance.setup_table else []),
            ]
            width = max(map(len, rows)) * bool(instance.setup_table)  # a shorter row may pass for a comment
            return csv_text([*row, *[""] * (width - len(row))] for row in rows)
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
    optional = {
        "setups": instance.setups,
        "families": instance.families,
        "family_setups": _family_setups(instance),
        "data": {name: _numbers(values) for name, values in instance.data.items()},
        "constants": instance.constants,
        "left_out": instance.left_out,
    }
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
    } | {key: value for key, value in optional.items() if value}


def _numbers(values: Any) -> Any:
    """The values with each decimal as a `Decimal`, where `Instance.data` has it as text."""
    return (
        list(map(_numbers, values))
        if isinstance(values, list)
        else Decimal(values)
        if isinstance(values, str)
        else values
    )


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
    """The Reldue lines: release, due date, earliness and tardiness weight. -1 is none; a real -1 is -1.0."""
    if not any(instance.field_values.values()):
        return []
    due_dates = instance.due_dates or (None,) * instance.jobs
    texts = ("-1" if due is None else "-1.0" if due == -1 else number_text(due) for due in due_dates)
    releases, weights = instance.releases or (-1,) * instance.jobs, instance.weights or (1,) * instance.jobs
    jobs = zip(map(number_text, releases), texts, map(number_text, weights), strict=True)
    return ["Reldue", *(f"{release} {due} -1 {weight}" for release, due, weight in jobs)]


def _ssd(instance: Instance) -> list[str]:
    """The setups as Ruiz, Maroto and Alcaraz write them: a square for each machine, under M0, M1, ..."""
    squares = enumerate(instance.setups or ())
    lines = [line for machine, square in squares for line in (f"M{machine}", *map(_line, square))]
    return ["SSD", *lines] if lines else []


def _family_setups(instance: Instance) -> list[dict[str, Any]]:
    keys = machine_keys(instance)
    return [
        record | {"machine": keys[record["machine"] - 1]} if "machine" in record else record
        for record in instance.family_setups or ()
    ]


def _setup_rows(instance: Instance) -> Rows:
    if records := _family_setups(instance):
        return [list(records[0]), *(list(record.values()) for record in records)]
    squares = zip(machine_labels(instance), instance.setups or (), strict=True)
    return (row for machine, square in squares for row in ([machine], *square))


def _extras(instance: Instance) -> dict[str, Sequence[int | Decimal | str | None]]:
    columns = {FIELDS[key].role: cells for key, cells in instance.field_values.items()}
    return {role: cells for role, cells in (columns | {"family": instance.families}).items() if cells}


def _table(instance: Instance) -> Rows:
    extras = _extras(instance)
    yield ["job", *machine_labels(instance), *extras]
    for job, row in enumerate(times_in_units(instance)):
        rest = ["" if (cell := cells[job]) is None else cell for cells in extras.values()]
        yield [marked(instance.job_names[job]) if instance.job_names else job + 1, *row, *rest]
    if instance.shop == "mixed":
        yield ["NOIDLE", *_flags(instance)]
