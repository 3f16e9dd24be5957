"""Hands tasks to worker processes, and survives their crashes and hangs."""

import logging
import math
import os
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from tempfile import gettempdir
from uuid import uuid4

import psutil

from analysis.model.statuses import FAILED
from experiments.records import Outcome
from experiments.running.messages import Notice, Task, Unwatch, Watch
from experiments.running.watchdog import (
    PAUSED,
    TICK,
    Watchdog,
    cpu_of,
    descendants,
    describe_exit,
    is_paused,
    send_signal,
)

ATTEMPTS = 3
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)

log = logging.getLogger("nifsp")


class WorkerDied(Exception):
    pass


class Worker:
    """A process that does one task at a time, in a process group that ends when this process does."""

    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        their_lifeline, self._lifeline = Pipe(duplex=False)
        self._scratch = os.path.join(gettempdir(), f"nifsp-{uuid4().hex}")  # the worker makes it if needed
        with theirs, their_lifeline:
            descriptors = theirs.fileno(), their_lifeline.fileno()
            # -P keeps the current folder, and so a user's own experiments/, off the import path.
            program = sys.executable, "-P", "-u", "-m", "experiments.running.worker"
            self.process = subprocess.Popen(
                [*program, *map(str, descriptors), self._scratch],
                pass_fds=descriptors,
                stdin=subprocess.DEVNULL,
                env=os.environ | ONE_THREAD,
                start_new_session=True,
            )
        self._handle = psutil.Process(self.process.pid)

    def processes(self, with_children: bool) -> list[psutil.Process]:
        return [self._handle, *(descendants(self._handle) if with_children else [])]

    def is_paused(self) -> bool:
        return is_paused(self._handle)

    def kill(self) -> None:
        send_signal(descendants(self._handle), signal.SIGKILL)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)

    def close(self) -> str:
        """Kills the process and cleans up. Returns how the process ended."""
        self.kill()
        self.connection.close()
        self._lifeline.close()
        status = self.process.wait()
        shutil.rmtree(self._scratch, ignore_errors=True)
        return describe_exit(status)


class Supervisor:
    """Runs tasks in workers. Any number of threads may call `perform`; each gets a worker to itself."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._lock = threading.Lock()
        self._told: set[str] = set()

    def perform(self, task: Task, abandoned: Callable[[], bool] = lambda: False) -> Outcome | None:
        """Runs the task, again if its worker dies or is paused. None if it was abandoned first."""
        for _ in range(ATTEMPTS):
            if abandoned():
                return None
            with self._lock:
                worker = self._idle.pop() if self._idle else None
            worker = worker or Worker()
            try:
                outcome, is_sound = self._follow(worker, task, abandoned)
            except WorkerDied:
                ending = worker.close()
                continue
            except BaseException:
                worker.close()
                raise
            if outcome and outcome.reason == PAUSED:
                worker.close()
                ending = PAUSED
                continue
            if is_sound and not abandoned():
                self._idle.append(worker)
            else:
                worker.close()
            return outcome
        if ending == PAUSED:
            return Outcome(FAILED, f"it was tried {ATTEMPTS} times, and last ended by a pause (limits.idle)")
        return Outcome(FAILED, f"its worker process died {ATTEMPTS} times, last with {ending}")

    def _follow(
        self, worker: Worker, task: Task, abandoned: Callable[[], bool]
    ) -> tuple[Outcome | None, bool]:
        """The outcome, and whether the worker can take another task."""
        watchdog, cpu_before, paused_seconds = None, 0.0, 0.0
        with suppress(ConnectionError):  # the death shows below
            worker.connection.send(task)
        while True:
            match _next_message(worker):
                case Outcome() as outcome if outcome.status == FAILED and paused_seconds:
                    return Outcome(FAILED, PAUSED), False  # an executable ran on, and was not stopped in time
                case Outcome() as outcome:
                    return outcome, True
                case OSError() as error:
                    raise error
                case Watch(cpu_before, cpu_limit, may_wait):
                    watchdog = Watchdog(cpu_limit, math.inf if may_wait else task.limits.idle)
                case Unwatch():
                    watchdog = None
                case Notice(text) if text not in self._told:
                    self._told.add(text)
                    log.info("%s", text)
                case None if abandoned():
                    return None, False
                case None if worker.is_paused():
                    paused_seconds += TICK
                    if paused_seconds > task.limits.idle:
                        return Outcome(FAILED, PAUSED), False
                case None if watchdog:
                    processes = worker.processes(with_children=watchdog.cpu_limit < math.inf)
                    used = cpu_of(processes) - cpu_before
                    if complaint := watchdog.complaint(used, processes):
                        return Outcome(FAILED, complaint, cpu_seconds=max(used, 0)), False

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()


def _next_message(worker: Worker) -> object:
    """The worker's next message, or None after a TICK of silence."""
    try:
        if worker.connection.poll(TICK):
            return worker.connection.recv()
    except (EOFError, OSError):
        with suppress(subprocess.TimeoutExpired):
            worker.process.wait(TICK)  # so that the exit status is its own, and not that of our kill
        raise WorkerDied from None
    if worker.process.poll() is not None:
        raise WorkerDied
    return None
