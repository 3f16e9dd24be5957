"""The kernels of the no-idle shop: the paper's for the makespan, and two in vector registers."""

from nifsp.kernel.no_idle import scalar, vector
from nifsp.kernel.no_idle.memory import NoIdle
from nifsp.problem.instance import Instance

__all__ = ["new_candidate"]


def new_candidate(instance: Instance, plain: bool) -> NoIdle:
    return (scalar if plain else vector).new_candidate(instance)
