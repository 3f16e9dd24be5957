"""The published tables follow from the published runs."""

import re
import runpy
from pathlib import Path

import pandas as pd
import pytest

import analysis
import nifsp
from analysis.report.exhibits import Table
from analysis.report.renderers.markdown import markdown_table
from analysis.report.sections import sections_of
from analysis.report.sections.overview import overview
from analysis.scoring.against import replacement
from analysis.scoring.problems import score_problems
from experiments.planning.design import design_study

PUBLISHED = Path(__file__).parent.parent / "results" / "published"
[PAIRS] = re.findall(r"^AGAINST := (.*)", (PUBLISHED.parents[1] / "Makefile").read_text(), re.M)
AGAINST = dict(pair.split(":") for pair in PAIRS.split())
MAIN = ("tune-equivalent", "compare-equivalent", "rematch_race", "rematch")
WITH_TABLES = sorted({file.parent.parent for file in PUBLISHED.glob("*/report/*.md")})


def sections_in(folder):
    study, other = analysis.read_study(folder), AGAINST.get(folder.name)
    if (folder / "problems").is_dir():
        return overview(study, score_problems(study))[1]
    against = other and replacement(study, analysis.read_study(PUBLISHED / other))
    return sections_of(analysis.score(study), against)


def test_there_are_published_tables_to_check():
    assert PUBLISHED / "compare-equivalent" in WITH_TABLES


@pytest.mark.parametrize(
    "folder",
    [pytest.param(one, marks=[] if one.name in MAIN else pytest.mark.thorough) for one in WITH_TABLES],
    ids=lambda folder: folder.name,
)
def test_the_tables_agree_with_the_runs(folder):
    """If the best known values have changed, `make published` brings the tables up to date."""
    items = [item for section in sections_in(folder) for item in section.items]
    tables = {item.name: item for item in items if isinstance(item, Table)}
    for file in folder.glob("report/*.md"):
        assert file.read_text(encoding="utf-8") == markdown_table(tables[file.stem])


def test_the_page_of_exhibits_has_the_published_ones():
    docs = PUBLISHED.parent.parent / "docs"
    page = (docs / "exhibits.md").read_text(encoding="utf-8")
    assert page == runpy.run_path(docs / "exhibits.py")["page"]()
    assert re.findall(r"\*\*(Table \d|Figure \d|ANOVA)", page) == [
        *("Table 1", "Table 2", "Table 3", "Figure 4", "ANOVA"),
        *("Table 4", "Figure 5", "Figure 6", "ANOVA"),
    ]
    assert re.search(r"Figure 4\..*VIIA.*t = 10", page)
    assert not re.search("Scale|equivalent;|CPM|ruiz_like", page)


@pytest.mark.parametrize(("study", "count"), [("tune", 25_000), ("compare", 26_250)])
def test_the_papers_two_studies_are_whole(study, count):
    runs = pd.read_csv(PUBLISHED / f"{study}-equivalent" / "runs.csv.gz")
    plan = design_study(study, ["scale=equivalent", "instances=ruiz_like"]).plan
    assert len(runs) == count
    assert set(runs["seed"]) == {run.seed for run in plan.runs}
    assert runs["makespan"].notna().all()


@pytest.mark.parametrize(
    ("folder", "study", "count"),
    [
        ("rematch", "rematch", 10_500),
        ("rematch-taillard", "rematch instances=taillard", 5_040),
        ("gvns_no_shake", "gvns_no_shake instances=ruiz_like", 2_250),
    ],
)
def test_the_rematch_has_the_runs_of_its_design_with_the_winners_of_the_published_race(folder, study, count):
    name, *overrides = study.split()
    tuned = [f"tuned={PUBLISHED / 'rematch_race'}"] * (name == "rematch")
    plan = design_study(name, ["scale=equivalent", *overrides, *tuned]).plan
    runs = pd.read_csv(PUBLISHED / folder / "runs.csv.gz")
    assert len(runs) == count
    assert set(runs["seed"][runs["makespan"].notna()]) == {run.seed for run in plan.runs}


@pytest.mark.thorough
def test_a_seed_and_an_effort_still_give_the_published_makespan():
    runs = pd.read_csv(PUBLISHED / "compare-equivalent" / "runs.csv.gz")
    chosen = runs.query("instance == 'ruiz_like_50_50_1' and t == 20 and replicate == 1")
    assert chosen["makespan"].nunique() > 3  # so a run that has changed would hardly end alike
    for run in chosen.itertuples():
        again = nifsp.solve(run.instance, run.algorithm, effort=run.budget_effort, seed=run.seed)
        assert (again.makespan, again.work) == (run.makespan, run.work)
