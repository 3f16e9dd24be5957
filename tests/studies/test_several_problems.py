"""One study, several problems: from its lists to its published folder."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from experiments import load_study
from experiments.planning.design import design_problems, design_study
from experiments.running import supervisor
from experiments.running.launcher import Launcher
from experiments.store.database import writing
from nifsp import InputError
from tests.reference import simulated_completions
from tests.studies.helpers import SHOPS, calls, logging_shell, runs_csv, shell, sql, write_study

SHOP_NAMES = ["regular", "blocking"]
NAMES = ["regular-makespan", "regular-flowtime", "blocking-makespan", "blocking-flowtime"]


def designs(*overrides, study="compare"):
    return {one.name: one for one in design_problems(study, ["instances=ta001", *overrides])[1]}


@pytest.fixture
def study(tmp_path):
    """Four problems on two instances. Every run answers 2 3 1 4."""
    write_study(tmp_path, {"outside": logging_shell()}, shop=SHOP_NAMES, objective=["makespan", "flowtime"])
    return "study.yaml"


@pytest.mark.parametrize(
    ("lists", "names"),
    [
        ("shop=[regular,blocking] objective=[makespan,flowtime]", NAMES),
        (
            "objective=[makespan,tardiness] due_factor=[1.5,2]",
            ["no-idle-makespan", "no-idle-tardiness-1.5", "no-idle-tardiness-2"],
        ),
        ("shop=[regular,mixed] no_idle=[2,4]", ["regular-makespan", "mixed-2_4-makespan"]),
        ("no_idle=[[2],[2,4]]", ["mixed-2-makespan", "mixed-2_4-makespan"]),
        ("no_idle=[first_half,alternating]", ["mixed-first_half-makespan", "mixed-alternating-makespan"]),
        ("setups=[null,50]", ["no-idle-makespan", "no-idle-makespan-setups50"]),
        ("without=[[],[releases]]", ["no-idle-makespan", "no-idle-makespan-without-releases"]),
        ("shop=[regular] no_idle=null without=[setups,releases]", [""]),
    ],
)
def test_lists_give_every_combination_that_means_something(lists, names):
    assert list(designs("algorithms=[neh]", *lists.split())) == names


def test_a_problem_among_several_has_the_runs_that_it_would_have_alone():
    several = designs("shop=[regular,blocking]", "objective=[makespan,tardiness]", "due_factor=2")
    alone = designs("shop=blocking", "objective=tardiness", "due_factor=2")[""]
    assert several["blocking-tardiness-2"].plan == alone.plan
    assert several["blocking-tardiness-2"].header.protocol == alone.header.protocol
    assert several["regular-makespan"].out == Path("results/compare-paper-problems/problems/regular-makespan")


LISTED = """
algorithms: [neh]
replicates: 1
instances: taillard
subset: {sizes: [20x5], first: 2}
due_factor: 2
problems:
  - {shop: [regular, blocking]}
  - {name: late, objective: tardiness, subset: {first: 1}}
  - {instances: sdst50, subset: {names: ["*_ta00[2468]", "*_ta05?"]}}
