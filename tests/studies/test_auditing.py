"""What a referee can check in a published folder."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import analysis
import experiments
from tests.studies.helpers import shell, write_study

PUBLISHED = Path(__file__).parents[2] / "results" / "published"
SMALL = ["instances=taillard", "subset.names=[ta021,ta022]", "effort=20000", "replicates=2", "workers=1"]


@pytest.fixture
def published(nifsp):
    sweep = "algorithm.viia.sweep={d_max:[2,3],temperature:[1,2.5]}"
    nifsp("run", "compare", *SMALL, "algorithms=[viia,ig_rs]", sweep, "report=false", "out=out")
    save("out", "small")
    return Path("small")


def save(folder, out):
    """As `nifsp publish` does, but without the report."""
    analysis.save_study(experiments.load_study(folder), out)


def tamper(folder, column, change, files=("runs",)):
    for name in files:
        table = pd.read_csv(folder / f"{name}.csv.gz", dtype=str, keep_default_na=False)
        for one in {column, "at_100"} & set(table) if name != "runs" else {column}:
            table.loc[0, one] = str(change(int(float(table.loc[0, one]))))
        table.to_csv(folder / f"{name}.csv.gz", index=False)


def test_a_true_folder_passes_and_verify_says_what_it_cannot_check(published, nifsp):
    said = nifsp("verify", published).out
    assert "budgets of 20 runs" in said
    assert "Found 2 of 2 instances" in said
    assert "no value was recomputed" in said
    assert "20 of 20 gave the same value" in nifsp("replay", published, "--all", "--workers", 1).out


@pytest.mark.parametrize(
    ("column", "change", "fault"),
    [
        ("seed", lambda seed: seed + 1, "its seed is"),
        ("effort", lambda effort: 2 * effort, "on a budget of 20000"),
        ("budget_effort", lambda effort: 2 * effort, "the study's settings give 20000"),
        ("value", lambda value: value // 2, "no sequence has less than"),
        ("value", lambda value: value + 1, "its checkpoints end at"),
        ("replicate", lambda replicate: replicate + 7, "its id is"),
    ],
)
def test_verify_finds_a_changed_cell(column, change, fault, published, nifsp):
    tamper(published, column, change)
    assert fault in nifsp("verify", published, status=1).out


def test_only_replay_finds_a_value_or_a_count_of_work_that_was_changed_with_care(published, nifsp):
    shutil.copytree(published, longer := Path("longer"))
    tamper(published, "value", lambda value: value + 1, ["runs", "checkpoints"])
    tamper(longer, "work", lambda work: work + 1)
    for folder, difference in (published, "makespan"), (longer, "an effort of"):
        nifsp("verify", folder)
        assert difference in nifsp("replay", folder, 1, "--workers", 1, status=1).out


def test_instances_from_files_are_asked_for_and_must_be_the_same(nifsp, tmp_path):
    write_study(tmp_path, {"neh": {}, "script": shell("echo order: 2 3 1 4")})
    nifsp("run", "study.yaml")
    save("out", "small")
    Path("shops").rename("moved")
    assert "--instances FOLDER gives" in nifsp("verify", "small").out
    assert "its instance is not here" in nifsp("replay", "small", status=2).out
    said = nifsp("replay", "small", "--instances", "moved", "--workers", 1).out
    assert "an executable has no count of work" in said
    assert "gave the same value" in said
    facts = json.loads(Path("small/study.json").read_text())
    facts["config"] = facts["config"].replace("shop: null", "shop: regular")
    Path("small/study.json").write_text(json.dumps(facts))
    assert "is not the one that it ran on" in nifsp("replay", "small", "--instances", "moved", status=2).out


def test_files_are_found_and_read_as_the_study_read_them(nifsp, tmp_path):
    write_study(tmp_path, {"script": shell("echo order: 2 1")}, instances="sheet.csv", machines=["b", "a"])
    Path("sheet.csv").write_text("Job,a,b,c\nA,1,2,3\nB,4,5,7\n")
    nifsp("run", "study.yaml")
    save("out", "small")
    assert "Found 1 of 1 instance" in nifsp("verify", "small").out


def test_a_race_is_checked_too(nifsp):
    space = "algorithm.viia.space.temperature={low:1,high:9}"
    nifsp("run", "race", *SMALL, space, "race.runs=30", "report=false", "out=out")
    save("out", "small")
    nifsp("verify", "small")
    assert "6 of 6 gave the same" in nifsp("replay", "small", "--sample", 6, "--workers", 1).out


@pytest.mark.parametrize("config", ["", "[1", "seed: 0", "algorithm: {viia: 3}"])
def test_a_folder_without_its_config_is_refused(config, published, nifsp):
    facts = json.loads((published / "study.json").read_text())
    (published / "study.json").write_text(json.dumps(facts | {"config": config}))
    assert "config" in nifsp("verify", published, status=2).err


def test_a_study_of_this_repository_passes(nifsp):
    assert "Found 120 of 120" in nifsp("verify", PUBLISHED / "taillard").out
    assert "7 of 7 gave the same" in nifsp("replay", PUBLISHED / "slow", "--sample", 7, "--workers", 1).out
