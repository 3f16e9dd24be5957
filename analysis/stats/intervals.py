"""Confidence intervals of a mean."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from analysis.stats import ALPHA


class Interval(NamedTuple):
    mean: float
    low: float
    high: float

    def within(self, lowest: float, highest: float = np.inf) -> "Interval":
        """The interval cut to the values that the mean can take. It covers the mean just as often."""
        return Interval(self.mean, float(np.maximum(self.low, lowest)), float(np.minimum(self.high, highest)))


def t_interval(values: ArrayLike, weights: ArrayLike | None = None, alpha: float = ALPHA) -> Interval:
    """Student's interval. Unequal weights shrink the sample to Kish's effective size."""
    sample = np.asarray(values, dtype=float)
    share = np.ones(sample.size) if weights is None else np.asarray(weights, dtype=float)
    share = share / share.sum()
    mean = float(share @ sample)
    if sample.size < 2:
        return Interval(mean, np.nan, np.nan)
    freedom = 1 / (share @ share) - 1
    half = float(stats.t.isf(alpha / 2, freedom) * np.sqrt(share @ (sample - mean) ** 2 / freedom))
    return Interval(mean, mean - half, mean + half)


def share_intervals(hits: NDArray, trials: NDArray, alpha: float) -> tuple[NDArray, NDArray]:
    """The low and the high ends of Clopper and Pearson's intervals."""
    low = stats.beta.ppf(alpha / 2, hits, trials - hits + 1)
    high = stats.beta.isf(alpha / 2, hits + 1, trials - hits)
    return np.where(hits > 0, low, 0), np.where(hits < trials, high, 1)
