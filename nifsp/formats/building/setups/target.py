"""The instance that setups are read for."""

from collections.abc import Sequence
from typing import NamedTuple

from nifsp.formats.outcome import Reading
from nifsp.problem.instance import Instance


class Target(NamedTuple):
    """The instance that gets the setups, and where its jobs and machines stood in the file."""

    reading: Reading
    file_jobs: int
    file_machines: Sequence[str]  # their names, or ""
    job_at: Sequence[int]
    machine_at: Sequence[int]
    is_by_family: bool = False  # the file or the caller has said that the setups go by family

    @property
    def instance(self) -> Instance:
        return self.reading.instance

    @property
    def job_labels(self) -> Sequence[str]:
        return self.instance.job_names or [str(at + 1) for at in self.job_at]
