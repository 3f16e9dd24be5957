"""Spreads tasks over the workers of a Dask scheduler."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from itertools import chain
from typing import Any
from uuid import uuid4

from distributed import Client, Future, KilledWorker, as_completed
from distributed.comm import CommClosedError

from analysis.model.statuses import FAILED
from experiments.records import Finished, Outcome
from experiments.running.cluster import remote
from experiments.running.launcher import Launcher, refuse_if_failed
from experiments.running.messages import Task
from experiments.settings import LauncherSettings
from nifsp.errors import InputError

CONNECT_SECONDS = 10
TASKS_AHEAD = 1000  # handed to the scheduler early, so that workers who join later find work
BYTES_AHEAD = 2**28  # but a table of setups can make a task large
ROUNDS = 3  # how often Dask may give up on a run whose workers were batch jobs

log = logging.getLogger("nifsp")


class DaskLauncher(Launcher):
    def __init__(self, settings: LauncherSettings) -> None:
        super().__init__(None)
        self.place = f"on the Dask scheduler {settings.address}"
        self.workers = self.cores = 0
        self._settings = settings
        self._client: Any = None
        self._last_with_workers = time.monotonic()

    def count_workers(self) -> None:
        address, timeout = self._settings.address, min(CONNECT_SECONDS, self._settings.wait)
        try:
            self._client = Client(address, timeout=timeout, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"launcher.address: no Dask scheduler answers at {address}. {error}") from None
        self.workers = self.cores = self._wait_for_threads()

    def prepare(self, checks: list[Task]) -> None:
        ours = version("nifsp")
        for address, theirs in self._ask_all(version, "nifsp"):
            if theirs != ours:
                found = f"nifsp {theirs}" if isinstance(theirs, str) else "no nifsp"
                raise InputError(f"The Dask worker {address} has {found}; it needs nifsp {ours}, as here.")
        for task in checks:
            for address, outcome in self._ask_all(remote.check, task):
                if isinstance(outcome, Exception):
                    outcome = Outcome(FAILED, str(outcome))
                refuse_if_failed(task, outcome, f"on the Dask worker {address}")

    def finished(self, tasks: Iterable[Task]) -> Iterator[list[Finished]]:
        try:
            yield from super().finished(tasks)
        except Exception as error:
            cause = str(error).strip() or type(error).__name__
            raise ConnectionError(
                f"The study {self.place} broke off: {cause}\nThe same command goes on."
            ) from error

    def close(self) -> None:
        super().close()
        if self._client:
            if self._client.status != "running":  # Dask would log a traceback of its attempt to reconnect
                logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
            self._client.close()

    def _wait_for_threads(self) -> int:
        """Waits for a worker, and returns the workers' total of threads. 0 if told to stop first."""
        self._last_with_workers = time.monotonic()
        if not self._client.nthreads():
            log.info("Waiting up to %g s for a worker %s.", self._settings.wait, self.place)
        while not (threads := self._client.nthreads()) and not self._gives_up():
            time.sleep(0.1)
        return sum(threads.values())

    def _ask_all(self, function: Callable[[Any], Any], argument: object) -> list[tuple[str, Any]]:
        """Each worker's answer or exception. A worker that leaves meanwhile has none."""

        def ask() -> Iterator[tuple[str, Any]]:
            yield from self._client.run(function, argument, on_error="return").items()

        answers = chain.from_iterable(self._in_background(ask()))
        return [(address, answer) for address, answer in answers if not isinstance(answer, CommClosedError)]

    def _perform_all(self, tasks: Iterable[Task]) -> Iterator[Finished]:
        waiting, given_up = enumerate(tasks), Counter[int]()
        sent: dict[Future, tuple[int, Task]] = {}
        bytes_sent = 0
        done = as_completed(loop=self._client.loop, with_results=True, raise_errors=False)

        def send(number: int, task: Task) -> None:
            nonlocal bytes_sent
            bytes_sent += task.size
            # In the plan's balanced order; but a run that may be what kills jobs waits for all the others.
            priority = -number - given_up[number] * 10**9
            future = self._client.submit(
                partial(remote.perform, task), key=f"nifsp-{uuid4().hex}", priority=priority
            )
            sent[future] = number, task
            done.add(future)

        def top_up() -> None:
            while len(sent) < 4 * self.workers or (len(sent) < TASKS_AHEAD and bytes_sent < BYTES_AHEAD):
                if not (following := next(waiting, None)):
                    return
                send(*following)

        top_up()
        for future, answer in done:
            number, task = sent.pop(future)
            bytes_sent -= task.size
            if isinstance(answer, CancelledError):
                raise ConnectionError("the scheduler is gone.")
            if future.status == "error":
                given_up[number] += 1
                answer = self._judge(task, answer[1], given_up[number])
            if answer is None:
                send(number, task)
                continue
            assert task.run
            yield task.run, answer
            top_up()

    def _judge(self, task: Task, error: BaseException, rounds: int) -> Outcome | None:
        """The outcome of a run whose worker died. None means retry: a batch job's end is no failure."""
        if not isinstance(error, KilledWorker):
            raise error
        deaths = error.allowed_failures + 1
        if not self._was_batch_job(error.last_worker.address):
            return Outcome(FAILED, f"its Dask worker died {deaths} times")
        if rounds < ROUNDS:
            return None
        raise ConnectionError(
            f"{rounds * deaths} jobs in turn ended during one run of {task.contestant.name} on "
            f"{task.instance.name}. It may need a longer walltime or more memory."
        )

    def _was_batch_job(self, address: str) -> bool:
        return any(event == address for _, event in self._client.get_events(remote.BATCH_JOBS))

    def _gives_up(self) -> bool:
        if self._stopping.is_set():
            return True
        if self._client.status != "running":
            raise ConnectionError("the scheduler is gone.")
        if time.monotonic() - self._last_with_workers > 1:
            with suppress(TimeoutError):  # storing must not wait for a silent scheduler
                if self._client.nthreads(callback_timeout=1):
                    self._last_with_workers = time.monotonic()
        if time.monotonic() - self._last_with_workers > max(1.5, self._settings.wait):
            raise ConnectionError(f"No Dask worker was there for {self._settings.wait:g} s (launcher.wait).")
        return False
