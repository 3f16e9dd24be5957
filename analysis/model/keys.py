"""The columns that tell one run from another."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.model.problem_columns import problem_of_each

KEY_COLUMNS = ("instance", "algorithm", "t", "replicate")


def with_keys(runs: pd.DataFrame, swept: Sequence[str]) -> pd.DataFrame:
    """Adds any missing columns t, which is empty, and replicate, which numbers the runs that are alike."""
    if "t" not in runs:
        runs = runs.assign(t=np.nan)
    if "replicate" not in runs:
        cell = [runs[name].to_numpy() for name in ("instance", "algorithm", "t", *swept) if name in runs]
        if (problems := problem_of_each(runs)) is not None:
            cell.append(problems.to_numpy())
        runs = runs.assign(replicate=runs.groupby(cell, dropna=False, sort=False).cumcount().to_numpy() + 1)
    return runs
