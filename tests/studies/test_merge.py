import shutil

import pytest

from experiments import load_study
from experiments.cli import main
from tests.studies.helpers import calls, logging_shell, runs_csv, sql, stored_runs, write_study


@pytest.fixture(scope="module")
def _sharded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shards")
    write_study(folder, {"one": logging_shell(), "two": logging_shell()}, replicates=3)
    for shard in (1, 2):
        assert (
            main(["run", str(folder / "study.yaml"), f"shard={shard}/2", f"out={folder / str(shard)}"]) == 0
        )
    return folder


@pytest.fixture(autouse=True)
def _shards(_sharded, tmp_path):
    """The folders 1 and 2, with six runs each."""
    shutil.copytree(_sharded, tmp_path, dirs_exist_ok=True)


def test_merged_shards_are_the_finished_study(nifsp, tmp_path):
    assert "6 more belong to other shards" in nifsp("status", "1").out
    assert load_study("1").planned_runs == 12
    assert "holds 6 of 12" in nifsp("merge", "1", "--out", "out").out
    assert "holds 12 of 12" in nifsp("merge", "out", "2", "--out", "out").out
    assert sorted(map(str, runs_csv("out"))) == sorted(map(str, runs_csv("1") + runs_csv("2")))
    nifsp("verify", "out")
    nifsp("run", "study.yaml")
    assert len(calls(tmp_path)) == 12


def test_duplicates_conflicts_and_other_cpus_are_told(nifsp):
    shutil.copytree("1", "again")
    [(changed,)] = sql("again", "UPDATE runs SET value = value - 1 WHERE rowid = 1 RETURNING id")
    sql("2", "UPDATE environments SET description = json_set(description, '$.cpu', 'Z80')")
    said = nifsp("merge", "1", "again", "2", "--out", "out").out
    for fact in ("5 duplicates", "1 conflict", changed, "different CPUs", "6 runs on Z80"):
        assert fact in said
    assert stored_runs("out")[changed] == stored_runs("1")[changed], "the first stays, not the better"
    assert any("2 CPU models" in note for note in load_study("out").notes)


def test_a_result_takes_the_place_of_a_failure(nifsp):
    shutil.copytree("1", "broken")
    sql("broken", "UPDATE runs SET status = 'failed', makespan = NULL, value = NULL, sequence = NULL")
    for order in (["1", "broken"], ["broken", "1"]):
        nifsp("merge", *order, "--out", "-".join(order))
        assert runs_csv("-".join(order)) == runs_csv("1")


@pytest.mark.parametrize(
    ("change", "named"),
    [("seed=5", "seed is 0 there and 5 here"), ("algorithm.one.answer_in=both", "algorithm.one.answer_in")],
)
def test_unlike_studies_are_not_merged(nifsp, tmp_path, change, named):
    nifsp("run", "study.yaml", "replicates=1", "out=other", change)
    assert named in nifsp("merge", "1", "other", "--out", "out", status=2).err
    assert not (tmp_path / "out").exists()
