"""Runs an executable, without a shell, under a CPU limit that covers all its children."""

import ctypes
import math
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from analysis.model.statuses import FAILED, OK
from experiments.records import Outcome, PackedInstance
from experiments.running.answer import read_answer
from experiments.running.command import fields_in, fill, without
from experiments.running.messages import Task
from experiments.running.watchdog import (
    TICK,
    Watchdog,
    cpu_of,
    cpu_of_ended_children,
    descendants,
    describe_exit,
    over_limit,
    send_signal,
)
from nifsp.algorithms.size_laws import at_size
from nifsp.formats import LAYOUTS, write_instance
from nifsp.formats.writing.instance_files import as_layout_has_it
from nifsp.problem.instance import Instance

ANSWER_FILES = {
    "stdout": ["stdout"],
    "stderr": ["stderr"],
    "both": ["stdout", "stderr"],
    "output": ["output"],
}
MAX_OUTPUT = 256 * 2**20
READ_TAIL = 8 * 2**20
SHORTEST_LOOK = 0.01
PR_SET_CHILD_SUBREAPER = 36

_unpack = lru_cache(maxsize=2)(PackedInstance.unpack)


def run_executable(task: Task) -> Outcome:
    definition = task.contestant.definition
    folder = Path(task.contestant.folder) if os.path.isdir(task.contestant.folder) else Path.cwd()
    if task.run is None:
        return _check_presence(definition["command"][0], definition["files"], folder)
    instance = _unpack(task.instance)
    with TemporaryDirectory(prefix="nifsp-") as name:
        scratch = Path(name)
        values = _values(task, instance, scratch)
        inactive = fields_in(definition["command"]) - values.keys()
        command = fill(without(definition["command"], inactive), values)
        cpu_before = cpu_of_ended_children()
        complaint = _execute(command, task, folder, scratch)
        cpu_seconds = cpu_of_ended_children() - cpu_before
        if cpu_seconds > task.cpu_limit:
            complaint = over_limit(task.cpu_limit)
        if complaint:
            return Outcome(FAILED, complaint, cpu_seconds=cpu_seconds)
        answer = "\n".join(_tail(scratch / file) for file in ANSWER_FILES[definition["answer_in"]])
    return read_answer(answer, definition, instance)._replace(cpu_seconds=cpu_seconds)


def _check_presence(program: str, files: dict[str, str], folder: Path) -> Outcome:
    if not shutil.which(folder / program if os.sep in program else program):
        hint = f" (for the file in {folder}, write ./{program})" if shutil.which(folder / program) else ""
        return Outcome(FAILED, f"{program} is not there, or is not executable{hint}")
    for file in files:
        if not (folder / file).is_file():
            return Outcome(FAILED, f"{file} is not in {folder}")
    return Outcome(OK)


def _values(task: Task, instance: Instance, scratch: Path) -> dict[str, object]:
    assert task.run
    layout = task.contestant.definition["layout"]
    path = scratch / f"instance{LAYOUTS[layout]}"
    path.write_bytes(_instance_file(task.instance, layout))
    seconds = task.run.budget_seconds or 0.0
    return {
        "shop": instance.shop,
        "objective": instance.objective,
        "no_idle": ",".join(str(machine + 1) for machine in instance.no_idle),
        **at_size(task.contestant.parameters(task.run.levels), instance.jobs, instance.machines),
        "instance": path,
        "output": scratch / "output",
        "jobs": instance.jobs,
        "machines": instance.machines,
        "seed": task.run.seed,
        "seconds": f"{seconds:.9f}".rstrip("0").rstrip("."),
        "whole_seconds": round(seconds),
        "milliseconds": max(1, round(1000 * seconds)),
    }


@lru_cache(maxsize=2)
def _instance_file(packed: PackedInstance, layout: str) -> bytes:
    """The instance's file in that layout. Cached, since setups can take longer to write than a run."""
    instance = as_layout_has_it(_unpack(packed).in_whole_units().with_name("instance"), layout)
    with TemporaryDirectory(prefix="nifsp-") as folder:
        write_instance(instance, path := Path(folder, "instance"), layout, warn=False)
        return path.read_bytes()


def _execute(command: list[str], task: Task, folder: Path, scratch: Path) -> str | None:
    """Runs the command, and returns what went wrong, or None."""
    if sys.platform == "linux":  # orphans become our children, and so cannot slip out of the count
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with (scratch / "stdout").open("wb") as stdout, (scratch / "stderr").open("wb") as stderr:
        try:
            process = subprocess.Popen(command, cwd=folder, stdout=stdout, stderr=stderr)
        except (OSError, ValueError) as error:
            return f"it could not be started: {error}"
    if sys.platform == "linux":  # a second line of defence, in case this worker is killed
        with suppress(OSError, ValueError):
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (math.ceil(task.cpu_limit) + 1,) * 2)
    waiter = threading.Thread(target=process.wait)
    waiter.start()
    try:
        complaint, was_told_to_stop = _watch(waiter, task, scratch)
    finally:
        process.kill()
        waiter.join()
        _end_descendants()
    if complaint or was_told_to_stop or process.returncode == 0:
        return complaint
    return f"{describe_exit(process.returncode)}; its stderr ends {_tail(scratch / 'stderr')[-300:]!r}"


def _watch(waiter: threading.Thread, task: Task, scratch: Path) -> tuple[str | None, bool]:
    assert task.run
    stop_signal = task.contestant.definition["stop_signal"]
    stop_at = (task.run.budget_seconds if stop_signal else None) or math.inf
    watchdog, worker = Watchdog(task.cpu_limit, task.limits.idle), psutil.Process()
    cpu_before, used, was_told_to_stop = cpu_of_ended_children(), 0.0, False
    while True:
        soonest = (min(stop_at, task.cpu_limit) - used) / (os.cpu_count() or 1)
        waiter.join(min(max(soonest, SHORTEST_LOOK), TICK))
        if not waiter.is_alive():
            return None, was_told_to_stop
        family = descendants(worker)
        used = cpu_of_ended_children() - cpu_before + cpu_of(family)
        if complaint := watchdog.complaint(used, family):
            return complaint, was_told_to_stop
        if sum((scratch / file).stat().st_size for file in ANSWER_FILES["both"]) > MAX_OUTPUT:
            return f"it printed more than {MAX_OUTPUT // 2**20} MiB", was_told_to_stop
        if used >= stop_at:
            send_signal(family, signal.Signals[stop_signal])
            stop_at, was_told_to_stop = math.inf, True


def _end_descendants() -> None:
    """Kills and waits for all descendants, which adds their CPU time to that of our ended children."""
    with suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                send_signal(descendants(psutil.Process()), signal.SIGKILL)


def _tail(path: Path) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - READ_TAIL))
        return file.read().decode(errors="replace").replace("\r\n", "\n")
