"""What a temperature of 10 stands for, in the units of each objective. docs/shops.md has the sources."""

from nifsp.bounds.one_machine import one_machine_completions
from nifsp.instance import Instance
from nifsp.remainder import machines_free


def temperature_unit(instance: Instance) -> float:
    mean_time = int(instance.times.sum()) / instance.times.size
    if instance.objective == "makespan":
        return mean_time
    if instance.objective == "flowtime":
        return instance.jobs * mean_time
    # Each job's tardiness if it came last, and never so little that loose due dates freeze the search.
    end = one_machine_completions(instance.times, machines_free(instance))[-1]
    lateness = (end - instance.whole_due_dates).clip(min=0)
    weights = instance.whole_weights
    return max(int(weights @ lateness), int(weights.sum()) * mean_time) / instance.jobs
