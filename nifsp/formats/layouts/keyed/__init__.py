"""Lists and mappings: JSON, `name = value` files, Python's own values, and tables whose cells hold lists."""

import re
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells.brackets import parse_brackets
from nifsp.formats.cells.grid import Grid, Source, wrong_width
from nifsp.formats.cells.rows import Row, cell_text, tidy_rows
from nifsp.formats.cells.times import check_size_at
from nifsp.formats.cells.trees import Tree, headed_rows, is_list, is_matrix, is_nested
from nifsp.formats.headings import plain
from nifsp.formats.layouts.draft import Draft, oriented
from nifsp.formats.layouts.keyed.beside import read_the_rest, spread_descriptions
from nifsp.formats.layouts.keyed.keys import JOBS, MACHINES, Fields, members_of
from nifsp.formats.layouts.keyed.records import pivoted, read_records, refuse_too_many
from nifsp.formats.layouts.routes import looks_like_pairs, read_pairs, read_run
from nifsp.formats.layouts.sheet import read_sheet
from nifsp.formats.read_options import Options
from nifsp.wording import counted, listed

_LIST = re.compile(r"[\[(][\s\[(]*[\d.]+[,\s][-+\d.,e\s\[\]()]*[\])]")


def read_tree(tree: Tree, options: Options) -> list[Draft]:
    if isinstance(tree.value, Mapping):
        refuse_too_many(tree.value, tree.name)
    value = pivoted(tree.value)
    whole = value if isinstance(value, Mapping) and value is tree.value else {"times": value}
    members = members_of(value) or [(None, whole if is_nested(value) or isinstance(value, Mapping) else {})]
    drafts = []
    for number, (key, record) in enumerate(members, 1):
        source = f"{tree.name}, instance {number}" if len(members) > 1 else tree.name
        table = Source(source, [], decimal=options.decimal, notes=list(tree.notes), options=options)
        fields = Fields(table, record, tree.job_rows)
        name = fields.take("instance", _is_title) or fields.take("name|instancename", _is_title)
        times = pivoted(fields.take_times())
        spread_descriptions(fields)
        drafts.append(replace(read_the_rest(_read_times(fields, times), fields), name=name or key))
    return drafts


def _is_title(value: Any) -> bool:
    return isinstance(value, str) and bool(value)


def _read_times(fields: Fields, times: Any) -> Draft:
    table, size = fields.table, fields.size
    if size and is_list(times) and not is_nested(times):  # one list, which the counts cut into rows
        check_size_at(table.name, *size)
        if len(times) != size[0] * size[1]:
            raise _miscounted(fields, counted(len(times), "time"))
        return read_run(table, _texts(times), size, fields.job_rows is False)
    if not is_matrix(times):
        return read_records(fields, times)
    if (columns := fields.take("columns", is_list)) is not None:  # as pandas writes with orient="split"
        header = list(map(cell_text, columns))
        index = fields.take("index", lambda names: is_list(names) and len(names) == len(times))
        if named := index is not None and list(index) != list(range(len(times))):
            header, times = ["", *header], [[label, *row] for label, row in zip(index, times, strict=True)]
        return read_sheet(replace(table, rows=headed_rows(table.name, header, times, named), has_header=True))
    if any(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in (*times[0][:2], *times[-1][:1])):
        return read_sheet(replace(table, rows=tidy_rows(table.name, enumerate(map(_texts, times), 1))), size)
    return _read_matrix(fields, times)


def _texts(cells: Any) -> list[str]:
    return [sys.intern(cell_text(cell).strip()) for cell in cells]


def _read_matrix(fields: Fields, rows: Any) -> Draft:
    """Reads rows of bare times. Counts, names or due dates beside them orient them, if they fit one way."""
    table = fields.table
    check_size_at(table.name, *sorted((len(rows), len(rows[0])), reverse=True))
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(wrong_width(table.where(number), len(row), len(rows[0])))
    grid = Grid.of(table, [Row(line, _texts(row)) for line, row in enumerate(rows, 1)])

    def fits(jobs: int, machines: int) -> bool:
        return fields.counts(JOBS) <= {jobs} and fields.counts(MACHINES) <= {machines}

    if not (fits(*grid.codes.shape) or fits(*grid.turned.codes.shape)):
        if looks_like_pairs(grid) and fits(len(rows), len(rows[0]) // 2):
            return read_pairs(grid)
        grid = grid.without_ignored_rows().without_ignored_columns()
    shape = grid.codes.shape
    if not (ways := [turned for turned in (False, True) if fits(shape[turned], shape[not turned])]):
        raise _miscounted(fields, f"{counted(shape[0], 'row')} of {counted(shape[1], 'time')}")
    if fields.job_rows is None:
        ways = [turned for turned in ways if shape[turned] in fields.due_counts] or ways
    job_rows = {"jobs": True, "machines": False}.get(plain(fields.key), fields.job_rows)
    assumed = len(ways) > 1 and job_rows is None and not fields.has_job_names_key
    return oriented(grid, ways[-1] if job_rows is False else ways[0], assumed)


def _miscounted(fields: Fields, found: str) -> InputError:
    jobs, machines = (listed(sorted(fields.counts(keys))) or "some" for keys in (JOBS, MACHINES))
    return InputError(f"{fields.table.name} announces {jobs} jobs on {machines} machines, but holds {found}.")


def read_list_cells(table: Source) -> list[Draft] | None:
    """Reads a table with a column such as `[94, 62, 68]` as a list of records. None for other tables."""
    header, *rows = (row.cells for row in table.rows)
    columns = [at for at, cell in enumerate(rows[-1] if rows else []) if _LIST.fullmatch(cell)]
    if not columns or len(set(header)) < len(header) or any(map(_LIST.fullmatch, header)):
        return None
    records = []
    for row in rows:
        if not columns[-1] < len(row) <= len(header) or not all(_LIST.fullmatch(row[at]) for at in columns):
            return None
        lists = {header[at]: parse_brackets(row[at], table.name) for at in columns}
        records.append(dict(zip(header, row, strict=False)) | lists)
    return read_tree(Tree(table.name, records, notes=table.notes), table.options)
