"""`nifsp show`: an instance as it was read."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from experiments.cli.one_instance import reads_instance
from experiments.cli.output import JsonFlag, aligned, print_json, say
from nifsp.wording import counted, listed

if TYPE_CHECKING:
    from nifsp import Instance
    from nifsp.shopfloor import Clock

Shown = list[int | None]


@reads_instance
def show(
    instance: "Instance",
    clock: "Clock",
    everything: Annotated[bool, typer.Option("--all", help="Do not shorten a large table.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Print an instance as it was read, with a row for each job."""
    from nifsp.formats import instance_record, job_labels, machine_labels
    from nifsp.shopfloor import shop_text

    if as_json:
        print_json(instance_record(instance) | ({"unit": clock.unit} if clock.unit else {}))
        return
    jobs = _shown(instance.jobs, instance.jobs if everything else 50)
    machines = _shown(instance.machines, instance.machines if everything else 20)
    rows = _grid(
        instance, instance.times, ("job", job_labels(instance), jobs), machine_labels(instance), machines
    )
    for heading, cells in _further_columns(instance, clock).items():
        for row, cell in zip(rows, [heading, *_picked(cells, jobs)], strict=True):
            row.append(cell)
    setups, is_shortened = _setup_tables(instance, everything)
    constants = [f"{name}: {_data_text(value)}" for name, value in instance.constants.items()]
    size = f"{counted(instance.jobs, 'job')}, {counted(instance.machines, 'machine')}"
    unit = f", in {clock.unit}" if clock.unit else ""
    shortened = " --all shows every time." if is_shortened or None in (*jobs, *machines) else ""
    say("\n\n".join([aligned(rows), *setups, *constants]))
    say(f"\n{size}{unit}.{shortened}\nShop: {shop_text(instance)}. Objective: {instance.objective}.")


def _further_columns(instance: "Instance", clock: "Clock") -> dict[str, list[str]]:
    from nifsp.formats import number_text

    columns: list[tuple[str, Sequence[Any] | None, Callable[[Any], str]]] = [
        ("family", instance.families, str),
        ("release", instance.releases, clock.text),
        ("due", instance.due_dates, clock.text),
        ("weight", instance.weights, number_text),
        *((name, values, _data_text) for name, values in instance.data.items()),
    ]
    return {
        heading: ["" if value is None else text(value) for value in values]
        for heading, values, text in columns
        if values
    }


def _data_text(value: object) -> str:
    return f"[{listed(map(_data_text, value))}]" if isinstance(value, list) else str(value)


def _setup_tables(instance: "Instance", everything: bool) -> tuple[list[str], bool]:
    """The setup tables as text, one for all machines with equal setups; and whether any part is hidden."""
    from nifsp.formats import job_labels, machine_labels

    if not (setups := instance.setup_table):
        return [], False
    names = job_labels(instance) if setups.by_job else list(dict.fromkeys(instance.families or ()))
    shown = _shown(len(names), len(names) if everything else 12)
    alike: dict[bytes, tuple[Any, list[str]]] = {}
    for machine, name in enumerate(machine_labels(instance)):
        table = setups.times[:-1, :, machine].copy()
        if setups.by_job:
            table.flat[:: len(names) + 1] = setups.times[-1, :, machine]
        if table.any():
            alike.setdefault(table.tobytes(), (table, []))[1].append(name)
    texts = [
        f"Setups on {'' if instance.machine_names else 'machine '}{listed(machines, 20)}:\n"
        + aligned(_grid(instance, table, ("from \\ to", names, shown), names, shown))
        for table, machines in list(alike.values())[: None if everything else 3]
    ]
    if rest := [name for _, machines in list(alike.values())[len(texts) :] for name in machines]:
        texts.append(f"There are setups on {counted(len(rest), 'more machine')}.")
    return texts, bool(rest) or None in shown


def _grid(
    instance: "Instance",
    times: Any,
    side: tuple[str, Sequence[str], Shown],
    top: Sequence[str],
    columns: Shown,
) -> list[list[str]]:
    """Times in the user's units. `side` has the corner's text, the rows' names, and the rows to show."""
    from nifsp.formats import number_text

    def cell(row: int | None, column: int | None) -> str:
        return "..." if row is None or column is None else number_text(instance.in_units(times[row, column]))

    corner, names, rows = side
    body = zip(_picked(names, rows), rows, strict=True)
    return [
        [corner, *_picked(top, columns)],
        *([name, *(cell(row, column) for column in columns)] for name, row in body),
    ]


def _picked(texts: Sequence[str], shown: Shown) -> list[str]:
    return ["..." if at is None else texts[at] for at in shown]


def _shown(count: int, most: int) -> Shown:
    """The indices to show. A long list keeps both ends, where a misread would be, with None between."""
    return list(range(count)) if count <= most else [*range(most - 5), None, *range(count - 4, count)]
