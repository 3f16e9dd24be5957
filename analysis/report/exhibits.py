"""What a report is made of, apart from any file format."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby
from typing import Protocol

import pandas as pd
from matplotlib import figure


class Source(Protocol):
    """Says where an exhibit's numbers come from: in full as `str`, and briefly for the page."""

    @property
    def in_brief(self) -> str: ...


class Best(str):
    """A cell to set in bold."""


class Place(Enum):
    """Where the page has an exhibit. Its files are written in any case."""

    FIRST = auto()  # under the answer, as one of the few that a paper needs
    OPEN = auto()  # in its section, which one click opens
    FILED = auto()  # only named: a sentence gives its result, or it is for looking things up


@dataclass(frozen=True)
class Column:
    heading: str
    cells: list[str]
    group: str = ""  # a heading over neighbouring columns
    text: bool = False  # aligned left; the leading ones name the rows
    prose: bool = False  # may break over lines

    @property
    def full_heading(self) -> str:
        return f"{self.group} {self.heading}".strip()


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    title: str
    caption: str  # must read well in the user's manuscript, where "the paper" is another one
    data: pd.DataFrame  # at full precision, for the CSV file
    columns: list[Column]
    main: bool = False  # also printed in the terminal
    place: Place = Place.OPEN
    remark: str = ""  # for the page alone
    conditions: Source | None = None  # `sections_of` gives the study's to those without their own
    manuscript_only: bool = False  # all its files are in manuscript/

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return rows_of(self.columns)

    @property
    def groups(self) -> list[tuple[str, int]]:
        return groups_of(self.columns)


@dataclass(frozen=True)
class Figure:
    name: str
    title: str
    caption: str
    size: tuple[float, float]  # inches
    draw: Callable[[figure.Figure], object]
    place: Place = Place.OPEN
    remark: str = ""
    conditions: Source | None = None
    manuscript_only: bool = False


@dataclass
class Section:
    title: str
    mark: str = ""  # whose analysis it is: PAPER or ADDED
    findings: list[str] = field(default_factory=list)  # open the section
    items: list[str | Table | Figure] = field(default_factory=list)
    decides: bool = False  # its first finding is part of the answer, on the page and in the terminal
    left_out: list[str] = field(default_factory=list)  # what lacks its data, and why; told after the protocol


@dataclass(frozen=True)
class Front:
    """What a report has beside its sections."""

    title: str
    conditions: str
    caveats: Sequence[str]
    definition: str  # of the measure
    protocol: Sequence[tuple[str, str]]
    config: str
    fonts: Sequence[str]  # the families that draw its names
    links: Mapping[str, str] = field(default_factory=dict)  # the paths of further pages, by their titles


PROTOCOL = "Protocol"  # the page joins a section of this title with the protocol of its `Front`
PAPER, ADDED = "as the paper describes", "added"


def exhibits_of(sections: list[Section]) -> list[Table | Figure]:
    return [item for section in sections for item in section.items if not isinstance(item, str)]


def answer_of(sections: list[Section]) -> list[str]:
    deciding = [section for section in sections if section.decides] or sections[:1]
    return [section.findings[0] for section in deciding if section.findings]


def bare_title(item: Table | Figure) -> str:
    """The title without the paper's number, which would clash with those of a manuscript."""
    return re.sub(r"^(Table|Figure) \w+\. ", "", item.title)


def full_caption(item: Table | Figure) -> str:
    return f"{bare_title(item)}. {item.caption} {item.conditions}"


def rows_of(columns: list[Column]) -> list[tuple[str, ...]]:
    return list(zip(*(column.cells for column in columns), strict=True))


def groups_of(columns: list[Column]) -> list[tuple[str, int]]:
    """Each upper heading with the number of columns under it. Empty if there are none."""
    sizes = [(group, len(list(members))) for group, members in groupby(column.group for column in columns)]
    return sizes if any(group for group, _ in sizes) else []
