"""Starts a Dask scheduler in this process, and its workers as SLURM jobs."""

import os
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from distributed import Client, SchedulerPlugin

from experiments.records import Finished
from experiments.running.cluster.on_dask import CONNECT_SECONDS, DaskLauncher
from experiments.running.cluster.slurm_commands import Queue
from experiments.running.cluster.slurm_jobs import Jobs
from experiments.running.messages import Task
from experiments.running.signals import handler_kept
from experiments.running.watchdog import TICK
from experiments.settings import LauncherSettings
from nifsp.errors import InputError

with handler_kept(signal.SIGINT):  # importing dask-jobqueue makes Ctrl-C exit with status 0
    from dask_jobqueue.slurm import SLURMCluster, SLURMJob

    from experiments.running.cluster.slurm_settings import FOR_JOB, cluster_arguments, walltime_of


class _Arrivals(SchedulerPlugin):
    """Notes each worker that connects, since one may be gone again before anybody looks."""

    def __init__(self) -> None:
        self.names: list[str] = []

    def add_worker(self, scheduler: Any, worker: str) -> None:
        self.names.append(str(scheduler.workers[worker].name))

    def take(self) -> list[str]:
        return [self.names.pop() for _ in range(len(self.names))]


class SlurmLauncher(DaskLauncher):
    def __init__(self, settings: LauncherSettings, longest_run: float) -> None:
        """Checks the settings, and starts nothing."""
        super().__init__(settings)
        with _blaming_the_settings():
            self._arguments = cluster_arguments(settings.cluster)
            for_job = {key: self._arguments[key] for key in self._arguments.keys() & FOR_JOB - {"security"}}
            job = SLURMJob(**for_job)
        self._walltime = walltime_of(job.job_header)
        if longest_run >= self._walltime:
            raise InputError(
                f"launcher.cluster.walltime is {self._walltime:g} s, so a run of {longest_run:g} s "
                "could never finish."
            )
        self.workers = self.cores = settings.jobs * job.worker_processes * job.worker_process_threads
        self.place = "on SLURM"
        self._started = ExitStack()
        self._dead_end: Exception | None = None

    def count_workers(self) -> None:
        """Does nothing: the settings already give the number of workers."""

    def prepare(self, checks: list[Task]) -> None:
        with _blaming_the_settings():
            self._cluster = SLURMCluster(**{"shared_temp_directory": os.getcwd(), **self._arguments})
        self._started.callback(self._cluster.close)
        self._arrivals = _Arrivals()
        self._cluster.scheduler.add_plugin(self._arrivals)
        self._client = Client(self._cluster, timeout=3 * CONNECT_SECONDS, set_as_default=False)
        self._started.callback(self._client.close)
        queue = Queue()
        self._started.callback(queue.close)
        self._jobs = Jobs(self._settings.jobs, self._describe_job, self._walltime, queue)
        self._jobs.tend([])
        tender = threading.Thread(target=self._tend, daemon=True)  # storing must not wait for a slow SLURM
        tender.start()
        self._started.callback(tender.join)
        self._wait_for_threads()
        super().prepare(checks)

    def finished(self, tasks: Iterable[Task]) -> Iterator[list[Finished]]:
        for batch in super().finished(tasks):
            if batch:
                self._jobs.note_result()
            yield batch

    def close(self) -> None:
        self.stop()
        self._started.close()

    def _describe_job(self, name: str) -> Any:
        scheduler = self._cluster.scheduler
        address = scheduler.contact_address or scheduler.address
        return SLURMJob(address, name=name, **self._cluster.new_spec["options"])

    def _tend(self) -> None:
        try:
            while not self._stopping.wait(TICK):
                workers = list(self._cluster.scheduler_info["workers"].values())
                self._jobs.tend([*(str(worker["name"]) for worker in workers), *self._arrivals.take()])
        except Exception as error:
            self._dead_end = error

    def _was_batch_job(self, address: str) -> bool:
        return True

    def _gives_up(self) -> bool:
        if self._dead_end:
            raise self._dead_end
        return super()._gives_up()


@contextmanager
def _blaming_the_settings() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"launcher.cluster: {error}") from None
