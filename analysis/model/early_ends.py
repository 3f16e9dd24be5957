"""Runs that left some of their budget because they had reached a proven optimum."""

import pandas as pd

from analysis.model.study import Study
from nifsp.sets.known import proven_optima

TIMED_SHARE = 0.95  # a timed run that uses less has ended by itself


def at_optimum(study: Study, runs: pd.DataFrame) -> pd.Series:
    """Whether each run is at a bound that could have stopped it, whichever reference the report takes."""
    proven = proven_optima()
    bounds = dict(study.lower_bounds)
    bounds |= {name: proven[key] for name, key in study.fingerprints.items() if key in proven}
    return runs["value"] == runs["instance"].map(bounds).astype(float)


def ended_early(runs: pd.DataFrame) -> pd.Series:
    names = ["budget_seconds", "cpu_seconds", "budget_effort", "effort", "t", "work"]
    numbers = runs.reindex(columns=names).apply(pd.to_numeric, errors="coerce").astype(float)
    t_is_work = (
        numbers["budget_seconds"].isna() & numbers["budget_effort"].isna() & ("budget_seconds" in runs)
    )
    return (
        (numbers["cpu_seconds"] < TIMED_SHARE * numbers["budget_seconds"])
        | (numbers["effort"] < numbers["budget_effort"])
        | (t_is_work & (numbers["work"] < numbers["t"]))
    )
