"""Runs compiled searches on a thread of their own, so that Python stays free to handle Ctrl-C."""

import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from nifsp.search.endless import watching_rules
from nifsp.search.request import Request
from nifsp.search.state import Search

TICK_SECONDS = 0.1


def run_interruptibly(task: Callable[[], object], searches: Sequence[Search], request: Request) -> None:
    """Run `task`, and report progress. On any exception, the searches end before it propagates."""
    if not request.on_progress and signal.getsignal(signal.SIGINT) == signal.SIG_DFL:
        # Python has nothing to handle, and where all cores are busy a new thread waits milliseconds for one.
        task()
        return
    with (
        watching_rules([search.candidate for search in searches]),
        ThreadPoolExecutor(1, thread_name_prefix="nifsp") as pool,
    ):
        try:
            future = pool.submit(task)
            while wait([future], TICK_SECONDS).not_done:
                request.report_progress(searches)
        except BaseException:
            for search in searches:
                search.meter.interrupted = True
            raise
    future.result()
