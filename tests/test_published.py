"""The published tables follow from the published runs."""

import io
from pathlib import Path

import pandas as pd
import pytest

import analysis
from analysis.report.exhibits import Table
from analysis.report.sections import sections_of
from experiments.planning.design import design_study

PUBLISHED = Path(__file__).parent.parent / "results" / "published"
FOLDERS = sorted(file.parent for file in PUBLISHED.glob("*/runs.csv.gz"))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_tables_agree_with_the_runs(folder):
    """If the best known values have changed, `make published` brings the tables up to date."""
    sections = sections_of(analysis.score(analysis.read_study(folder)))
    tables = [item for section in sections for item in section.items if isinstance(item, Table)]
    assert {table.name for table in tables} == {file.stem for file in folder.glob("report/*.md")}
    for table in tables:
        made = pd.read_csv(io.StringIO(table.data.to_csv(index=False)))
        stored = pd.read_csv(folder / "report" / f"{table.name}.csv")
        pd.testing.assert_frame_equal(made, stored, check_dtype=False, rtol=1e-4, atol=1e-6, obj=table.name)


@pytest.mark.parametrize(("study", "count"), [("tune", 25_000), ("compare", 26_250)])
def test_the_papers_two_studies_are_whole(study, count):
    runs = pd.read_csv(PUBLISHED / study / "runs.csv.gz")
    plan = design_study(study, ["scale=fast", "instances=ruiz_like"]).plan
    assert len(runs) == count
    assert set(runs["seed"]) == {run.seed for run in plan.runs}
    assert runs["makespan"].notna().all()
