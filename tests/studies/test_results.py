"""A results folder of the built-in algorithms and the example function: stored, verified and replayed."""

import csv
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import analysis
from experiments import load_study
from experiments.cli import main
from experiments.planning.design import design_study
from nifsp import load
from tests.reference import simulated_makespan
from tests.studies.helpers import NIFSP, runs_csv, shell, sql, write_study

EXAMPLES = Path(__file__).parents[2] / "examples"
PAPER = ["ig_rs", "ig_all", "vbih", "gvns", "vbih_ifrb5", "ig_iis", "viia"]
SMALL = ["instances=taillard", "subset.names=[ta021,ta051]", "workers=1"]
FIXED_COLUMNS = (
    "instance jobs machines algorithm t replicate seed makespan budget_seconds cpu_seconds work status"
)


@pytest.fixture(scope="module")
def _original(tmp_path_factory):
    out = tmp_path_factory.mktemp("results") / "out"
    settings = [*SMALL, f"algorithms=[{','.join(PAPER)},mine]", "t=[20,40]", "replicates=1", f"out={out}"]
    assert main(["run", str(EXAMPLES / "my_study.yaml"), *settings]) == 0
    return out


@pytest.fixture
def out(_original, tmp_path):
    """A copy elsewhere, since a folder must stand alone."""
    return shutil.copytree(_original, tmp_path / "out")


def test_runs_csv_agrees_with_the_stored_sequences(out):
    rows = runs_csv(out)
    assert list(rows[0])[:12] == FIXED_COLUMNS.split()
    assert len(rows) == 8 * 2 * 2
    sequences = dict(sql(out, "SELECT id, sequence FROM runs"))
    for row in rows:
        instance, sequence = load(row["instance"]), np.frombuffer(sequences[row["run"]], "<u2").tolist()
        assert int(row["makespan"]) == simulated_makespan(instance.times, sequence)
        budget = instance.jobs * instance.machines * float(row["t"]) / 2 / 1000 / 1000
        assert float(row["budget_seconds"]) == pytest.approx(budget)
        assert float(row["cpu_seconds"]) >= 0.99 * budget
        assert int(row["work_per_second"]) == pytest.approx(
            int(row["work"]) / float(row["cpu_seconds"]), 0.01
        )
        assert row["cpu_model"]


def test_the_run_leaves_the_report_with_the_users_algorithm_in_it(out):
    for name in ("index.html", "table4.csv", "table4.md", "figure5.svg", "figure6.png", "anova.csv"):
        assert (out / "report" / name).stat().st_size
    assert "mine" in (out / "report" / "table4.tex").read_text()


def test_a_published_folder_scores_like_the_store(out, tmp_path):
    study = load_study(out)
    analysis.save_study(study, tmp_path / "published")
    published = load_study(tmp_path / "published")
    assert analysis.score(published).runs["rpd"].tolist() == analysis.score(study).runs["rpd"].tolist()
    assert (published.scale, published.budget_factor, len(published.anytime)) == ("quick", 0.001, 32)
    assert not load_study(out / "runs.csv").swept, "no extra column may pass for a parameter"
    for name, sequence in study.sequences.items():
        best = study.runs.query("instance == @name")["makespan"].min()
        assert study.lower_bounds[name] <= best == simulated_makespan(load(name).times, sequence)


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        ("runs SET makespan = makespan - 1", "but its sequence gives"),
        ("runs SET value = value - 1", "its value is stored as"),
        ("instances SET problem = json_object('shop', 'blocking')", "its problem are not"),
        ("runs SET sequence = zeroblob(length(sequence))", "each job once"),
        ("runs SET sequence = NULL", "each job once"),
        ("runs SET trace = zeroblob(24)", "trace does not end"),
        ("runs SET cpu_seconds = 1", "on a budget of"),
        ("runs SET budget_seconds = 1", "its budget_seconds is 1.0"),
        ("runs SET seed = 1", "its seed is 1"),
        ("runs SET levels = 'nonsense'", "cannot be read"),
        ("runs SET cpu_seconds = 'long'", "cannot be read"),
        ("instances SET times = zeroblob(length(times))", "its times or"),
    ],
)
def test_verify_finds_damage(nifsp, out, damage, fault):
    (out / "runs.csv").unlink()
    assert fault not in nifsp("verify", out).out
    sql(out, f"UPDATE {damage} WHERE rowid = 1")
    assert fault in nifsp("verify", out, status=1).out


