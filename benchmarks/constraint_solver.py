"""PyJobShop, which knows only the shops' rules, beside `auto` on the regular makespan.

python -m benchmarks.constraint_solver [PART [INSTANCE ...]]
"""

from collections.abc import Sequence
from itertools import pairwise, permutations

import pyjobshop

import nifsp
from benchmarks.parts import Scale, on_request, run_parts
from nifsp import Instance
from nifsp.sets.known import known_values

WEIGHT_NAMES = {
    "makespan": "weight_makespan",
    "flowtime": "weight_total_flow_time",
    "weighted-flowtime": "weight_total_flow_time",  # which counts from the releases there, and from 0 here
    "tardiness": "weight_total_tardiness",
    "max-tardiness": "weight_max_tardiness",
    "late-jobs": "weight_tardy_jobs",
}


def solved(instance: Instance, seconds: float, workers: int = 1) -> pyjobshop.Result:
    """PyJobShop has no setup before a first job."""
    model, shop = pyjobshop.Model(), instance.shop
    machines = [model.add_machine(no_idle=at in instance.no_idle) for at in range(instance.machines)]
    data, by_job = instance.job_data, []
    columns = instance.times, instance.whole_releases, data.due, data.weight
    for times, release, due, weight in zip(*(column.tolist() for column in columns), strict=True):
        job = model.add_job(weight=weight, release_date=release, due_date=due)
        by_job.append(tasks := [model.add_task(job, allow_idle=shop == "blocking") for _ in machines])
        for task, machine, time in zip(tasks, machines, times, strict=True):
            model.add_mode(task, machine, time)
        link = model.add_end_at_start if shop in ("blocking", "no-wait") else model.add_end_before_start
        for pair in pairwise(tasks):
            link(*pair)
    for pair in pairwise(machines):
        model.add_same_sequence(*pair)
    if setups := instance.setup_table:
        for previous, following in permutations(range(instance.jobs), 2):
            times = setups.times[setups.family[previous], setups.family[following]].tolist()
            for setup in zip(machines, by_job[previous], by_job[following], times, strict=True):
                model.add_setup_time(*setup)
    model.set_objective(**{WEIGHT_NAMES[instance.objective]: 1})
    # CP-SAT would otherwise take away Python's handler for Ctrl-C.
    return model.solve(display=False, num_workers=workers, time_limit=seconds, catch_sigint_signal=False)


def compare(scale: Scale, names: Sequence[str], seconds: float, workers: int, our_seconds: float) -> None:
    for problem in scale.instances(nifsp.load(name, shop="regular") for name in names):
        theirs = solved(problem, scale.factor * seconds, workers)
        ours = nifsp.solve(problem, time=scale.factor * our_seconds)
        reference = min(row.value for row in known_values() if row.fingerprint == problem.fingerprint)
        print(
            f"{problem.name}: reference {reference}; PyJobShop {theirs.objective:g} ({theirs.status.value}, "
            f"bound {theirs.lower_bound:g}); auto {ours.value} (bound {ours.lower_bound}) "
            f"in {ours.cpu_seconds:.2f} s"
        )


def plain(scale: Scale, *names: str) -> None:
    compare(scale, names or ("ta011", "ta041", "ta051", "ta081"), seconds=10, workers=1, our_seconds=10)


@on_request
def setups(scale: Scale, *names: str) -> None:
    names = names or ("SDST50_ta001", "SDST50_ta011", "SDST50_ta031", "SDST50_ta041")
    compare(scale, names, seconds=60, workers=1, our_seconds=1)


@on_request
def workers(scale: Scale, *names: str) -> None:
    """CP-SAT adds its neighbourhood searches only with several workers."""
    compare(scale, names or ("SDST50_ta011",), seconds=60, workers=8, our_seconds=1)


PARTS = plain, setups, workers

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
