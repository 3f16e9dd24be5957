"""Wilcoxon's signed-rank test, with the estimate and the interval that belong to it."""

from bisect import bisect_left
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special, stats

from analysis.stats import TIE
from analysis.stats.intervals import Interval

MOST_EXACT = 500  # differences; the time of the exact test grows with their cube


class SignedRanks:
    """The two-sided test on paired differences. Those that are 0 are dropped, as Wilcoxon did."""

    def __init__(self, differences: NDArray[np.float64]) -> None:
        self.untied = np.sort(differences[differences != 0])
        self.testable = differences.size > 1 and self.untied.size > 0
        # Twice a rank is whole, also where equal sizes share one.
        self._doubled = np.rint(2 * stats.rankdata(np.abs(self.untied))).astype(np.int64)
        self._total = int(self._doubled.sum())
        self._exact_tail = (
            _lower_tail(*sorted(self._doubled.tolist())) if self.untied.size <= MOST_EXACT else None
        )

    @property
    def p(self) -> float:
        positive = int(self._doubled[self.untied > 0].sum())
        return self._p_of(min(positive, self._total - positive))

    @property
    def p_above_zero(self) -> float:
        """The one-sided p for differences that lie above 0."""
        return self._tail(int(self._doubled[self.untied < 0].sum()))

    @property
    def lowest_p(self) -> float:
        """The p if all differences had the same sign."""
        return self._p_of(0)

    def shift(self, alpha: float) -> Interval:
        """Hodges and Lehmann's estimate, and the shifts that the test does not reject at this level.

        The rank sum counts the pairwise averages above the shift, so both are order statistics of those.
        """
        if not self.testable:
            return Interval(np.nan, np.nan, np.nan)
        count = self._total // 2
        middle = (self._average((count + 1) // 2) + self._average(count // 2 + 1)) / 2
        outside = bisect_left(range(count // 2 + 1), alpha, key=lambda below: self._p_of(2 * below))
        if not outside:
            return Interval(middle, np.nan, np.nan)
        return Interval(middle, self._average(outside), self._average(count + 1 - outside))

    def _p_of(self, doubled_sum: int) -> float:
        return float(np.minimum(2 * self._tail(doubled_sum), 1.0))

    def _tail(self, doubled_sum: int) -> float:
        if not self.testable:
            return np.nan
        if self._exact_tail is not None:
            return float(self._exact_tail[doubled_sum])
        deviation = np.sqrt((self._doubled.astype(float) ** 2).sum()) / 2
        continuity = np.gcd.reduce(self._doubled) / 2  # half the step between two possible sums
        return float(special.ndtr((doubled_sum + continuity - self._total / 2) / deviation))

    def _average(self, place: int) -> float:
        """The pairwise average at this place from the lowest, found without listing all n² / 2."""
        values = self.untied

        def excess(limit: float) -> float:
            pairs = np.searchsorted(values, 2 * limit - values, side="right").sum() + (values <= limit).sum()
            return pairs / 2 - place + 0.5

        reach = 2 * np.abs(values).max()
        return round(optimize.bisect(excess, -reach, reach, xtol=TIE / 1000, maxiter=2000), 10) + 0.0


@lru_cache(maxsize=8)  # pairs without ties have the same ranks
def _lower_tail(*ranks: int) -> NDArray[np.float64]:
    """For each sum, the chance that the ranks with a plus sign add up to that or less."""
    chances = np.zeros(sum(ranks) + 1)
    chances[0], highest = 0.5 ** len(ranks), 0
    for rank in ranks:
        highest += rank
        reached = chances[: highest + 1]
        reached[rank:] = reached[rank:] + reached[:-rank]
    return chances.cumsum()
