"""Which runs `nifsp publish` takes, and what goes with them."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from experiments import load_study
from tests.analysis.helpers import report_text
from tests.studies.helpers import shell, sql, write_study


@pytest.fixture(autouse=True)
def _study(tmp_path, monkeypatch):
    monkeypatch.setattr("analysis.write_report", lambda _, out: SimpleNamespace(index=out))
    swept = shell("echo order: 1 2 3 4 # {x}", sweep={"x": [1, 2]})
    write_study(
        tmp_path,
        {"one": shell("echo order: 2 3 1 4"), "two": shell("echo order: 1 2 3 4"), "swept": swept},
        algorithms=["one", "two"],
    )


def published():
    study = load_study("supplement")
    return sorted(
        study.runs[["algorithm", "instance", "replicate"]].astype(str).sum(axis=1)
    ), study.planned_runs


def test_what_an_earlier_command_left_in_the_folder_is_not_published(nifsp):
    nifsp("run", "study.yaml", "algorithms=[one,swept]", "replicates=2")
    nifsp("run", "study.yaml", "subset.names=[a]")
    assert "3 runs of one, 8 runs of swept" in nifsp("publish", "out", "--out", "supplement").err
    assert published() == (["onea1", "twoa1"], 2)
    study = load_study("supplement")
    assert (list(study.fingerprints), list(study.swept)) == (["a"], [])
    assert len(load_study("out").runs) == 13


def test_a_run_stays_if_any_of_the_folders_asked_for_it(nifsp):
    nifsp("run", "study.yaml")
    nifsp("run", "study.yaml", "algorithms=[one]")
    nifsp("run", "study.yaml", "replicates=2", "skip=out", "out=rest")
    assert "Left out" not in nifsp("publish", "out", "rest", "--out", "supplement").err
    assert (len(published()[0]), published()[1]) == (8, 8)


def test_shards_and_reused_runs_stay_and_so_does_what_was_published(nifsp):
    nifsp("run", "study.yaml", "algorithms=[one]")
    nifsp("run", "study.yaml", "algorithms=[one]", "reuse=out", "out=copy")
    nifsp("publish", "copy", "--out", "supplement")
    for shard, count in ((1, 3), (2, 4)):
        nifsp("run", "study.yaml", "algorithms=[two]", f"shard={shard}/2", f"out=part{shard}")
        nifsp("publish", "supplement", f"part{shard}", "--out", "supplement")
        assert (len(published()[0]), published()[1]) == (count, 4)


def test_a_part_from_before_a_parameter_was_added_joins_a_new_one(nifsp):
    study = "run", "compare", "algorithm=gvns", "instances=ta001", "work=50", "workers=1", "report=false"
    nifsp(*study, "replicates=1", "out=first")
    nifsp("publish", "first", "--out", "supplement")
    facts = json.loads((file := Path("supplement/study.json")).read_text())
    config = yaml.safe_load(facts["config"])
    del config["algorithm"]["gvns"]["parameters"]["shake"]
    file.write_text(json.dumps(facts | {"config": yaml.safe_dump(config)}))

    nifsp(*study, "replicates=1", "algorithm.gvns.parameters.shake=false", "out=other")
    assert "not parts of one study" in nifsp("publish", "supplement", "other", "--out", "x", status=2).err
    nifsp(*study, "replicates=2", "skip=supplement", "out=rest")
    nifsp("publish", "supplement", "rest", "--out", "supplement")
    assert published() == (["gvnsta0011", "gvnsta0012"], 2)


def test_the_level_of_the_tests_goes_with_the_study(nifsp):
    nifsp("run", "study.yaml", "alpha=0.01")
    nifsp("publish", "out", "--out", "supplement")
    assert load_study("out").alpha == load_study("supplement").alpha == 0.01
    assert "alpha is the level" in nifsp("run", "study.yaml", "alpha=0.95", status=2).err
    assert "alpha is the level" in nifsp("report", "out", "--alpha", "5", status=2).err


def test_the_report_has_each_parameter_and_says_which_were_tuned(nifsp, tmp_path):
    """The levels tie, so the tuning chooses the lower."""
    script = "echo order: 2 3 1 4 # {x} {y}"
    write_study(
        tmp_path, {"mine": shell(script, sweep={"x": [2, 3]}, parameters={"y": 7})}, subset={"names": ["a"]}
    )
    nifsp("run", "study.yaml", "out=tuning")
    write_study(tmp_path, {name: shell(script, parameters={"x": 1, "y": 7}) for name in ("mine", "rival")})
    nifsp("run", "study.yaml", "tuned=tuning")
    nifsp("publish", "out", "--out", "supplement")
    text = report_text(load_study("supplement"))
    assert all(
        f"\n{line}\n" in text for line in ("mine has tuned parameters: x=2.", "x=2 (tuned), y=7", "x=1, y=7")
    )
    assert "rival has tuned" not in text

    sql(
        "out", "UPDATE algorithms SET definition = json_remove(definition, '$.tuned')"
    )  # as earlier versions wrote it
    assert "does not record which" in report_text(load_study("out"))
    nifsp("run", "study.yaml", "tuned=tuning")
    assert "mine has tuned parameters: x=2." in load_study("out").notes
