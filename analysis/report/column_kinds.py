"""The kinds of column that the tables share."""

from collections.abc import Iterable
from math import isnan, nan

import pandas as pd

from analysis.model.phrases import fixed, from_to, label, p_value
from analysis.report.exhibits import Best, Column
from analysis.scoring.scores import Scores


def words(heading: str, cells: Iterable[str], *, prose: bool = False) -> Column:
    return Column(heading, list(cells), text=True, prose=prose)


def algorithms(names: Iterable[str], heading: str = "Algorithm") -> Column:
    return words(heading, map(label, names))


def numbers(heading: str, values: pd.Series, decimals: int = 3) -> Column:
    return Column(heading, [fixed(value, decimals) for value in values])


def p_values(values: pd.Series, heading: str = "p", *, bold_below: float = 0) -> Column:
    return Column(heading, [Best(p_value(p)) if p < bold_below else p_value(p) for p in values])


def intervals(scores: Scores, low: pd.Series, high: pd.Series, decimals: int = 3) -> Column:
    return Column(
        f"{scores.confidence} interval", [from_to(*ends, decimals) for ends in zip(low, high, strict=True)]
    )


def estimates(scores: Scores, data: pd.DataFrame, value: str, heading: str) -> list[Column]:
    """Each algorithm with its mean and the interval around it."""
    means = Column(heading, lowest_bold(data[value]))
    return [algorithms(data["algorithm"]), means, intervals(scores, data["low"], data["high"])]


def lowest_bold(values: pd.Series | list[float], decimals: int = 3) -> list[str]:
    """The values as cells, with the lowest in bold. Values that print alike are equally bold."""
    lowest = min((value for value in values if not isnan(value)), default=nan)
    cells, best = [fixed(value, decimals) for value in values], fixed(lowest, decimals)
    return [Best(cell) if cell == best and len(cells) > 1 else cell for cell in cells]
