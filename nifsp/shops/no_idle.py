"""The no-idle shop: the mixed shop in which every machine is no-idle."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.look_ahead import no_idle_bound
from nifsp.shops import regular
from nifsp.shops.shop import Machines, Shop


def earliest_completions(times: Whole, no_idle: Machines) -> Whole:
    """Bound each position's completion from the bound on the makespan.

    The last machine starts as early as that allows, and takes short jobs first.
    """
    worked = np.sort(times[:, -1]).cumsum()
    earliest: Whole = no_idle_bound(times) - worked[-1] + worked
    return earliest


SHOP = Shop(
    "no machine pauses between its first job and its last",
    regular.timetable,
    regular.step,
    earliest_completions,
    derivative=regular.derivative,
)
