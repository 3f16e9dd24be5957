"""A bound from a weighted sum of the pairs, which sees long jobs in the middle of the sequence.

A sum of maxima is at least the maximum of the sum. So for weights from 0 to 1, the weighted sum of the
delays is at least the least delay of one blended pair, which Johnson's rule gives. The rest of each
weight counts with that pair's own least delay.
"""

import numpy as np

from nifsp.bounds.delays import Pairs
from nifsp.bounds.johnson import johnson_order, leads

FIRST_STEP = 0.3
STEP_DECAY = 0.9


def blended_bound(pairs: Pairs, steps: int) -> int:
    """A lower bound on the sum of the delays: the best of `steps` weightings, by subgradient ascent."""
    count, _, jobs = pairs.times.shape
    least = pairs.slack[0]
    # Whole weights keep the bound exact; `unit` stands for 1, and is small enough that nothing overflows.
    unit = min(1024, 2**62 // max(1, pairs.longest * jobs * count, int(least.sum())))
    shares, best = np.ones(count), 0
    for step in range(steps):
        weights = (shares * unit).round().astype(np.int64)
        first, second = np.einsum("p,pej->ej", weights, pairs.times)
        order = johnson_order(first, second)
        blended = leads(first[order], second[order])
        critical = int(blended.argmax())
        best = max(best, int(blended[critical]) + int((unit - weights) @ least))

        before = pairs.times[:, :, order[:critical]].sum(axis=2, dtype=np.int64)
        slope = before[:, 0] - before[:, 1] + pairs.times[:, 0, order[critical]] - least
        slope[shares == (slope > 0)] = 0  # already at the limit that it points to
        if not slope.any():
            break
        shares = (shares + FIRST_STEP * STEP_DECAY**step * slope / abs(slope).max()).clip(0, 1)
    return -(-best // unit)
