"""How an instance takes its shop, objective, due dates and weights, and what identifies it."""

import json
from decimal import Decimal

import numpy as np
import pytest

import nifsp
from nifsp import InputError, Instance
from tests.shops.cases import SIX_JOBS, every_pair, random_instance

LINE = Instance([[1, 2, 3, 4], [5, 6, 7, 8]], machine_names=["Saw", "Kiln", "Paint", "Pack"])


@pytest.mark.parametrize(
    ("no_idle", "shop", "machines"),
    [
        ("4, kiln", "mixed", (1, 3)),
        (["2", "Pack"], "mixed", (1, 3)),
        ([3, 1], "mixed", (1, 3)),
        (0, "mixed", (0,)),
        (np.array([False, True, False, True]), "mixed", (1, 3)),
        ("first_half", "mixed", (0, 1)),
        (["second_half"], "mixed", (2, 3)),
        ("alternating", "mixed", (1, 3)),
        ("1,2,3,4", "no-idle", (0, 1, 2, 3)),
        ([False] * 4, "regular", ()),
    ],
    ids=str,
)
def test_no_idle_machines(no_idle, shop, machines):
    for said in (None, "mixed"):
        instance = LINE.with_problem(shop=said, no_idle=no_idle)
        assert (instance.shop, instance.no_idle) == (shop, machines)


def test_a_machine_is_found_without_the_unit_in_its_name():
    line = Instance([[1, 2, 3]], machine_names=["Saw [h]", "Kiln (min)", "Saw (min)"])
    assert line.with_problem(no_idle="kiln").no_idle == (1,)
    with pytest.raises(InputError, match="Several machines"):
        line.with_problem(no_idle="saw")


def test_random_patterns_follow_from_the_times_alone():
    one, other = nifsp.load("ta051"), nifsp.load("ta052")
    for percent in (25, 50, 75):
        first, renamed, second = (
            instance.with_problem(no_idle=f"random_{percent}").no_idle
            for instance in (one, one.with_name("x").with_problem(objective="flowtime"), other)
        )
        assert first == renamed != second
        assert len(first) == 20 * percent // 100


def test_what_is_not_given_stays():
    mixed = LINE.with_problem(no_idle="kiln", due_dates=[5, None], weights=[2, 1])
    assert mixed.with_problem(shop="mixed", objective=None) is mixed
    late = mixed.with_problem(objective="tardiness").with_name("late")
    assert (late.no_idle, late.due_dates, late.weights) == ((1,), (5, None), (2, 1))
    assert late.problem_label == "mixed total weighted tardiness"
    assert late.with_problem(shop="blocking").no_idle == ()
    assert late.with_problem(due_factor=1.55).due_dates == (15, 40)
    assert (LINE.shop, LINE.due_dates, LINE.weights) == ("no-idle", None, None)


def test_due_dates_and_weights_are_in_the_users_units():
    """Done at 1.5 and 4.0: 0.3 late at 2.5, and 5 late at 1."""
    instance = Instance(
        [[15], [25]], decimals=1, objective="tardiness", due_dates=[1.2, "-1"], weights=[2.5, np.nan]
    )
    value = nifsp.evaluate(instance, [0, 1])
    assert instance.value_in_units(value) == Decimal("5.75")
    assert instance.due_dates == (Decimal("1.2"), -1)
    whole = instance.in_whole_units()
    assert (whole.due_dates, whole.weights, nifsp.evaluate(whole, [0, 1])) == ((12, -10), (25, 10), value)
    again = Instance(instance.times, decimals=1, **json.loads(json.dumps(instance.problem_data())))
    assert again.fingerprint == instance.fingerprint


