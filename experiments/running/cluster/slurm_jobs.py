"""Keeps a number of jobs in the queue, and says when that has become pointless."""

import logging
import re
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from experiments.running.cluster.slurm_commands import Queue, Refusal, Standing
from nifsp.wording import counted

ENDED = {
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "COMPLETING", "DEADLINE", "FAILED", "GONE"),
    *("NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "SPECIAL_EXIT", "TIMEOUT"),
}
# The reasons for which a job is pending that no amount of waiting removes.
HOPELESS = re.compile(
    r"PartitionTimeLimit|PartitionConfig|DependencyNeverSatisfied|BadConstraints|Invalid(Account|QOS)"
    r"|(Account|QOS)NotAllowed|MaxMemPerLimit|QOSMin|\w+Max\w+Per(Job|Node)|launch.failed"
)
LONGEST_PAUSE = 15.0  # between two questions to SLURM, which is only asked while a job lacks its worker
LOST_SECONDS = 10.0  # for a job whose worker has left to end, or to start it again
SILENT_SECONDS = 30.0  # for a running job to connect, before the user is warned
REFUSED_SECONDS = 30.0  # for SLURM to take jobs again, when none is left
FALSE_STARTS = 3  # jobs in a row that end before they connect
FRUITLESS_JOBS = 10  # ended jobs allowed for each wanted job, while no run finishes
FRUITLESS_WALLTIMES = 2.5

log = logging.getLogger("nifsp")


class DeadEnd(ConnectionError):
    pass


@dataclass
class Job:
    id: str
    name: str  # of its Dask worker
    log_folder: Path
    standing: Standing = Standing("PENDING")  # noqa: RUF009 (a tuple)
    running_since: float | None = None
    first_seen: float | None = None  # at the scheduler
    last_seen: float = 0.0

    def last_words(self) -> str:
        for path in sorted(self.log_folder.glob(f"*-{self.id}.*")):
            if path.is_file() and (lines := path.read_text(errors="replace").strip().splitlines()):
                return "\n    ".join([f"Its log {path} ends:", *(line[:300] for line in lines[-8:])])
        return f"It left no log in {self.log_folder.absolute()}."


class Jobs:
    def __init__(
        self,
        wanted: int,
        describe: Callable[[str], Any],
        walltime: float,
        queue: Queue,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`describe` gives dask-jobqueue's job for a worker's name."""
        self._wanted, self._describe, self._walltime = wanted, describe, walltime
        self._queue, self._clock = queue, clock
        self._jobs: list[Job] = []
        self._names = (f"nifsp-{number}" for number in count())
        self._pause = self._next_look = self._next_submission = 0.0
        self._refused_since: float | None = None
        self._has_had_workers = False
        self._false_starts = 0
        self._fruitless_lives: list[float] = []
        self._told: set[str] = set()

    def note_result(self) -> None:
        self._fruitless_lives = []

    def tend(self, worker_names: Collection[str]) -> None:
        """Replaces ended jobs, or raises DeadEnd. Call it each second with the scheduler's workers."""
        now = self._clock()
        present = {"-".join(name.split("-")[:2]) for name in worker_names}  # several processes: NAME-0, ...
        for job in self._jobs:
            if job.name in present:
                if job.first_seen is None:
                    job.first_seen, self._false_starts, self._has_had_workers = now, 0, True
                job.last_seen = now
        absent = [job for job in self._jobs if job.name not in present]
        if not absent:
            self._pause = 0.0
        elif now >= self._next_look:
            self._pause = min(1 + 1.3 * self._pause, LONGEST_PAUSE)
            self._next_look = now + self._pause
            self._look_at(absent, now)
        if now >= self._next_submission:
            self._fill(now)

    def _look_at(self, absent: list[Job], now: float) -> None:
        standings, has_workers = self._queue.standings(), len(absent) < len(self._jobs)
        stuck = []
        for job in absent:
            before, job.standing = job.standing, standings.get(job.id, job.standing)
            state, reason = job.standing
            if state in ENDED or (job.first_seen is not None and now - job.last_seen > LOST_SECONDS):
                self._remove(job, has_workers, now)
            elif state == "PENDING" and job.standing == before and reason not in ("", "None"):
                self._tell(logging.INFO, f"Jobs wait in the queue. SLURM's reason: {reason}.")
                stuck += [job] if HOPELESS.match(reason) else []
            elif state == "RUNNING" and job.first_seen is None:
                job.running_since = job.running_since or now
                if now - job.running_since > SILENT_SECONDS:
                    self._tell(
                        logging.WARNING,
                        f"A job has run for {SILENT_SECONDS:g} s without connecting. If the nodes reach this "
                        "machine over another network, name it: launcher.cluster.interface=ib0.",
                    )
        if stuck and len(stuck) == len(self._jobs):
            raise DeadEnd(
                f"SLURM will never start job {stuck[0].id}. Its reason: {stuck[0].standing.reason}. "
                "Look at launcher.cluster.walltime, cores, memory, queue and account."
            )

    def _remove(self, job: Job, has_workers: bool, now: float) -> None:
        self._jobs.remove(job)
        self._queue.cancel(job.id)
        ending = f"Job {job.id} ({job.standing.state})"
        if job.first_seen is None:
            self._false_starts += 1
            allowed = FALSE_STARTS if self._has_had_workers else min(FALSE_STARTS, self._wanted)
            complaint = f"{ending} ended before its worker connected. {job.last_words()}"
            if self._false_starts >= allowed and not has_workers:
                raise DeadEnd(complaint)
            if self._false_starts == 1:
                log.warning("%s", complaint)
            # While other jobs work, wait longer each time, so that a broken node causes no flood of jobs.
            self._next_submission = now + (60 * self._false_starts if has_workers else 0)
            return
        lives = self._fruitless_lives
        lives.append(job.last_seen - job.first_seen)
        if max(len(lives) / FRUITLESS_JOBS, sum(lives) / FRUITLESS_WALLTIMES / self._walltime) > self._wanted:
            raise DeadEnd(
                f"{counted(len(lives), 'job')} ended and no run finished. A run may need a longer "
                f"launcher.cluster.walltime, or more memory. {ending} was the last. {job.last_words()}"
            )
        self._next_submission = now
        log.info("Job %s has ended. Another takes its place.", job.id)

    def _fill(self, now: float) -> None:
        while len(self._jobs) < self._wanted:
            name = next(self._names)
            description = self._describe(name)
            try:
                with description.job_file() as script:
                    job_id = self._queue.submit(script)
            except Refusal as refusal:
                self._bear(refusal, now)
                return
            self._jobs.append(Job(job_id, name, Path(description.log_directory or ".")))
            self._refused_since, self._pause, self._next_look = None, 0.0, now + 1

    def _bear(self, refusal: Refusal, now: float) -> None:
        """Plans another try after a refusal (a job limit, or SLURM restarting), or raises DeadEnd."""
        if self._jobs:
            self._next_submission = now + 300
        else:
            self._refused_since = self._refused_since or now
            if not self._has_had_workers or now - self._refused_since > REFUSED_SECONDS:
                raise DeadEnd(f"The job could not be submitted. {refusal}")
            self._next_submission = now + 5
        self._tell(logging.WARNING, f"SLURM has taken {len(self._jobs)} of {self._wanted} jobs. {refusal}")

    def _tell(self, level: int, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            log.log(level, "%s", text)
