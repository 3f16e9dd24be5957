"""The shapes that the times take after a size: a labelled table, a matrix, or machine and time pairs."""

from dataclasses import replace

from nifsp.errors import InputError
from nifsp.formats.cells.grid import counts_up, wrong_width
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.layouts.draft import Draft, assumed_way_round, unreadable, way_round
from nifsp.formats.layouts.routes import PAIRS, looks_like_pairs, times_of_pairs
from nifsp.formats.layouts.sheet import read_sheet
from nifsp.formats.layouts.sized.block import Block, Claim
from nifsp.formats.layouts.sized.sizeline import TAILLARD_NUMBERS
from nifsp.wording import counted, size_text


def read_labelled(block: Block) -> Claim | None:
    """A header, names or ids come with the times."""
    table, size = block.table, block.size
    if block.body and not _has_labels(block):
        return None
    draft = read_sheet(replace(table, rows=table.rows[size.rows.stop :]), block.options, size[:2])
    jobs, machines = draft.times.codes.shape
    if sorted((jobs, machines)) != sorted(size[:2]) and not block.options.ignore:
        raise InputError(f"{size.announcement(table)}, but the table holds {size_text(jobs, machines)}.")
    return draft, len(table.rows)


def _has_labels(block: Block) -> bool:
    firsts, captions = [row.tokens[0] for row in block.body], block.captions
    header = captions[-1].cells if captions and "times" not in " ".join(captions[-1].cells).casefold() else []
    return (
        len(header) >= len(block.body[0].cells) - 1 > 1
        or not any(map(is_number, firsts[:2]))
        or (block.grid is None and len(firsts) > 1 and counts_up(firsts))
    )


def read_matrix(block: Block) -> Claim | None:
    table, size, options, grid = block.table, block.size, block.options, block.grid
    if grid is None or grid.codes.shape not in size.shapes[:2]:
        return None
    height, width = grid.codes.shape
    if looks_like_pairs(grid) and not options.keep:
        raise InputError(
            f"{size.announcement(table)}, but {counted(height, 'row')} of {width // 2} machine and time "
            "pairs follow. If all are times, use --keep column:1."
        )
    is_taillard = size.numbers == TAILLARD_NUMBERS
    machine_rows = height != size.jobs or (height == width and is_taillard)
    if not options.transpose and not (size.certain and is_taillard):
        if height == width > 1:
            table.notes.append(assumed_way_round(machine_rows))
        elif not size.certain and size.jobs < size.machines:
            table.notes.append(
                f"Assumed that {table.row_word} {size.line} gives the jobs first and then the machines. "
                f"For {size_text(size.machines, size.jobs)}, use --transpose."
            )
    machine_rows = machine_rows != options.transpose
    return Draft(grid.turned if machine_rows else grid, way_round(machine_rows)), block.first + height


def read_pairs(block: Block) -> Claim | None:
    """As in the VRF, OR-Library and Ruiz files."""
    table, size, grid = block.table, block.size, block.grid
    if grid is None:
        return None
    if len(grid.rows) != size.jobs:
        if not looks_like_pairs(grid):
            raise mismatch(block)
        table.notes.append(f"The pairs show that {table.row_word} {size.line} gives the machines first.")
    times = times_of_pairs(grid)
    draft = Draft(times.turned, f"{PAIRS}, transposed") if block.options.transpose else Draft(times, PAIRS)
    return draft, block.first + len(grid.rows)


def mismatch(block: Block) -> InputError:
    """Why no shape fits."""
    table, size, body = block.table, block.size, block.body
    widths = [len(row.tokens) for row in body]
    height, width = max(size.shapes, key=lambda shape: widths[: shape[0]].count(shape[1]))
    if width not in widths[:height]:
        spare = len(set(widths[: size.jobs])) == 1 and len(widths) >= size.jobs and widths[0] > size.machines
        cause = (
            "If a column holds no times, name it with --ignore" if spare else "Correct the size or the rows"
        )
        return unreadable(
            f"{size.announcement(table)}, but {table.row_word} {body[0].line} has "
            f"{counted(widths[0], 'number')}. {cause}."
        )
    for row, found in zip(body[:height], widths, strict=False):
        if found != width:
            cause = wrong_width(
                table.where(row.line), found, width, "time" if width in size[:2] else "number"
            )
            is_spare = widths[: height + 1].count(width) == height
            return unreadable(
                cause + (f" If it holds no times, use --ignore row:{row.line}." if is_spare else "")
            )
    if len(body) >= height:
        return unreadable(f"{size.announcement(table)}, but rows of {counted(width, 'number')} follow.")
    return InputError(
        f"{size.announcement(table)}, but the times end at {table.row_word} {body[-1].line}, "
        f"after {len(body):,} of {counted(height, 'row')}."
    )
