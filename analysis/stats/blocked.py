"""The ANOVA with the instance as a block."""

from collections.abc import Sequence
from itertools import combinations
from math import prod

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats
from scipy.linalg import helmert

from analysis.stats import no_variance
from analysis.stats.anova import f_ratio

HIGHEST_ORDER = 3
COLUMNS = ["term", "df", "sum_sq", "error_df", "error_sum_sq", "F", "p", "p_corrected"]


def blocked_anova(cells: pd.DataFrame, factors: Sequence[str]) -> pd.DataFrame:
    """A repeated-measures ANOVA of the `rpd` of one row for each instance and combination of levels.

    Only instances with every combination enter. The design is then orthogonal, so each term is a
    projection, and no design matrix with a column for each instance is ever built.
    The result is empty without two such instances.
    """
    factors = [factor for factor in factors if cells[factor].nunique() > 1]
    values = _complete_blocks(cells, factors)
    rows = []
    if factors and len(values) > 1:
        rows.append(_block_row(values.reshape(len(values), -1)))
        for order in range(1, HIGHEST_ORDER + 1):
            for term in combinations(range(len(factors)), order):
                name = ":".join(factors[index] for index in term)
                rows.append((name, *_test(_contrasts(values, term))))
    table = pd.DataFrame(rows, columns=COLUMNS)
    if rows:
        total = float(((values - values.mean()) ** 2).sum())
        with_error = table["sum_sq"] + table["error_sum_sq"]
        table["partial_eta_sq"] = (table["sum_sq"] / with_error).where(table["F"].notna())
        table["eta_sq"] = np.nan if no_variance(total, values.size) else table["sum_sq"] / total
    return table


def group_interactions(means: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
    """Whether the differences between treatments depend on a property of the instances, such as their size.

    This is the interaction of a split-plot design. `means` has a column for each treatment and `groups` one
    for each property, which is tested after the others. A property that cannot be tested has no row.
    """
    contrasts = _contrasts(means.to_numpy(), [0])
    width = contrasts.shape[1]

    def fit(properties: pd.Index) -> tuple[NDArray[np.float64], int]:
        dummies = [pd.get_dummies(groups[name]).to_numpy(float) for name in properties]
        design = np.column_stack([np.ones(len(means)), *dummies])
        weights, _, rank, _ = np.linalg.lstsq(design, contrasts, rcond=1e-9)
        return contrasts - design @ weights, int(rank)

    spread, rank = fit(groups.columns)
    rows = []
    for name in groups:
        without, lower_rank = fit(groups.columns.drop(name))
        if width and lower_rank < rank < len(means):
            explained = float(((without - spread) ** 2).sum())
            rows.append((name, *_f_test(explained, rank - lower_rank, spread, len(means) - rank)))
    return pd.DataFrame(rows, columns=COLUMNS)


def complete_cells(cells: pd.DataFrame, factors: Sequence[str]) -> pd.DataFrame:
    """The cells of the instances that have every combination of levels."""
    wanted = prod(cells[factor].nunique() for factor in factors)
    return cells[cells.groupby("instance", observed=True)["rpd"].transform("size") == wanted]


def _complete_blocks(cells: pd.DataFrame, factors: Sequence[str]) -> NDArray[np.float64]:
    """The RPDs of the complete instances, with an axis for the instance and one for each factor."""
    shape = [cells[factor].nunique() for factor in factors]
    whole = complete_cells(cells, factors)
    if whole.empty:
        return np.empty(0)
    order = np.lexsort([pd.factorize(whole[key])[0] for key in reversed(["instance", *factors])])
    return whole["rpd"].to_numpy()[order].reshape(-1, *shape)


def _block_row(values: NDArray[np.float64]) -> tuple:
    instances, treatments = values.shape
    between = float(treatments * ((values.mean(axis=1) - values.mean()) ** 2).sum())
    error = float((additive_residuals(values) ** 2).sum())
    df, error_df = instances - 1, (instances - 1) * (treatments - 1)
    ratio = f_ratio(between, df, error, error_df)
    return "instance", df, between, error_df, error, ratio, stats.f.sf(ratio, df, error_df), np.nan


def additive_residuals(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """What the row effects and the column effects leave unexplained."""
    return values - values.mean(axis=0) - values.mean(axis=1, keepdims=True) + values.mean()


def _contrasts(values: NDArray[np.float64], term: Sequence[int]) -> NDArray[np.float64]:
    """Each instance's coordinates in an orthonormal basis of the term."""
    for index, levels in enumerate(values.shape[1:]):
        basis = helmert(levels, full=True)  # its first row is the constant
        values = np.tensordot(values, basis[1:] if index in term else basis[:1], axes=(1, 1))
    return values.reshape(len(values), -1)


def _test(contrasts: NDArray[np.float64]) -> tuple:
    effect = contrasts.mean(axis=0)
    return _f_test(float(len(contrasts) * effect @ effect), 1, contrasts - effect, len(contrasts) - 1)


def _f_test(explained: float, df: int, spread: NDArray[np.float64], error_df: int) -> tuple:
    """An F test. `spread` has the residuals, a column for each contrast. The df given are per contrast."""
    width, error = spread.shape[1], float((spread**2).sum())
    df, error_df = df * width, error_df * width
    ratio = f_ratio(explained, df, error, error_df)
    if np.isnan(ratio):
        return df, explained, error_df, error, np.nan, np.nan, np.nan
    # Greenhouse and Geisser's estimate
    sphericity = error**2 / (width * (np.linalg.svd(spread, compute_uv=False) ** 4).sum())
    corrected = stats.f.sf(ratio, df * sphericity, error_df * sphericity)
    return df, explained, error_df, error, ratio, stats.f.sf(ratio, df, error_df), corrected
