"""Wilcoxon's signed-rank test, with the estimate and the interval that belong to it."""

from bisect import bisect_left
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special, stats

from analysis.stats import TIE
from analysis.stats.intervals import Interval

# Up to these sizes SciPy's p is exact too. With ties it tries every change of signs, which takes seconds.
MOST_EXACT, MOST_EXACT_WITH_TIES = 50, 13


class SignedRanks:
    """The two-sided test on paired differences. Those that are 0 are dropped, as Wilcoxon did."""

    def __init__(self, differences: NDArray[np.float64]) -> None:
        self.untied = np.sort(differences[differences != 0])
        self.testable = differences.size > 1 and self.untied.size > 0
        # Twice a rank is whole, also where equal sizes share one.
        self._doubled = np.rint(2 * stats.rankdata(np.abs(self.untied))).astype(np.int64)
        self._total = int(self._doubled.sum())

    @property
    def p(self) -> float:
        positive = int(self._doubled[self.untied > 0].sum())
        return self._p_of(min(positive, self._total - positive))

    @property
    def p_above_zero(self) -> float:
        """The one-sided p."""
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
        return float(special.ndtr((doubled_sum - self._total / 2) / deviation))

    @cached_property
    def _exact_tail(self) -> NDArray[np.float64] | None:
        """For each doubled rank sum, the chance of that or less."""
        size = self.untied.size
        if size > (MOST_EXACT if np.unique(self._doubled).size == size else MOST_EXACT_WITH_TIES):
            return None
        chances = np.zeros(self._total + 1)
        chances[0] = 0.5**size
        for rank in self._doubled:
            chances[rank:] = chances[rank:] + chances[:-rank]
        return chances.cumsum()

    def _average(self, place: int) -> float:
        """The pairwise average at this place from the lowest, found without listing all n² / 2."""
        values = self.untied

        def excess(limit: float) -> float:
            pairs = np.searchsorted(values, 2 * limit - values, side="right").sum() + (values <= limit).sum()
            return pairs / 2 - place + 0.5

        reach = 2 * np.abs(values).max()
        return round(optimize.bisect(excess, -reach, reach, xtol=TIE / 1000, maxiter=2000), 10) + 0.0
