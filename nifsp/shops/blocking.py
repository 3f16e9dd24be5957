"""The blocking shop, which has no buffers."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.one_machine import least_before_and_after
from nifsp.shops import regular
from nifsp.shops.shop import Machines, Shop


def timetable(
    times: Whole, no_idle: Machines, setups: Whole | int = 0, releases: Whole | int = 0
) -> tuple[Whole, Whole]:
    start, worked = np.empty_like(times), times.cumsum(axis=1)
    departure, free = np.empty_like(times), np.zeros(times.shape[1], np.int64)
    setups, releases = np.broadcast_to(setups, times.shape), np.broadcast_to(releases, len(times))
    for job, before in enumerate(worked - times):
        # A job enters a machine once that is set up, and carries each wait along to the later ones.
        start[job] = before + np.maximum.accumulate(free + setups[job] - before).clip(min=releases[job])
        free = departure[job]
        free[:-1], free[-1] = start[job, 1:], start[job, -1] + times[job, -1]
    return start + times, departure


def step(free: Whole, times: Whole, into: Whole, machines: int) -> None:
    ready = free[0]
    for machine in range(machines - 1):
        ready = max(ready + times[machine], free[machine + 1])
        into[machine] = ready
    into[machines - 1] = ready + times[machines - 1]


def derivative(
    free: Whole, times: Whole, after: Whole, weight: int, later: Whole, into: Whole, machines: int
) -> None:
    """The derivative of `step`: the weight goes back along the job, to the last machine that blocked it."""
    weight += later[machines - 1]
    for machine in range(machines - 1, 0, -1):
        weight += later[machine - 1]
        departure, opening = after[machine - 1], free[machine]
        into[machine], weight = weight * (departure == opening), weight * (departure != opening)
    into[0] = weight


def earliest_completions(times: Whole, no_idle: Machines = ()) -> Whole:
    """Bound each position's completion by the turns of two neighbouring machines, which change jobs together.

    A turn lasts as long as the longer operation. The turns are shortest when both machines take their times
    in rising order (after Ronconi, 2005).
    """
    rising, (before, after) = np.sort(times, axis=0), least_before_and_after(times)
    turns = np.maximum(rising[:, :-1], rising[:, 1:]).cumsum(axis=0)
    # The first operation and the last count as one turn there, though they do not overlap.
    ends = before[:-1] + np.minimum(rising[0, :-1], rising[0, 1:]) + after[1:]
    by_turns: Whole = (turns + ends).max(axis=1, initial=0)
    return np.maximum(by_turns, regular.earliest_completions(times))


SHOP = Shop(
    "a job stays on its machine until the next is free",
    timetable,
    step,
    earliest_completions,
    derivative=derivative,
)
