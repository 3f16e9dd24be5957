"""The regular shop, with buffers of any size. The others add a rule to it, so its bound holds in all."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.johnson import least_delays
from nifsp.bounds.one_machine import least_before_and_after, one_machine_completions
from nifsp.shops.shop import Machines, Shop


def timetable(
    times: Whole, no_idle: Machines, setups: Whole | int = 0, releases: Whole | int = 0
) -> tuple[Whole, Whole]:
    finish, arrival = np.empty_like(times), releases
    for machine, (own, worked) in enumerate(zip(times.T, (setups + times).cumsum(axis=0).T, strict=True)):
        # By each job, a machine has paused as long as that job or an earlier one made it.
        pauses = np.maximum.accumulate(arrival - (worked - own)).clip(min=0)
        # One that may not pause takes all its pauses before it starts.
        arrival = finish[:, machine] = worked + (pauses[-1] if machine in no_idle else pauses)
    return finish, finish


def step(free: Whole, times: Whole, into: Whole, machines: int) -> None:
    ready = free[0]
    for machine in range(machines):
        ready = max(ready, free[machine]) + times[machine]
        into[machine] = ready


def derivative(
    free: Whole, times: Whole, after: Whole, weight: int, later: Whole, into: Whole, machines: int
) -> None:
    """`step`'s derivative. The weight goes back along the job, to the last machine it did not find idle."""
    for machine in range(machines - 1, -1, -1):
        weight += later[machine]
        finish, at_once = after[machine], free[machine] + times[machine]
        into[machine], weight = weight * (finish == at_once), weight * (finish != at_once)


def earliest_completions(times: Whole, no_idle: Machines = ()) -> Whole:
    """Bound each position's completion by each machine alone, and by each job alone.

    The last position's bound also uses each two neighbouring machines, by Johnson's rule.
    """
    totals = times.sum(axis=1)
    earliest = np.maximum(one_machine_completions(times), np.sort(totals))
    before, after = least_before_and_after(times)
    two_machines = (
        before[:-1] + least_delays(np.ascontiguousarray(times.T)) + times.sum(axis=0)[1:] + after[1:]
    )
    # Any other job either uses the first machine before this one, or the last machine after it.
    ends = np.minimum(times[:, 0], times[:, -1])
    earliest[-1] = max(earliest[-1], two_machines.max(initial=0), (totals - ends).max() + ends.sum())
    return earliest


SHOP = Shop("every machine may pause", timetable, step, earliest_completions, derivative=derivative)
