from collections import Counter

import pytest

from experiments.planning.design import design_study
from nifsp.algorithms.catalog import resolve_parameters
from tests.studies.helpers import SHOPS, write_shops

SMALL = ["instances=taillard", "subset.sizes=[20x5,50x10]", "subset.first=2"]


def names(design):
    return [instance.name for instance in design.header.instances.values()]


def seeds(*overrides):
    return {run.id: run.seed for run in design_study("compare", [*SMALL, *overrides]).plan.runs}


def test_the_comparison_is_the_papers():
    design = design_study("compare", [])
    runs = design.plan.runs
    assert len(runs) == len({run.id for run in runs}) == len({run.seed for run in runs}) == 26_250
    # Sum of n is 2750 and of m 150; five instances, five replicates, seven algorithms, t summing to 120.
    assert sum(run.budget_seconds for run in runs) == pytest.approx(2750 * 150 * 5 * 5 * 7 * 120 / 2000)
    for name, contestant in design.header.contestants.items():
        assert contestant.definition["parameters"] == resolve_parameters(name, {})


def test_the_tuning_is_the_papers():
    design = design_study("tune", [])
    runs = design.plan.runs
    assert len(runs) == len({run.id for run in runs}) == 25_000
    assert round(sum(run.budget_seconds for run in runs) / 3600) == 286
    assert set(Counter(run.levels for run in runs).values()) == {250}
    assert all(name.endswith("_2") for name in names(design))


def test_a_study_cut_anywhere_is_balanced():
    design = design_study("compare", [])
    sizes = {key: (one.jobs, one.machines) for key, one in design.header.instances.items()}
    for cut in (10, 500, 1049, 4000, 13_337):
        done = design.plan.runs[:cut]
        by_algorithm = Counter(run.algorithm for run in done)
        assert len(by_algorithm) == 7
        assert max(by_algorithm.values()) - min(by_algorithm.values()) <= 1
        by_size = Counter(sizes[run.instance] for run in done)
        assert max(by_size.values()) - min(by_size[size] for size in sizes.values()) <= 21
    first_eight = [
        jobs * machines for jobs, machines in (sizes[run.instance] for run in design.plan.runs[:168])
    ]
    assert min(first_eight) < 2000
    assert max(first_eight) > 12_000


@pytest.mark.parametrize(("study", "variants", "budgets"), [("tune", 100, 1), ("compare", 7, 3)])
def test_the_quick_scale_keeps_every_variant_and_costs_about_a_cpu_minute(study, variants, budgets):
    runs = design_study(study, ["scale=quick"]).plan.runs
    assert len({(run.algorithm, run.levels, run.t) for run in runs}) == variants * budgets
    assert len({run.instance for run in runs}) == 8
    assert 30 < sum(run.budget_seconds for run in runs) < 75


def test_a_run_keeps_its_id_and_seed_whatever_else_is_planned():
    few = seeds("algorithms=[viia]", "t=[40]", "replicates=1", "subset.first=1", "workers=1")
    many = seeds("algorithms=[gvns,viia,ig_rs]", "t=[60,40.0]", "algorithm.viia.parameters.temperature=0.70")
    assert len(few) == 2
    assert few.items() <= many.items()


@pytest.mark.parametrize("change", ["seed=1", "scale=fast", "algorithm.viia.parameters.d_max=4"])
def test_what_makes_a_run_different_gives_it_another_id_and_seed(change):
    before, after = seeds("algorithms=[viia]"), seeds("algorithms=[viia]", change)
    assert not before.keys() & after.keys()
    assert not set(before.values()) & set(after.values())


def test_identity_follows_the_data_of_an_instance_and_not_its_name(tmp_path):
    def ids(folder, shops):
        write_shops(tmp_path / folder, shops)
        return {run.id for run in design_study("compare", [f"instances={folder}"]).plan.runs}

    original = ids("one", {"a": SHOPS["a"]})
    assert ids("renamed", {"z": SHOPS["a"]}) == original
    assert ids("with a copy", {"a": SHOPS["a"], "copy": SHOPS["a"]}) == original
    assert not ids("changed", {"a": SHOPS["b"]}) & original


def test_shards_split_the_plan_evenly_and_never_split_a_comparison():
    shards = [design_study("compare", [*SMALL, f"shard={k}/3"]) for k in (1, 2, 3)]
    assert sorted(run for shard in shards for run in shard.plan.share) == sorted(shards[0].plan.runs)
    assert [len(shard.plan.share) for shard in shards] == [147, 147, 126]
    for shard in shards:
        assert set(Counter((run.instance, run.replicate) for run in shard.plan.share).values()) == {21}
    assert len({shard.out for shard in shards}) == 3


@pytest.mark.parametrize(
    ("subset", "expected"),
    [
        (["subset.names=[ta051,ta002]"], ["ta002", "ta051"]),
        (["subset.sizes=20x10", "subset.first=2"], ["ta011", "ta012"]),
        (["subset.sizes=[20x5,500x20]", "subset.nth=3"], ["ta003", "ta113"]),
        (["subset.names=[ta001,ta011,ta012]", "subset.nth=2"], ["ta001", "ta012"]),
        (["subset.spread=2", "subset.first=1"], ["ta021", "ta091"]),  # of 12 sizes by n * m, the 4th and 10th
    ],
)
def test_subsets(subset, expected):
    design = design_study("compare", ["instances=taillard", *subset])
    assert names(design) == expected


@pytest.mark.parametrize(
    ("override", "seconds", "work", "scale"),
    [
        ("t=20", 1.0, None, "paper"),
        ("scale=fast", 0.002, None, "fast"),
        ("budget_factor=0.01", 0.01, None, "custom"),
        ("seconds=3", 3.0, None, "custom"),
        ("work=1000", None, 1000, "custom"),
    ],
)
def test_budgets_on_20_jobs_and_5_machines(override, seconds, work, scale):
    design = design_study("compare", ["instances=ta001", "t=20", override])
    assert {(run.budget_seconds, run.budget_work) for run in design.plan.runs} == {(seconds, work)}
    assert design.header.protocol.scale == scale
    assert str(design.out) == f"results/compare-{scale}"


def test_the_cost_is_said_first_and_a_dry_run_writes_nothing(nifsp, tmp_path):
    said = nifsp("run", "compare", "dry_run=true", "workers=1").out
    for fact in ("26,250 runs", "1,203 CPU-hours", "1,203 h", "scale=fast", "stand-ins"):
        assert fact in said
    assert not (tmp_path / "results").exists()
