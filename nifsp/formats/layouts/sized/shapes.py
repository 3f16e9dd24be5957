"""The shapes that the times take after a size: a labelled table, a matrix, pairs, or wrapped lines."""

import re
from dataclasses import replace
from statistics import mean

from nifsp.errors import InputError
from nifsp.formats.cells.grid import Grid, Source, counts_up, numbered, wrong_width
from nifsp.formats.cells.numerals import is_count, is_number
from nifsp.formats.cells.rows import Place, Row
from nifsp.formats.cells.times import refuse_unusable
from nifsp.formats.layouts.draft import Draft, oriented, unreadable
from nifsp.formats.layouts.routes import looks_like_pairs, read_pairs, read_run
from nifsp.formats.layouts.sheet import read_sheet
from nifsp.formats.layouts.sized.sizeline import TAILLARD_NUMBERS, Size, numeric_run, rows_after
from nifsp.formats.outcome import DUE
from nifsp.wording import brief, counted, listed, size_text

FEW = 10  # factories, or machines at one stage


def read_block(table: Source, size: Size) -> tuple[Draft, int]:
    """The instance of one size, and the index of the first row that it leaves."""
    if size.rows.stop == len(table.rows):
        raise InputError(f"{size.announcement(table)}, but no times follow.")
    run = numeric_run(table.rows, size.rows.stop, size.jobs + 2)
    captions, due_row = table.rows[size.rows.stop : run.start], _due_row(table, size, run)
    first = run.start + bool(due_row)
    body = rows_after(table.rows, size._replace(rows=range(first, first))) if run else []
    grid = _fitting_grid(table, size, body)
    if not body or _has_labels(body, captions, grid):
        draft = read_sheet(replace(table, rows=table.rows[size.rows.stop :]), size[:2])
        if (
            sorted(found := draft.times.codes.shape) != sorted(size[:2])
            and not table.options.ignore
            and not table.options.machines
        ):
            raise InputError(f"{size.announcement(table)}, but the table holds {size_text(*found)}.")
        return draft, len(table.rows)
    if not grid:
        return _read_wrapped(table, size, first, body)
    draft = _read_grid(grid, size)
    _note_skipped(table, table.rows[size.rows.stop - size.asides : size.rows.stop], captions)
    if due_row:
        draft.add(DUE, Place("row", due_row.line), due_row.tokens)
    return draft, first + len(grid.rows)


def _due_row(table: Source, size: Size, run: range) -> Row | None:
    """The row of due dates before the jobs' rows, if any. Refuses one that shows another kind of shop."""
    if not run or not all(map(is_count, (head := table.rows[run.start]).tokens)) or size.machines < 2:
        return None
    numbers, where = list(map(int, head.tokens)), table.where(head.line)
    rest = [row.tokens for row in table.rows[run.start + 1 : run.stop]]
    if len(numbers) == size.jobs < sum(numbers) == len(table.rows) - run.start - 1 and size.numbers == 1:
        raise InputError(
            f"{where} counts each job's operations, as in a flexible job shop. That is not modelled."
        )
    if len(rest) != size.jobs or {len(row) for row in rest} != {size.machines}:
        return None
    longest = max((int(cell) for row in rest for cell in row if is_count(cell)), default=0)
    if len(numbers) == size.machines and 0 < min(numbers) <= max(numbers) <= min(FEW, longest / 2):
        raise InputError(
            f"{where} seems to count the machines at each stage of a hybrid shop ({listed(numbers)}). "
            "Parallel machines within a line are not modelled. If these are a job's times, correct the size."
        )
    return head if len(numbers) == size.jobs and mean(numbers) > longest else None


def _note_skipped(table: Source, asides: list[Row], captions: list[Row]) -> None:
    if len(asides) == 1 and is_count(cell := " ".join(asides[0].tokens)) and 1 < int(cell) <= FEW:
        raise InputError(
            f"{table.where(asides[0].line)} seems to count {cell} factories, and several factories are not "
            f"modelled. If the number means something else, use --ignore row:{asides[0].line}."
        )
    skipped = asides + [row for row in captions if re.search(r"(?<![^\s:=])\d+$", " ".join(row.tokens))]
    if texts := [f"{table.row_word} {row.line} {brief(' '.join(row.tokens))}" for row in skipped]:
        table.notes.append(f"Not used: {listed(texts)}, between the size and the times.")


def _fitting_grid(table: Source, size: Size, body: list[Row]) -> Grid | None:
    """The rows, if they have a shape that the size allows, with or without the ignored columns."""
    columns = range(1, len(body[0].tokens) + 1) if body else ()
    spare = sum(Place("column", number).is_among(table.options.ignore) for number in columns)
    for fewer in sorted({0, spare}):
        if shape := size.fitting_shape(body, fewer):
            grid = Grid.of(table, [Row(row.line, row.tokens) for row in body[: shape[0]]])
            return grid.without_ignored_columns() if fewer else grid
    return None


