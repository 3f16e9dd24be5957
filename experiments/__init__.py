"""Studies: from a config to a plan, runs, a store and a report. And the command line."""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analysis import Study

__all__ = ["load_study"]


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
