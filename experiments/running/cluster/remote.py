"""What runs on a Dask worker."""

import asyncio
import os
import time
from functools import cache

from distributed import Status, get_worker

from analysis.model.statuses import FAILED
from experiments.records import Outcome
from experiments.running.messages import Task
from experiments.running.supervisor import Supervisor

BATCH_JOBS = "nifsp-batch-jobs"  # the topic under which workers say that they run in a batch job
JOB_VARIABLES = ("SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "JOB_ID", "OAR_JOB_ID", "_CONDOR_JOB_AD")
DYING_SECONDS = 1.0

_supervisor = Supervisor()


def perform(task: Task) -> Outcome | None:
    """Performs the task. Returns None if the run was cancelled, or this worker is closing."""
    worker = get_worker()
    key = worker.get_current_task()
    _tell_if_batch_job()

    def abandoned() -> bool:
        state = worker.state.tasks.get(key)
        return worker.status in (Status.closing, Status.closed) or not state or state.state == "cancelled"

    outcome = _supervisor.perform(task, abandoned)
    if outcome and outcome.status == FAILED:
        time.sleep(DYING_SECONDS)  # the signal that ends a job can reach the run before it reaches us
        return None if abandoned() else outcome
    return outcome


async def check(task: Task) -> Outcome | None:
    return await asyncio.to_thread(_supervisor.perform, task)


@cache
def _tell_if_batch_job() -> None:
    if os.environ.keys() & JOB_VARIABLES:
        worker = get_worker()
        worker.log_event(BATCH_JOBS, worker.address)
