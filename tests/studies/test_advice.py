"""The plan's advice on how to shorten a study."""

from pathlib import Path

import pytest

from tests.studies.helpers import shell, write_study

ABLATION = Path(__file__).parents[2] / "examples/ablation.yaml"
SOME = "subset.sizes=[50x20,100x20]"


def advice(nifsp, *words):
    lines = nifsp("run", *words, "dry_run=true").out.partition("\nShorter")[2].splitlines()
    return [line.split()[0] for line in lines]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ([ABLATION, SOME], "speed=0.1 replicates=1 subset.first=1"),
        ([ABLATION, "subset.first=1", "speed=0.1", "replicates=1"], "speed=0.01 subset.spread=3"),
        (["rematch_race", SOME, "seconds=0.3", "race.runs=300"], "race.runs=150"),
        (["compare", "instances=ta001", "scale=fast"], "scale=quick stop_at_optimum=true replicates=1"),
    ],
)
def test_only_what_would_shorten_this_study_is_advised(nifsp, words, expected):
    assert advice(nifsp, *words) == expected.split()


def test_an_executable_is_not_advised_a_budget_of_effort(nifsp):
    write_study(Path(), {"outside": shell("")}, seconds=None, subset={"first": 1})
    assert advice(nifsp, "study.yaml") == ["scale=fast", "scale=quick"]
    assert "Shorter" not in nifsp("run", "study.yaml", "seconds=1", "dry_run=true").out
