import sqlite3
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from analysis.model.statuses import FAILED, STATUSES
from experiments.records import Contestant, Outcome, PackedInstance, Run
from experiments.store.database import reading_study, writing
from experiments.store.header import Header, Protocol
from nifsp import Instance
from nifsp.problem import OBJECTIVES
from nifsp.shops import SHOPS
from tests.studies.helpers import FORMAT_1, restore, sql

READERS = ["status", "verify", "replay", "report"]


@pytest.fixture
def format_1(tmp_path):
    return restore(FORMAT_1 / "executable.sql", tmp_path / "out")


@pytest.mark.parametrize("command", [*READERS, "run compare instances=ta001 out=out", "merge out --out new"])
def test_a_newer_format_is_refused_and_left_alone(nifsp, format_1, command):
    sql(format_1, "PRAGMA user_version = 99")
    before = (format_1 / "study.sqlite").read_bytes()
    arguments = [command, "out"] if command in READERS else command.split()
    assert "has format 99, newer than" in nifsp(*arguments, status=2).err
    assert (format_1 / "study.sqlite").read_bytes() == before


@pytest.mark.parametrize("command", READERS)
def test_what_is_no_store_gets_a_clear_error(nifsp, format_1, command):
    path = format_1 / "study.sqlite"
    assert "nowhere" in nifsp(command, "nowhere", status=2).err
    whole = path.read_bytes()
    for content, cause in ((whole[:9000], "damaged"), (b"text" * 99, "damaged"), (b"", "No study has begun")):
        path.write_bytes(content)
        assert cause in nifsp(command, "out", status=2).err
    sql(format_1, "CREATE TABLE recipes (name)")
    assert "not a store of nifsp" in nifsp(command, "out", status=2).err


TEXT = st.text(st.characters(exclude_categories=["Cs"]), max_size=12)
COUNT, SECONDS = st.none() | st.integers(0, 2**62), st.none() | st.floats(0, 1e9)
BLOB = st.none() | st.binary(max_size=40)
OUTCOMES = st.builds(
    Outcome,
    *(st.sampled_from(STATUSES), st.none() | TEXT, COUNT, SECONDS, SECONDS, COUNT, BLOB, BLOB),
    *(COUNT, COUNT, BLOB, TEXT),
)


@st.composite
def instances(draw):
    jobs, machines, longest = draw(st.integers(1, 4)), draw(st.integers(2, 4)), 10 ** draw(st.integers(0, 10))
    times = draw(arrays(np.int64, (jobs, machines), elements=st.integers(0, longest)))
    shop = draw(st.sampled_from(list(SHOPS)))
    return Instance(
        times,
        draw(TEXT),
        decimals=draw(st.integers(0, 3)),
        shop=shop,
        no_idle=[0] if shop == "mixed" else None,
        objective=draw(st.sampled_from(list(OBJECTIVES))),
        due_dates=[draw(st.integers(-9, 99)), *(draw(st.none() | st.integers(0, 99)) for _ in times[1:])],
        weights=[draw(st.decimals(0, 9, places=1)) for _ in times],
    )


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(instances(), TEXT, st.lists(st.tuples(st.integers(0, 3), OUTCOMES), max_size=8))
def test_the_store_gives_back_what_it_took_and_replaces_only_failures(instance, name, additions):
    protocol = Protocol(name, 0, "custom", "work", None, 2.0, "taillard", name, False)
    contestant = Contestant(name, {"base": "neh", "parameters": {name: name}}, str(Path.cwd()))
    header = Header(protocol, name, {instance.fingerprint: PackedInstance.of(instance)}, {name: contestant})
    expected = {}
    with TemporaryDirectory() as folder:
        with writing(Path(folder)) as store:
            store.begin(header, [])
            for number, outcome in additions:
                run = Run(str(number), instance.fingerprint, name, "{}", 0.1, 1, 2**48, None, 5, 7)
                if run not in expected or expected[run].status == FAILED:
                    store.add([(run, outcome)])
                    expected[run] = outcome
                else:
                    with pytest.raises(sqlite3.IntegrityError):
                        store.add([(run, outcome)])
        with reading_study(Path(folder)) as (store, again):
            assert (again, dict(store.finished())) == (header, expected)
    assert again.unpacked[instance.fingerprint].fingerprint == instance.fingerprint


def test_a_commit_is_synced_with_the_removal_of_its_journal(tmp_path):
    with writing(tmp_path) as store:
        assert store.query("PRAGMA synchronous") == [(3,)]  # EXTRA


@pytest.mark.parametrize(
    "budget", ["seconds=[1e12] speed=1", "t=[1e15] budget_factor=1e15", "t=[1e15] speed=1e15"]
)
def test_a_budget_that_the_store_cannot_hold_is_refused(nifsp, budget):
    said = nifsp("run", "compare", "instances=ta001", "out=out", *budget.split(), status=2)
    assert "past the limit of 4.61e+18" in said.err
    assert not Path("out").exists()
