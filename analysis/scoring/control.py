"""Each algorithm against one of them, as the variants of an ablation are against the full algorithm."""

import numpy as np
import pandas as pd

from analysis.model.phrases import label
from analysis.model.spellings import folded
from analysis.model.study import Study
from analysis.scoring.scores import Scores
from analysis.stats import DECIMALS
from analysis.stats.intervals import t_interval
from analysis.stats.pairwise import holm
from analysis.stats.signed_ranks import SignedRanks
from nifsp.errors import unknown

COLUMNS = ["algorithm", "control", "arpd", "difference", "low", "high", "wins", "ties", "losses"]


def check_control(study: Study) -> None:
    """Refuses a control that has no runs, except in a sweep, or while its runs may be yet to come."""
    if study.control and "algorithm" in study.runs and len(study.runs) >= (study.planned_runs or 0):
        names = list(study.runs["algorithm"].astype(str).unique())
        if not (study.swept or _named(study.control, names)):
            raise unknown("control algorithm", study.control, names)


def control_of(scores: Scores) -> str | None:
    """The control's name among the entrants. None unless it and another entrant have results."""
    if not scores.study.control or scores.runs.empty or len(scores.entrants) < 2:
        return None
    return _named(scores.study.control, scores.entrants)


def _named(name: str, names: list[str]) -> str | None:
    alike = (one for one in names if folded(name) in (folded(one), folded(label(one))))
    return name if name in names else next(alike, None)


def against_control(means: pd.DataFrame, control: str, alpha: float) -> pd.DataFrame:
    """Each other column's mean difference from the control, with its t-interval over the instances.

    Holm's family is these comparisons alone. `lowest_p_holm` is the p if every untied instance agreed.
    """
    gaps = means.drop(columns=control).sub(means[control], axis=0).round(DECIMALS)
    rows = [
        (
            name,
            control,
            means[name].mean(),
            *t_interval(gap, alpha=alpha),
            *(sum(np.sign(gap) == sign) for sign in (-1, 0, 1)),
        )
        for name, gap in gaps.items()
    ]
    tests = [SignedRanks(gap.to_numpy()) for _, gap in gaps.items()]
    return pd.DataFrame(rows, columns=COLUMNS).assign(
        p_holm=holm(np.array([test.p for test in tests])),
        lowest_p_holm=holm(np.array([test.lowest_p for test in tests])),
    )
