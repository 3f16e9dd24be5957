"""A program that knows nothing of nifsp: it moves a random job, and keeps the move unless it is worse."""

import argparse
import json
import os
import random
from itertools import accumulate

SECONDS_TO_END = 0.05


def completions(rows, shop, no_idle):
    """When each job leaves the last machine. `rows` has the jobs' times, in their order."""
    if shop in ("blocking", "no-wait"):
        return list(job_by_job(rows, shop))
    done = [0] * len(rows)
    for machine, times in enumerate(zip(*rows, strict=True), start=1):
        clock = 0
        for place, time in enumerate(times):
            clock = done[place] = max(clock, done[place]) + time
        if machine in no_idle:  # it starts late enough to need no pause
            done = list(accumulate(times, initial=clock - sum(times)))[1:]
    return done


def job_by_job(rows, shop):
    free = [0] * len(rows[0])  # when the job before left each machine
    for row in rows:
        if shop == "no-wait":
            start = max(at - ahead for at, ahead in zip(free, accumulate(row, initial=0), strict=False))
            free = list(accumulate(row, initial=start))[1:]
        else:
            clock = free[0]
            for machine, next_is_free in enumerate([*free[1:], 0]):
                clock = free[machine] = max(clock + row[machine], next_is_free)
        yield free[-1]


def value(order, problem):
    done = completions([problem["times"][job] for job in order], problem["shop"], problem["no_idle"])
    if problem["objective"] != "tardiness":  # any other than these three is an error
        return {"makespan": max, "flowtime": sum}[problem["objective"]](done)
    due, weights = problem["due_dates"], problem["weights"] or [1] * len(order)
    ends = zip(order, done, strict=True)
    return sum(weights[job] * max(0, end - due[job]) for job, end in ends if due[job] is not None)


def search(problem, seconds):
    best = list(range(problem["jobs"]))
    lowest = value(best, problem)
    # The study counts all CPU time since the process began, so the start-up comes out of the budget.
    while sum(os.times()[:4]) < seconds - SECONDS_TO_END:
        order = best.copy()
        order.insert(random.randrange(len(order)), order.pop(random.randrange(len(order))))
        if (found := value(order, problem)) <= lowest:
            best, lowest = order, found
    return best, lowest


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("instance")
    parser.add_argument("--time", type=float, default=1)
    parser.add_argument("--seed", type=int)
    options = parser.parse_args()
    random.seed(options.seed)
    with open(options.instance) as file:
        order, lowest = search(json.load(file), options.time)
    print("order:", *(job + 1 for job in order))
    print("value:", lowest)