def test_a_due_date_finer_than_the_times_scales_them_for_tardiness_only():
    plain = Instance([[2], [3]], due_dates=[None, 4.75])
    assert (plain.fingerprint, plain.due_dates) == (Instance([[2], [3]]).fingerprint, (None, Decimal("4.75")))
    assert nifsp.timetable(plain, [0, 1]).tardiness.tolist() == [0, 1]
    late = plain.with_problem(objective="tardiness")
    assert (late.times.tolist(), late.due_dates) == ([[200], [300]], plain.due_dates)
    assert late.value_in_units(nifsp.evaluate(late, [0, 1])) == Decimal("0.25")
    assert Instance(late.times, decimals=late.decimals, **late.problem_data()).fingerprint == late.fingerprint


@every_pair
def test_plain_data_brings_the_problem_back(shop, objective):
    instance = random_instance(np.random.default_rng(0), shop, objective, 6, 4)
    again = Instance(instance.times, **json.loads(json.dumps(instance.problem_data())))
    assert again.fingerprint == instance.fingerprint
    assert nifsp.evaluate(again, range(6)) == nifsp.evaluate(instance, range(6))
    assert (instance.fingerprint == instance.times_fingerprint) == instance.is_no_idle_makespan


def test_a_fingerprint_covers_just_what_decides_the_values():
    late = SIX_JOBS.with_problem(objective="tardiness")
    changes = [{}, {"no_idle": "2"}, {"no_idle": "3"}, {"due_factor": 2}, {"weights": [2] * 6}]
    assert len({late.with_problem(**change).fingerprint for change in changes}) == len(changes)
    assert late.with_problem(weights=[1.0] * 6, no_idle="1,2,3,4").fingerprint == late.fingerprint
    assert SIX_JOBS.fingerprint == Instance(SIX_JOBS.times).fingerprint


def test_a_timetable_that_the_caller_makes_has_a_value():
    ours = nifsp.timetable(SIX_JOBS, range(6))
    for objective, value in (("makespan", 184), ("flowtime", 879), ("tardiness", 2 * 269)):
        parts = {"objective": objective, "tardiness": ours.tardiness, "weights": 2}
        assert nifsp.Timetable(ours.sequence, ours.start, ours.finish, **parts).value == value


def test_stored_results_rely_on_this_fingerprint():
    instance = SIX_JOBS.with_problem(no_idle="random_50", objective="tardiness", weights=[1.5, 1, 1, 1, 1, 2])
    assert instance.fingerprint == "d8f77133fe41060394ff2c8c600a6dd2"


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ({"shop": "nowait"}, "Did you mean 'no-wait'"),
        ({"objective": "lateness"}, "Unknown objective"),
        ({"shop": "mixed"}, "needs its no-idle machines"),
        ({"shop": "blocking", "no_idle": "2"}, "cannot be blocking"),
        ({"no_idle": "2,oven"}, "no machine 'oven'.*Saw, Kiln"),
        ({"no_idle": "0"}, "no machine '0'.*1 to 4"),
        ({"no_idle": [4]}, "from 0 to 3"),
        ({"no_idle": [1, 0, 1, 0]}, "twice"),
        ({"no_idle": [True]}, "1 no-idle flag for 4"),
        ({"objective": "tardiness"}, "needs due dates"),
        ({"objective": "tardiness", "due_dates": [None, np.nan]}, "needs due dates"),
        ({"due_dates": [1]}, "one for each"),
        ({"due_dates": "12"}, "a list"),
        ({"due_dates": [1, "soon"]}, "job 2, 'soon', is not a number"),
        ({"due_dates": [1, 2.5e-7]}, "more than 6 decimals"),
        ({"due_dates": [1, np.inf]}, "too large"),
        ({"due_dates": [1, 2], "due_factor": 2}, "not both"),
        ({"due_factor": 0}, "above 0"),
        ({"weights": [1, -1]}, "negative"),
        ({"weights": [1, 1 / 3]}, "more than 6 decimals"),
        ({"objective": "tardiness", "due_dates": [0, 0], "weights": [10**17, 1]}, "could pass"),
    ],
    ids=str,
)
def test_a_mistake_is_named(problem, cause):
    with pytest.raises(InputError, match=cause):
        LINE.with_problem(**problem)
