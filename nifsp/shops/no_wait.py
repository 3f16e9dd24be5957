"""The no-wait shop. The *distance* from one job's completion to the next one's depends on those two alone."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.shops import blocking
from nifsp.shops.shop import Machines, Shop

# Past these, the table of distances would make the bound slow.
MOST_JOBS = 1_000
MOST_READS = 50_000_000


def timetable(
    times: Whole, no_idle: Machines, setups: Whole | int = 0, releases: Whole | int = 0
) -> tuple[Whole, Whole]:
    worked = times.cumsum(axis=1)
    of_previous_job = np.vstack((np.zeros_like(times[:1]), worked[:-1]))
    # A job starts just late enough to find every machine set up. Its release may put off all later jobs.
    starts = (of_previous_job + setups - (worked - times)).max(axis=1).cumsum()
    starts += np.maximum.accumulate(releases - starts).clip(min=0)
    finish = worked + starts[:, None]
    return finish, finish


def step(free: Whole, times: Whole, into: Whole, machines: int) -> None:
    ready = free[0]
    for machine in range(machines):
        ready = max(ready, free[machine]) + times[machine]
    for machine in range(machines - 1, -1, -1):
        into[machine] = ready
        ready -= times[machine]


def earliest_completions(times: Whole, no_idle: Machines) -> Whole:
    """Bound each position's completion as if each job followed the one that suits it best.

    For the last position, no two jobs may follow the same one.
    """
    earliest, jobs = blocking.earliest_completions(times), len(times)
    if not has_distance_table(times):
        return earliest
    distances = distance_table(times)
    np.fill_diagonal(distances, times.sum() + 1)
    following = np.sort(distances[:jobs, :jobs].min(axis=0))[:-1]
    earliest = np.maximum(earliest, np.concatenate(([distances[jobs].min()], following)).cumsum())
    if int(distances.max()) * jobs < 2**50:  # the assignment is solved in floating point, which must be exact
        from scipy.optimize import linear_sum_assignment

        earliest[-1] = max(earliest[-1], distances[linear_sum_assignment(distances)].sum())
    return earliest


def has_distance_table(times: Whole) -> bool:
    return len(times) <= MOST_JOBS and len(times) * times.size <= MOST_READS


def distance_table(times: Whole) -> Whole:
    """The distances as [job, next job]. An extra job of no length stands for the start and the end."""
    padded = np.vstack((times, np.zeros_like(times[0])))
    left = padded[:, ::-1].cumsum(axis=1)[:, ::-1]
    distances = np.zeros((len(padded), len(padded)), np.int64)
    for from_start, from_finish in zip(left.T.copy(), (left - padded).T.copy(), strict=True):
        np.maximum(distances, from_start - from_finish[:, None], out=distances)
    return distances


SHOP = Shop(
    "a job never waits between two machines",
    timetable,
    step,
    earliest_completions,
)
