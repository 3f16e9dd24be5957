"""What a search has to do: order some jobs, behind those that are kept at the front."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from nifsp.arrays import Whole, integers
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import finishes_and_departures


class Subproblem:
    """The algorithms see only the jobs of `rest`, so they cannot move the others. Values are of all jobs.

    `whole` has the same jobs under the same numbers, and then the `kept` ones in their order.
    `numbers` are those that the jobs of `rest` have in the caller's instance.
    """

    def __init__(self, instance: Instance, kept: ArrayLike = ()) -> None:
        whole, in_front = instance._with_kept_jobs(np.array(kept, np.int64))
        self.rest = self.whole = whole
        self.numbers = np.arange(instance.jobs)
        if in_front.size:
            self.numbers = np.setdiff1d(self.numbers, in_front)
            self.rest = whole.of_jobs(self.numbers)
            self.whole = whole.of_jobs(np.concatenate((self.numbers, in_front)))
        self.kept = np.arange(self.rest.jobs, self.whole.jobs)

    def behind_kept(self, order: ArrayLike) -> Whole:
        """The kept jobs and then `order`, as a sequence of `whole`."""
        return np.concatenate((self.kept, np.array(order, np.int64)))

    def as_instance(self) -> Instance:
        """`rest`, with values that include the kept jobs. A user's algorithm and `bound` get this."""
        return self.rest._with(_whole=self.whole) if self.kept.size else self.rest

    @cached_property
    def kept_departures(self) -> Whole:
        """The departures [kept job, machine] if no job followed. Later jobs can only delay them."""
        return finishes_and_departures(self.whole, self.kept)[1]

    @property
    def machines_free(self) -> Whole:
        """The earliest time at which each machine is done with the kept jobs."""
        return self.kept_departures[-1] if self.kept.size else integers(self.whole.machines)
