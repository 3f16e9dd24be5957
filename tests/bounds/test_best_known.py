import csv

import numpy as np
import pytest

import nifsp
from benchmarks.best_known import keep
from benchmarks.bounds import proofs
from benchmarks.parts import Scale
from nifsp.sets import BEST_KNOWN
from nifsp.sets.generated import ruiz_like, taillard
from nifsp.sets.known import BEST_KNOWN_VRF
from nifsp.sets.published import PUBLISHED
from tests.reference import simulated_makespan


def read(table):
    with table.open(newline="") as file:
        return list(csv.DictReader(file))


def check_table(table, instances):
    for row, instance in zip(read(table), instances, strict=True):
        sequence = [int(job) - 1 for job in row["sequence"].split()]
        assert row["fingerprint"] == instance.fingerprint
        assert (int(row["jobs"]), int(row["machines"])) == instance.times.shape
        assert sorted(sequence) == list(range(instance.jobs))
        assert int(row["lower_bound"]) <= int(row["makespan"])
        assert int(row["makespan"]) == simulated_makespan(instance.times.tolist(), sequence)
        assert row["proven"] == str(row["lower_bound"] == row["makespan"])


def test_every_best_known_sequence_has_its_makespan():
    recipes = taillard() + ruiz_like()
    assert [row["instance"] for row in read(BEST_KNOWN)] == [recipe.name for recipe in recipes]
    check_table(BEST_KNOWN, (recipe.build() for recipe in recipes))


def test_so_has_every_one_for_the_vrf_instances(public_data):
    names = [*PUBLISHED["vrf_small"].sizes, *PUBLISHED["vrf_large"].sizes]
    assert [row["instance"] for row in read(BEST_KNOWN_VRF)] == names
    files = {
        file.name.removesuffix(".txt").removesuffix("_Gap"): file
        for file in (public_data / "vrf").rglob("*.txt")
    }
    tables = (np.loadtxt(files[name], dtype=int, skiprows=1)[:, 1::2] for name in names)
    check_table(BEST_KNOWN_VRF, map(nifsp.Instance, tables))


def test_no_shipped_bound_is_above_what_other_searches_reached(public_data):
    bounds = {row["instance"]: int(row["lower_bound"]) for row in read(BEST_KNOWN)}
    others = read(public_data / "taillard-no-idle.csv")
    assert len(others) == 12
    for row in others:
        assert bounds[row["instance"]] <= min(int(row["reached"]), int(row["iwo"]))


def test_the_table_keeps_the_better_of_each(tmp_path):
    table, instance = tmp_path / "bounds.csv", nifsp.load("ta001")
    keep(table, instance, nifsp.Bound(1300, 1380, (1, 0), 0))
    keep(table, instance, nifsp.Bound(1380, 1500, (0, 1), 0))
    keep(table, instance, nifsp.Bound(1200, 1400, (0, 1), 0))
    (row,) = read(table)
    assert [row[key] for key in ("lower_bound", "makespan", "proven", "sequence")] == [
        "1380",
        "1380",
        "True",
        "2 1",
    ]
    with pytest.raises(SystemExit, match="above the makespan"):
        keep(table, instance, nifsp.Bound(1200, 1379, (0, 1), 0))
    assert read(table) == [row]


def test_the_benchmarks_figures_do_not_come_from_the_table(tmp_path, capsys):
    table = tmp_path / "bounds.csv"
    table.write_bytes(BEST_KNOWN.read_bytes())
    assert proofs(Scale(), "--only", "five", "--time", "1e-9", "--table", str(table)) == 1
    assert "MISSED" in capsys.readouterr().out
    assert read(table) == read(BEST_KNOWN)
