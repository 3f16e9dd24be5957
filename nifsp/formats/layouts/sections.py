"""What follows the times: no-idle flags, due dates, weights, setups, routes, bounds."""

from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import counts_up
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.cells.rows import Place, Row
from nifsp.formats.cells.squares import has_named_setups
from nifsp.formats.headings import plain
from nifsp.formats.layouts.draft import Draft, Fact
from nifsp.formats.layouts.routes import common_route, note_route
from nifsp.formats.outcome import DUE, FAMILIES, NO_IDLE, RELEASES, SETUPS, WEIGHTS
from nifsp.wording import brief, counted, size_text


class Section(NamedTuple):
    heading: Place
    beside: list[str]  # the cells after the heading, on its line
    rows: list[Row]

    @classmethod
    def headed_by(cls, row: Row) -> "Section":
        cells = row.tokens
        words = list(takewhile(lambda cell: not is_number(cell), cells))
        words = words[:1] if words and labels.role_of(words[0]) == NO_IDLE else words
        beside = [cell for cell in cells[len(words) :] if cell not in (":", "=")]
        return cls(Place("row", row.line, " ".join(words).rstrip(" :=")), beside, [])


def first_section(rows: list[Row]) -> int:
    """Where a table ends because a heading such as NOIDLE stands alone above numbers, or setups begin."""
    for index in range(1, len(rows) - 1):
        above, cells = rows[index - 1].cells, rows[index].cells
        if not any(map(is_number, cells)) and any(map(is_number, above[1:])) and _begin_setups(rows, index):
            return index
        if len(cells) <= 2 and not any(map(is_number, cells)) and len(label := " ".join(cells)) < 20:
            heads_numbers = is_number(rows[index + 1].tokens[0]) and _is_heading(label)
            follows_times = len(above) > 1 and any(map(is_number, above[1:]))
            is_setups = labels.role_of_row(label) == SETUPS
            follows_times |= is_setups and labels.role_of(above[0]) == FAMILIES and len(above) > 1
            if follows_times and (heads_numbers or is_setups):
                return index
    return len(rows)


def _begin_setups(rows: list[Row], index: int) -> bool:
    """Whether setups begin at this row, under any title or none, unless the title says costs or the like."""
    title, is_alone = " ".join(rows[index].cells), len(set(rows[index].cells) - {""}) == 1
    top = rows[index + is_alone : index + is_alone + 4]
    return not labels.WORDS.has(title, "other") and has_named_setups(top, beyond_doubt=True, within=1)


def _is_heading(label: str) -> bool:
    return plain(label) == "reldue" or bool(labels.fact_in(label))


def read_sections(draft: Draft, rows: list[Row], more_follow: bool = False) -> None:
    """Reads the rows after the times, and notes what is not used."""
    table = draft.times.table
    for section in _sections(draft, rows):
        heading, beside, below = section
        if table.ignores([heading]):
            continue
        key, role = plain(heading.label), table.named_role(heading) or labels.fact_in(heading.label, True)
        cells = [] if role == SETUPS else beside + [cell for row in below for cell in row.tokens]
        if role == SETUPS and (below or beside):
            draft.setups.append((heading, replace(table, rows=below, notes=[])))
        elif role == NO_IDLE:
            _flags(draft, section, cells)
        elif key == "reldue":
            _reldue(draft, section, cells)
        elif role and (cells or below or beside):
            is_numbered = len(cells) == 2 * len(draft.times.rows) == 2 * len(below) and counts_up(cells[::2])
            draft.add(role, heading, cells[1::2] if is_numbered else cells)
        elif key == "machines" and below:  # as in Taillard's job shop and open shop files
            note_route(common_route([(table.where(row.line), row.tokens) for row in below]), table)
        elif cells or not (more_follow or key in ("", *labels.WORDS.spellings["end_of_file"])):
            text = brief(" ".join([heading.label, *beside]).strip())
            rest = f" and the {counted(len(below), 'row')} of numbers under it" if below else ""
            table.notes.append(f"Not used: {table.row_word} {heading.number} {text}{rest}.")


