"""A lower bound that takes milliseconds and needs no compiled code."""

from nifsp.bounds.johnson import least_delays
from nifsp.instance import Instance


def quick_bound(instance: Instance) -> int:
    """No makespan is below this. It is the optimum for one or two machines."""
    return int(instance.times[:, -1].sum() + least_delays(instance.times).sum())
