"""Ranks within each instance, on a table of means with a row for each instance."""

from functools import lru_cache
from itertools import combinations, permutations
from math import factorial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from analysis.stats import DECIMALS
from analysis.stats.pairwise import told_from

MOST_CASES = 350_000  # that the exact test may count, which takes a fraction of a second


class Friedman(NamedTuple):
    statistic: float
    p: float
    concordance: float  # Kendall's W
    lowest_p: float  # if all instances, with their ties, gave the same order
    exact: bool


def ranks(means: pd.DataFrame) -> pd.DataFrame:
    return means.round(DECIMALS).rank(axis=1)


def friedman(means: pd.DataFrame) -> Friedman | None:
    """Friedman's test. Its p is exact if all orders within the instances can be counted, else from chi²."""
    values = means.round(DECIMALS).to_numpy()
    instances, treatments = values.shape
    if instances < 2 or treatments < 3 or not np.ptp(values, axis=1).any():
        return None
    statistic, p = map(float, stats.friedmanchisquare(*values.T))
    lowest_p = float(stats.friedmanchisquare(*np.sort(values, axis=1).T).pvalue)
    doubled = np.rint(2 * ranks(means).to_numpy()).astype(np.int64)  # whole, also where ties share a rank
    if exact := _squared_rank_sums(*sorted(map(tuple, np.sort(doubled, axis=1).tolist()))):
        squares, chances = exact
        p = min(float(chances[squares >= (doubled.sum(axis=0) ** 2).sum()].sum()), 1.0)
        lowest_p = min(float(chances[squares == squares.max()].sum()), p)
    return Friedman(statistic, p, statistic / (instances * (treatments - 1)), lowest_p, exact is not None)


@lru_cache(maxsize=8)
def _squared_rank_sums(*rows: tuple[int, ...]) -> tuple[NDArray[np.int64], NDArray[np.float64]] | None:
    """Each possible sum of the treatments' squared rank sums, with its chance if every order is as likely.

    Friedman's statistic rises with it. None if there are too many cases to count.
    """
    treatments, cases = len(rows[0]), 0
    if factorial(treatments) > MOST_CASES:
        return None
    sums = np.array(rows[:1])
    chances: NDArray[Any] = np.ones(1)
    for done, row in enumerate(rows[1:], 1):
        orders = np.array(sorted(set(permutations(row))))
        cases += len(sums) * len(orders)
        if cases + (len(rows) - done - 1) * len(sums) * len(orders) > MOST_CASES:
            return None
        # Which treatment has which sum does not matter, so sorted sums that are equal are one case.
        reached = np.sort((sums[:, None] + orders).reshape(-1, treatments), axis=1)
        case = pd.DataFrame(reached).groupby(list(range(treatments))).ngroup().to_numpy()
        sums = reached[np.unique(case, return_index=True)[1]]
        chances = np.bincount(case, np.repeat(chances / len(orders), len(orders)))
    return (sums**2).sum(axis=1), chances


def alike_groups(order: list, pairs: pd.DataFrame, alpha: float) -> list[list]:
    """Groups such that two treatments share one exactly if Wilcoxon's test cannot tell them apart.

    A group may skip a treatment that stands between its members in `order`.
    """
    apart = {treatment: set(told_from(pairs, treatment, alpha)) for treatment in order}
    groups: list[set] = []
    for first, second in combinations(order, 2):
        if second not in apart[first] and not any({first, second} <= group for group in groups):
            groups.append(group := {first, second})
            for other in order:
                if apart[other].isdisjoint(group):
                    group.add(other)
    return [[treatment for treatment in order if treatment in group] for group in groups]
