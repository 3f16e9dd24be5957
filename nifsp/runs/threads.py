"""Runs compiled searches on threads of their own, so that Python stays free to handle Ctrl-C."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from nifsp.search.state import Search

TICK_SECONDS = 0.1


def run_interruptibly(
    task: Callable[[Search], object], searches: Sequence[Search], on_tick: Callable[[], None]
) -> None:
    """Whatever is raised here while they run, the searches have ended by the time it propagates."""
    with ThreadPoolExecutor(len(searches), thread_name_prefix="nifsp") as pool:
        try:
            futures = [pool.submit(task, search) for search in searches]
            while wait(futures, TICK_SECONDS).not_done:
                on_tick()
        except BaseException:
            for search in searches:
                search.meter.interrupted = True
            raise
    for future in futures:
        future.result()
