"""Finds the column that names or numbers the rows of a table."""

import numpy as np

from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, counts_up
from nifsp.formats.cells.numerals import is_count, is_failed_number, whole_number
from nifsp.formats.outcome import FAMILIES, MODELLED, NAMES


def take_row_names(body: Grid) -> tuple[Grid, str]:
    """The table with that column moved into the labels of the rows, and the header that it had."""
    table, header = body.table, body.header
    named = [at for at, column in enumerate(body.columns) if table.named_role(column) == NAMES]
    found = sorted({*named, *_naming_columns(body)}) if len(header) > 1 else []
    if not found or len(found) == len(header):
        return body, ""
    is_worded = body.is_text.sum(axis=0) > body.is_time.sum(axis=0)
    best = max(named or found, key=lambda at: (_all_differ(body, at), _is_headed(body, at), is_worded[at]))
    found = [at for at in found if at == best or table.role(body.columns[at]) not in labels.FACTS]
    names = body.column(best)
    for at in sorted(set(found) - {best}):
        table.leave_out(body.columns[at], f"since {body.describe(body.columns[best])} names the rows")
        # "Total" may stand in any of these columns.
        names = [cell if labels.is_total(cell) else names[row] for row, cell in enumerate(body.column(at))]
    corners = ["job"] * len(named) + [header[at] for at in (best, *found)]
    telling = (corner for corner in corners if labels.heads_jobs(corner) or labels.heads(corner, "machine"))
    gone = [at for at in found if table.role(body.columns[at]) != FAMILIES]  # which may name the rows too
    return body.with_row_labels(names).without_columns(gone), next(telling, header[best])


def _naming_columns(body: Grid) -> list[int]:
    """Columns that may name rows: headed like "Job" or "ID", words left of the times, or leading ids."""
    table, header = body.table, body.header
    roles = list(map(table.role, body.columns))
    free = [at for at, one in enumerate(body.columns) if not (table.keeps(one) or table.named_role(one))]
    texts, times = body.is_text.sum(axis=0), body.is_time.sum(axis=0)
    headed = [at for at in free if _is_headed(body, at)]
    worded = [
        at
        for at in free
        if texts[at] > times[at]
        and not (roles[at] if at else roles[at] in {*MODELLED} - {FAMILIES})
        and not labels.is_machine(header[at])
        and (not times[at] or _all_differ(body, at))
        and not all(map(is_failed_number, body.column(at)))
    ]
    # A column of words further right may be a machine whose times are unreadable; it is judged later.
    others = {*headed, *worded, *(at for at, role in enumerate(roles) if role in (*labels.FACTS, NAMES))}
    first_time = next((at for at in range(len(header)) if at not in others), 0)
    found = {*headed, *(at for at in worded if at < first_time)}
    if first_time == 0 and 0 in free and _holds_ids(body):
        return [0, *found, *({1} & set(worded))]
    if found == {0} and header[2:] and not header[1] and 1 in free and len(body.rows) > 3:
        return [0, 1] if counts_up(body.column(1)) else [0]
    last = len(header) - 1
    if not found and last in worded and not header[last] and _all_differ(body, last):
        return [last]
    return [*found]


def _is_headed(body: Grid, column: int) -> bool:
    """Whether a column's heading announces names. Past the first column, one letter is a machine."""
    label = body.columns[column].label
    return labels.heads_names(label) and (len(label) > 1 or not column)


def _all_differ(body: Grid, column: int) -> bool:
    return body.distinct(column) == len(body.rows)


def _holds_ids(body: Grid) -> bool:
    """Whether the numbers in the first column identify the rows. Says so wherever that is a guess."""
    first, *others = body.header
    if labels.is_machine(first) or labels.is_job(first) or is_count(first):
        return False
    if (is_corner := not first and all(others)) or body.has_named_machines:
        return is_corner
    cells = [cell for cell in body.column(0) if not labels.is_total(cell)]
    if cells and not cells[-1]:  # under it is the row of totals
        cells.pop()
    given = [number for number in map(whole_number, cells) if number is not None]
    if len(cells) < 2 or len(set(given)) < len(cells):
        return False
    rising, consecutive = sorted(given) == given, max(given) - min(given) == len(given) - 1
    if (
        (counts_up(cells) and len(cells) >= 3)
        or (consecutive and len(cells) >= (4 if rising else 6))
        or (len(others) > 1 and all(labels.is_machine(label) or labels.role_of(label) for label in others))
        or labels.is_total(body.column(0)[-1])
    ):
        body.table.guess(body.columns[0], f"ids ({', '.join(cells[:3])}, ...)", "holds times", "keep")
        return True
    widths = [len(body.words[code]) for code in np.unique(body.codes[:200, 1:]).tolist()]
    if counts_up(cells) or (rising and len(cells) >= 6) or min(map(len, cells)) > max(3, *widths):
        body.table.guess(body.columns[0], "times", "holds ids", "ignore")
    return False
