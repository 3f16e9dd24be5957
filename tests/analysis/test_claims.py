"""Each verdict is reached on data that was planted to deserve it."""

import numpy as np
import pandas as pd
import pytest

from analysis import Study, score, tables
from analysis.paper.verdicts import Verdict, verdict
from benchmarks.measure import SEVEN
from benchmarks.synthetic import TUNING, ladder, make_runs

HOLDS, FAILS, OPEN, UNTESTABLE = "holds", "does not hold", "inconclusive", "cannot be tested here"
AS_CLAIMED = ladder(SEVEN, 0.2) | {"ig_all": 0.9, "vbih": 0.9}
RANKING = ["3", "4", "5", "6a", "6b"]


def judged(runs, best_known=None, **facts):
    return tables.claims(score(Study(runs, **facts), best_known)).set_index("claim")


@pytest.mark.parametrize(
    ("effects", "verdict"),
    [(AS_CLAIMED, HOLDS), (ladder(SEVEN[::-1]), FAILS), (dict.fromkeys(SEVEN, 0), OPEN)],
)
def test_the_ranking(effects, verdict):
    claims = judged(make_runs(effects, instances=30, replicates=2))
    assert claims["verdict"][RANKING].tolist() == [verdict] * 5
    assert (claims["verdict"].drop(RANKING) == UNTESTABLE).all()
    assert "1/500" in claims["remark"]["4"]
    assert "stand-in instances" in claims["remark"]["7"]
    assert "“tune”" in claims["remark"]["1"]
    assert "“starts”" in claims["remark"]["2a"]


def test_one_false_part_sinks_a_claim():
    claims = judged(make_runs(AS_CLAIMED | {"ig_all": 0.7}, instances=30, replicates=1))
    assert claims["verdict"]["3"] == FAILS  # both beat IG_RS, but they differ by more than a little


def test_ties_everywhere_decide_nothing():
    claims = judged(make_runs(AS_CLAIMED, instances=5, replicates=1).assign(makespan=9))
    assert claims["verdict"][RANKING].tolist() == [OPEN] * 5


def test_a_missing_rival_is_named():
    claims = judged(make_runs(AS_CLAIMED, replicates=1).query("algorithm != 'gvns'"))
    assert claims["verdict"]["5"] == HOLDS
    assert claims["verdict"]["6b"] == UNTESTABLE
    assert "GVNS" in claims["remark"]["6b"]


@pytest.mark.parametrize(("best", "verdict"), [(3, HOLDS), (5, FAILS), (None, OPEN)])
def test_the_tuning(best, verdict):
    runs = make_runs({"viia": 0}, swept=TUNING, t=[10], replicates=1)
    if best:
        runs["makespan"] *= 1 + 0.01 * (runs[list(TUNING)] != [best, 2, 0.7]).sum(axis=1)
    assert judged(runs, swept=list(TUNING))["verdict"]["1"] == verdict


@pytest.mark.parametrize(
    ("ifrb5_rpd", "seconds", "verdicts"),
    [
        (1.1, (1, 30, 6), [HOLDS, HOLDS]),
        (2.5, (1, 30, 6), [HOLDS, FAILS]),
        (1.1, (1, 2, 1.5), [FAILS, FAILS]),
    ],
)
def test_the_starts(ifrb5_rpd, seconds, verdicts):
    runs = make_runs({"neh": 5, "frb5": 1, "ifrb5": ifrb5_rpd}, t=[20], replicates=1).assign(t=None)
    runs["cpu_seconds"] *= np.tile(seconds, 10) * np.random.default_rng(0).uniform(0.9, 1.1, 30)
    assert judged(runs)["verdict"][["2a", "2b"]].tolist() == verdicts


@pytest.mark.parametrize(
    ("shift", "improved", "budget", "verdicts"),
    [
        (0, 91, 1, [HOLDS, HOLDS]),
        (30, 40, 1, [FAILS, FAILS]),
        (0, 85, 1, [HOLDS, OPEN]),
        (0, 91, 0.5, [UNTESTABLE] * 2),
    ],
)
def test_absolute_figures_need_the_papers_own_experiment(tmp_path, shift, improved, budget, verdicts):
    """Above a best of 10,000, these replicates have the paper's min and avg, to within 0.03."""
    above = {"viia": [9, 23, 23, 30, 30], "ig_iis": [14, 30, 30, 38, 38], "vbih_ifrb5": [16, 32, 32, 40, 40]}
    runs = make_runs(dict.fromkeys(above, 0), instances=250, replicates=5, prefix="I_7")
    runs["makespan"] = 10_000 + shift + np.tile(np.repeat(list(above.values()), 3, axis=0).ravel(), 250)
    names = runs["instance"].unique()
    record = runs["instance"].isin(names[:improved]) & (runs["algorithm"] == "viia")
    runs.loc[record & (runs["t"] == 60) & (runs["replicate"] == 1), "makespan"] = 9_999
    pd.DataFrame({"instance": names, "makespan": 10_000}).to_csv(known := tmp_path / "known.csv", index=False)
    claims = judged(runs, known, budget_factor=budget)
    assert claims["verdict"][["7", "8"]].tolist() == verdicts
    assert f"of 250: {improved} (" in claims["measured"]["8"]


def test_no_evidence_is_no_verdict():
    assert verdict([]) == Verdict.INCONCLUSIVE
