"""What is left to order when the first jobs of a plan must stay where they are.

The algorithms see only these jobs, so they cannot move the others. Kernels and bounds count the others in.
"""

from functools import cached_property

import numpy as np

from nifsp.arrays import Whole
from nifsp.instance import Instance
from nifsp.shops import SHOPS


class Remainder(Instance):
    """An instance whose jobs follow some kept ones. A sequence has the value of both together."""

    whole: Instance  # the same jobs under the same numbers, and then the kept jobs in their order

    def __init__(self, instance: Instance, kept: Whole, free: Whole) -> None:
        whole, kept = with_kept_jobs(instance, kept)
        vars(self).update(vars(_of_jobs(whole, free)), whole=_of_jobs(whole, np.concatenate((free, kept))))

    @property
    def kept(self) -> Whole:
        """Their numbers in `whole`."""
        return np.arange(self.jobs, self.whole.jobs)

    @cached_property
    def kept_departures(self) -> Whole:
        """[kept job, machine], if no job followed them. A job that follows can only put them off."""
        return SHOPS[self.shop].timetable(self.whole.times[self.jobs :], self.no_idle)[1]


def whole_of(instance: Instance) -> Instance:
    """The instance with its kept jobs, if it has any."""
    return instance.whole if isinstance(instance, Remainder) else instance


def with_kept_jobs(instance: Instance, order: Whole) -> tuple[Instance, Whole]:
    """The instance and the order with the kept jobs in front, if there are any."""
    if isinstance(instance, Remainder):
        return instance.whole, np.concatenate((instance.kept, order))
    return instance, order


def machines_free(instance: Instance) -> Whole:
    """The earliest time at which each machine is done with the kept jobs: 0 if there are none."""
    if isinstance(instance, Remainder):
        free: Whole = instance.kept_departures[-1]
        return free
    return np.zeros(instance.machines, np.int64)


def _of_jobs(instance: Instance, jobs: Whole) -> Instance:
    arrays = {name: getattr(instance, name)[jobs] for name in ("times", "whole_weights", "_scaled_due_dates")}
    for array in arrays.values():
        array.flags.writeable = False
    names = instance.job_names and tuple(instance.job_names[job] for job in jobs)
    return instance._with(job_names=names, **arrays)
