"""The levels of swept parameters: their ARPD, and the best of them."""

from typing import Any

import pandas as pd

from analysis.scores import Scores, instance_means, score
from analysis.stats.intervals import t_interval
from analysis.stats.pairs import DECIMALS
from analysis.study import Study
from nifsp.errors import InputError, unknown


def chosen_levels(study: Study) -> dict[str, dict[str, Any]]:
    """The level of each swept parameter that has the lowest ARPD, by algorithm. A tie goes to the lower."""
    scores = score(study)
    if not scores.sweeps:
        raise InputError(
            " ".join(
                [f"The study {study.name!r} has no finished sweep to choose levels from.", *scores.notes]
            )
        )
    return {algorithm: chosen(scores, algorithm) for algorithm in scores.sweeps}


def chosen(scores: Scores, algorithm: str) -> dict[str, Any]:
    levels = {}
    for parameter in scores.sweeps[algorithm]:
        table = level_arpd(scores, algorithm, parameter)
        levels[parameter] = table[parameter].tolist()[table["arpd"].round(DECIMALS).argmin()]
    return levels


def sweep_runs(scores: Scores, algorithm: str) -> pd.DataFrame:
    """One algorithm's runs. Whole levels are integers again, where others' empty cells made them floats."""
    parameters = scores.sweeps[algorithm]
    runs = scores.runs[scores.runs["algorithm"] == algorithm].dropna(subset=parameters).infer_objects()
    whole = [name for name in parameters if runs[name].dtype.kind == "f" and (runs[name] % 1 == 0).all()]
    return runs.astype(dict.fromkeys(whole, int))


def level_arpd(scores: Scores, algorithm: str, parameter: str) -> pd.DataFrame:
    rows = [
        (level, *t_interval(runs["rpd"], runs["weight"]), len(runs))
        for level, runs in sweep_runs(scores, algorithm).groupby(parameter)
    ]
    return pd.DataFrame(rows, columns=[parameter, "arpd", "low", "high", "runs"])


def level_means(scores: Scores, algorithm: str, parameter: str) -> pd.DataFrame:
    return instance_means(sweep_runs(scores, algorithm), parameter)


def design(scores: Scores, algorithm: str | None = None) -> tuple[pd.DataFrame, list[str]]:
    """The runs and the factors of an ANOVA. The last factor is t."""
    if algorithm is None and scores.sweeps and scores.runs["algorithm"].nunique() == 1:
        (algorithm,) = scores.sweeps
    if algorithm is None:
        return scores.contest, ["algorithm", "t"]
    if algorithm not in scores.sweeps:
        raise unknown("swept algorithm", algorithm, scores.sweeps)
    return sweep_runs(scores, algorithm), [*scores.sweeps[algorithm], "t"]
