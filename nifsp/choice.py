"""Which kernel, beam search and exact search a problem gets: the first of each list whose `SCOPE` covers it.

A module is imported only when those before it have declined.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from nifsp.objectives.objective import Form
from nifsp.problem.subproblem import Subproblem

SCALAR_KERNELS = ("kernel.no_idle.scalar", "kernel.heads_and_tails", "kernel.sums", "kernel.plain")
VECTOR_KERNELS = (
    *("kernel.no_idle.vector", "kernel.no_idle.sums"),
    *("kernel.tour", "kernel.tour_sums"),
    *("kernel.batched_makespan", "kernel.critical_paths"),
    *SCALAR_KERNELS,
)
BEAMS = ("beam.no_idle", "beam.any_shop")
EXACT_SEARCHES = ("exact.no_idle.proof", "exact.no_wait", "exact.any_shop", "exact.enumeration")


@dataclass(frozen=True)
class Scope:
    """The problems that a kernel or search is known to solve. An unlisted field rules a problem out."""

    forms: Iterable[Form]
    shop: str | None = None  # None means any shop, through the shop's `step`
    fields: Collection[str] = ()
    limit: Callable[[Subproblem], bool] = lambda _: True

    def covers(self, subproblem: Subproblem) -> bool:
        whole = subproblem.whole
        return (
            whole.objective_rule.form in self.forms
            and self.shop in (None, whole.shop)
            and all(key in self.fields for key in whole.fields_in_force)
            and self.limit(subproblem)
        )


def best_of(parts: Iterable[str], subproblem: Subproblem) -> Any:
    """The first module among `parts` whose `SCOPE` covers the subproblem, or None."""
    modules = (import_module(f"nifsp.{part}") for part in parts)
    return next((module for module in modules if module.SCOPE.covers(subproblem)), None)
