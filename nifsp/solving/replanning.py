"""`start` and `keep_first`: from the caller's plan to what a search gets, and from its outcome back."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from nifsp.algorithms.parameters import is_whole
from nifsp.errors import InputError
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import checked_sequence
from nifsp.problem.subproblem import Subproblem
from nifsp.result import Interrupted

Outcome = TypeVar("Outcome")


class Replanning:
    """Turns the caller's plan into a `subproblem` to solve, and a `start` in that subproblem's numbers."""

    def __init__(self, instance: Instance, start: ArrayLike | None, keep_first: int) -> None:
        if start is None and not is_whole(keep_first, 0, 0):
            raise InputError("keep_first needs a start, whose first jobs it keeps.")
        plan = checked_sequence(() if start is None else start, instance.jobs, may_lack_jobs=True)
        if not is_whole(keep_first, 0, plan.size):
            raise InputError(
                f"keep_first must be a whole number from 0 to {plan.size}, the number of jobs in the start, "
                f"not {keep_first!r}."
            )
        # A search needs a job, and the last one has only one place to go anyway.
        self._kept, self._keep_first = plan[: min(keep_first, instance.jobs - 1)], keep_first
        self.subproblem = Subproblem(instance, self._kept)
        self.start = tuple(self.subproblem.numbers.searchsorted(plan[self._kept.size :]).tolist())

    def outcome_of(self, search: Callable[[], Outcome]) -> Outcome:
        """Runs the search. Its outcome, also after Ctrl-C, gets all jobs and the caller's numbers."""
        if not self._keep_first:
            return search()
        try:
            outcome: Outcome = self._with_all_jobs(search())
        except Interrupted as interrupted:
            raise Interrupted(self._with_all_jobs(interrupted.result)) from None
        return outcome

    def _with_all_jobs(self, outcome: Any) -> Any:
        sequence = np.concatenate((self._kept, self.subproblem.numbers[list(outcome.sequence)]))
        return replace(outcome, sequence=tuple(sequence.tolist()), keep_first=int(self._keep_first))
