"""The command line, and the steps of a study: from a config to a plan, runs, a store and a report."""

from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from analysis import Study

__all__ = ["load_study", "run_study"]


def run_study(
    study: str | PathLike[str], /, *, config_dir: str | PathLike[str] | None = None, **overrides: Any
) -> "Study":
    """Run a study or a race, or go on with it, and write its report, as `nifsp run` does.

    Args:
        study: A built-in study such as "compare", or a YAML file.
        config_dir: Hydra groups of your own, as in conf/.
        overrides: The keys of a study, with Python values. A dictionary sets some of the keys inside one.
            An algorithm, a shop or an objective may be a function, whose text the study then stores.

    Returns:
        The study, as `load_study` reads it. It includes failed runs, after a warning. A dry run has no runs.

    Raises:
        InputError: For a bad setting, or a function that cannot be stored.
        KeyboardInterrupt: Once the finished runs are stored. The same call goes on from there.

    Example:
        >>> study = experiments.run_study("race", scale="quick", race={"runs": 200})  # doctest: +SKIP
        >>> analysis.tables.winners(study)  # doctest: +SKIP
    """
    from experiments.from_python import run

    return run(study, config_dir, overrides)


def load_study(path: str | PathLike[str]) -> "Study":
    """Read a results folder, a published folder or a table of runs. Its `runs` is a DataFrame.

    Returns:
        The study, finished or not.

    Raises:
        InputError: If the path holds none of these.

    Example:
        >>> len(experiments.load_study("runs.csv").runs)
        270
    """
    from experiments.store.to_analysis import read_results  # pandas is slow to import

    return read_results(path)