def _flags(draft: Draft, section: Section, cells: list[str]) -> None:
    rows, machines = section.rows, draft.times.columns
    counted_first = len(rows) > 1 and rows[0].tokens == ["1"] and len(rows[1].tokens) > 1
    if counted_first or (len(cells) == len(machines) + 1 and cells[0] == "1"):
        del cells[0]  # Ruiz's files say that 1 row of flags follows
    place = section.heading._replace(number=rows[-1].line) if rows else section.heading
    draft.add(NO_IDLE, place, cells, machines if rows or not cells else ())


def _reldue(draft: Draft, section: Section, cells: list[str]) -> None:
    """Reads each job's release date, due date, earliness weight and tardiness weight; -1 is none."""
    cells, jobs = ["" if cell == "-1" else cell for cell in cells], len(draft.times.rows)
    width = len(cells) // jobs
    if len(cells) not in (2 * jobs, 4 * jobs) or (width == 2 and len(section.rows) != jobs):
        fault = f"it has {counted(len(cells), 'number')}, and not 4 for each of the {counted(jobs, 'job')}"
        return draft.facts.append(Fact(DUE, section.heading, {}, fault))
    has_only_releases = width == 4 and any(cells[::4]) and not any(cells[1::4]) and set(cells[3::4]) <= {"1"}
    for index, role in enumerate((RELEASES, DUE, "earliness weights", WEIGHTS)[:width]):
        is_given = set(cells[index::width]) - {"", "0"}
        if index % 2 and has_only_releases:
            continue
        if index % 2 or (is_given and role == RELEASES):
            draft.add(role, section.heading, cells[index::width])
        elif is_given:
            where = draft.times.describe(section.heading)
            draft.times.table.notes.append(f"Not used: the {role} of {where}, since {role} are not modelled.")


def _sections(draft: Draft, rows: list[Row]) -> list[Section]:
    if rows and _begin_setups(rows, 0) and labels.role_of_row(" ".join(rows[0].cells)) != SETUPS:
        rows = [Row(rows[0].line, ["Setups"]), *rows]
    unheaded = list(takewhile(lambda row: is_number(row.tokens[0]), rows))
    is_lone = len(unheaded) == 1 == len(rows[0].tokens) < min(draft.times.codes.shape)  # such as a makespan
    sections = [Section.headed_by(rows[0]) if is_lone else _unheaded(draft, unheaded)] if unheaded else []
    for row in rows[len(unheaded) :]:
        in_setups = sections and labels.role_of(sections[-1].heading.label) == SETUPS
        if is_number(row.tokens[0]) or (in_setups and not _ends_setups(row, sections[-1].rows)):
            sections[-1].rows.append(row)
        else:
            sections.append(Section.headed_by(row))
    return sections


def _ends_setups(row: Row, above: list[Row]) -> bool:
    """Whether the row heads a new section. It may be a row of setups, as a family may have any name."""
    label = row.tokens[0]
    if not above or not _is_heading(label) or labels.role_of(label) == SETUPS:
        return False
    is_header = not any(map(is_number, row.tokens)) and row.cells[2:]
    is_pair = len(row.cells) > 2 and not is_number(row.cells[1]) and labels.role_of(label) != NO_IDLE
    return not (is_header or is_pair or any(label in one.cells[1:] for one in above))


def _unheaded(draft: Draft, rows: list[Row]) -> Section:
    """Tells a section without a heading by its shape: a square of setups per machine, or a route per job."""
    (jobs, machines), first, last = draft.times.codes.shape, rows[0].line, rows[-1].line
    widths = {len(row.tokens) for row in rows}
    if min(jobs, machines) > 1 and len(rows[0].tokens) == jobs and len(rows) > max(jobs + 1, machines + 1):
        return Section(Place("row", first, "setups"), [], rows)
    is_routes = all(counts_up(sorted(row.tokens, key=lambda cell: cell.zfill(9))) for row in rows)
    if machines > 2 and widths == {machines} and len(rows) == jobs and is_routes:
        return Section(Place("row", first, "machines"), [], rows)
    raise InputError(
        f"{draft.times.table.where(first)}: more numbers follow the {size_text(jobs, machines)} that the "
        "size announces. If they are times, correct the size; if due dates or setups, put a line 'Due dates' "
        f"or 'Setups' above them; else use --ignore row:{first}{f'-{last}' if last > first else ''}."
    )