def test_verify_finds_an_edited_table(nifsp, out):
    rows = runs_csv(out)
    rows[3]["makespan"] = "1"
    with (out / "runs.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows([*rows, rows[0]])
    said = nifsp("verify", out, status=1).out
    assert "line 5: makespan is 1" in said
    assert "line 34: the store has no such run, or the file has it twice" in said


def test_replay_repeats_every_timed_run_and_notices_a_difference(nifsp, out):
    [(changed,)] = sql(out, "UPDATE runs SET seed = 1 WHERE id = ? RETURNING id", runs_csv(out)[16]["run"])
    said = nifsp("replay", out, "--all", "--trust", "--workers", 1, status=1).out
    assert "31 of 32 gave the same sequence" in said
    assert changed in said


def test_reading_a_folder_runs_none_of_its_code(nifsp, out, tmp_path):
    trap = f"open({str(tmp_path / 'sprung')!r}, 'w')"
    sql(
        out,
        "UPDATE algorithms SET definition = json_set(definition, '$.source', ?) WHERE name = 'mine'",
        trap,
    )
    sql(out, "UPDATE study SET config = 'name: ${oc.env:HOME}'")
    nifsp("status", out)
    nifsp("verify", out)
    assert load_study(out).config == "name: ${oc.env:HOME}"
    mine = next(row["run"] for row in runs_csv(out) if row["algorithm"] == "mine")
    assert "--trust" in nifsp("replay", out, mine[:10], status=2).out
    assert "from 1 to 32" in nifsp("replay", out, 33, status=2).err
    assert not (tmp_path / "sprung").exists()


def test_work_budgets_give_the_same_runs_on_any_number_of_workers_and_either_kernel(nifsp):
    def results(out, *settings):
        nifsp(
            "run", "compare", *SMALL, "algorithms=viia", "work=9000", "report=false", f"out={out}", *settings
        )
        nifsp("verify", out)
        return sql(out, "SELECT id, seed, work, sequence FROM runs ORDER BY id")

    alone = results("alone")
    assert results("spread", "workers=2", "algorithm.viia.kernel=scalar") == alone
    assert len({sequence for *_, sequence in alone}) > 5, "replicates must differ"


def test_the_starts_run_to_their_end(nifsp):
    nifsp("run", "starts", *SMALL, "replicates=1", "report=false", "out=out")
    rows = runs_csv("out")
    assert {(row["status"], row["budget_seconds"]) for row in rows} == {("ok", "")}
    work = {row["algorithm"]: int(row["work"]) for row in rows if row["instance"] == "ta051"}
    assert 49 <= work["neh"] <= 50 < work["ifrb5"] < work["frb5"]
    nifsp("verify", "out")


@pytest.mark.thorough
@pytest.mark.usefixtures("fresh_workers")
def test_many_workers_start_on_a_cold_cache_and_no_run_pays_for_compiling(nifsp, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cold"))
    said = nifsp("run", "starts", "instances=ta001", "algorithms=neh", "workers=3", "report=false", "out=out")
    assert said.err.count("Compiling") == 1
    assert [float(row["cpu_seconds"]) < 0.1 for row in runs_csv("out")] == [True] * 3


def test_any_algorithm_is_swept_and_a_comparison_takes_the_tuned_levels(nifsp, tmp_path):
    """Level 3 answers with the paper's 17, the others with 19."""
    script = "test {d_max} = 3 && echo order: 2 3 1 4 || echo order: 2 1 3 4"
    algorithm = shell(script, sweep={"d_max": [2, 3, 4]})
    write_study(tmp_path, {"mine": algorithm}, subset={"names": ["a"]}, replicates=2, report=True)
    nifsp("run", "study.yaml", "out=tuning")
    with (tmp_path / "tuning" / "report" / "table1.csv").open() as file:
        table = [(int(row[0]), float(row[1])) for row in list(csv.reader(file))[1:]]
    worse = pytest.approx(200 / 17, abs=0.01)
    assert table == [(2, worse), (3, 0), (4, worse)]

    algorithms = {"mine": shell(script), "viia": {"tuned_as": "mine", "parameters": {"d_max": 6}}}
    write_study(tmp_path, algorithms, tuned="tuning")
    for contestant in design_study("study.yaml", []).header.contestants.values():
        assert contestant.definition["parameters"]["d_max"] == 3
    sql("tuning", "DELETE FROM runs WHERE rowid = 1")
    assert "not finished" in nifsp("run", "study.yaml", status=2).err


def test_names_stay_text_and_decimal_times_keep_their_units(nifsp, tmp_path):
    name = "=cmd() [red]'; DROP TABLE runs; -- 算法"
    (tmp_path / "halves.csv").write_text("job,M1,M2,M3\nA,1.5,1.5,1\nB,2,0.5,1.5\nC,1,1.5,1.5\nD,1,1,1.5\n")
    write_study(tmp_path, {name: shell("echo order: 2 3 1 4")}, instances="halves.csv")
    assert name in nifsp("run", "study.yaml").out
    assert name in nifsp("status", "out").out
    [row] = runs_csv("out")
    assert row["algorithm"][0] != "="
    assert row["makespan"] == "8.5"
    for source in ("out", "out/runs.csv"):
        assert load_study(source).runs[["algorithm", "makespan"]].to_numpy().tolist() == [[name, 8.5]]
    nifsp("verify", "out")


def test_help_imports_neither_numba_nor_pandas():
    done = subprocess.run(
        [NIFSP[0], "-X", "importtime", *NIFSP[1:], "--help"], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "replay" in done.stdout
    assert "typer" in imported
    assert not imported & {"numba", "pandas", "hydra", "matplotlib"}


def test_publishing_never_writes_into_a_results_folder(out, nifsp):
    assert "a folder of its own" in nifsp("publish", out, "--out", out, status=2).err
    assert "not a results folder" in nifsp("publish", "nowhere", "--out", "supplement", status=2).err
