"""Other shops and objectives than the paper's, and runs that give only their RPD."""

import re
from dataclasses import replace

import pytest
from matplotlib import figure
from matplotlib.text import Text

from analysis import Study, checkpoints, score, tables
from analysis.report.exhibits import Figure
from analysis.report.records import bests_record
from analysis.report.sections import sections_of
from benchmarks.measure import SEVEN
from benchmarks.synthetic import ladder, make_runs, make_traces
from nifsp import InputError
from nifsp.sets.known import known_values
from tests.analysis.helpers import report_text, study_of

pytestmark = pytest.mark.filterwarnings("error")

RUNS = study_of({"a": {"x": [100], "y": [200]}, "b": {"x": [110], "y": [210]}}).runs


def test_another_objective_is_judged_by_its_value_and_never_by_the_makespan():
    study = Study(RUNS.assign(value=[550, 820, 500, 800]), objective="flowtime")
    assert score(study).runs["rpd"].tolist() == [10, 2.5, 0, 0]
    with pytest.raises(InputError, match="no column 'value'"):
        score(replace(study, runs=RUNS))


def test_tardiness_is_measured_between_the_best_and_the_worst():
    """On x the best is 0; on y all are equal; on z all are 0."""
    values = {"a": {"x": [0, 10], "y": [7, 7], "z": [0, 0]}, "b": {"x": [40, 30], "y": [7, 7], "z": [0, 0]}}
    runs = study_of(values).runs.rename(columns={"makespan": "value"}).assign(objective="tardiness")
    assert score(Study(runs)).runs["rpd"].tolist() == [0, 25, 0, 0, 0, 0, 100, 75, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("columns", "facts"),
    [
        ({"shop": ["regular", "regular", "blocking", "blocking"]}, {}),
        ({"objective": ["makespan", "flowtime"] * 2}, {}),
        ({"due_factor": [1, 1, 2, 2]}, {"due_factor": 1}),
        ({"no_idle": ["2", "2", "3", "3"]}, {}),
        ({"shop": "regular"}, {"shop": "blocking"}),
    ],
)
def test_runs_of_different_problems_are_refused(columns, facts):
    with pytest.raises(InputError, match=f"different problems .{next(iter(columns))}"):
        score(Study(RUNS.assign(**columns), **facts))


def test_each_instance_may_have_no_idle_machines_of_its_own():
    study = Study(RUNS.assign(shop="mixed", no_idle=["2", "3"] * 2), no_idle="random_25")
    assert str(study.problem) == "mixed flow shop (no-idle machines: random_25), makespan"


def test_rpds_alone_are_taken_as_they_are(tmp_path):
    study = Study(RUNS.drop(columns="makespan").assign(rpd=[-0.5, 1.5, 2, 4]))
    assert tables.arpd(score(study))["arpd"].tolist() == [0.5, 3]
    with pytest.raises(InputError, match="only their RPDs"):
        score(study, tmp_path / "known.csv")


def seven_on(**problem):
    runs = make_runs(ladder(SEVEN), instances=6, t=[20], replicates=2).rename(columns={"makespan": "value"})
    return Study(
        runs, checkpoints=checkpoints(runs, make_traces(runs.assign(makespan=runs["value"]))), **problem
    )


@pytest.mark.parametrize(
    ("shop", "objective", "judged"),
    [("no-idle", "makespan", True), ("blocking", "makespan", False), ("no-idle", "flowtime", False)],
)
def test_the_claims_are_judged_on_the_papers_problem_only(shop, objective, judged):
    text = report_text(seven_on(shop=shop, objective=objective))
    assert text.startswith(f"{shop.capitalize()} flow shop, {objective};")
    assert ("claim" in text) == judged
    assert ("makespan" in text) == (objective == "makespan")


def test_no_table_or_figure_of_tardiness_speaks_of_rpd():
    study = seven_on(shop="regular", objective="tardiness", due_factor=2)
    text, scores = report_text(study), score(study)
    assert "tardiness (due factor 2), by the relative deviation index" in text
    for item in (item for section in sections_of(scores) for item in section.items):
        if isinstance(item, Figure):
            item.draw(page := figure.Figure())
            text += " ".join(drawn.get_text() for drawn in page.findobj(Text))
    assert "ARDI (%)" in text
    assert not re.search("RPD|makespan", text)


def test_published_values_are_the_default_for_their_problem_and_keep_their_credit():
    """Taillard's first two instances have the makespans 1278 and 1359 in the regular shop."""
    rows = [row for row in known_values() if (row.shop, row.objective) == ("regular", "makespan")][:2]
    study = study_of(
        {"a": {"x": [1277], "y": [1400]}},
        shop="regular",
        fingerprints={"x": rows[0].fingerprint, "y": rows[1].fingerprint},
    )
    text, bests = report_text(study), bests_record(score(study))
    assert "below the reference table on 1," in text
    assert rows[0].source in text
    assert bests["value"].tolist() == [1277, 1359]
    assert bests["source"].fillna("").tolist() == ["", rows[1].source]
    assert score(replace(study, shop="blocking")).reference is None
