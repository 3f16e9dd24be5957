"""The paper's ANOVA: main effects, with every run as an observation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.regression.linear_model import WLS

from analysis.stats import no_variance


def main_effects(runs: pd.DataFrame, factors: Sequence[str]) -> pd.DataFrame:
    """Type II sums of squares of `rpd`: what each factor explains after all the others.

    Fitting the cell means, weighted by their counts, gives the same sums as fitting the runs,
    with a design matrix that does not grow with their number.
    """
    cells = runs.groupby(list(factors), observed=True)["rpd"]
    within = float(((runs["rpd"] - cells.transform("mean")) ** 2).sum())
    means, counts = cells.mean(), cells.size()
    dummies = {
        factor: pd.get_dummies(means.index.get_level_values(factor), drop_first=True).to_numpy(float)
        for factor in factors
    }

    def fit(without: str | None = None) -> tuple[float, int]:
        terms = [columns for factor, columns in dummies.items() if factor != without]
        design = np.column_stack([np.ones(len(means)), *terms])
        # Confounded factors make the design singular; its column space is all that matters here.
        basis, sizes, _ = np.linalg.svd(design, full_matrices=False)
        basis = basis[:, sizes > 1e-9]
        return float(WLS(means.to_numpy(), basis, counts.to_numpy()).fit().ssr), basis.shape[1]

    misfit, rank = fit()
    error, error_df = within + misfit, len(runs) - rank
    rows = []
    for factor in factors:
        misfit_without, rank_without = fit(without=factor)
        if df := rank - rank_without:
            explained = max(misfit_without - misfit, 0.0)
            ratio = f_ratio(explained, df, error, error_df)
            rows.append((factor, df, explained, ratio, stats.f.sf(ratio, df, error_df)))
    rows.append(("Residual", error_df, error, np.nan, np.nan))
    return pd.DataFrame(rows, columns=["term", "df", "sum_sq", "F", "p"])


def f_ratio(explained: float, df: float, error: float, error_df: float) -> float:
    if error_df < 1 or no_variance(error, error_df):
        return np.nan
    return (explained / df) / (error / error_df)
