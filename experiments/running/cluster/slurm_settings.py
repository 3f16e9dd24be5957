"""The arguments of dask-jobqueue's cluster: the study's, else those of jobqueue.yaml, else our defaults."""

import math
import re
import shlex
import sys
from inspect import signature
from pathlib import Path
from typing import Any

import dask.config
import yaml
from dask_jobqueue.core import Job, JobQueueCluster
from dask_jobqueue.slurm import SLURMJob
from distributed import Security

from nifsp.errors import InputError, unknown

DEFAULTS: dict[str, Any] = {
    "cores": 8,
    "memory": "8GB",
    "walltime": "24:00:00",
    "job_name": "nifsp",
    "processes": 1,  # its threads only supervise other processes
    "death_timeout": 40,  # so that a job that cannot reach us is known within a minute
}
LISTS = ("job_script_prologue", "job_extra_directives", "job_directives_skip", "worker_extra_args")
OLD_LISTS = ("env_extra", "job_extra", "header_skip", "extra")
OURS = {
    "self",
    "scheduler",
    "n_workers",
    "job_cls",
    "loop",
    "asynchronous",
    "job_kwargs",
    "base_class_kwargs",
}
FOR_CLUSTER = signature(JobQueueCluster.__init__).parameters.keys() - OURS
FOR_JOB = {*signature(Job.__init__).parameters, *signature(SLURMJob.__init__).parameters} - OURS

_TIME = re.compile(r"(?:(\d+)-)?(\d+)(?::(\d+))?(?::(\d+))?")


def cluster_arguments(given: dict[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in given.items() if value is not None}
    for key in given.keys() - FOR_CLUSTER - FOR_JOB:
        if key == "n_workers":
            raise InputError("launcher.cluster.n_workers is not used. Give launcher.jobs.")
        known = [f"launcher.cluster.{name}" for name in sorted(FOR_CLUSTER | FOR_JOB)]
        raise unknown("setting", f"launcher.cluster.{key}", known)
    site = _site_settings(given.get("config_name", "slurm"))
    arguments = DEFAULTS | site | given
    for key in (*LISTS, *OLD_LISTS):
        if isinstance(lines := arguments.get(key), str):
            arguments[key] = [lines]
        elif lines is not None and not (isinstance(lines, list) and all(map(_is_word, lines))):
            raise InputError(f"launcher.cluster.{key} is a line, or a list of lines; {lines!r} is not.")
        elif lines:
            arguments[key] = list(map(str, lines))
    for key in ("cores", "processes"):
        if type(arguments[key]) is not int or not 0 < arguments[key] <= arguments["cores"]:
            most = " up to the cores" if key == "processes" else " up"
            raise InputError(f"launcher.cluster.{key} is a whole number from 1{most}, not {arguments[key]}.")
    if not isinstance(arguments["memory"], str):
        raise InputError(f"launcher.cluster.memory needs a unit, as in {arguments['memory']}GB.")
    seconds_in(str(arguments["walltime"]))
    arguments.setdefault("nanny", arguments["processes"] > 1)  # a job whose worker dies is replaced
    # -P keeps a user's own experiments/ in the job's folder from hiding ours.
    arguments["python"] = f"{arguments.get('python') or shlex.quote(sys.executable)} -P"
    arguments["scheduler_options"] = _scheduler_options(site, given)
    arguments["security"] = _security(arguments.get("security"))
    return arguments


def walltime_of(header: str) -> float:
    """The time limit in a job script's header, in seconds. The last directive counts."""
    times = re.findall(r"\s(?:-t\s*|--time[=\s]\s*)([^\s\"']+)", header)
    return seconds_in(times[-1]) if times else math.inf


def seconds_in(walltime: str) -> float:
    """The seconds in M, M:S, H:M:S, D-H, D-H:M or D-H:M:S, rounded up to a minute as sbatch does."""
    if walltime.upper() in ("INFINITE", "UNLIMITED"):
        return math.inf
    if not (found := _TIME.fullmatch(walltime)):
        raise InputError(f"launcher.cluster.walltime is written 12:00:00 or 2-00:00:00; {walltime} is not.")
    days, first, second, third = (int(part or 0) for part in found.groups())
    has_hours = found[1] or found[4]
    minutes = 1440 * days + 60 * first + second + third / 60 if has_hours else first + second / 60
    return 60 * math.ceil(minutes) or math.inf


def _is_word(value: object) -> bool:
    return isinstance(value, str | int | float)


def _site_settings(section: str) -> dict[str, Any]:
    """What the user's own Dask configuration sets, without dask-jobqueue's defaults."""
    written = dask.config.get(f"jobqueue.{section}", {}, dask.config.collect(dask.config.paths)) or {}
    site = {key.replace("-", "_"): value for key, value in written.items() if value is not None}
    if "name" in site:
        site["job_name"] = site.pop("name")
    if isinstance(site.get("walltime"), int):
        site["walltime"] = _walltime_as_written(section, site["walltime"])
    return {key: value for key, value in site.items() if key in FOR_CLUSTER | FOR_JOB}


def _walltime_as_written(section: str, number: int) -> str:
    """The walltime's original text. YAML reads 12:00:00 in base 60, which SLURM would take for minutes."""
    text, key = str(number), f"jobqueue.{section}.walltime"
    for path, config in dask.config.collect_yaml(dask.config.paths, return_paths=True):
        if dask.config.get(key, None, config) == number:
            text = dask.config.get(key, text, yaml.load(Path(path).read_bytes(), yaml.BaseLoader))
    return text


def _scheduler_options(*layers: dict[str, Any]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for layer in layers:
        more = layer.get("scheduler_options", {})
        if not isinstance(more, dict):
            raise InputError(f"launcher.cluster.scheduler_options holds keys of its own, not {more!r}.")
        if more.keys() & {"host", "interface"}:  # the scheduler takes only one of the two
            options = {key: value for key, value in options.items() if key not in ("host", "interface")}
        options |= {key.replace("-", "_"): value for key, value in more.items()}
    if not options.setdefault("dashboard", "dashboard_address" in options):
        options.setdefault("dashboard_address", "127.0.0.1:0")  # Dask opens this port even so
    return options


def _security(given: object) -> Any:
    if isinstance(given, dict):
        return Security(**{"require_encryption": True, **given})
    if given not in (None, True, False):
        raise InputError("launcher.cluster.security is true, false, or the arguments of Dask's Security.")
    return Security.temporary() if given else None
