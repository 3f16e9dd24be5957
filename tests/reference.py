"""Slow, plain calculations that share nothing with the package."""

from collections import namedtuple
from functools import lru_cache
from itertools import accumulate, chain, permutations

import numpy as np


def simulated_makespan(times, sequence):
    """Run the ordinary flow shop machine by machine, then close each machine's gaps to the right."""
    rows = times.tolist() if hasattr(times, "tolist") else times
    released, clock = [0] * len(sequence), 0
    for durations in zip(*(rows[job] for job in sequence), strict=True):
        clock = 0
        for release, duration in zip(released, durations, strict=True):
            clock = (clock if clock > release else release) + duration
        released = list(accumulate(durations, initial=clock - sum(durations)))[1:]
    return clock


def brute_force_optimum(times):
    return min(simulated_makespan(times, order) for order in permutations(range(len(times))))


def simulated_completions(times, sequence, shop, no_idle=(), setup=None, releases=None):
    """Start all at 0, and put off any operation that breaks a rule until none does.

    `setup(machine, previous job or None, job)` is a time.
    """
    rows, machines = [[int(time) for time in times[job]] for job in sequence], range(len(times[0]))
    rules = _rules(len(rows), len(machines), shop, tuple(no_idle))
    durations = [*chain(*rows), 0]
    pairs = zip([None, *sequence], sequence, strict=False)
    setups = [*(setup(machine, *pair) if setup else 0 for pair in pairs for machine in machines), 0]
    start, settled = [setups[at] if at < len(machines) else 0 for at in range(len(durations))], False
    for at, job in enumerate(sequence if releases else ()):
        start[at * len(machines)] = max(start[at * len(machines)], releases[job])
    while not settled:
        settled = True
        for operation, other, plus, minus, plus_setup, minus_setup in rules:
            limit = (
                start[other] + durations[plus] - durations[minus] + setups[plus_setup] - setups[minus_setup]
            )
            if limit > start[operation]:
                start[operation], settled = limit, False
    ends = range(len(machines) - 1, len(durations) - 1, len(machines))
    return {job: start[last] + durations[last] for job, last in zip(sequence, ends, strict=True)}


@lru_cache(maxsize=64)
def _rules(jobs, machines, shop, no_idle):
    """An operation starts no earlier than another, plus one duration and less one, and the same of setups.

    Operations count by rows.
    """
    rules, nothing = [], -1
    for machine in range(machines):
        column, has_next = range(machine, jobs * machines, machines), machine + 1 < machines
        for at, own in enumerate(column):
            if machine:
                rules.append((own, own - 1, own - 1, nothing, nothing, nothing))
            if at:
                rules.append((own, own - machines, own - machines, nothing, own, nothing))
            if shop == "blocking" and at and has_next:
                rules.append((own, own - machines + 1, nothing, nothing, own, nothing))
            if shop == "no-wait" and has_next:
                rules.append((own, own + 1, nothing, own, nothing, nothing))
        if machine in no_idle:
            rules += [
                (own, own + machines, nothing, own, nothing, own + machines) for own in reversed(column[:-1])
            ]
    # The order only decides how soon the times settle: job by job, unless machines may not pause.
    return rules if no_idle else sorted(rules)


def enumerated_makespan(instance):
    """The optimum without setups or releases, by the same rules on all sequences at once."""
    orders = np.array(list(permutations(range(instance.jobs)))).T
    durations = [*(times[jobs] for jobs in orders for times in instance.times.T.astype(np.int64)), 0]
    start, before = np.zeros((len(durations), orders.shape[1]), np.int64), None
    rules = _rules(instance.jobs, instance.machines, instance.shop, tuple(instance.no_idle))
    while not np.array_equal(start, before):
        before = start.copy()
        for operation, other, plus, minus, *_ in rules:
            start[operation] = np.maximum(start[operation], start[other] + durations[plus] - durations[minus])
    return int((start[-2] + durations[-2]).min())


def simulated_value(instance, sequence):
    """Of some or all jobs, in the user's units. The times must be whole."""
    done = simulated_completions(
        instance.times.tolist(),
        sequence,
        instance.shop,
        instance.no_idle,
        _setup_of(instance),
        instance.releases,
    )
    due, weights = instance.due_dates or [None] * instance.jobs, instance.weights or [1] * instance.jobs
    jobs = [
        _Job(end, 0 if due[job] is None else max(0, end - due[job]), weights[job])
        for job, end in done.items()
    ]
    return _VALUES[instance.objective](jobs)


@lru_cache(maxsize=64)
def _setup_of(instance):
    if table := instance.setups:
        return lambda machine, previous, job: table[machine][job if previous is None else previous][job]
    if not instance.family_setups:
        return None
    times = {(one.get("machine"), one["from"], one["to"]): one["time"] for one in instance.family_setups}

    def setup(machine, previous, job):
        if previous is None:
            return 0
        pair = instance.families[previous], instance.families[job]
        return times.get((machine + 1, *pair), times.get((None, *pair)))

    return setup


_Job = namedtuple("_Job", "end tardiness weight")
_VALUES = {
    "makespan": lambda jobs: max((job.end for job in jobs), default=0),
    "flowtime": lambda jobs: sum(job.end for job in jobs),
    "tardiness": lambda jobs: sum(job.weight * job.tardiness for job in jobs),
    "max-tardiness": lambda jobs: max((job.tardiness for job in jobs), default=0),
    "late-jobs": lambda jobs: sum(job.weight for job in jobs if job.tardiness),
    "weighted-flowtime": lambda jobs: sum(job.weight * job.end for job in jobs),
}
