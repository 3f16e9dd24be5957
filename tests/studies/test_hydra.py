"""The files of conf/ describe the study, and what a Hydra user types works."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

import experiments
from experiments.planning import groups
from experiments.planning.design import design_study
from nifsp.algorithms.catalog import ALGORITHMS, resolve_parameters
from tests.studies.helpers import runs_csv

TINY = ["instances=ta001", "work=50", "replicates=1", "workers=1", "report=false"]


def parameters(study, *overrides, config_dir=None):
    design = design_study(study, ["instances=ta001", *overrides], config_dir)
    return {name: one.definition["parameters"] for name, one in design.header.contestants.items()}


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_each_algorithms_file_has_the_defaults_of_solve_and_a_comment_on_each(name):
    text = (groups.CONF / "algorithm" / f"{name}.yaml").read_text(encoding="utf-8")
    written = yaml.safe_load(text)["parameters"]
    assert {key: repr(value) for key, value in written.items()} == {
        key: repr(value) for key, value in resolve_parameters(name, {}).items()
    }
    assert re.findall(r"^  (\w+): \S+ # \w", text, re.M) == list(written)


def test_editing_a_file_changes_the_next_study_and_a_sweep_still_wins(tmp_path, monkeypatch):
    monkeypatch.setattr(groups, "CONF", shutil.copytree(groups.CONF, tmp_path / "conf"))
    file = groups.CONF / "algorithm" / "viia.yaml"
    file.write_text(file.read_text(encoding="utf-8").replace("d_max: 3", "d_max: 9"), encoding="utf-8")
    found = parameters("readings")
    assert [found[name]["d_max"] for name in ("viia", "viia_1pass", "viia_tuned", "ig_iis")] == [9, 9, 2, 3]
    assert parameters("compare", "algorithm.viia.parameters.d_max=4")["viia"]["d_max"] == 4
    design = design_study("tune", ["instances=ta001"])
    assert design.header.contestants["viia"].sweep["d_max"] == [2, 3, 4, 5, 6]
    assert design.header.protocol.caveats == [
        "algorithm.viia.parameters.d_max = 9 is not used: the sweep replaces it with [2, 3, 4, 5, 6]."
    ]


def test_a_value_that_a_tuning_replaces_is_named_before_the_runs_and_in_the_results(nifsp):
    nifsp("run", "compare", *TINY, "algorithm=ig_all", "algorithm.ig_all.sweep.d=[3,4]", "out=tuning")
    mine = "algorithms=[ig_all,variant]", "algorithm.variant={base:ig_all,tuned_as:ig_all,parameters:{d:5}}"
    given = "algorithm.ig_all.parameters={d:2,temperature:3}"  # d is the paper's, but the user asks for it
    warned = nifsp("run", "compare", *TINY, *mine, given, "tuned=tuning", "out=out").err
    notes = "\n".join(experiments.load_study("out").notes)
    for text in warned, notes:
        assert re.findall(r"algorithm\.(\S+) = (\d) is not used: the tuning replaces it with [34]", text) == [
            ("ig_all.parameters.d", "2"),
            ("variant.parameters.d", "5"),
        ]
    assert "not used" not in nifsp("run", "compare", *TINY, "tuned=tuning", "dry_run=true").err


@pytest.mark.parametrize(
    "arguments",
    [
        "tune scale=quick",
        "compare algorithm=viia algorithm.viia.parameters.d_max=4 work=9",
        "readings",
        "race",
    ],
)
def test_the_printed_config_is_a_study_file_for_the_same_runs(arguments, nifsp):
    study, *overrides = *arguments.split(), "instances=taillard", "subset.spread=2", "replicates=1"
    printed = nifsp("run", study, *overrides, "--cfg", "job").out
    assert yaml.safe_load(printed)["algorithm"]["viia"]["parameters"]["temperature"] == 0.7
    assert not Path("results").exists()
    write({"printed.yaml": printed})
    assert sorted(design_study("printed.yaml", []).plan.runs) == sorted(
        design_study(study, overrides).plan.runs
    )


@pytest.mark.parametrize(("choice", "names"), [("viia", ["viia"]), ("gvns,ig_rs", ["gvns", "ig_rs"])])
def test_algorithm_picks_what_runs(choice, names):
    assert list(parameters("compare", f"algorithm={choice}")) == names


def test_a_config_dir_adds_options_and_groups_and_replaces_files(nifsp):
    write(
        {
            "own/study/mine.yaml": "defaults: [compare, _self_]\nname: mine\nalgorithms: [hot, ig_rs]\n",
            "own/algorithm/hot.yaml": "base: viia\nparameters: {temperature: 5}\n",
            "own/algorithm/ig_rs.yaml": "parameters: {d: 7}\n",
            "own/instances/one.yaml": "instances: ta002\n",
            "own/scale/tiny.yaml": "# @package _global_\nscale: tiny\nreplicates: 3\nwork: [40]\n",
            "own/experiment/twice.yaml": "replicates: 2\n",
        }
    )
    choices = "scale=tiny", "instances=one", "+experiment=twice"
    plan = nifsp("run", "mine", "--config-dir", "own", *choices, "out=out", "workers=1", "report=false").out
    assert "hot: temperature=5.0" in plan
    assert "ig_rs: d=7" in plan
    assert sorted((run["algorithm"], run["instance"], run["t"]) for run in runs_csv("out")) == [
        *[("hot", "ta002", "40")] * 2,
        *[("ig_rs", "ta002", "40")] * 2,
    ]


@pytest.mark.parametrize(
    ("file", "text", "choice", "scale"),
    [
        ("scale/tiny", "budget_factor: 0.01", "scale=tiny", "tiny"),
        ("scale/tiny", "scale: paper\nbudget_factor: 0.01", "scale=tiny", "tiny"),
        ("experiment/short", "budget_factor: 0.01", "+experiment=short", "custom"),
        ("study/compare", "algorithms: [viia]\nspeed: 2", "seed=0", "custom"),
    ],
)
def test_budgets_from_a_config_dir_do_not_pass_for_the_papers(file, text, choice, scale):
    write({f"own/{file}.yaml": text})
    design = design_study("compare", ["instances=ta001", choice], Path("own"))
    assert design.header.protocol.scale == scale


@pytest.mark.parametrize(
    ("file", "text", "choices"),
    [
        ("study/compare", "algorithms: [viia]\nscale: fast", []),
        ("experiment/short", "scale: fast", ["+experiment=short"]),
        ("experiment/short", "defaults:\n  - override /scale: fast", ["+experiment=short"]),
    ],
)
def test_a_file_in_a_config_dir_may_choose_the_scale_and_the_command_line_wins(file, text, choices):
    write({f"own/{file}.yaml": text})
    for more, expected in ([], ("fast", 0.002)), (["scale=paper"], ("paper", 1)):
        settings = design_study("compare", ["instances=ta001", *choices, *more], Path("own")).settings
        assert (settings.scale, settings.budget_factor) == expected


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("own/notes.txt", "", "has no file such as"),
        ("other/study/mine.yaml", "", "is no folder"),
        ("own/study/mine.yaml", "replicate: 2", "replicate"),
        ("own/study/mine.yaml", "t: [20", "Hydra cannot compose"),
        ("own/study/mine.yaml", "defaults: [nothing]", "nothing"),
        ("own/algorithm/viia.yaml", "d_max: 4", "algorithm.viia.parameters.d_max"),
        ("own/algorithm/viia.yaml", "parameters: {d_max: 3.0}", "d_max must be a whole number"),
    ],
)
def test_a_mistake_in_a_config_dir_is_named(file, text, cause, nifsp):
    write({file: text})
    study = "mine" if "study" in file else "compare"
    assert cause in nifsp("run", study, "--config-dir", "own", "instances=ta001", status=2).err


def test_multirun_is_answered_with_a_command_that_makes_the_same_runs(nifsp):
    swept = "algorithm=viia,gvns", "algorithm.viia.d_max=range(2,5)", "t=20,40", "seed=1,2", "instances=ta001"
    [command] = re.findall(r"^ +nifsp run (.*)", nifsp("run", "compare", "-m", *swept, status=2).err, re.M)
    study, *overrides = shlex.split(command)
    assert len(design_study(study, overrides).plan.runs) == (3 + 1) * 2 * 2
    assert "one value of scale" in nifsp("run", "compare", "--multirun", "scale=fast,quick", status=2).err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("algorithm.viia.d_max=4", "algorithm.viia.parameters.d_max="),
        ("algorithm.mine.depth=4", "algorithm.mine.parameters.depth="),
        ("d_max=4", "algorithm.viia.parameters.d_max="),
        ("algorithm=viia algorithm.parameters.d_max=4", "as algorithm.viia.parameters.d_max="),
        ("algorithm=viia algorithm.d_max=4", "as algorithm.viia.parameters.d_max="),
        ("sweep.shake=[true,false]", "as algorithm.gvns.sweep.shake="),
        ("algorithm.viia.paramters.d_max=4", "Did you mean 'algorithm.viia.parameters'"),
        ("algorithm=vii", "Did you mean 'viia'"),
        ("--cfg hydra", "Write --cfg job"),
    ],
)
def test_a_hydra_users_near_miss_is_shown_the_way(words, cause, nifsp):
    assert cause in nifsp("run", "compare", "instances=ta001", *words.split(), status=2).err


def test_the_plan_shows_changed_parameters_and_levels_and_no_others(nifsp):
    def plan(*words):
        return " ".join(nifsp("run", *words, "instances=taillard", "dry_run=true").out.split())

    assert "Parameters as published Budget" in plan("compare")
    changed = plan("compare", "algorithm.gvns.parameters={shake:false,d:5}")
    assert "Parameters gvns: shake=false all others as published Budget" in changed
    assert "Swept viia: d_max=[2, 3, 4, 5, 6], b_max=[2, 3, 4, 5], temperature=[0.4," in plan("tune")
    assert "rounded to 4 significant digits" in plan(
        "race", "algorithm.viia.space.temperature={low:1,high:9}"
    )
