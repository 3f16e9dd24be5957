"""A results folder names no place on this machine, and goes on where it is moved."""

import shutil
from pathlib import Path

import pytest

from experiments.store.database import reading_study
from tests.studies.helpers import runs_csv, sql, stored_runs, write_study

FUNCTION = """from nifsp import operators
import beside
def search(instance, rng, budget): return operators.neh(budget).sequence
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    (project := tmp_path / "project").mkdir()
    monkeypatch.chdir(project)
    return project


def test_a_moved_project_replays_from_anywhere_and_resumes(nifsp, project, tmp_path, monkeypatch):
    Path("mine.py").write_text(FUNCTION)
    Path("beside.py").touch()
    write_study(project, {"mine": {"function": "mine.py:search"}})
    nifsp("run", project / "study.yaml")
    for file in Path("out").iterdir():
        assert str(tmp_path).encode() not in file.read_bytes(), file.name
    monkeypatch.chdir(tmp_path)
    project.rename("moved")
    assert "2 of 2 gave the same" in nifsp("replay", "moved/out", "--trust", "--workers", 1).out
    before = stored_runs("moved/out")
    nifsp("run", "moved/study.yaml", "instances=default", "out=moved/out")
    assert stored_runs("moved/out") == before


@pytest.mark.parametrize("case", ["the folder alone", "an earlier version's project"])
def test_what_has_parted_from_the_folder_is_found_from_the_current_one(
    nifsp, project, tmp_path, monkeypatch, case
):
    Path("mine.sh").write_text("echo order: 2 3 1 4")
    write_study(project, {"mine": {"command": ["sh", "mine.sh", "{instance}"], "sequence": "order: (.*)"}})
    nifsp("run", "study.yaml")
    if case == "the folder alone":
        out = shutil.move("out", tmp_path / "archive")
    else:
        sql(
            "out",
            "UPDATE study SET protocol = json_set(protocol, '$.instance_source', ?)",
            str(project / "shops"),
        )
        sql("out", "UPDATE algorithms SET folder = ?", str(project))
        monkeypatch.chdir(project.rename(tmp_path / "moved"))
        out = "out"
    with reading_study(Path(out)) as (_, header):
        assert header.contestants["mine"].folder == str(Path.cwd())
    nifsp("run", "study.yaml", "instances=default", "replicates=2", f"out={out}")
    assert [row["status"] for row in runs_csv(out)] == ["ok"] * 4
