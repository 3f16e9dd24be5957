"""What one cell holds: a number with either decimal mark, a time such as 94 min or 1:34, a date, a flag."""

import re
from collections.abc import Iterable
from decimal import Decimal

from nifsp.errors import unknown
from nifsp.formats.headings import TABLE

_GAPS = " '\u2019_\u00a0\u2009\u202f"
UNSAVED_FORMULA = "=(formula with no saved value)"
SECONDS = {
    "milliseconds": Decimal("0.001"),
    "seconds": Decimal(1),
    "minutes": Decimal(60),
    "hours": Decimal(3600),
}
CELLS = {meaning: words.split() for meaning, words in TABLE["cells"].items()}
_UNITS = {unit: TABLE["units"][unit] for unit in (*SECONDS, "days")}
_MONTH = rf"(?:{'|'.join(CELLS['months'])})[a-z]*"
_UNIT = "|".join(f"(?P<{unit}>{spellings})" for unit, spellings in _UNITS.items())
_WITH_UNIT = re.compile(rf"(?P<number>.{{0,60}}\d)\s*(?:{_UNIT})\.?", re.IGNORECASE)
_IN_LABEL = re.compile(rf"(?:^|[(\[/]\s*|[\s_]in[\s_]|[\s_](?=\w\w))(?:{_UNIT})\.?\s*[)\]]?$", re.IGNORECASE)
_CLOCK = re.compile(r"(?:(\d{1,9}):(?=\d\d:))?(\d{1,9}):([0-5]\d(?:\.\d{1,9})?)")
_DATE = re.compile(
    rf"(?i)\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}(?:\b|T).*|\d\d?[-./ ]+{_MONTH}.*|{_MONTH}[-. ]+\d\d?\b.*"
)
CLOCK_UNITS = {1: "h:mm", 2: "h:mm:ss"}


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
    """Whether the text reads as a number, with either decimal mark.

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


def looks_like_time(cell: str) -> bool:
    return is_count(cell) or is_number(split_unit(cell)[0]) or cell == UNSAVED_FORMULA


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell)) and not looks_like_time(cell)


def is_blank(cell: str) -> bool:
    """Whether the cell says that there is nothing."""
    return not cell or cell.casefold() in CELLS["blank"]


def flag_in(cell: str) -> bool | None:
    """The cell as a flag, where a blank is False. None if the cell is not a flag."""
    if whole_number(cell) == 1 or cell.casefold() in CELLS["yes"]:
        return True
    return False if whole_number(cell) == 0 or cell.casefold() in CELLS["no"] or is_blank(cell) else None


def is_failed_number(cell: str) -> bool:
    """Whether the cell is a number that a spreadsheet has spoilt: a date in 1900, or an error value."""
    return bool(re.fullmatch(r"(?:1899|190\d)-\d\d-.*|#[A-Z/0]+[!?]|#N/A|##+", cell))


def split_unit(cell: str) -> tuple[str, str | None]:
    """The number in a cell, and its unit if it has one. A clock time counts in its last field."""
    if is_count(cell):
        return cell, None
    if clock := _CLOCK.fullmatch(cell):
        hours, minutes, last = clock.groups()
        return f"{(int(hours or 0) * 60 + int(minutes)) * 60 + Decimal(last)}e0", CLOCK_UNITS[cell.count(":")]
    if found := _WITH_UNIT.fullmatch(cell):
        return found["number"], found.lastgroup
    return cell, None


def unit_named(name: object) -> str | None:
    """Gives "minutes" for "min", "m" or "Minuten"."""
    found = re.fullmatch(_UNIT, str(name).strip(" ."), re.IGNORECASE)
    return found.lastgroup if found else None


def known_unit(name: str) -> str:
    if not (unit := unit_named(name)):
        raise unknown("unit", name, _UNITS)
    return unit


def unit_in_label(label: str) -> str | None:
    """The unit of a header such as "kiln (h)", "cut_min" or "min".

    Example:
        >>> nifsp.formats.unit_in_label("kiln (h)")
        'hours'
    """
    found = _IN_LABEL.search(label) if len(label) > 1 or label == "h" else None
    return found.lastgroup if found else None
