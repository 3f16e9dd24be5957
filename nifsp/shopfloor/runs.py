"""How a chart groups the jobs into runs of consecutive positions, and colours and names them."""

import numpy as np
from matplotlib.patches import Patch
from numpy.typing import NDArray

from nifsp.formats import job_labels
from nifsp.problem.setups import numbered
from nifsp.shopfloor.plan import Plan
from nifsp.shopfloor.style import colours, short

MOST_IN_KEY = 60


class Runs:
    """Groups of jobs: single jobs if the key has room, else stretches of one family or of `length` jobs.

    `firsts` and `lasts` are positions. `families` has the family at each position, if they give the colours.
    """

    def __init__(self, plan: Plan) -> None:
        instance, order = plan.instance, plan.table.sequence
        labels = job_labels(instance)
        self.names, self.are_named = [labels[job] for job in order], bool(instance.job_names)
        self.are_jobs = instance.jobs <= MOST_IN_KEY
        self.length = 1 if self.are_jobs else _round_up(instance.jobs / 20)
        self.firsts = np.arange(0, instance.jobs, self.length)
        self.families: list[str] = []
        self.colours = colours(np.arange(instance.jobs), self.length)  # at each position
        if instance.families:
            family = numbered(instance.families)[1][list(order)]  # a family keeps its colour in any plan
            changes = np.flatnonzero(np.diff(family, prepend=-1))
            if 1 < changes.size <= MOST_IN_KEY:
                self.families = [instance.families[job] for job in order]
                self.colours = colours(family, 1)
                self.firsts = self.firsts if self.are_jobs else changes
        self.lasts: NDArray[np.int64] = np.append(self.firsts[1:], instance.jobs) - 1

    @property
    def title(self) -> str:
        if self.are_jobs:
            return "Order of the jobs" + (", coloured by family" if self.families else "")
        if self.families:
            return "Order of the jobs, in runs of one family"
        return f"Order of the jobs, in runs of {self.length}, with the first and the last job of each"

    @property
    def places(self) -> list[str]:
        return [
            f"{first + 1}." if first == last else f"{first + 1}\u2013{last + 1}."
            for first, last in zip(self.firsts, self.lasts, strict=True)
        ]

    def bar_labels(self) -> list[list[str]]:
        """The ways to label each run's bar, from the one that says most to the shortest."""
        if self.are_jobs:
            return [list(map(short, self.names)), *([self.places] if self.are_named else [])]
        fuller = [short(self.families[first]) for first in self.firsts] if self.families else self.places
        return [fuller, [f"{first + 1}." for first in self.firsts]]

    def key(self) -> list[Patch]:
        return [
            Patch(facecolor=tuple(self.colours[first]), label=f"{place}  {self._content(first, last)}")
            for place, first, last in zip(self.places, self.firsts.tolist(), self.lasts.tolist(), strict=True)
        ]

    def _content(self, first: int, last: int) -> str:
        family = short(self.families[first], 18) if self.families else ""
        if self.families and not self.are_jobs:
            return family
        ends = (self.names[position] for position in sorted({first, last}))
        texts = (
            short(name, 28 if self.are_jobs else 18) if self.are_named else f"job {name}" for name in ends
        )
        return " to ".join(texts) + (f" ({family})" if family else "")


def _round_up(size: float) -> int:
    return next(step * 10**power for power in range(9) for step in (1, 2, 5) if step * 10**power >= size)
