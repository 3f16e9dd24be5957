"""Threads that work on one search together, and how their compiled code waits for each other."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Protocol, Self, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from nifsp.compiled import jit
from nifsp.compiled.lanes import I32
from nifsp.compiled.struct import Ints

Answer = TypeVar("Answer")

EAGER_LOOKS, POLITE_LOOKS = 2_000, 4_000  # at a counter, before yielding the core and before sleeping
NAP_MICROSECONDS = 50


class Crew:
    """Each *member* is a thread. The one that calls `run` is member 0."""

    def __init__(self, size: int = 1) -> None:
        self.size = size
        # A pool each, since members wait for one another: none may queue behind another.
        self._others = [ThreadPoolExecutor(1, thread_name_prefix="nifsp") for _ in range(size - 1)]

    def run(self, task: Callable[[int], Answer]) -> list[Answer]:
        """Call it with each member's number, all at once."""
        futures = [pool.submit(task, member) for member, pool in enumerate(self._others, start=1)]
        try:
            return [task(0), *(future.result() for future in futures)]
        except BaseException:
            wait(futures)
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for pool in self._others:
            pool.shutdown()


ALONE = Crew()


class Walk(Protocol):
    """A depth-first search that can stop, go on, and give away part of what it has left."""

    @property
    def is_done(self) -> bool: ...

    def spare_depth(self) -> int | None:
        """The least depth at which a node waits for its turn."""

    def hand_over(self, depth: int, other: Any) -> None:
        """Leave some or all of the nodes that wait there to `other`, which is done."""


class SharedTree:
    """One walk for each member. They run in slices, between which those that are done take over work.

    No clock has a say in that, so the same calls give the same search.
    """

    def __init__(self, crew: Crew, walks: Sequence[Walk], shortest_slice: int) -> None:
        self._crew, self._walks = crew, walks
        self._shortest = self._slice = shortest_slice

    @property
    def is_done(self) -> bool:
        return all(walk.is_done for walk in self._walks)

    def advance(self, nodes: int, step: Callable[[int, int], int]) -> int:
        """One slice, in which `step(member, most)` visits at most `nodes`. Returns the most that one did."""
        if self._crew.size == 1:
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
        return max(self._crew.run(lambda member: 0 if self._walks[member].is_done else step(member, most)))


@intrinsic(prefer_literal=False)
def publish(_: Any, counter: Any, value: Any) -> Any:
    """Set a counter. A thread that sees the new value also sees all that this one wrote before."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store_atomic(args[1], args[0], "release", 8)
        return context.get_dummy_value()

    return types.none(counter, types.int64), emit


@intrinsic
def _observe(_: Any, counter: Any) -> Any:
    return types.int64(counter), lambda _, builder, __, args: builder.load_atomic(args[0], "acquire", 8)


@intrinsic
def _give_way(_: Any, sleep: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def library_call(name: str, *values: Any) -> None:
            kind = ir.FunctionType(I32, [value.type for value in values])
            builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

        with builder.if_else(args[0]) as (sleeping, yielding):
            with sleeping:
                library_call("usleep", I32(NAP_MICROSECONDS))
            with yielding:
                library_call("sched_yield")
        return context.get_dummy_value()

    return types.none(types.boolean), emit


@jit(inline=True)
def wait_for(counter: Ints, least: int) -> int:
    """Until another thread has published at least that much. Returns what it did."""
    looks, seen = 0, _observe(counter)
    while seen < least:
        if looks > EAGER_LOOKS:
            _give_way(looks > POLITE_LOOKS)
        looks, seen = looks + 1, _observe(counter)
    return int(seen)
