"""Ctrl-C, SIGTERM and SIGHUP."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def on_signals(stop: Callable[[int], None]) -> Iterator[None]:
    """Makes a signal only call `stop`, so that it cannot interrupt between a run's end and its storing."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        numbers.append(signal.SIGHUP)
    with ExitStack() as stack:
        for number in numbers if threading.current_thread() is threading.main_thread() else ():
            stack.enter_context(handler_kept(number))
            signal.signal(number, lambda number, _: stop(number))
        yield


@contextmanager
def handler_kept(number: int) -> Iterator[None]:
    handler = signal.getsignal(number)
    try:
        yield
    finally:
        signal.signal(number, handler)
