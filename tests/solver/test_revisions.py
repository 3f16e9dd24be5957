"""Stored studies go on with a built-in algorithm only while it is the one that they began with."""

from hashlib import sha256

import pytest

import nifsp
from nifsp.algorithms.catalog import ALGORITHMS

# What each revision does. Never change a line: raise the algorithm's revision in the catalog, and add one.
DIGESTS = {
    ("neh", 1): "4371592d1a10",
    ("frb5", 1): "a4a946837729",
    ("ifrb5", 1): "e9d8549723b7",
    ("ig_rs", 1): "415b7ba7d196",
    ("ig_all", 1): "7e0d38c88961",
    ("vbih", 1): "81b61c38f6e5",
    ("gvns", 1): "7732abd1d4e9",
    ("vbih_ifrb5", 1): "30449d9b8013",
    ("ig_iis", 1): "e56dbc998c34",
    ("viia", 1): "93a397a4b62a",
    ("auto", 1): "2f4e4b6413a1",
    ("auto", 2): "e775e041710b",
    ("auto", 3): "5ab2f3c37650",
    ("auto", 4): "58781a793876",
    ("viia_learn", 1): "7b3a295b5b59",
}
# `auto` searches each kind of problem in another way.
OTHER_PROBLEMS = [{"shop": "regular"}, {"shop": "blocking"}, {"objective": "flowtime"}]


def digest(algorithm):
    instances = ["ta021", "ta051"]
    if algorithm == "auto":
        instances += ["by_job_50_10_1", *(nifsp.load("ta051", **problem) for problem in OTHER_PROBLEMS)]
        instances.append(nifsp.load("ta031", shop="blocking"))
    results = [nifsp.solve(one, algorithm, work=60_000, seed=1, stop_at_bound=False) for one in instances]
    courses = [(result.sequence, [(step.work, step.makespan) for step in result.trace]) for result in results]
    return sha256(repr(courses).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", ALGORITHMS)
def test_an_algorithm_that_searches_differently_has_a_new_revision(name):
    assert digest(name) == DIGESTS.get((name, ALGORITHMS[name].revision))
