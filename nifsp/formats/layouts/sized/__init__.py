"""Files in which a line with the size comes before the times: Taillard, VRF, OR-Library, Ruiz."""

import re
from contextlib import suppress
from dataclasses import replace

from nifsp.errors import InputError
from nifsp.formats.cells.grid import Source
from nifsp.formats.cells.numerals import is_count
from nifsp.formats.cells.rows import Place, Row
from nifsp.formats.cells.times import check_size_at
from nifsp.formats.layouts.draft import Draft
from nifsp.formats.layouts.sections import read_sections
from nifsp.formats.layouts.sized.shapes import read_block
from nifsp.formats.layouts.sized.sizeline import first_size, is_numeric, next_size

_INSTANCE = re.compile(r"(?i)instance:?\s+(\S+)")  # OR-Library's "instance car1"


def read_sized(table: Source) -> list[Draft]:
    """Reads the instances. An ignored line may be a job or machine that the size counts, or a stray."""
    rows, ignore = _with_size_apart(table.rows), table.options.ignore
    unwanted = {row.line for row in rows if ignore and Place("row", row.line).is_among(ignore)}
    widths = {len(row.tokens) for row in rows if unwanted and row.line not in unwanted and is_numeric(row)}
    if counted := {row.line for row in rows if row.line in unwanted and len(row.tokens) in widths}:
        with suppress(InputError):
            drafts = _drafts(table, rows, unwanted - counted)
            met = (place for draft in drafts for place in (*draft.times.rows, *draft.times.columns))
            if counted <= {place.number for place in met if place.axis == "row"}:
                return drafts
    return _drafts(table, rows, unwanted)


def _with_size_apart(rows: list[Row]) -> list[Row]:
    """Cuts a single line that holds a size and then exactly its times."""
    if len(rows) == 1 and len(cells := rows[0].tokens) > 6 and all(map(is_count, cells[:2])):
        count = int(cells[0]) * int(cells[1])
        if len(cells) - 2 in (count, 2 * count):
            return [Row(rows[0].line, cells[:2]), Row(rows[0].line, cells[2:])]
    return rows


def _drafts(table: Source, rows: list[Row], ignored_lines: set[int]) -> list[Draft]:
    rows = [row for row in rows if row.line not in ignored_lines]
    # With a copy, an attempt that fails leaves no notes.
    table = table.part(rows) if table.options.ignore else replace(table, rows=rows)
    table.ignores([Place("row", line) for line in sorted(ignored_lines)])
    drafts: list[Draft] = []
    above: list[list[str]] = []
    size, end = first_size(table), 0
    while size:
        check_size_at(table.where(size.line), size.jobs, size.machines)
        above.append([" ".join(row.tokens) for row in rows[end : size.rows.start][-4:]])
        draft, end = read_block(table.part(rows), size)
        size = next_size(rows, end, size)
        read_sections(draft, rows[end : size.rows.start if size else None], more_follow=bool(size))
        drafts.append(draft)
    return [replace(draft, name=title) for draft, title in zip(drafts, _titles(above), strict=True)]


def _titles(above: list[list[str]]) -> list[str | None]:
    """The name of each instance, from the lines above its size: "instance car1", or a label of its own."""
    named = [[found[1] for line in lines if (found := _INSTANCE.fullmatch(line))] for lines in above]
    if not any(named) and len(above) > 1:
        for back in (1, 2):  # a caption, which is the same for all, may stand between
            labels = [lines[-back].strip(" :[]=*-") for lines in above if len(lines) >= back]
            if len(set(labels)) == len(above) and all(0 < len(label) <= 40 for label in labels):
                return list(labels)
    return [names[-1] if names else None for names in named]
