"""Measures, limits and ends a process together with all that it started."""

import resource
import signal
import time
from contextlib import suppress

import psutil

TICK = 0.5
BUSY_SHARE = 0.01  # of one core; a process that uses less is only waiting
PAUSED = "a pause"  # by a signal such as SIGSTOP, which is not the algorithm's failure


class Watchdog:
    def __init__(self, cpu_limit: float, idle_limit: float) -> None:
        self.cpu_limit = cpu_limit
        self.idle_limit = idle_limit
        self._idle = 0.0
        self._cpu_when_busy = 0.0
        self._last_look = time.monotonic()

    def complaint(self, cpu_seconds: float, processes: list[psutil.Process]) -> str | None:
        """Why the run must end, if it must. Call this about once a TICK."""
        now = time.monotonic()
        if not any(map(_wants_a_core, processes)):  # on a crowded machine it may get none for long
            self._idle += min(now - self._last_look, 2 * TICK)  # a longer gap was a suspended machine
        self._last_look = now
        if cpu_seconds - self._cpu_when_busy > BUSY_SHARE * self.idle_limit:
            self._idle, self._cpu_when_busy = 0.0, cpu_seconds
        if cpu_seconds > self.cpu_limit:
            return over_limit(self.cpu_limit)
        if self._idle > self.idle_limit:
            if any(map(is_paused, processes)):
                return PAUSED
            return f"hung: next to no CPU used for {self.idle_limit:g} s (limits.idle)"
        return None


def is_paused(process: psutil.Process) -> bool:
    return _status(process) in (psutil.STATUS_STOPPED, psutil.STATUS_TRACING_STOP)


def _wants_a_core(process: psutil.Process) -> bool:
    """Whether the process is running or ready to. Only Linux tells: macOS calls sleepers running too."""
    return bool(_status(process) == psutil.STATUS_RUNNING) and psutil.LINUX


def _status(process: psutil.Process) -> str | None:
    try:
        return str(process.status())
    except psutil.Error:
        return None


def over_limit(cpu_limit: float) -> str:
    return f"timed out: past its CPU limit of {cpu_limit:g} s"


def descendants(process: psutil.Process) -> list[psutil.Process]:
    try:
        return process.children(recursive=True)
    except psutil.Error:
        return []


def cpu_of(processes: list[psutil.Process]) -> float:
    """The CPU seconds of the processes, including their children that have ended."""
    total = 0.0
    for process in processes:
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def cpu_of_ended_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cpu_of_children() -> float:
    """The CPU seconds of this process's children, both ended and running, such as a pool that is kept."""
    return cpu_of(descendants(psutil.Process())) + cpu_of_ended_children()


def send_signal(processes: list[psutil.Process], number: int) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.send_signal(number)


def describe_exit(status: int) -> str:
    if status < 0:
        return f"signal {-status} ({signal.strsignal(-status)})"
    return f"exit status {status}"
