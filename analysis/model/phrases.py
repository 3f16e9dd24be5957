"""Numbers, names and lists as they stand in sentences and tables."""

import re
from collections.abc import Callable, Iterable
from math import isnan

from nifsp.algorithms.catalog import ALGORITHMS

ABSENT = "–"
SYMBOLS = {"temperature": "T"}
# A whole word that is a letter with a bound, a letter that is given a value, or one of the report's symbols.
MATH = re.compile(r"(?<![^\s(])([A-Za-z]_(?:max|min)|[A-Za-z](?= ?=)|[tTnmpFW])(?=$|[\s=,;:)]|\.(?:\s|$))")


def label(algorithm: str) -> str:
    return ALGORITHMS[algorithm].label if algorithm in ALGORITHMS else algorithm


def symbol(parameter: str) -> str:
    return SYMBOLS.get(parameter, parameter)


def plain(value: object) -> str:
    """A level, a t or a makespan, without a needless ".0"."""
    if isinstance(value, float):
        return ABSENT if isnan(value) else f"{value:.15g}"
    return str(value)


def listed_budgets(values: Iterable[float]) -> str:
    """Each t once, from the lowest: "20, 40 and 60"."""
    return listed(plain(float(t)) for t in sorted(set(values)))


def at_t(t: float) -> str:
    """The text "t = 20", or "no t" for 0, which stands for the lack of a t."""
    return f"t = {plain(t)}" if t else "no t"


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def fixed(value: float, decimals: int = 3) -> str:
    return ABSENT if isnan(value) else f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def from_to(low: float, high: float, decimals: int = 3) -> str:
    return ABSENT if isnan(low) else f"{fixed(low, decimals)} to {fixed(high, decimals)}"


def percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else fixed(p)


def p_clause(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {fixed(p)}"


def listed(items: Iterable[object], joint: str = "and", most: int = 8) -> str:
    words = [plain(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def with_math(text: str, escape: Callable[[str], str]) -> str:
    """Symbols such as d_max and T as TeX formulas, and all else as `escape` gives it."""
    pieces = MATH.split(text)
    pieces[::2] = map(escape, pieces[::2])
    pieces[1::2] = ("$" + re.sub(r"_(\w+)", r"_{\\mathrm{\1}}", piece) + "$" for piece in pieces[1::2])
    return "".join(pieces)
