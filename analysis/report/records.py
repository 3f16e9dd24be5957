"""The two CSV files that belong to no section."""

from collections.abc import Sequence

import pandas as pd

from analysis.model.statuses import PROBLEM
from analysis.scoring.scores import Scores
from analysis.tables import with_problem
from nifsp.sets.known import OWN_SOURCE

BESTS_COLUMNS = ["instance", "fingerprint", "makespan", "lower_bound", "proven", "sequence"]


def records(problems: Sequence[Scores]) -> dict[str, pd.DataFrame]:
    """The two tables, by the names of their files. With several problems, each row names its problem."""
    found = {}
    for name, record, kept in (
        ("conditions", conditions_record, problems),
        ("bests", bests_record, [scores for scores in problems if scores.has_values]),
    ):
        if len(problems) == len(kept) == 1:
            found[name] = record(kept[0])
        elif kept:
            found[name] = pd.concat([_naming_its_problem(scores, record(scores)) for scores in kept])
    return found


def _naming_its_problem(scores: Scores, table: pd.DataFrame) -> pd.DataFrame:
    problem = scores.study.problem
    table = table.rename(columns={"makespan": "value"}).assign(**problem.columns)
    table.insert(0, PROBLEM, problem.name)
    return table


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
    """One row that says where the report's numbers come from, since the other CSV files do not."""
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
