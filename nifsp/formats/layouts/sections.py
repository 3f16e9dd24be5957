"""What follows the times under a heading: no-idle flags, due dates, weights, routes, bounds."""

from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import counts_up
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.cells.rows import Place, Row
from nifsp.formats.layouts.draft import Draft, Fact, first_claim, for_each_job
from nifsp.formats.layouts.flags import for_each_machine
from nifsp.formats.layouts.ignoring import ignored
from nifsp.formats.layouts.routes import check_routes
from nifsp.formats.read_options import Options
from nifsp.wording import brief, counted, size_text


class Section(NamedTuple):
    heading: Place
    beside: list[str]  # the cells after the heading, on its line
    rows: list[Row]

    @classmethod
    def headed_by(cls, row: Row) -> "Section":
        cells = row.tokens
        words = list(takewhile(lambda cell: not is_number(cell), cells))
        words = words[:1] if words and labels.fact_in(words[0]) == labels.NO_IDLE else words
        beside = [cell for cell in cells[len(words) :] if cell not in (":", "=")]
        return cls(Place("row", row.line, " ".join(words).rstrip(" :=")), beside, [])

    @property
    def key(self) -> str:
        return labels.plain(self.heading.label)

    @property
    def cells(self) -> list[str]:
        return self.beside + [cell for row in self.rows for cell in row.tokens]


def _flags(draft: Draft, section: Section) -> Draft | None:
    if labels.fact_in(section.heading.label) != labels.NO_IDLE:
        return None
    cells, rows = section.cells, section.rows
    counted_first = len(rows) > 1 and rows[0].tokens == ["1"] and len(rows[1].tokens) > 1
    if counted_first or (len(cells) == len(draft.times.columns) + 1 and cells[0] == "1"):
        del cells[0]  # Ruiz's files say that 1 row of flags follows
    place = section.heading._replace(number=rows[-1].line) if rows else section.heading
    may_list = not rows and bool(cells)
    return draft.with_fact(labels.NO_IDLE, for_each_machine(draft.times, place, cells, may_list))


def _reldue(draft: Draft, section: Section) -> Draft | None:
    """For each job its release date, due date, earliness weight and tardiness weight, or -1 for none."""
    if section.key != "reldue":
        return None
    cells, jobs = ["" if cell == "-1" else cell for cell in section.cells], len(draft.times.rows)
    width = len(cells) // jobs
    if len(cells) not in (2 * jobs, 4 * jobs) or (width == 2 and len(section.rows) != jobs):
        fault = f"it has {counted(len(cells), 'number')}, and not 4 for each of the {counted(jobs, 'job')}"
        return draft.with_fact(labels.DUE, Fact(section.heading, {}, fault))
    for index, kind in enumerate(("release dates", labels.DUE, "earliness weights", labels.WEIGHTS)[:width]):
        if index % 2:
            draft = draft.with_fact(kind, for_each_job(draft.times, section.heading, cells[index::width]))
        elif set(cells[index::width]) - {"", "0"}:
            draft.times.table.notes.append(
                f"Not used: the {kind} of {draft.times.describe(section.heading)}."
            )
    return draft


def _values(draft: Draft, section: Section) -> Draft | None:
    """A due date or a weight for each job, which may follow the job's number."""
    kind, cells = labels.fact_in(section.heading.label, symbols=True), section.cells
    if not kind or not cells:
        return None
    if len(cells) == 2 * len(draft.times.rows) == 2 * len(section.rows) and counts_up(cells[::2]):
        cells = cells[1::2]
    return draft.with_fact(kind, for_each_job(draft.times, section.heading, cells))


def _routes(draft: Draft, section: Section) -> Draft | None:
    """Taillard's job shop and open shop files list each job's machines after the times."""
    if section.key != "machines" or not section.rows:
        return None
    table = draft.times.table
    check_routes([(table.where(row.line), row.tokens) for row in section.rows], table.notes)
    return draft


RULES: tuple[Callable[[Draft, Section], Draft | None], ...] = (_flags, _reldue, _values, _routes)


def with_sections(draft: Draft, rows: list[Row], options: Options, more_follow: bool = False) -> Draft:
    """Reads the rows after the times, and notes what is not used."""
    table = draft.times.table
    for section in _sections(draft, rows):
        if ignored(table, [section.heading], options):
            continue
        if claimed := first_claim(RULES, draft, section):
            draft = claimed
        elif section.cells or not (more_follow or section.key in ("eof", "end", "endofdata", "")):
            text = brief(" ".join([section.heading.label, *section.beside]).strip())
            rest = f" and the {counted(len(section.rows), 'row')} of numbers under it" if section.rows else ""
            table.notes.append(f"Not used: {table.row_word} {section.heading.number} {text}{rest}.")
    return draft


def first_section(rows: list[Row]) -> int:
    """Where a table ends because a heading such as NOIDLE or Reldue stands alone above numbers."""
    for index in range(1, len(rows) - 1):
        cells = rows[index].cells
        if len(cells) <= 2 and not any(map(is_number, cells)) and is_number(rows[index + 1].tokens[0]):
            label = " ".join(cells)
            is_heading = labels.plain(label) == "reldue" or (labels.fact_in(label) and len(label) < 20)
            if is_heading and is_number(rows[index - 1].cells[-1]) and len(rows[index - 1].cells) > 1:
                return index
    return len(rows)


def _sections(draft: Draft, rows: list[Row]) -> list[Section]:
    sections: list[Section] = []
    for row in rows:
        is_lone = len(row.tokens) == 1 < min(draft.times.codes.shape)  # such as a best known makespan
        if sections and is_number(row.tokens[0]):
            sections[-1].rows.append(row)
        elif not is_number(row.tokens[0]) or (is_lone and not any(is_number(r.tokens[0]) for r in rows[1:2])):
            sections.append(Section.headed_by(row))
        else:
            last = list(takewhile(lambda other: is_number(other.tokens[0]), rows))[-1].line
            raise InputError(
                f"{draft.times.table.where(row.line)}: more numbers follow the "
                f"{size_text(len(draft.times.rows), len(draft.times.columns))} "
                "that the size announces. If they are times, correct the size; if due dates, put a line 'Due "
                f"dates' above them; else use --ignore row:{row.line}{f'-{last}' if last > row.line else ''}."
            )
    return sections
