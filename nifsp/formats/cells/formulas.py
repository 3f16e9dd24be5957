"""Keeps a spreadsheet from running a CSV cell as a formula."""

import re

# Apostrophes that are already there get one more, so that `from_text` undoes exactly what `as_text` did.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


def as_text(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would run it as a formula.

    Example:
        >>> nifsp.formats.as_text("=1+2")
        "'=1+2"
    """
    return f"'{text}" if _FORMULA.match(text) else text


def from_text(cell: str) -> str:
    """Undoes `as_text`.

    Example:
        >>> nifsp.formats.from_text("'=1+2")
        '=1+2'
    """
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
