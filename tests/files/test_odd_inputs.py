"""Rare ways to write an instance, or to name a file."""

import bz2
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import nifsp
from experiments.cli import main
from nifsp.formats import replacing, write_text


def test_the_fingerprint_is_that_of_the_times_as_scaled_for_finer_due_dates():
    problem = {"no_idle": [0], "objective": "tardiness", "due_dates": [1.5, 2]}
    at_once = nifsp.Instance([[1, 2], [3, 4]], **problem)
    assert at_once.times_fingerprint == nifsp.Instance([[10, 20], [30, 40]], decimals=1).times_fingerprint
    assert at_once.fingerprint == nifsp.Instance([[1, 2], [3, 4]]).with_problem(**problem).fingerprint


@pytest.mark.parametrize("keys", [("due", "deadline"), ("deadline", "due")])
def test_of_two_keys_for_due_dates_the_first_counts(keys, tmp_path):
    job = {"name": "A", keys[0]: 5, keys[1]: 9}
    (file := tmp_path / "shop.json").write_text(json.dumps({"jobs": [job], "times": [[1, 2]]}))
    assert nifsp.load(file).due_dates == (5,)


@pytest.mark.parametrize(
    ("due", "hours"), [("2031-02-01 14", 14), ("2031-02-01T1400", 14), ("2031-02-01", 24)]
)
def test_a_time_of_day_needs_no_colon(due, hours, tmp_path):
    (file := tmp_path / "shop.csv").write_text(f"job,cut,kiln,due\nA,1,2,{due}\nB,3,4,2031-02-01 09:00\n")
    assert nifsp.load(file, begin="2031-02-01 00:00", unit="hours").due_dates == (hours, 9)


def test_a_flag_for_an_unknown_machine_is_named(tmp_path):
    (file := tmp_path / "shop.json").write_text('{"times": [[1, 2], [3, 4]], "no_idle": {"oven": true}}')
    with pytest.raises(nifsp.InputError, match="there is no machine 'oven'"):
        nifsp.load(file)


@pytest.mark.parametrize("level", [1, 9])
def test_bzip2_at_any_level(level, tmp_path):
    (file := tmp_path / "shop.csv.bz2").write_bytes(bz2.compress(b"job,cut,kiln\nA,1,2\n", level))
    assert nifsp.load(file).times.tolist() == [[1, 2]]


def test_an_instance_named_with_a_tilde_is_not_overwritten(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (file := tmp_path / "shop.csv").write_text(text := "job,cut,kiln\nA,1,2\n")
    assert main(["solve", "~/shop.csv", "--timetable", str(file)]) == 2
    assert file.read_text() == text


def test_threads_that_write_into_one_folder_do_not_share_a_draft(tmp_path):
    with replacing(tmp_path / "a.csv") as draft, ThreadPoolExecutor() as pool:
        draft.write_text("a")
        pool.submit(write_text, tmp_path / "b.csv", "b").result()
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a.csv": "a", "b.csv": "b"}
