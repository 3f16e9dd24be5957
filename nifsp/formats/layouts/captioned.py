"""Rows of numbers under labels of one series, with no size: `case 1:`, `case 2:`, or `Job 1:`, `Job 2:`."""

from dataclasses import replace

from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Source
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.cells.rows import Row
from nifsp.formats.layouts.draft import Draft
from nifsp.formats.layouts.sheet import read_sheet


def read_captioned(table: Source) -> list[Draft] | None:
    """Reads captioned rows. A label above one row names that row; one above several names an instance."""
    blocks: list[tuple[str, list[Row]]] = []
    for row in table.rows:
        if not is_number(row.tokens[0]) and len(row.tokens) <= 2:
            blocks.append((" ".join(row.tokens).rstrip(" :"), []))
        elif blocks and is_number(row.tokens[0]):
            blocks[-1][1].append(row)
        else:
            return None
    names, heights = [name for name, _ in blocks], {len(rows) for _, rows in blocks}
    if len(blocks) < 2 or 0 in heights or not all(labels.belongs_with(name, names) for name in names):
        return None
    if heights == {1}:
        rows = [Row(row.line, [name, *row.tokens]) for name, (row,) in blocks]
        return [read_sheet(table.part(rows))]
    if labels.is_job(names[0]) or labels.is_machine(names[0]) or len(set(names)) < len(names):
        return None
    return [replace(read_sheet(table.part(rows)), name=name) for name, rows in blocks]
