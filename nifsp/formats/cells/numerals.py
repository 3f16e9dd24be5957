"""Numbers as people write them: with either decimal mark, and with or without thousands separators."""

import re
from collections.abc import Iterable
from decimal import Decimal

_GAPS = " '\u2019_\u00a0\u2009\u202f"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:[{other}{_GAPS}]\d{{3}}){{1,9}}"
    fraction = r"\.\d{0,60}" if mark == "." else r",\d{1,60}"  # NumPy prints 94.0 as "94."
    digits = rf"(?:\d{{1,40}}|{thousands})(?:{fraction})?|[{mark}]\d{{1,60}}"
    return re.compile(rf"'?[-+\u2212]?(?:{digits})(?:[eE][-+]?\d{{1,3}})?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {
    mark: str.maketrans({**dict.fromkeys(_GAPS + other), mark: ".", "\u2212": "-"})
    for mark, other in (".,", ",.")
}


def is_number(text: str) -> bool:
    """Whether it reads as a number, with either decimal mark.

    Example:
        >>> nifsp.formats.is_number("1,5"), nifsp.formats.is_number("kiln")
        (True, False)
    """
    return is_count(text) or bool(_PATTERNS["."].fullmatch(text) or _PATTERNS[","].fullmatch(text))


def is_count(text: str) -> bool:
    """Whether `text` is plain digits, which `int` takes."""
    return text.isdecimal() and len(text) <= 40


def whole_number(text: str) -> int | None:
    """A count or an id, also where an export has written 3 as 3.0 or 3.0e+00."""
    if is_count(text):
        return int(text)
    value = parse_number(text, ".") if re.fullmatch(r"\d+[.,]0{1,2}|[\d.]+[eE]\+\d\d|\d+\.0*", text) else None
    return int(value) if value is not None and value == int(value) else None


def parse_number(text: str, mark: str) -> Decimal | None:
    """The value of `text`. `mark` is the decimal mark, for numbers such as 1,234 that read both ways."""
    if is_count(text):
        return Decimal(text)
    for candidate in (mark, "," if mark == "." else "."):
        if _PATTERNS[candidate].fullmatch(text):
            return Decimal(text.translate(_TO_PLAIN[candidate]))
    return None


def decimal_marks(cells: Iterable[str]) -> tuple[set[str], list[str]]:
    """The decimal marks that the cells prove, and the cells that read both ways."""
    proven, doubtful = set(), []
    for cell in cells:
        if "." in cell or "," in cell:
            fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
            if len(fits) == 1:
                proven.add(fits[0])
            elif fits:
                doubtful.append(cell)
    return proven, doubtful
