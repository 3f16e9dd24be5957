"""The gist of a report, for the terminal."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from rich import box, table
from rich.console import Console, ConsoleOptions, RenderableType
from rich.segment import Segment, Segments
from rich.style import Style
from rich.text import Text

from analysis.model.phrases import printable
from analysis.report.exhibits import Best, Table

LONGEST_UNBROKEN = 26  # letters in the names of a table's rows


@dataclass(frozen=True)
class Report:
    """What `write_report` returns. rich prints it as the main tables, the verdict and any warnings."""

    index: Path
    findings: tuple[str, ...]
    caveats: tuple[str, ...]
    _tables: tuple[Table, ...] = field(repr=False)
    _source: str = field(repr=False)
    _verdict: tuple[str, ...] = field(default=(), repr=False)
    _warnings: tuple[str, ...] = field(default=(), repr=False)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[RenderableType]:
        for source, alike in groupby(self._tables, lambda shown: str(shown.conditions)):
            for shown in alike:
                yield from (Text(), _text(shown.title, "bold"), _grid(shown))
            yield _line(source, "dim")
        if not self._tables:
            yield _line(self._source, "dim")
        yield Text()
        yield from map(_line, self._verdict)
        yield from (_line(warning, "yellow") for warning in self._warnings)


def _grid(shown: Table) -> table.Table:
    grid = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in shown.columns:
        heading = Text("\n").join(_text(line) for line in (column.group, column.heading) if line)
        is_name = column is shown.columns[0] and max(map(len, column.cells), default=0) <= LONGEST_UNBROKEN
        grid.add_column(heading, justify="left" if column.text else "right", overflow="fold", no_wrap=is_name)
    for row in shown.rows:
        grid.add_row(*(_text(cell, "bold green" if isinstance(cell, Best) else "") for cell in row))
    return grid


def _line(text: str, style: str = "") -> Segments:
    """A line that rich does not break. The terminal wraps it, so that it can be copied and searched whole."""
    return Segments([Segment(printable(text), Style.parse(style or "none")), Segment.line()])


def _text(text: str, style: str = "") -> Text:
    """Text in which neither markup nor a control code has any effect."""
    return Text(printable(text), style)
