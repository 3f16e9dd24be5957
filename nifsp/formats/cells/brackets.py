"""Values in brackets, as modelling and programming languages write them. Numbers stay text."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells.numerals import is_count, is_number
from nifsp.formats.cells.rows import MAX_CELLS
from nifsp.formats.cells.trees import flattened, is_list

_TOKEN = re.compile(
    r"""(?:[^\S\n]+|(?:[%#]|//)[^\n]*|/\*[^\0]*?(?:\*/|\Z))*+"""  # spaces and comments
    r"""("[^"\n]*"|'[^'\n]*'|[^][\s{}()<>|;,:="'%#]+|[^\0]|)"""
)
_CLOSING = {"[": "]", "{": "}", "(": ")", "<": ">"}
_WRAPPERS = re.compile(r"(?:\w+\.)*(?:array(?:[12]d)?|asarray|tensor|list|tuple|c)|np\.matrix")
_MAX_DEPTH = 20


class Scanner:
    """Reads `text` from `at` on. `known` holds the names that a size may refer to."""

    def __init__(self, text: str, source: str) -> None:
        self.text, self.source, self.at = text, source, 0
        self.known: Mapping[str, Any] = {}
        self.enclosed = 0  # values met within brackets

    def peek(self) -> str:
        """The next token; empty at the end."""
        return found[1] if (found := _TOKEN.match(self.text, self.at)) else ""

    def take(self) -> str:
        found = _TOKEN.match(self.text, self.at)
        self.at = found.end() if found else len(self.text)
        return found[1] if found else ""

    def line(self, at: int) -> int:
        return self.text.count("\n", 0, at) + 1

    def error(self, cause: str, at: int | None = None) -> InputError:
        return InputError(f"{self.source}, line {self.line(self.at - 1 if at is None else at)}: {cause}.")

    def value(self, token: str, depth: int = 0) -> Any:
        """The value that begins with `token`, which has been taken."""
        if token in _CLOSING:
            return self.group(_CLOSING[token], depth + 1)
        if not token or token in "]})>|;,:=\"'\n":
            raise self.error(f"a value is missing before {token!r}" if token else "a value is missing")
        if token[0] in "\"'":
            return token[1:-1]
        if self.text.startswith("(", self.at) and not is_number(token):
            return self._call(token, depth)
        return token

    def group(self, closing: str, depth: int) -> Any:
        """A list, the rows that `;`, `|` or line ends cut it into, or a mapping."""
        if depth > _MAX_DEPTH:
            raise self.error("the brackets are nested too deeply")
        start, previous = self.at, ";"
        rows: list[list[Any]] = [[]]
        line_ends: list[int] = []
        record: dict[str, Any] = {}
        joints: set[bool] = set()
        while (token := self.take()) != closing:
            if not token:
                raise self.error("a bracket is opened and not closed", start)
            if token in (";", "|"):
                rows.append([])
            elif token == "\n":
                line_ends.append(len(rows[0]))
            elif token in (":", "=") and rows[-1]:
                self._assign(record, str(rows[-1].pop()), depth)
            elif token != "," or previous == ",":
                rows[-1].append(self.value(token, depth))
                self._count(rows[-1], joints, previous)
            previous = token
        if record and (closing == ")" or not any(rows)):
            return rows[0] if any(rows) else record  # a call's keywords, such as dtype=int, say nothing
        if record:
            raise self.error("names and plain values are mixed in one bracket", start)
        if len(rows) > 1:
            return list(filter(None, rows))
        return _by_lines(rows[0], line_ends) if depth == 1 else rows[0]

    def _assign(self, record: dict[str, Any], key: str, depth: int) -> None:
        if key in record:
            raise self.error(f"the key {key!r} comes twice")
        while (token := self.take()) == "\n":
            pass
        record[key] = self.value(token, depth)

    def _count(self, row: list[Any], joints: set[bool], previous: str) -> None:
        self.enclosed += 1
        if self.enclosed > MAX_CELLS // 2:
            raise self.error(f"it is past the limit of {MAX_CELLS // 2:,} values")
        if len(row) > 1 and previous != "\n" and isinstance(row[-1], str) and isinstance(row[-2], str):
            joints.add(previous == ",")
            if len(joints) > 1:
                raise self.error("both commas and spaces part the values. Write decimals with a point")

    def _call(self, function: str, depth: int) -> Any:
        if not _WRAPPERS.fullmatch(function):
            raise self.error(f"{function}(...) would have to be worked out. Write its values")
        self.take()
        arguments = self.group(")", depth + 2)
        if not isinstance(arguments, list) or not any(map(is_list, arguments)):
            return arguments
        if function not in ("array1d", "array2d"):
            return arguments[0]
        cells = flattened(arguments[-1])
        width = self._extent(arguments[1]) if function == "array2d" and len(arguments) == 3 else 0
        return [cells[at : at + width] for at in range(0, len(cells), width)] if width > 0 else cells

    def _extent(self, indices: Any) -> int:
        """How many MiniZinc's `1..m` or a named set stands for; 0 if that is unknown."""
        indices = self.known.get(str(indices), indices)
        if is_list(indices):
            return len(indices)
        if not (span := re.fullmatch(r"([01])\.\.(\w+)(-1)?", str(indices))):
            return 0
        last = str(self.known.get(span[2], span[2]))
        return int(last) - bool(span[3]) - int(span[1]) + 1 if is_count(last) else 0


def _by_lines(cells: list[Any], line_ends: list[int]) -> list[Any]:
    """Cuts numbers on lines of equal length into rows, as MATLAB does. Other cells stay one list."""
    cuts = sorted({0, *line_ends, len(cells)})
    rows = [cells[start:stop] for start, stop in pairwise(cuts)]
    even = len(rows) > 1 and len(set(map(len, rows))) == 1 and len(rows[0]) > 1
    return rows if even and isinstance(cells[0], str) and is_number(cells[0]) else cells


def parse_brackets(text: str, source: str) -> Any:
    """Parses text that is one value in brackets, or several in a row."""
    scanner, values = Scanner(text, source), []
    while token := scanner.take():
        if token not in ("\n", ",", ";"):
            values.append(scanner.value(token))
    return values[0] if len(values) == 1 else values
