"""PyJobShop, which knows only the shops' rules, beside `auto` on the regular makespan."""

from itertools import pairwise

import pyjobshop

import nifsp
from nifsp import Instance

SECONDS = 10
WEIGHT_NAMES = {
    "makespan": "weight_makespan",
    "flowtime": "weight_total_flow_time",
    "tardiness": "weight_total_tardiness",
}


def solved(instance: Instance, seconds: float) -> pyjobshop.Result:
    """On one thread."""
    model, shop = pyjobshop.Model(), instance.shop
    machines = [model.add_machine(no_idle=at in instance.no_idle) for at in range(instance.machines)]
    weights = (instance.objective == "tardiness" and instance.weights) or [1] * instance.jobs
    due_dates = instance.due_dates if instance.objective == "tardiness" else [None] * instance.jobs
    for times, due, weight in zip(instance.times.tolist(), due_dates, weights, strict=True):
        job = model.add_job(weight=weight, due_date=due)
        tasks = [model.add_task(job, allow_idle=shop == "blocking") for _ in machines]
        for task, machine, time in zip(tasks, machines, times, strict=True):
            model.add_mode(task, machine, time)
        link = model.add_end_at_start if shop in ("blocking", "no-wait") else model.add_end_before_start
        for pair in pairwise(tasks):
            link(*pair)
    for pair in pairwise(machines):
        model.add_same_sequence(*pair)
    model.set_objective(**{WEIGHT_NAMES[instance.objective]: 1})
    # CP-SAT would otherwise take away Python's handler for Ctrl-C.
    return model.solve(display=False, num_workers=1, time_limit=seconds, catch_sigint_signal=False)


if __name__ == "__main__":
    for name in ("ta011", "ta041", "ta051", "ta081"):
        problem = nifsp.load(name, shop="regular")
        theirs, ours = solved(problem, SECONDS), nifsp.solve(problem, time=SECONDS)
        print(
            name,
            theirs.objective,
            theirs.status.value,
            ours.value,
            ours.proven_optimal,
            f"{ours.cpu_seconds:.2f} s",
        )
