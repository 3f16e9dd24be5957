"""One tree that several threads search, each with a depth-first walk of its own."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from nifsp.compiled.threads import Threads


class Walk(Protocol):
    """A depth-first search that can stop, go on, and give away part of what it has left."""

    @property
    def is_done(self) -> bool: ...

    def spare_depth(self) -> int | None:
        """The least depth at which a node waits for its turn."""

    def hand_over(self, depth: int, other: Any) -> None:
        """Leave some or all of the nodes that wait there to `other`, which is done."""


class SharedTree:
    """One walk for each worker. They run in slices, between which those that are done take over work.

    No clock has a say in that, so the same calls give the same search.
    """

    def __init__(self, threads: Threads, walks: Sequence[Walk], shortest_slice: int) -> None:
        self._threads, self._walks = threads, walks
        self._shortest = self._slice = shortest_slice

    @property
    def is_done(self) -> bool:
        return all(walk.is_done for walk in self._walks)

    def advance(self, nodes: int, step: Callable[[int, int], int]) -> int:
        """Run one slice: `step(worker, most)` visits up to `nodes`. Returns the busiest worker's visits."""
        if self._threads.size == 1:
            return step(0, nodes)
        self._slice += 1 + self._slice // 4
        for idle in (walk for walk in self._walks if walk.is_done):
            self._slice = self._shortest  # what it takes over may be little
            depths = {walk: walk.spare_depth() for walk in self._walks if not walk.is_done}
            if spare := [(depth, walk) for walk, depth in depths.items() if depth is not None]:
                depth, giver = min(spare, key=lambda pair: pair[0])
                giver.hand_over(depth, idle)
        self._slice = min(self._slice, max(nodes, self._shortest))
        most = min(self._slice, nodes)
        return max(self._threads.run(lambda worker: 0 if self._walks[worker].is_done else step(worker, most)))
