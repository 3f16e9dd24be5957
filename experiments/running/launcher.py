"""Spreads tasks with joblib, over this machine's cores unless a subclass says otherwise."""

import threading
import time
from collections.abc import Iterable, Iterator
from itertools import takewhile
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed

from analysis.model.statuses import FAILED
from experiments.records import Finished, Outcome, Run
from experiments.running.messages import Task
from experiments.running.supervisor import Supervisor
from experiments.running.watchdog import TICK
from nifsp.errors import InputError

GATHER_SECONDS = 0.02  # runs that finish this close together share one write to the disk

Item = TypeVar("Item")


class Launcher:
    place = "here"

    def __init__(self, workers: int | None) -> None:
        self.cores = cpu_count()  # follows the affinity mask and a container's quota
        self.workers = workers or self.cores
        self._stopping = threading.Event()
        self._supervisor = Supervisor()

    def count_workers(self) -> None:
        """Sets `workers` and `cores`, where it takes a connection to know them."""

    def prepare(self, checks: list[Task]) -> None:
        """Gets ready for the first run. Refuses a function or an executable that could not run."""
        for task in checks:
            refuse_if_failed(task, self._supervisor.perform(task, self._stopping.is_set), self.place)

    def finished(self, tasks: Iterable[Task]) -> Iterator[list[Finished]]:
        """Yields the newly finished runs, about once a TICK at least, until all is done or stopped."""
        return self._in_background(self._perform_all(tasks))

    def stop(self) -> None:
        """Drops the runs under way. Safe in a signal handler."""
        self._stopping.set()

    def close(self) -> None:
        self.stop()
        self._supervisor.close()

    def _perform_all(self, tasks: Iterable[Task]) -> Iterator[Finished]:
        def perform(task: Task) -> tuple[Run | None, Outcome | None]:
            return task.run, self._supervisor.perform(task, self._stopping.is_set)

        parallel = Parallel(self.workers, "threading", return_as="generator_unordered", batch_size=1)
        wanted = takewhile(lambda _: not self._stopping.is_set(), tasks)
        for run, outcome in parallel(map(delayed(perform), wanted)):
            if outcome:
                yield run, outcome

    def _in_background(self, items: Iterator[Item]) -> Iterator[list[Item]]:
        """Yields batches drawn in a thread, so workers never wait for the disk, nor a stop for workers."""
        arrivals: SimpleQueue[Item | BaseException] = SimpleQueue()

        def draw() -> None:
            try:
                while True:
                    arrivals.put(next(items))
            except BaseException as ending:
                arrivals.put(ending)

        threading.Thread(target=draw, daemon=True).start()
        while True:
            batch = _drain(arrivals)
            ending = batch.pop() if batch and isinstance(batch[-1], BaseException) else None
            yield batch
            if ending and not isinstance(ending, StopIteration):
                raise ending
            if ending or self._gives_up():
                return

    def _gives_up(self) -> bool:
        """Whether to return without waiting for the tasks under way. Local ones end within a TICK."""
        return False


def refuse_if_failed(task: Task, outcome: Outcome | None, place: str) -> None:
    if outcome and outcome.status == FAILED:
        raise InputError(f"The algorithm {task.contestant.name!r} cannot run {place}: {outcome.reason}")


def _drain(arrivals: SimpleQueue[Any]) -> list[Any]:
    try:
        batch = [arrivals.get(timeout=TICK)]
    except Empty:
        return []
    time.sleep(GATHER_SECONDS)
    return batch + [arrivals.get() for _ in range(arrivals.qsize())]
