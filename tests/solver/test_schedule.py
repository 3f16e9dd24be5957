import numpy as np
import pytest

import nifsp
from nifsp import InputError, Instance
from tests.reference import brute_force_optimum, simulated_makespan

FOUR = [(3, 3, 2), (4, 1, 3), (2, 3, 3), (2, 2, 3)]
EIGHT = [
    (55, 6, 64),
    (66, 94, 35),
    (56, 29, 15),
    (2, 56, 69),
    (48, 26, 99),
    (84, 18, 14),
    (52, 50, 12),
    (60, 85, 87),
]
EIGHT_BEST = [0, 3, 4, 7, 1, 2, 6, 5]


@pytest.mark.parametrize(
    ("times", "sequence", "expected"),
    [
        (FOUR, [1, 0, 2, 3], 19),
        (FOUR, [1, 2, 0, 3], 17),
        ([(1, 2, 1, 1), (1, 1, 2, 2), (3, 1, 1, 1)], [0, 1, 2], 10),
        (EIGHT, EIGHT_BEST, 478),
    ],
)
def test_known_makespans(times, sequence, expected):
    assert nifsp.makespan(Instance(times), sequence) == simulated_makespan(times, sequence) == expected


def test_known_optimum_and_machine_starts():
    assert brute_force_optimum(FOUR) == 16
    assert nifsp.timetable(Instance(EIGHT), EIGHT_BEST).machine_starts.tolist() == [0, 77, 83]


@pytest.mark.parametrize("seed", range(40))
def test_timetable_is_feasible_and_as_short_as_the_simulation(seed):
    rng = np.random.default_rng(seed)
    times = rng.integers(0, rng.choice([2, 100, 10**10]), rng.integers(1, 12, 2))
    order = rng.permutation(len(times))
    table = nifsp.timetable(Instance(times), order)
    assert (table.finish - table.start == times).all()
    assert (table.start[order][1:] == table.finish[order][:-1]).all(), "no machine pauses"
    assert (table.start[:, 1:] >= table.finish[:, :-1]).all(), "a job is on one machine at a time"
    assert table.start.min() == 0
    assert table.makespan == simulated_makespan(times, order.tolist())


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ([[1, 2], [3]], "equally many"),
        ([1, 2], "a row for each job"),
        ([["a"]], "table of numbers"),
        ([[]], "at least one job"),
        ([[1, -2]], "job 1 on machine 2, -2, is negative"),
        ([[1], [None]], "job 2 on machine 1, nan, is missing"),
        ([[1.5]], "not whole"),
        ([[10**30]], "past the limit"),
        (np.ones((1, 1001)), "past the limit"),
    ],
)
def test_bad_times_are_refused(times, cause):
    with pytest.raises(InputError, match=cause):
        Instance(times)


@pytest.mark.parametrize(
    ("sequence", "cause"),
    [
        ([0, 1, 1, 3], "repeated: 1; missing: 2"),
        ([1, 2, 3, 4], "0 to 3: 4"),
        ("0123", "list of whole"),
        ([], "missing"),
    ],
)
def test_bad_sequences_are_refused(sequence, cause):
    with pytest.raises(InputError, match=cause):
        nifsp.makespan(Instance(FOUR), sequence)


def test_fingerprint_follows_the_times_alone():
    assert Instance(FOUR, "a").fingerprint == Instance(np.array(FOUR, dtype=float), "b").fingerprint
    others = [
        Instance(FOUR),
        Instance(FOUR[::-1]),
        Instance(np.reshape(FOUR, (3, 4))),
        Instance(FOUR, decimals=1),
    ]
    assert len({instance.fingerprint for instance in others}) == 4
