import pytest

from experiments.planning.config import load_settings
from experiments.planning.design import design_study
from tests.studies.helpers import shell, write_study


def test_the_command_line_beats_the_file_which_beats_the_scale_which_beats_the_study(tmp_path):
    (tmp_path / "mine.yaml").write_text("extends: compare\nscale: quick\nseed: 3\nsubset: {spread: 4}\n")
    settings, _ = load_settings("mine.yaml", ["seed=9", "t=5,10"])
    assert (settings.name, len(settings.algorithms)) == ("mine", 7)
    assert (settings.replicates, settings.subset.first, settings.subset.spread) == (2, 1, 4)
    assert (settings.seed, settings.t) == (9, [5, 10])


@pytest.mark.parametrize("path", ["my results (2)/a=b,c", "结果", "${oc.env:HOME}", "[x]", "007"])
def test_a_path_on_the_command_line_is_taken_as_typed(path):
    assert load_settings("compare", [f"out={path}"])[0].out == path


def test_a_files_paths_start_from_its_own_folder(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    write_study(tmp_path / "elsewhere", {"viia": {}})
    design = design_study("elsewhere/study.yaml", [])
    assert design.header.protocol.instance_source == str(tmp_path / "elsewhere" / "shops")


def test_one_algorithm_under_two_names():
    overrides = ["instances=ta001", "subset.spread=null"]
    contestants = design_study("readings", overrides).header.contestants
    usual, other = (contestants[name].definition for name in ("viia", "viia_on_accept"))
    assert other == usual | {"parameters": usual["parameters"] | {"raise_d": "on_accept"}}
    assert usual != other


def test_the_resolved_config_plans_the_same_study(tmp_path):
    design = design_study("tune", ["instances=ta001", "budget_factor=0.01", "seed=4"])
    (tmp_path / "config.yaml").write_text(design.header.config)
    again = design_study("config.yaml", [])
    assert sorted(again.plan.runs) == sorted(design.plan.runs)
    assert again.header.protocol == design.header.protocol


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("compar", "Did you mean 'compare'"),
        ("missing.yaml", "does not exist"),
        ("compare replicate=3", "Did you mean 'replicates'"),
        ("compare subset.firts=3", "Did you mean 'subset.first'"),
        ("compare subset=3", "subset holds keys"),
        ("compare replicates=many", "replicates"),
        ("compare replicates=0", "replicates must be a number above 0"),
        ("compare replicates=null", "replicates"),
        ("compare replicates=1000000000000", "past the limit of 1,000,000"),
        ("compare workers=-1", "workers must be"),
        ("compare seed=-1", "seed must be"),
        ("compare fast", "key=value"),
        ("compare scale=fats", "Did you mean 'fast'"),
        ("compare t=[20,", "Cannot read the value"),
        ("compare t=[20,20]", "t lists 20.0 twice"),
        ("compare t=[nan]", "t must be"),
        ("compare t=[[1]]", "t"),
        ("compare t=[]", "t needs at least one"),
        ("compare algorithms=[]", "names no algorithms"),
        ("compare algorithms=[vii]", "Did you mean 'viia'"),
        ("compare algorithm.vii.parameters.d_max=2", "algorithm.vii needs"),
        ("compare algorithm.viia.parameters.dmax=2", "Did you mean 'd_max'"),
        ("compare algorithm.viia.parameters.d_max=0", "d_max"),
        ("compare algorithm.viia.sweep.d_max=3", "must be a list"),
        ("tune algorithm.viia.sweep.d_max=[2,-1]", "d_max"),
        ("compare algorithm.viia.function=a.py:f", "belongs to a built-in"),
        ("compare to_completion=true", "never ends by itself"),
        ("compare instances=nowhere", "nowhere"),
        ("compare subset.names=[ta999]", "ta999"),
        ("compare subset.sizes=[7x7]", "20x5"),
        ("compare shard=9/8", "shard is written"),
        ("compare launcher=dask", "launcher.address"),
        ("compare launcher=spark", "Unknown launcher"),
        ("compare tuned=nowhere", "tuned:"),
        ("compare reuse=nowhere", "nowhere does not exist"),
    ],
)
def test_a_mistake_on_the_command_line_is_named_and_leaves_nothing(nifsp, tmp_path, arguments, cause):
    study, *overrides = arguments.split()
    assert cause in nifsp("run", study, "instances=ta001", *overrides, status=2).err
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"algorithms: [viia", "not valid YAML"),
        (b"\xff\xfe\x00", "not valid YAML"),
        (b"- viia", "not a list"),
        (b"", "names no algorithms"),
        (b"seed: 1\nseed: 2", "duplicate key"),
        (b"defaults: [compare]", "extends"),
        (b"extends: comparison", "Did you mean 'compare'"),
        (b"extends: compare\nseconds: 1\nwork: 5", "seconds and work"),
        (b"algorithms: [{name: x}]", "algorithms"),
        (b"extends: compare\nseed: ${nothing}", "seed"),
        (b"extends: compare\nseed: !!python/object/apply:os.getpid []", "not valid YAML"),
    ],
)
def test_a_mistake_in_a_file_is_named(nifsp, tmp_path, text, cause):
    (tmp_path / "bad.yaml").write_bytes(text)
    assert cause in nifsp("run", "bad.yaml", "dry_run=true", status=2).err


@pytest.mark.parametrize(
    ("algorithm", "cause"),
    [
        ({"function": "absent.py:f"}, "absent.py"),
        ({"function": "mine.py"}, "FILE.py:NAME"),
        ({"function": "mine.py:f", "command": "x"}, "not function and command"),
        ({"base": "viia", "sequence": "(.*)"}, "goes only with"),
        ({"command": "solver {instance}"}, "how to read its answer"),
        (shell("", sequence="no group"), "exactly one group"),
        (shell("", makespan="(unclosed"), "no regular expression"),
        (shell("echo {second}"), "Did you mean 'seconds'"),
        (shell("echo {whole_seconds}"), "is 0.05 s"),
        (shell("", parameters={"depth": 1}), "has no {depth}"),
        (shell("{t}", sweep={"t": [1, 2]}), "runs.csv has such a column"),
        (shell("", layout="pair"), "Did you mean 'pairs'"),
        (shell("", stop_signal="TERMINATE"), "SIGTERM"),
        (shell("", command="./absent {instance}"), "./absent is not there"),
    ],
)
def test_a_mistake_in_an_algorithm_is_named_before_the_start(nifsp, tmp_path, algorithm, cause):
    write_study(tmp_path, {"mine": algorithm})
    assert cause in nifsp("run", "study.yaml", status=2).err
    assert not (tmp_path / "out").exists()
