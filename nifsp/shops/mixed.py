"""The mixed no-idle shop (Pan and Ruiz, 2014).

Cut the line at each no-idle machine, which then ends one *segment* and begins the next. Each segment is a
regular shop, and starts later than the one before by that one's makespan less the work of the shared machine.
"""

from itertools import pairwise

import numpy as np

from nifsp.arrays import Whole
from nifsp.shops import regular
from nifsp.shops.shop import Machines, Shop


def segment_starts(no_idle: Machines) -> list[int]:
    """The first machine of each segment. The last segment runs to the end of the line."""
    return sorted({0, *no_idle})


def earliest_completions(times: Whole, no_idle: Machines) -> Whole:
    """Bound each position's completion as if each segment had a sequence of its own."""
    starts = segment_starts(no_idle)
    delay = sum(
        regular.earliest_completions(times[:, first : last + 1])[-1] - times[:, last].sum()
        for first, last in pairwise(starts)
    )
    by_segments: Whole = delay + regular.earliest_completions(times[:, starts[-1] :])
    return np.maximum(by_segments, regular.earliest_completions(times))


SHOP = Shop(
    "some machines never pause, and the others may",
    regular.timetable,
    regular.step,
    earliest_completions,
    derivative=regular.derivative,
)
