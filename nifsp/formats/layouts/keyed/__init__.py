"""Lists and mappings: JSON, `name = value` files, Python's own values, and tables whose cells hold lists."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from nifsp.formats.cells.brackets import parse_brackets
from nifsp.formats.cells.rows import Place, Table
from nifsp.formats.cells.trees import Tree, is_nested
from nifsp.formats.layouts.draft import Draft, first_claim
from nifsp.formats.layouts.ignoring import ignored
from nifsp.formats.layouts.keyed.beside import spread_descriptions, with_the_rest
from nifsp.formats.layouts.keyed.keys import Fields
from nifsp.formats.layouts.keyed.matrix import read_matrix, read_run, read_split, read_worded
from nifsp.formats.layouts.keyed.members import members_of, take_times
from nifsp.formats.layouts.keyed.named_times import pivoted, read_records
from nifsp.formats.read_options import Options
from nifsp.wording import brief, listed

# Each claims the times of one instance or passes. What none claims is records.
RULES: tuple[Callable[[Fields], Draft | None], ...] = (read_run, read_split, read_worded, read_matrix)
_LIST = re.compile(r"[\[(][\s\[(]*[\d.]+[,\s][-+\d.,e\s\[\]()]*[\])]")


def read_tree(tree: Tree, options: Options) -> list[Draft]:
    value = pivoted(tree.value)
    whole = {"times": value} if value is not tree.value or not isinstance(value, Mapping) else value
    members = members_of(value) or [(None, whole)]
    drafts = []
    for number, (name, record) in enumerate(members, 1):
        source = f"{tree.name}, instance {number}" if len(members) > 1 else tree.name
        table = Table(source, [], decimal=options.decimal, notes=list(tree.notes))
        left = {str(key): item for key, item in record.items() if item is not None}
        if not isinstance(value, Mapping) and not is_nested(value):  # a flat list or one value has no rows
            left = {}
        draft = _read_fields(Fields(table, options, left, tree.job_rows))
        drafts.append(replace(draft, name=draft.name or name))
    return drafts


def _read_fields(fields: Fields) -> Draft:
    keys = list(fields.left)
    for index in ignored(fields.table, [Place("key", 0, key) for key in keys], fields.options):
        del fields.left[keys[index]]
    name = fields.take("instance", _is_title) or fields.take("name|instancename", _is_title)
    take_times(fields)
    fields.times = pivoted(fields.times)
    spread_descriptions(fields)
    draft = with_the_rest(first_claim(RULES, fields) or read_records(fields), fields)
    if fields.left:
        fields.table.notes.append(f"Not used: {listed(map(brief, fields.left), 30)}.")
    return replace(draft, name=name)


def _is_title(value: Any) -> bool:
    return isinstance(value, str) and bool(value)


def read_list_cells(table: Table, options: Options) -> list[Draft] | None:
    """A table with a column such as `[94, 62, 68]` is a list of records."""
    header, *rows = (row.cells for row in table.rows)
    columns = [
        at for at, cell in enumerate(rows[-1] if rows else []) if cell[:1] in "[(" and _LIST.fullmatch(cell)
    ]
    if not columns or len(set(header)) < len(header) or any(len(row) > len(header) for row in rows):
        return None
    if _LIST.fullmatch(header[columns[0]]) or not all(
        _LIST.fullmatch(row[at] if at < len(row) else "") for row in rows for at in columns
    ):
        return None
    records = [
        {
            header[at]: parse_brackets(cell, table.name) if at in columns else cell
            for at, cell in enumerate(row)
        }
        for row in rows
    ]
    return read_tree(Tree(table.name, records, notes=table.notes), options)
