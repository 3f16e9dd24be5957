"""From a file or a Python value to the tables that hold setups."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Source, key_of
from nifsp.formats.cells.opening import cells_of, open_content
from nifsp.formats.cells.rows import Table, cell_text, tidy_rows
from nifsp.formats.cells.squares import has_named_setups
from nifsp.formats.cells.trees import cells_of_frame, headed_rows, is_list, is_matrix, is_nested
from nifsp.formats.content.decoding import read_bytes
from nifsp.formats.outcome import SETUPS
from nifsp.formats.read_options import Options
from nifsp.problem.instance import Instance
from nifsp.wording import brief

Titled = Mapping[str, Source]  # tables of setups, by the titles above them


def opened(source: Any, options: Options, instance: Instance) -> Any:
    """The tables in a file or a value. Numbers by machine, previous job and job stay as they are."""
    if not isinstance(source, str | os.PathLike):
        return tables_in(source, "setups", options)
    path = Path(os.path.expanduser(source))
    notes: list[str] = []
    content = open_content(read_bytes(path), path.name, None, options.encoding, notes)
    if isinstance(content, Source) and (sheets := content.setup_sheets):
        is_one = labels.role_of(content.title) == SETUPS or has_named_setups(content.rows, beyond_doubt=True)
        sheets = {content.title: content, **sheets} if is_one else sheets
        kept = titled_first(sheets, instance)
        next(iter(kept.values())).notes += [unused_sheet(title) for title in sheets if title not in kept]
        return kept
    cells = cells_of(content, path.name, options.decimal, notes)
    if isinstance(cells, Table):
        table = Source(**vars(cells))
        return {table.title: table}
    value = cells.value
    keys = [key for key in value if labels.role_of(key) == SETUPS] if isinstance(value, Mapping) else []
    return tables_in(value[keys[0]] if len(keys) == 1 else value, path.name, options)


def titled_first(sheets: Titled, instance: Instance) -> Titled:
    """If a sheet is called "Setups", drops those named for no machine, which may hold costs or the like."""
    titled = {title for title in sheets if labels.role_of(title) == SETUPS}
    machines = set(map(key_of, instance.machine_names or ()))
    return {
        title: sheet
        for title, sheet in sheets.items()
        if not titled or title in titled or key_of(title) in machines or labels.is_machine(title)
    }


def unused_sheet(title: str) -> str:
    return f"Not used: the sheet {brief(title)}. If it holds setups, say so in its title."


def tables_in(value: Any, name: str, options: Options) -> Any:
    """A DataFrame, records, rows with names, or a mapping by previous family or by machine, as a table."""
    rows: Any = value
    if hasattr(value, "columns"):
        cells = cells_of_frame(value, options.decimal)
        rows = [row.cells for row in cells.rows] if isinstance(cells, Table) else [cells]
    elif isinstance(value, Mapping) and is_nested(value):
        if all(isinstance(one, Mapping) for one in value.values()):
            pairs = ([previous, *entry] for previous, one in value.items() for entry in one.items())
            rows = [["from", "to", "time"], *pairs]
        elif all(map(is_matrix, value.values())):
            rows = [row for machine, square in value.items() for row in ([machine], *square)]
    elif is_list(value) and len(value) and all(isinstance(one, Mapping) for one in value):
        header = list(dict.fromkeys(key for record in value for key in record))
        records = headed_rows(name, list(map(str, header)), (map(one.get, header) for one in value), False)
        return {"": Source(name, records, decimal=options.decimal)}
    elif not is_matrix(value) or not any(isinstance(cell, str) for cell in value[0]):
        return value
    if not is_matrix(rows):
        return value
    texts = tidy_rows(name, enumerate((map(cell_text, row) for row in rows), 1))
    return {"": Source(name, texts, decimal=options.decimal)}


def are_tables(content: Any) -> bool:
    return isinstance(content, dict) and any(isinstance(one, Source) for one in content.values())
