"""Comparisons on a table of means with a row for each instance and a column for each treatment."""

from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, stats

from analysis.stats import ALPHA, DECIMALS, no_variance
from analysis.stats.blocked import additive_residuals
from analysis.stats.intervals import Interval
from analysis.stats.signed_ranks import SignedRanks


def compare_pairs(means: pd.DataFrame, alpha: float = ALPHA) -> pd.DataFrame:
    """A row for each pair: Tukey's HSD, the Holm-corrected Wilcoxon test, and the first's wins.

    `low` and `high` belong to Tukey's test, and `shift_low` and `shift_high` to Wilcoxon's.
    `lowest_p_holm` is what `p_holm` would be if every untied instance agreed, in all pairs.
    """
    values = means.to_numpy()
    indices = np.array(list(combinations(range(values.shape[1]), 2)), dtype=int).reshape(-1, 2)
    first, second = indices.T
    gaps = (values[:, first] - values[:, second]).round(DECIMALS)
    difference, half = gaps.mean(axis=0), tukey_difference(values, alpha)
    tests = [SignedRanks(column) for column in gaps.T]
    p_holm = holm(np.array([test.p for test in tests]))
    # At the level where Holm's procedure stops, an interval leaves out 0 if its pair was rejected.
    holm_alpha = alpha / max(len(tests) - int((p_holm < alpha).sum()), 1)
    shifts = np.array([test.shift(holm_alpha) for test in tests]).reshape(-1, len(Interval._fields))
    return pd.DataFrame(
        {
            "first": means.columns[first],
            "second": means.columns[second],
            "difference": difference,
            "low": difference - half,
            "high": difference + half,
            "p_tukey": _tukey_p(values, difference),
            "p_holm": p_holm,
            "wins": (gaps < 0).sum(axis=0),
            "ties": (gaps == 0).sum(axis=0),
            "losses": (gaps > 0).sum(axis=0),
            **dict(zip(("shift", "shift_low", "shift_high"), shifts.T, strict=True)),
            "shift_level": 1 - holm_alpha,
            "lowest_p_holm": holm(np.array([test.lowest_p for test in tests])),
        }
    )


def pairs_with(pairs: pd.DataFrame, subject: object) -> pd.DataFrame:
    """The pairs that include `subject`, each with its other member as `rival`."""
    own = pairs[(pairs["first"] == subject) | (pairs["second"] == subject)]
    return own.assign(rival=own["first"].where(own["first"] != subject, own["second"]))


def told_from(pairs: pd.DataFrame, treatment: object, alpha: float) -> list:
    """The treatments that Wilcoxon's test tells from this one."""
    apart = pairs[pairs["p_holm"] < alpha]
    return [*apart["first"][apart["second"] == treatment], *apart["second"][apart["first"] == treatment]]


def tukey_difference(values: NDArray[np.float64], alpha: float) -> float:
    """The least difference of two columns' means that is significant, with the rows as blocks."""
    scale, df = _standard_error(values)
    return np.nan if np.isnan(scale) else _range_quantile(alpha, values.shape[1], df) * scale


def _tukey_p(values: NDArray[np.float64], differences: NDArray[np.float64]) -> NDArray | float:
    scale, df = _standard_error(values)
    if np.isnan(scale):
        return np.nan
    return np.clip(stats.studentized_range.sf(np.abs(differences) / scale, values.shape[1], df), 0, 1)


def _standard_error(values: NDArray[np.float64]) -> tuple[float, int]:
    instances, treatments = values.shape
    df = (instances - 1) * (treatments - 1)
    error = float((additive_residuals(values) ** 2).sum())
    return np.nan if df < 1 or no_variance(error, df) else np.sqrt(error / df / instances), df


@cache
def _range_quantile(alpha: float, treatments: int, df: float) -> float:
    """The critical studentized range. SciPy's own search takes twice as long, as it begins without bounds."""
    one_pair, bonferroni = np.sqrt(2) * stats.t.isf([alpha / 2, alpha / treatments / (treatments - 1)], df)
    if treatments == 2:
        return float(one_pair)

    def miss(width: float) -> float:
        return float(np.log(stats.studentized_range.sf(width, treatments, df) / alpha))

    return float(optimize.brentq(miss, one_pair, bonferroni, xtol=1e-8))


def holm(p: NDArray[np.float64]) -> NDArray[np.float64]:
    """Holm's corrected p-values. A missing p, as of a pair with no difference, still counts in the family."""
    order = np.argsort(p)  # missing values come last, and stay missing
    corrected = np.empty_like(p)
    corrected[order] = np.maximum.accumulate(p[order] * np.arange(p.size, 0, -1))
    return np.minimum(corrected, 1)
