"""The launcher that a study's settings ask for."""

import logging

from experiments.records import Run
from experiments.running.launcher import Launcher
from experiments.settings import Settings
from nifsp.errors import InputError

log = logging.getLogger("nifsp")


def launcher_for(settings: Settings, pending: list[Run]) -> Launcher:
    """Makes the launcher but starts nothing, so that a dry run can use it too."""
    name = settings.launcher.name
    if name == "local" or not pending:
        return Launcher(settings.workers)
    try:
        if name == "dask":
            from experiments.running.cluster.on_dask import DaskLauncher

            return DaskLauncher(settings.launcher)
        from experiments.running.cluster.on_slurm import SlurmLauncher

        return SlurmLauncher(settings.launcher, max(run.budget_seconds or 0 for run in pending))
    except ImportError as error:
        lack = f"launcher={name} needs {error.name or error}: install nifsp with its `cluster` extra."
    if not settings.dry_run:
        raise InputError(lack)
    log.warning("%s", lack)
    launcher = Launcher(None)
    launcher.place, launcher.workers = "on SLURM" if name == "slurm" else "on Dask", 0
    return launcher
