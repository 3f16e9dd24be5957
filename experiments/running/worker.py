"""The worker process: `python -m experiments.running.worker CONNECTION LIFELINE SCRATCH`."""

import fcntl
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path

from experiments.environment import describe_environment
from experiments.records import Outcome, canonical
from experiments.running.executable import run_executable
from experiments.running.messages import Notice, Task
from experiments.streams import outliving_readers
from nifsp.errors import InputError


def serve(connection: Connection, scratch: Path) -> None:
    @cache
    def performer(is_executable: bool) -> Callable[[Task], Outcome]:
        if is_executable:
            return run_executable
        from experiments.running.in_process import InProcess  # only this needs Numba

        return InProcess(connection.send, scratch).perform

    environment = canonical(describe_environment())
    while True:
        task: Task = connection.recv()
        perform = performer(task.contestant.kind == "command")
        began = time.perf_counter()
        try:
            outcome = perform(task)
        except (OSError, InputError) as error:  # such as a full disk, which is not the algorithm's failure
            connection.send(OSError(str(error)))
        else:
            wall_seconds = outcome.wall_seconds or time.perf_counter() - began
            connection.send(outcome._replace(wall_seconds=wall_seconds, environment=environment))


def end_with_parent(lifeline: int) -> None:
    """Kills this process group once the parent's end of the pipe closes, however the parent ended."""
    if sys.platform == "linux":  # the kernel does it, even while compiled code holds the GIL
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)

    def wait() -> None:
        os.read(lifeline, 1)
        os.killpg(os.getpid(), signal.SIGKILL)

    threading.Thread(target=wait, daemon=True).start()


class _Forward(logging.Handler):
    def __init__(self, connection: Connection) -> None:
        super().__init__()
        self.connection = connection

    def emit(self, record: logging.LogRecord) -> None:
        self.connection.send(Notice(record.getMessage()))


def main(connection_descriptor: int, lifeline: int, scratch: Path) -> None:
    end_with_parent(lifeline)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C is the parent's, so a search here needs no thread
    for descriptor in (connection_descriptor, lifeline):
        os.set_inheritable(descriptor, False)
    connection = Connection(connection_descriptor)
    log = logging.getLogger("nifsp")
    log.setLevel(logging.INFO)
    log.addHandler(_Forward(connection))
    with suppress(EOFError, ConnectionError), outliving_readers():  # a user's function may print
        serve(connection, scratch)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