"""


def test_a_file_lists_whole_problems_and_the_command_line_comes_last(tmp_path):
    (tmp_path / "listed.yaml").write_text(LISTED)

    def instances(*overrides):
        _, found = design_problems("listed.yaml", overrides)
        return {one.name: [each.name for each in one.header.instances.values()] for one in found}

    with pytest.raises(InputError, match=r"Problem no-idle-makespan-2.*due_factor has no effect"):
        design_problems("listed.yaml", [("problems", [{"due_factor": 2}])])
    assert instances() == {
        "regular-makespan": ["ta001", "ta002"],
        "blocking-makespan": ["ta001", "ta002"],
        "late": ["ta001"],
        "regular-makespan-sdst50": ["SDST50_ta002", "SDST50_ta004"],
    }
    assert set(map(len, instances("subset.first=3").values())) == {3}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("shop=[regular,regular]", "shop lists regular twice"),
        ("shop=[]", "at least one value"),
        ("shop=[regular,open]", "Problem open-makespan: .*no-wait"),
        ("objective=[makespan,flowtime] due_factor=2", "due_factor has no effect"),
        ("objective=[makespan,tardiness]", "Problem no-idle-tardiness: .*due dates"),
        ("shop=[regular,blocking] no_idle=first_half", "cannot be regular too"),
        ("setups=[10,20]", "levels 10, 50, 100, 125"),
        ("setups=50 without=setups", "Set one of the two"),
        ("without=[setup]", "Did you mean 'setups'"),
        ("due_factor=[1,soon]", "due_factor must be a number"),
        ("problems=[regular]", "holds keys"),
        ("problems=[{shops:regular}]", "Did you mean 'shop'"),
        ("problems=[{name:a/b}]", "cannot be a folder"),
        ("problems=[{name:a,shop:regular},{name:A}]", "Two problems have this name"),
        ("problems=[{shop:regular}] shop=blocking", "set their own shop"),
        ("problems=[{},{subset:{frist:1}}]", "Problem 2 .*subset.first"),
        ("due_factor=range(1,300)", "past the limit of 200"),
        ("shop=[regular,blocking] replicates=10", "420 runs, past the limit of 400"),
        ("control=vii", "Did you mean 'viia'"),
    ],
)
def test_every_problem_is_checked_before_anything_is_written(nifsp, tmp_path, words, cause, monkeypatch):
    monkeypatch.setattr("experiments.planning.plan.MAX_RUNS", 400)
    assert re.search(cause, nifsp("run", "compare", "instances=ta001", *words.split(), status=2).err)
    assert not (tmp_path / "results").exists()


def test_multirun_is_answered_with_the_lists_of_the_same_problems(nifsp):
    said = nifsp("run", "compare", "-m", "no_idle=2,3", "objective=makespan,flowtime", status=2).err
    _, *overrides = shlex.split(re.findall(r"^ +nifsp run (.*)", said, re.M)[0])
    assert list(designs(*overrides)) == [
        f"mixed-{at}-{goal}" for at in "23" for goal in ("makespan", "flowtime")
    ]


def test_one_worker_serves_all_problems_and_each_gets_its_own_values(nifsp, study, tmp_path, monkeypatch):
    started, worker = [], supervisor.Worker
    monkeypatch.setattr(supervisor, "Worker", lambda: started.append(1) or worker())
    assert re.search(r"Plan +8 runs", nifsp("run", study).out)
    assert len(started) == 1
    rows = runs_csv("out")
    assert [row["problem"] for row in rows[::2]] == NAMES == list(load_study("out").problems)
    for row in rows:
        ends = simulated_completions(SHOPS[row["instance"]], [1, 2, 0, 3], row["shop"]).values()
        assert int(row["value"]) == (max(ends) if row["objective"] == "makespan" else sum(ends))
        assert row["problem"] == f"{row['shop']}-{row['objective']}"
    status = nifsp("status", "out").out
    assert all(said in status for said in ("8 of 8 runs done", *NAMES))
    nifsp("verify", "out")

    table = tmp_path / "out" / "runs.csv"
    table.write_text(table.read_text().replace("blocking-flowtime,a,4,", "blocking-flowtime,a,5,"))
    assert (
        "blocking-flowtime: the whole study's runs.csv, line 8: jobs" in nifsp("verify", "out", status=1).out
    )
    sql("out/problems/regular-flowtime", "UPDATE runs SET value = value - 1")
    assert "regular-flowtime: run" in nifsp("verify", "out", status=1).out


def test_it_stops_goes_on_and_grows_without_repeating_a_run(nifsp, study, tmp_path, monkeypatch):
    finished = Launcher.finished

    def three_runs(launcher, tasks):
        yield from finished(launcher, list(tasks)[:3])
        raise KeyboardInterrupt

    with monkeypatch.context() as patched:
        patched.setattr(Launcher, "finished", three_runs)
        nifsp("run", study, status=130)
    assert "3 of 8 runs done" in nifsp("status", "out").out
    assert "3 already stored" in nifsp("run", study, "shop=[regular,blocking,no-wait]").out
    assert len(calls(tmp_path)) == len(set(calls(tmp_path))) == 12
    assert "2 already stored" in nifsp("run", study, "shop=blocking", "objective=flowtime").out
    assert len(runs_csv("out")) == 12
    with writing(tmp_path / "out" / "problems" / NAMES[-1]):
        assert "already running" in nifsp("run", study, status=2).err
    assert "seed is 0 there and 1 here" in nifsp("run", study, "seed=1", status=2).err


def test_a_study_of_one_problem_is_taken_along_by_reuse(nifsp, study, tmp_path):
    one = "shop=blocking", "objective=makespan"
    nifsp("run", study, *one, "out=one")
    assert "reuse=one copies the finished runs" in nifsp("run", study, "out=one", status=2).err
    assert "2 taken from one" in nifsp("run", study, "reuse=one").out
    assert (
        "2 taken from out"
        in nifsp("run", study, "shop=regular", "objective=flowtime", "reuse=out", "out=new").out
    )
    assert len(calls(tmp_path)) == 8
    assert "none of this study's runs" in nifsp("run", study, "reuse=one", "seed=1", "out=x", status=2).err
    assert "holds one problem" in nifsp("merge", "one", "out", "--out", "x", status=2).err
    assert "holds several problems" in nifsp("merge", "one", "--out", "out", status=2).err
    assert "holds one problem" in nifsp("publish", "one", "out", "--out", "x", status=2).err
    assert not (tmp_path / "x").exists()


def test_shards_merge_and_the_whole_is_published_checked_and_replayed(nifsp, tmp_path):
    write_study(
        tmp_path,
        {"ig_rs": {}},
        shop="blocking",
        objective="flowtime",
        setups=[None, 10],
        seconds=None,
        work=50,
    )
    for shard in (1, 2):
        nifsp("run", "study.yaml", f"shard={shard}/2", f"out=part{shard}")
    assert "holds 4 of 4 planned" in nifsp("merge", "part1", "part2", "--out", "out").out
    assert "4 already stored" in nifsp("run", "study.yaml").out
    last = runs_csv("out")[-1]["run"]
    sql("out/problems/blocking-flowtime-setups10", "UPDATE runs SET value = 1 WHERE id = ?", last)
    assert last in nifsp("replay", "out", 4, "--workers", 1, status=1).out

    nifsp("publish", "part1", "part2", "--out", "supplement")
    published = load_study("supplement")
    assert list(published.problems) == ["blocking-flowtime", "blocking-flowtime-setups10"]
    assert (tmp_path / "supplement" / "report" / "problems.csv").exists()
    assert nifsp("verify", "supplement").out.count("Found 2 of 2 instances") == 2
    assert "4 of 4 gave the same value" in nifsp("replay", "supplement", "--workers", 1).out
    wider = nifsp("run", "study.yaml", "replicates=2", "skip=supplement", "out=rest", "dry_run=true").out
    assert re.search(r"Not yet in +supplement: 4 runs", wider)

    sql(
        "part2/problems/blocking-flowtime-setups10",
        "UPDATE study SET protocol = json_set(protocol, '$.seed', 7)",
    )
    assert "seed is 0 there and 7" in nifsp("merge", "part1", "part2", "--out", "other", status=2).err
    assert not (tmp_path / "other").exists()


def test_a_change_to_one_problem_removes_the_report_of_all(nifsp, study, tmp_path):
    nifsp("run", study, "objective=makespan")
    report = tmp_path / "out" / "report"
    report.mkdir()
    for name, text in {"index.html": "old", ".files": "index.html\n"}.items():
        (report / name).write_text(text)
    nifsp("run", study, "objective=makespan")
    assert report.exists()
    nifsp(
        "run",
        study,
        "objective=makespan",
        "shop=regular",
        "replicates=2",
        "out=out/problems/regular-makespan",
    )
    assert not report.exists()
    assert len(load_study("out").runs) == 6


def test_each_problem_gets_the_winner_of_its_own_tuning(nifsp, tmp_path):
    orders = ["1 2 3 4", "2 3 1 4", "4 3 1 2", "3 4 2 1"]
    chooser = shell('echo "order: $3"', parameters={"order": orders[0]})
    chooser["command"].append("{order}")
    problems = [{"name": "first", "shop": "regular", "objective": "flowtime"}, {"shop": "no-idle"}]
    write_study(tmp_path, {"outside": chooser}, problems=problems, instances="shops/b.txt")
    (tmp_path / "tuning.yaml").write_text(
        json.dumps(
            {"extends": "study.yaml", "out": "tuning", "algorithm": {"outside": {"sweep": {"order": orders}}}}
        )
    )
    nifsp("run", "tuning.yaml")

    def best(shop, measure):
        def value(order):
            no_idle = range(3) if shop == "no-idle" else ()
            jobs = [int(job) - 1 for job in order.split()]
            return measure(simulated_completions(SHOPS["b"], jobs, shop, no_idle).values())

        return min(orders, key=value)

    def chosen(*overrides):
        _, found = design_problems("study.yaml", ["tuned=tuning", "instances=shops/a.txt", *overrides])
        return [one.header.contestants["outside"].definition["parameters"]["order"] for one in found]

    winners = [best("regular", sum), best("no-idle", max)]
    assert len(set(winners)) == 2
    assert chosen() == winners
    assert chosen(("problems", []), "shop=regular", "objective=flowtime") == winners[:1]
    with pytest.raises(InputError, match="no tunings of this problem, among first, no-idle-makespan"):
        chosen(("problems", [{"shop": "blocking"}]))


def test_a_set_with_setups_gets_the_tuning_that_drew_some(nifsp, tmp_path):
    swept = shell("echo order: 1 2 3 4 # {d}", sweep={"d": [1, 2]})
    write_study(tmp_path, {"outside": swept}, shop="regular", setups=[None, 50], instances="shops/a.txt")
    nifsp("run", "study.yaml")
    sets = ("problems", [{"instances": "ta001"}, {"instances": "SDST50_ta001"}])
    _, found = design_problems("study.yaml", ["setups=null", "tuned=out", "out=new", sets])
    assert [Path(one.settings.tuned).name for one in found] == [
        "regular-makespan",
        "regular-makespan-setups50",
    ]


def test_a_file_extends_another_whose_paths_stay_its_own(tmp_path):
    (tmp_path / "base").mkdir()
    mine = {"function": "mine.py:search"}
    write_study(tmp_path / "base", {"mine": mine, "other": mine}, extends="compare", seed=3, replicates=4)
    (tmp_path / "base" / "mine.py").write_text("base = 1")
    (tmp_path / "ablation").mkdir()
    (tmp_path / "ablation" / "mine.py").write_text("ablation = 1")
    (tmp_path / "ablation" / "less.yaml").write_text(
        "extends: ../base/study.yaml\nseed: 5\nalgorithm: {other: {function: 'mine.py:search'}}"
    )
    design = design_study("ablation/less.yaml", [])
    assert (design.settings.name, design.settings.seed, design.settings.replicates) == ("less", 5, 4)
    assert design.header.protocol.instance_source == str(tmp_path / "base" / "shops")
    sources = {name: one.definition["source"] for name, one in design.header.contestants.items()}
    assert sources == {"mine": "base = 1", "other": "ablation = 1"}

    shutil.copy("ablation/less.yaml", "base/study.yaml")
    with pytest.raises(
        InputError, match=r"circle: ablation/less.yaml extends .*study.yaml extends .*study.yaml"
    ):
        design_study("ablation/less.yaml", [])
    (tmp_path / "base" / "study.yaml").unlink()
    with pytest.raises(InputError, match=r"base/study.yaml does not exist"):
        design_study("ablation/less.yaml", [])
