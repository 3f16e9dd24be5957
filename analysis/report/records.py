"""The two CSV files that belong to no section."""

import pandas as pd

from analysis.scoring.scores import Scores
from analysis.tables import with_problem
from nifsp.sets.known import OWN_SOURCE

BESTS_COLUMNS = ["instance", "fingerprint", "makespan", "lower_bound", "proven", "sequence"]


def bests_record(scores: Scores) -> pd.DataFrame:
    """A table of best known values for the next report. It holds no value that is taken on trust."""
    bests = scores.bests.reset_index()
    bests["found"] = bests["found"].mask(bests["new"] & ~bests["checked"])
    bests["makespan"] = bests[["found", "reference"]].min(axis=1)
    # A value that was matched by name alone must not gain a fingerprint on the way.
    borrowed = bests["by_name"] & (bests["makespan"] != bests["found"])
    bests.loc[borrowed | bests["bound_by_name"], "fingerprint"] = ""
    # Somebody else's value keeps its credit.
    bests["source"] = (
        bests["source"].where(bests["makespan"] == bests["reference"]).replace([OWN_SOURCE, ""], None)
    )
    columns = [*BESTS_COLUMNS, *(["source"] if bests["source"].notna().any() else [])]
    return with_problem(scores, bests.dropna(subset="makespan")[columns])


def conditions_record(scores: Scores) -> pd.DataFrame:
    """The CSV tables hold nothing but their own columns, so this file says where they come from."""
    conditions = scores.conditions
    row = {
        "study": scores.study.name,
        "scale": conditions.scale,
        "budget_factor": conditions.budget_factor,
        "instance_set": conditions.instance_set,
        "instances": len(conditions.instances),
        "stand_in": conditions.stand_in,
        "finished_runs": conditions.finished,
        "planned_runs": conditions.planned,
        "reference": scores.reference,
        "description": str(conditions),
        **scores.study.problem.columns,
        "measure": scores.measure.name,
        "speed": conditions.speed,
        "ended_at_optimum": conditions.stopped,
        "alpha": scores.alpha,
    }
    return pd.DataFrame([row])
