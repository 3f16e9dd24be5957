"""Values that a sequence or a bound refutes. In the regular shop the optimum of ta001 is 1278."""

from dataclasses import replace

import pandas as pd
import pytest

import nifsp
from analysis import Study, score, tables
from analysis.report.records import bests_record
from nifsp import InputError
from tests.analysis.helpers import report_text, study_of

IN_ORDER = " ".join(map(str, range(1, 21)))  # 1448 in the regular shop
FROM_ZERO = str(list(range(20)))
REGULAR = nifsp.load("ta001", shop="regular")


def runs_of(*results, **facts):
    """Each result is a makespan of ta001 and its sequence."""
    runs = pd.DataFrame(results, columns=["makespan", "sequence"])
    return Study(runs.assign(instance="ta001", algorithm=list("abc")[: len(runs)], t=1, replicate=1), **facts)


@pytest.mark.parametrize("sequence", [IN_ORDER, FROM_ZERO])
def test_a_sequence_overrules_the_value_beside_it(sequence):
    scores = score(runs_of((1250, sequence), (1278, ""), shop="regular"), "built-in")
    assert scores.runs["makespan"].tolist() == [1448, 1278]
    assert scores.runs["rpd"].tolist() == pytest.approx([100 * 170 / 1278, 0])
    assert tables.new_bests(scores).empty
    assert "1250 on ta001 beside a sequence worth 1448" in scores.notes[0]


@pytest.mark.parametrize("shop", [None, "regular"])
def test_one_sequence_that_fits_shows_that_the_instance_is_ours(shop):
    scores = score(runs_of((1250, IN_ORDER), (1448, FROM_ZERO), shop=shop))
    assert scores.runs["value"].tolist() == [1448, 1448]
    assert scores.bests["sequence"].tolist() == [IN_ORDER]


def test_a_name_alone_leaves_two_readings_and_the_advice_gives_each():
    study = runs_of((1250, IN_ORDER), shop="regular")
    with pytest.raises(InputError, match=r"worth 1448.*--best-known built-in.*--no-built-in"):
        score(study)
    assert score(study, "built-in").runs["value"].tolist() == [1448]
    assert score(study, built_in=False).runs["value"].tolist() == [1250]
    assert "They count as given" in score(replace(study, shop=None)).notes[0]


def test_sequences_expose_the_shop():
    with pytest.raises(InputError, match="give --shop regular"):
        score(runs_of((1448, IN_ORDER)), "built-in")
    assert not score(runs_of((1448, IN_ORDER))).notes


@pytest.mark.parametrize(
    ("name", "facts"),
    [("ta001", {}), ("mine", {"instances": {"mine": REGULAR}})],
    ids=["built in", "the study's own"],
)
def test_the_sequences_of_a_reference_table_are_checked(tmp_path, name, facts):
    (known := tmp_path / "known.csv").write_text(f"instance,makespan,sequence\n{name},1250,{IN_ORDER}\n")
    study = study_of({"a": {name: [1300]}}, shop="regular", fingerprints={name: REGULAR.fingerprint}, **facts)
    scores = score(study, known)
    assert scores.runs["rpd"].tolist() == [0]
    assert "1 value of known.csv cannot be right" in scores.notes[0]


def test_other_times_under_a_known_name_are_not_checked_against_ours():
    study = runs_of((1250, IN_ORDER), shop="regular", fingerprints={"ta001": "other times"})
    assert score(study).runs["value"].tolist() == [1250]


def test_an_unchecked_value_below_the_reference_is_marked_and_is_not_passed_on():
    study = runs_of((1270, "1 2 3"), shop="regular")
    text = report_text(study, "built-in")
    assert "no sequence that could be checked: 1270 for 1278 on ta001" in text
    assert "1278 | 1270 ?" in text
    assert bests_record(score(study, "built-in"))["value"].tolist() == [1278]


@pytest.mark.parametrize(("shop", "value"), [(None, 1278), ("regular", 900)])
def test_values_below_a_proven_bound_are_of_another_problem(shop, value):
    with pytest.raises(InputError, match=f"{value} on ta001, where the bound is .*--shop"):
        score(runs_of((value, ""), shop=shop), "built-in")


def test_the_bounds_in_a_file_of_nifsp_refute_values_too():
    with pytest.raises(InputError, match="the bound is 1380"):
        score(runs_of((1278, "")), nifsp.sets.BEST_KNOWN)


def test_a_loose_bound_is_called_so_and_best_known_values_are_counted():
    facts = {"fingerprints": {"x": REGULAR.fingerprint}, "lower_bounds": {"x": 1200}}
    study = study_of({"a": {"x": [1278]}, "b": {"x": [1290]}}, shop="regular", **facts)
    assert tables.gaps(score(study))["best_known_reached"].tolist() == [1, 0]
    text = report_text(study)
    assert "may be loose: no known value meets it on 1 of 1 instance" in text
    assert "a gap of 6.50% themselves" in text
    assert "Proven optima" not in text
