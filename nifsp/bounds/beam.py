"""Beam searches from both ends, ever wider: good sequences long before a tree finds any.

A partial sequence ranks by its delays, plus a penalty for each pair and end that is short of slack.
"""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nifsp.bounds.johnson import Whole
from nifsp.bounds.pairs import Pairs
from nifsp.compiled import jit
from nifsp.compiled.native import compiled_for

FREE = -1
FIRST_WIDTH = 8
MOST_READS = 20_000_000  # of times in one level, which limits the width
CAUTIONS = (1.0, 0.6, 1.5)  # the penalty for no slack at all, in mean times; no one value suits all instances


class Level(NamedTuple):
    """Partial sequences with equally many jobs fixed."""

    slack: Whole  # [node, end, pair]
    delays: Whole  # [node, group]
    position: NDArray[np.int16]  # [node, job], or FREE
    fixed: Whole  # [node, end]: how many jobs


class Beam:
    """Looks for sequences whose delays sum to less than `upper`. It is stepped like a `Tree`."""

    def __init__(self, pairs: Pairs, upper: int) -> None:
        self.pairs, self.upper, self.floors = pairs, upper, pairs.least_delays()
        self.closed = False
        self.visits = self._due = 0
        self._steps = self._searches()

    def advance(self, visits: int) -> Whole | None:
        """Each level runs once its price in visits is paid. Stop early at a sequence, and return it."""
        stop = self.visits + visits
        while self._due < stop:
            self.visits = self._due
            step = next(self._steps, None)
            if not isinstance(step, int):
                self.closed = step is None
                return step
            self._due += step
        self.visits = stop
        return None

    def compile(self) -> None:
        root = _root(self.pairs)
        compiled_for(_rank_children, self.pairs, root, 1.0, *_blank_choices(root))

    def _searches(self) -> Iterator[int | Whole]:
        """Yield the price of each level before it runs, and each sequence found."""
        size, jobs = self.pairs.times.size, self.pairs.times.shape[2]
        # Measured: the visits that a tree makes in the time of a level's calls to NumPy, and of one node.
        per_level, per_node = 800_000 // (size + 6000), 4 + 60_000 // (size + 6000)
        for width, caution in zip(_widths(max(1, MOST_READS // (size + 1000))), cycle(CAUTIONS)):
            level = _root(self.pairs)
            for _ in range(jobs):
                yield per_level + per_node * len(level.slack)
                level = self._next_level(level, width, caution)
                if not len(level.slack):
                    break
            else:
                yield level.position[level.delays.sum(axis=1).argmin()].argsort()

    def _next_level(self, level: Level, width: int, caution: float) -> Level:
        times, split, jobs = self.pairs.times, self.pairs.split, level.position.shape[1]
        ends, ranks = _blank_choices(level)
        _rank_children(self.pairs, level, caution, ends, ranks)
        # Twice the width, since some children will turn out to have no hope.
        children = len(ends) * (jobs - int(level.fixed[0].sum()))
        parent, job = np.divmod(_lowest(ranks.ravel(), min(2 * width, children)), jobs)

        end, child = ends[parent], np.arange(len(job))
        slack, taken, given = level.slack[parent], times[:, end, job].T, times[:, 1 - end, job].T
        rise = np.maximum(taken - slack[child, end], 0)
        slack += rise[:, None]
        slack[child, end] += given - taken
        delays, position, fixed = level.delays[parent], level.position[parent], level.fixed[parent]
        delays[:, 0] += rise[:, :split].sum(axis=1)
        delays[:, 1] += rise[:, split:].sum(axis=1)
        position[child, job] = np.where(end, jobs - 1 - fixed[:, 1], fixed[:, 0])
        fixed[child, end] += 1

        hopeful = np.flatnonzero(np.maximum(delays, self.floors).sum(axis=1) < self.upper)[:width]
        return Level(slack[hopeful], delays[hopeful], position[hopeful], fixed[hopeful])


def _widths(widest: int) -> Iterator[int]:
    width = min(FIRST_WIDTH, 1 + widest // 64)
    while width < widest:
        yield width
        width *= 2
    yield from [widest] * len(CAUTIONS)


def _root(pairs: Pairs) -> Level:
    position = np.full((1, pairs.times.shape[2]), FREE, np.int16)
    return Level(pairs.slack[None], np.array([pairs.least_delays()]), position, np.zeros((1, 2), np.int64))


def _blank_choices(level: Level) -> tuple[Whole, NDArray[np.float32]]:
    return np.empty(len(level.slack), np.int64), np.empty(level.position.shape, np.float32)


def _lowest(values: NDArray[np.float32], count: int) -> NDArray[np.intp]:
    """The places of the lowest values, in order. Unlike argpartition, it breaks ties alike on every CPU."""
    places = np.flatnonzero(values <= np.partition(values, count - 1)[count - 1])
    return places[values[places].argsort(kind="stable")[:count]]


@jit
def _rank_children(
    pairs: Pairs, level: Level, caution: float, ends: Whole, ranks: NDArray[np.float32]
) -> None:
    """For each node choose the end that is shorter of slack, and rank each job there."""
    count, _, jobs = pairs.times.shape
    mean, weight = np.float32(pairs.mean), np.float32(caution * pairs.mean * pairs.mean)
    base = level.delays[0, 0] + level.delays[0, 1]  # taken off, to leave float32 digits for the differences
    for node in range(len(ends)):
        slack, rank, balance = level.slack[node], ranks[node], 0.0
        for pair in range(count):
            balance += 1 / (pairs.mean + slack[1, pair]) - 1 / (pairs.mean + slack[0, pair])
        end = ends[node] = int(balance > 0)
        delays = level.delays[node, 0] + level.delays[node, 1] - base
        for job in range(jobs):
            rank[job] = delays if level.position[node, job] == FREE else np.inf
        for pair in range(count):
            near, far = np.float32(slack[end, pair]), np.float32(slack[1 - end, pair])
            taken, given = pairs.times[pair, end], pairs.times[pair, 1 - end]
            for job in range(jobs):
                rise = max(np.float32(taken[job]) - near, np.float32(0))
                left = max(near - np.float32(taken[job]), np.float32(0)) + np.float32(given[job])
                rank[job] += rise + weight / (mean + left) + weight / (mean + far + rise)