def _has_labels(body: list[Row], captions: list[Row], grid: Grid | None) -> bool:
    """Whether a header, names or ids come with the times."""
    firsts = [row.tokens[0] for row in body]
    header = captions[-1].cells if captions and "times" not in " ".join(captions[-1].cells).casefold() else []
    has_ids = grid is None and len(firsts) > 1 and counts_up(firsts)
    return len(header) >= len(body[0].cells) - 1 > 1 or not any(map(is_number, firsts[:2])) or has_ids


def _read_grid(grid: Grid, size: Size) -> Draft:
    table, (height, width) = grid.table, grid.codes.shape
    place = f"{table.row_word} {size.line}"
    if (height, width) not in size.shapes[:2]:  # pairs, as in the VRF, OR-Library and Ruiz files
        if height != size.jobs and not looks_like_pairs(grid):
            raise _mismatch(table, size, rows_after(table.rows, size))
        if height != size.jobs:
            table.notes.append(f"The pairs show that {place} gives the machines first.")
        return read_pairs(grid)
    if looks_like_pairs(grid) and not table.options.keep:
        raise InputError(
            f"{size.announcement(table)}, but {counted(height, 'row')} of {width // 2} machine and time "
            "pairs follow. If all are times, use --keep column:1."
        )
    if not size.certain and size.jobs < size.machines and not table.options.transpose:
        table.notes.append(
            f"Assumed that {place} gives the jobs first and then the machines. "
            f"For {size_text(size.machines, size.jobs)}, use --transpose."
        )
    is_taillard = size.numbers == TAILLARD_NUMBERS
    assumed = height == width > 1 and not (size.certain and is_taillard)
    return oriented(grid, height != size.jobs or (height == width and is_taillard), assumed)


def _read_wrapped(table: Source, size: Size, first: int, body: list[Row]) -> tuple[Draft, int]:
    """Reads times that run on from line to line. Only even cuts count, so a short row stays an error."""
    rows = [Row(table.rows[at].line, table.rows[at].tokens) for at in numeric_run(table.rows, first)]
    rows = rows[: next((at for at, row in enumerate(rows) if at and row.cells[0][0].isalpha()), len(rows))]
    widths, count = [len(row.cells) for row in rows], size.jobs * size.machines
    full, total = widths[0], sum(widths)
    if total in (count, 2 * count) and not 1 < full in size[:2]:
        records = (total, *(width for _, width in size.shapes))
        cuts = ([full] * (record // full) + [record % full] for record in records)
        if any(widths == list(filter(None, cut)) * (total // sum(cut)) for cut in cuts):
            refuse_unusable(
                Grid.of(table, [Row(at, cells + ["0"] * (full - len(cells))) for at, cells in rows])
            )
            cells = [cell for row in rows for cell in row.cells]
            draft = read_run(table, cells, size[:2], size.numbers == TAILLARD_NUMBERS)
            jobs, machines = numbered("job", draft.times.names), numbered("machine", draft.times.header)
            draft.times = replace(draft.times, rows=jobs, columns=machines)
            return draft, first + len(rows)
    raise _mismatch(table, size, body)


def _mismatch(table: Source, size: Size, body: list[Row]) -> InputError:
    """The error that says why no shape fits the size."""
    widths, but = [len(row.tokens) for row in body], f"{size.announcement(table)}, but"
    height, width = max(size.shapes, key=lambda shape: widths[: shape[0]].count(shape[1]))
    if width not in widths[:height]:
        spare = len(set(widths[: size.jobs])) == 1 and len(widths) >= size.jobs and widths[0] > size.machines
        advice = (
            "If a column holds no times, name it with --ignore" if spare else "Correct the size or the rows"
        )
        return unreadable(
            f"{but} {table.row_word} {body[0].line} has {counted(widths[0], 'number')}. {advice}."
        )
    for row, found in zip(body[:height], widths, strict=False):
        if found != width:
            cause = wrong_width(
                table.where(row.line), found, width, "time" if width in size[:2] else "number"
            )
            is_spare = widths[: height + 1].count(width) == height
            return unreadable(cause + f" If it holds no times, use --ignore row:{row.line}." * is_spare)
    if len(body) >= height:
        return unreadable(f"{but} rows of {counted(width, 'number')} follow.")
    end = f"{table.row_word} {body[-1].line}, after {len(body):,} of {counted(height, 'row')}"
    return InputError(f"{but} the times end at {end}.")
