"""A study held against another, in which algorithms of the same names ran with other settings."""

from dataclasses import dataclass, replace
from os import PathLike

import numpy as np
import pandas as pd

from analysis.model.phrases import label, listed
from analysis.model.study import Study
from analysis.scoring.scores import Scores, score
from analysis.stats.intervals import Interval, t_interval
from nifsp.errors import InputError

CELL = ["instance", "t", "replicate"]
THEIRS = " (of the other study)"
RESAMPLES = 10_000


@dataclass(frozen=True)
class Replacement:
    """The other study before and after our runs replace its own. Both have the same best values."""

    other: str
    before: Scores
    after: Scores
    replaced: list[str]


def replacement(
    study: Study, other: Study, best_known: str | PathLike | None = None, *, built_in: bool = True
) -> Replacement:
    """Scores `other` with its own runs, and with those of `study` in their place.

    Only the instances, t and replicates that both have count, so "min" means the same on each side.
    """
    _check_alike(study, other)
    shared = study.runs[CELL].drop_duplicates().merge(other.runs[CELL].drop_duplicates())
    ours, theirs = study.runs.merge(shared), other.runs.merge(shared)
    replaced = [name for name in ours["algorithm"].unique() if name in set(theirs["algorithm"])]
    if not replaced:
        lacking = "algorithm" if len(shared) else "instance, t and replicate"
        raise InputError(f"The studies {study.name!r} and {other.name!r} have no {lacking} in common.")
    set_aside = {name: name + THEIRS for name in replaced}
    runs = pd.concat([ours, theirs.replace({"algorithm": set_aside})], ignore_index=True)
    both = score(
        replace(study, runs=runs, planned_runs=None, anytime=None, checkpoints=None),
        best_known,
        built_in=built_in,
    )
    if lost := [name for name in replaced if not {name, set_aside[name]} <= set(both.runs["algorithm"])]:
        raise InputError(f"One of the two studies has no result of {listed(map(label, lost))}.")
    is_ours, is_theirs = (
        both.runs["algorithm"].isin(names) for names in (ours["algorithm"], set_aside.values())
    )
    original_names = {renamed: name for name, renamed in set_aside.items()}
    before = both.runs[~is_ours].replace({"algorithm": original_names, "entrant": original_names})
    after = both.runs[~is_theirs & both.runs["algorithm"].isin(theirs["algorithm"])]
    sides = replace(both, runs=before), replace(both, runs=after)
    return Replacement(other.name, *sides, [name for name in sides[0].entrants if name in replaced])


def _check_alike(study: Study, other: Study) -> None:
    for one in study, other:
        if one.problems:
            raise InputError(f"{one.name!r} has several problems. Give the folder of one, in problems/.")
        if one.swept or one.race:
            raise InputError(
                f"{one.name!r} is a tuning. Only two comparisons can be held against each other."
            )
        if "instance" not in one.runs:
            raise InputError(f"The runs of {one.name!r} do not give instance.")
    conditions: dict[str, list[object]] = {
        "problem": [str(one.problem) for one in (study, other)],
        "budget_factor": [one.budget_factor for one in (study, other)],
        "speed": [one.speed for one in (study, other)],
        "kind of budget": [_budget_columns(one) for one in (study, other)],
    }
    for name in study.fingerprints.keys() & other.fingerprints.keys():
        conditions[f"fingerprint of {name}"] = [one.fingerprints[name] for one in (study, other)]
    for what, (ours, theirs) in conditions.items():
        if ours != theirs:
            raise InputError(
                f"The {what} is {ours or 'not set'} in {study.name!r} and {theirs or 'not set'} in the study "
                f"that it is held against, {other.name!r}. So their runs do not compare."
            )


def _budget_columns(study: Study) -> str:
    given = [name for name in ("budget_seconds", "budget_effort") if name in study.runs]
    return listed(name for name in given if study.runs[name].notna().any())


def changes(found: Replacement) -> pd.DataFrame:
    """Each algorithm's mean before and after, and the change with its t-interval over the instances."""
    before, after = found.before.means, found.after.means
    rows = [
        (
            name,
            before[name].mean(),
            after[name].mean(),
            *t_interval(after[name] - before[name], alpha=found.after.alpha),
        )
        for name in found.before.entrants
    ]
    return pd.DataFrame(rows, columns=["algorithm", "before", "after", "change", "low", "high"])


def spreads(found: Replacement) -> tuple[float, float, Interval]:
    """The standard deviation of the algorithms' means before and after, and the share of it that is gone.

    The interval is the percentile bootstrap over the instances.
    """
    before, after = found.before.means.to_numpy(), found.after.means[found.before.entrants].to_numpy()
    count, alpha = len(before), found.after.alpha
    weights = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES) / count
    sd_before, sd_after = (float(side.mean(axis=0).std(ddof=1)) for side in (before, after))
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = 1 - (weights @ after).std(axis=1) / (weights @ before).std(axis=1)
        low, high = np.quantile(shares, [alpha / 2, 1 - alpha / 2])
    return sd_before, sd_after, Interval(1 - sd_after / sd_before if sd_before else np.nan, low, high)
