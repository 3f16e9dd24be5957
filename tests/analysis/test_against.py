"""One study held against another. The values are worked by hand: the best makespan is 100 everywhere."""

from dataclasses import replace

import pandas as pd
import pytest

import analysis
from analysis.report.sections.against import against_section
from analysis.scoring.against import changes, replacement, spreads
from nifsp import InputError


def study(name, makespans, t=(20,), replicates=1, instances=12, **facts):
    """On every other instance all but the best are worse by 1."""
    rows = [
        (f"i{number}", algorithm, budget, replicate, makespan + (number % 2 and makespan > 100))
        for algorithm, makespan in makespans.items()
        for number in range(instances)
        for budget in t
        for replicate in range(1, replicates + 1)
    ]
    runs = pd.DataFrame(rows, columns=["instance", "algorithm", "t", "replicate", "makespan"])
    return analysis.Study(runs, name, **facts)


def test_both_sides_have_the_same_best_values_and_only_shared_cells_count():
    theirs = study("published", {"a": 104, "b": 108, "c": 112}, t=(20, 40), replicates=2)
    theirs.runs.loc[(theirs.runs["t"] == 40) | (theirs.runs["replicate"] == 2), "makespan"] += 50
    found = replacement(study("tuned", {"a": 100, "b": 101, "c": 102, "new": 103}), theirs)
    table = changes(found)
    assert table["algorithm"].tolist() == ["a", "b", "c"]
    assert table["before"].tolist() == pytest.approx([4.5, 8.5, 12.5])
    assert table["after"].tolist() == pytest.approx([0, 1.5, 2.5])
    # a's changes are -4 and -5, six times each: t(11) = 2.201, and the standard error is 0.1508.
    assert table.loc[0, ["low", "high"]].tolist() == pytest.approx([-4.832, -4.168], abs=1e-3)
    before, after, gone = spreads(found)
    assert (before, after, gone.mean) == pytest.approx((4, 1.2583, 1 - 1.2583 / 4), abs=1e-4)
    assert 1 - 1.5275 / 4 < gone.low < gone.mean < gone.high < 1 - 1 / 4  # the odd instances, and the even


def test_one_algorithm_takes_the_place_of_its_namesake_and_the_claims_are_judged_again(tmp_path):
    theirs = study("published", {"ig_rs": 106, "ig_all": 100, "vbih": 104, "gvns": 102})
    ours = study("other reading", {"gvns": 100})
    ours.runs["makespan"] -= 1 + ours.runs.index % 2
    section = against_section(replacement(ours, theirs))
    assert (
        "IG_ALL has the lowest ARPD. With this study's runs in the place of its own, GVNS"
        in section.findings[0]
    )
    assert section.findings[-1] == "Of the paper's claims, claim 4 goes from “does not hold” to “holds”."
    report = analysis.write_report(ours, tmp_path, against=theirs)
    assert set(section.findings) <= set(report.findings)
    assert pd.read_csv(tmp_path / "against.csv")["change"].ne(0).tolist() == [False, False, False, True]


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"speed": 0.1}, "The speed is not set in 'ours' and 0.1"),
        ({"shop": "regular"}, "The problem is"),
        ({"fingerprints": {"i0": "other"}}, "The fingerprint of i0"),
        ({"swept": ["d"]}, "is a tuning"),
        ({"runs": study("", {"z": 100}).runs}, "no algorithm in common"),
        ({"runs": study("", {"a": 100}, t=[5]).runs}, "no instance, t and replicate in common"),
    ],
)
def test_studies_that_do_not_compare_are_refused(facts, cause):
    ours = study("ours", {"a": 100}, fingerprints={"i0": "one"})
    with pytest.raises(InputError, match=cause):
        replacement(ours, replace(ours, name="theirs", **facts))
