"""The unit of evidence of a figure's intervals: the instance, or the replicate where there is only one."""

import numpy as np
import pandas as pd

from analysis.stats.pairwise import tukey_difference


def blocks(runs: pd.DataFrame) -> pd.Series:
    return runs["instance" if runs["instance"].nunique() > 1 else "replicate"]


def block_means(runs: pd.DataFrame, *by: str, how: str = "mean") -> pd.DataFrame:
    """The RPD of each block (a row) and each value of `by` (a column). `how` reduces the replicates."""
    block = str(blocks(runs).name)
    cells = runs.groupby(list(dict.fromkeys([block, *by, "entrant", "t"])), observed=True)["rpd"].agg(how)
    return cells.groupby([block, *by], observed=True).mean().unstack(list(by))


def reach(means: pd.DataFrame, alpha: float) -> float:
    """Half of Tukey's least significant difference. Means differ if intervals this far each way are apart."""
    return tukey_difference(means.dropna().to_numpy(), alpha) / 2


def group_reaches(means: pd.DataFrame, groups: pd.Series | list[pd.Series], alpha: float) -> pd.Series:
    """`reach` within each group of rows. A group of one row takes its variance from the whole table."""
    of_one = reach(means, alpha) * np.sqrt(len(means))
    return means.groupby(groups, observed=True).apply(
        lambda own: reach(own, alpha) if len(own) > 1 else of_one
    )
