"""The quick bound on the no-idle makespan: a few steps of a search from both ends."""

from heapq import heappop, heappush
from itertools import count
from typing import Any

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.blend import blended_bound
from nifsp.bounds.delays import Pairs, pairs_of

MOST_STEPS = 30
MOST_READS = 4_000_000  # of times, in each stage: a large instance gets fewer steps
BEST_FEW = 4  # the search grows the end whose best few jobs cost more
NEVER = np.iinfo(np.int64).max


def no_idle_bound(times: Whole, free: Whole | None = None) -> int:
    """A lower bound on the no-idle makespan, exact for one or two machines. `free` is as in `pairs_of`."""
    pairs = pairs_of(times, free)
    steps = max(1, min(MOST_STEPS, MOST_READS // max(1, pairs.times.size)))
    front, back = (_look_ahead(group, group.least_delays(), steps) for group in pairs.groups())
    delays = max(_look_ahead(pairs, (front, back), steps), blended_bound(pairs, steps))
    return (0 if free is None else int(free[0])) + delays + int(times[:, -1].sum())


def _look_ahead(pairs: Pairs, floors: tuple[int, int], steps: int) -> int:
    """Best-first search from both ends: the lowest bound on the delays that is open after `steps` nodes."""
    times, slack, split, longest, _ = pairs
    if len(times) < 2:
        return sum(floors)
    jobs, narrow = times.shape[2], times.dtype
    front, back = pairs.least_delays()
    fixed: list[int] = []
    frontier: list[tuple[Any, ...]] = []
    serial = count()
    for steps_left in range(steps, 0, -1):
        rises = times - np.minimum(slack.T, longest).astype(narrow)[:, :, None]
        np.maximum(rises, 0, out=rises)
        fronts = rises[:split].sum(axis=0, dtype=narrow) + np.int64(front)
        backs = rises[split:].sum(axis=0, dtype=narrow) + np.int64(back)
        sums = fronts + backs
        sums[:, fixed] = NEVER
        end = int(np.sort(sums)[:, : min(BEST_FEW, jobs - len(fixed))].sum(axis=1).argmax())
        bounds = np.maximum(fronts[end], floors[0]) + np.maximum(backs[end], floors[1])
        bounds[fixed] = NEVER
        # Only `steps_left` more nodes will be taken, so the children after that many cannot matter.
        children = bounds.argsort(kind="stable")[: min(steps_left, jobs - len(fixed))]
        parent = slack, fixed, end, fronts[end], backs[end]
        for bound, job in zip(bounds[children].tolist(), children.tolist(), strict=True):
            heappush(frontier, (bound, next(serial), job, parent))

        bound, _, job, (slack, fixed, end, fronts, backs) = heappop(frontier)
        front, back, fixed = fronts[job], backs[job], [*fixed, job]
        if len(fixed) == jobs:
            break
        slack = slack + np.maximum(times[:, end, job] - slack[end], 0)
        slack[end] += times[:, 1 - end, job] - times[:, end, job]
    return int(bound)
