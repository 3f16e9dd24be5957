"""Threads that work on one search together, and how their compiled code waits for each other."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

from numba import types

from nifsp.compiled import jit
from nifsp.compiled.instructions import I32, instruction, library_call
from nifsp.compiled.struct import Ints

Answer = TypeVar("Answer")

EAGER_POLLS, POLITE_POLLS = 2_000, 4_000  # of a counter, before yielding the core and before sleeping
NAP_MICROSECONDS = 50


class Threads:
    """A thread for each worker. The one that calls `run` is worker 0."""

    def __init__(self, size: int = 1) -> None:
        self.size = size
        # A pool each, since workers wait for one another: none may queue behind another.
        self._others = [ThreadPoolExecutor(1, thread_name_prefix="nifsp") for _ in range(size - 1)]

    def run(self, task: Callable[[int], Answer]) -> list[Answer]:
        """Call `task` with each worker's number, all at once."""
        futures = [pool.submit(task, worker) for worker, pool in enumerate(self._others, start=1)]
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


ONE_THREAD = Threads()


@instruction(lambda counter, value: types.none(counter, types.int64))
def publish(builder: Any, _: Any, counter: Any, value: Any) -> None:
    """Set a counter. A thread that sees the new value also sees all that this one wrote before."""
    builder.store_atomic(value, counter, "release", 8)


@instruction(lambda counter: types.int64(counter))
def _observe(builder: Any, _: Any, counter: Any) -> Any:
    return builder.load_atomic(counter, "acquire", 8)


@instruction(lambda sleep: types.none(types.boolean))
def _give_way(builder: Any, _: Any, sleep: Any) -> None:
    with builder.if_else(sleep) as (sleeping, yielding):
        with sleeping:
            library_call(builder, "usleep", I32, I32(NAP_MICROSECONDS))
        with yielding:
            library_call(builder, "sched_yield", I32)


@jit(inline=True)
def wait_for(counter: Ints, least: int) -> int:
    """Wait until another thread has set the counter to at least `least`. Returns the value seen."""
    polls, seen = 0, _observe(counter)
    while seen < least:
        if polls > EAGER_POLLS:
            _give_way(polls > POLITE_POLLS)
        polls, seen = polls + 1, _observe(counter)
    return int(seen)
