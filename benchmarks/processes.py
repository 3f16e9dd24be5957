"""For what must be measured in a fresh process."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple

NIFSP = Path(sys.executable).with_name("nifsp")
# Code that leaves its own process's peak memory, in bytes, in `peak`.
PEAK = """
import re, resource, sys
if sys.platform == "linux":  # where ru_maxrss starts from the parent's
    with open("/proc/self/status") as status:
        peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status.read())[1])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
"""


class Cost(NamedTuple):
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int


def cost_of(*command: object, **variables: str) -> Cost:
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | variables
    words, began = list(map(str, command)), time.perf_counter()
    with TemporaryFile("w+") as said:
        process = subprocess.Popen(words, env=environment, stdout=subprocess.DEVNULL, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        if process.returncode:
            said.seek(0)
            raise SystemExit(f"{said.read()}{' '.join(words)} ended with status {process.returncode}.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(seconds, usage.ru_utime + usage.ru_stime, peak)


def answer_of(code: str, *arguments: object, python: str | None = None) -> Any:
    """The JSON that it prints. -I keeps this folder off the path of another installation's Python."""
    program = [python, "-I"] if python else [sys.executable]
    return json.loads(subprocess.check_output([*program, "-c", code, *map(str, arguments)]))


def elsewhere(function: Callable[..., Any], *arguments: object) -> Any:
    """Keeps this process small, since a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
