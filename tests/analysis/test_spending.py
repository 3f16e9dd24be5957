"""What the runs spent of their budgets, and how the report describes those."""

from dataclasses import replace

import pytest

from analysis import score, tables
from analysis.report.protocol import caveats
from analysis.scoring.spending import unfair_spending
from nifsp import load
from tests.analysis.helpers import report_text, study_of

TA001_OPTIMUM = 1380


def spending(values=(1400, 1390, 1410, 1395), **columns):
    """Two runs of ours and two of theirs."""
    makespans = {"ours": {"ta001": values[:2]}, "theirs": {"ta001": values[2:]}}
    study = study_of(makespans, fingerprints={"ta001": load("ta001").fingerprint})
    return replace(study, runs=study.runs.assign(**{"budget_seconds": 1.0} | columns))


def test_cpu_use_by_hand():
    table = tables.cpu_use(score(spending(cpu_seconds=[1, 0.9, 1, 4], work=[100, 90, 70, 200])))
    assert table[["used", "most_used", "overruns", "work_per_second"]].to_numpy().tolist() == [
        [0.95, 1, 0, 100],
        [2.5, 4, 1, 60],
    ]


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"cpu_seconds": [1, 1, 4, 4]}, "Over budget: theirs used 400% of its budget"),
        ({"cpu_seconds": [1, 1, 0.8, 1.3]}, "(1 of 2 runs went well over)"),
        ({"cpu_seconds": [1, 1, 0.2, 0.2]}, "theirs used 20% on average"),
        ({"cpu_seconds": 1, "work": [900, 900, 30, 30]}, "ours does 30.0 times the work per second"),
    ],
)
def test_unequal_chances_get_a_warning(columns, warning):
    assert warning in caveats(score(spending(**columns)))[0]


def test_a_fair_study_gets_a_sentence():
    study = spending(cpu_seconds=[1, 1.02, 0.98, 1])
    assert not unfair_spending(score(study))
    assert "used 99% to 101% of its budget" in report_text(study)


@pytest.mark.parametrize("built_in", [True, False])
@pytest.mark.parametrize(
    "columns",
    [
        {"cpu_seconds": [0.01, 0.01, 1, 1], "work": [1, 1, 900, 900]},
        {"budget_seconds": None, "cpu_seconds": 9, "budget_effort": 50, "effort": [7, 8, 50, 51]},
        {"budget_seconds": None, "cpu_seconds": 9, "work": [7, 8, 20, 20]},
    ],
    ids=["time", "effort", "work"],
)
def test_ending_at_an_optimum_is_told_and_is_no_fault(columns, built_in):
    scores = score(spending((TA001_OPTIMUM,) * 3 + (1400,), **columns), built_in=built_in)
    assert not unfair_spending(scores)
    assert scores.conditions.stopped == 2
    assert "may end at a proven optimum" in str(scores.conditions)
    assert "optimum" not in str(score(spending(**columns)).conditions)


def test_a_budget_of_effort_is_not_taken_for_cpu_time():
    study = spending(budget_seconds=None, cpu_seconds=[1, 1, 9, 9], budget_effort=50, effort=50)
    text = report_text(replace(study, scale="equivalent", budget_factor=1, speed=1))
    assert "not CPU time: as many as can be evaluated in n × m × t / 2 ms at 2.5 ns for each" in text
    assert "equivalent" not in text
    assert "not CPU time" in text
    assert "full budget" not in text
    assert "cpu-use" not in text


def test_seconds_on_one_size_are_not_taken_for_a_share_of_the_rule():
    study = spending(jobs=20, machines=5, budget_seconds=20)
    assert "budget 20 s a run" in str(score(study).conditions)


def test_a_rival_without_a_budget_is_never_said_to_have_had_ours():
    study = spending(jobs=20, machines=5, budget_seconds=[1, 1, None, None], cpu_seconds=[1, 1, 20, 20])
    scores, text = score(study), report_text(study)
    assert "where ours had 1 s a run on average, theirs had 20 s (20.0 times as much)" in text
    assert "n × m × t / 2 ms, but none is recorded for theirs." in str(scores.conditions)
    assert not scores.conditions.full_budget
    assert "Each algorithm" not in text
    assert tables.cpu_use(scores)["cpu_seconds"].tolist() == [1, 20]


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"budget_seconds": [1, 1, 20, 20], "cpu_seconds": [1, 1, 20, 20]}, "Unequal time"),
        ({"budget_seconds": None, "cpu_seconds": [1, 1, 20, 20]}, "Unequal time"),
        ({"budget_seconds": [1, 1, None, None], "cpu_seconds": [1, 1, None, None]}, "No budget is recorded"),
        ({"budget_seconds": None, "budget_effort": [9, 9, None, None]}, "No budget is recorded for theirs"),
    ],
)
def test_one_t_is_not_taken_for_equal_time(columns, warning):
    assert warning in caveats(score(spending(**columns)))[0]


def test_a_rival_without_cpu_times_is_not_said_to_have_kept_its_budget():
    assert "this is not known of theirs" in report_text(spending(cpu_seconds=[1, 1, None, None]))
