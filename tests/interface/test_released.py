"""A program written against the release keeps working."""

import json
from importlib import import_module
from itertools import takewhile
from pathlib import Path

import pytest

from nifsp.shops import SHOPS, Shop
from tests.interface.describe import describe

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text())


def accepts(new, old):
    """Whether every call that the old parameters allowed fits the new ones.

    A default may stay, or give way to one that is worked out in the call, which a signature does not show.
    """

    def by_place(words):
        return [word.partition("=")[0] for word in takewhile(lambda word: word[0] != "*", words)]

    def defaults(words):
        return {name: equals + value for name, equals, value in (word.partition("=") for word in words)}

    def keeps(now, was):
        return now in (was, "=") or (was in ("", "=") and now != "")

    was, now = defaults(old), defaults(new)
    was.pop("*", None)
    return (
        by_place(new)[: len(by_place(old))] == by_place(old)
        and all(name in now and keeps(now[name], default) for name, default in was.items())
        and all(default or name in was or name[0] == "*" for name, default in now.items())
    )


def test_nothing_released_is_gone_or_takes_other_arguments():
    today = describe()
    assert [name for name in RELEASED if name not in today] == []
    changed = {
        name: today[name] for name, old in RELEASED.items() if old and not accepts(today[name] or [], old)
    }
    assert changed == {}


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a b=1 c= * d= e= **", True),
        ("a= b=1 d=", True),
        ("a b= * d=", True),
        ("a b=10 * d=", False),
        ("b=1 a * d=", False),
        ("a * b=1 d=", False),
        ("a b=2 * d=", False),
        ("a b=1", False),
        ("a b=1 * d", False),
        ("a b=1 * d= e", False),
    ],
)
def test_what_counts_as_a_break(new, fits):
    assert accepts(new.split(), ["a", "b=1", "*", "d="]) == fits


@pytest.mark.parametrize(
    "path",
    [
        *("nifsp.bounding.bound", "nifsp.instance.Instance", "nifsp.loading.load", "nifsp.solver.solve"),
        *("nifsp.schedule.timetable", "analysis.anytime.checkpoints", "analysis.archive.read_study"),
        *("analysis.scores.score", "analysis.study.Study", "analysis.tuning.chosen_levels"),
    ],
)
def test_a_public_name_still_imports_from_the_module_that_defined_it(path):
    package, module, name = path.split(".")
    assert getattr(import_module(f"{package}.{module}"), name) is getattr(import_module(package), name)


def test_a_shop_still_takes_its_derivative_as_pull():
    regular = SHOPS["regular"]
    parts = regular.rule, regular.timetable, regular.step, regular.earliest_completions
    assert Shop(*parts, {}, regular.pull).derivative is regular.derivative is not None
