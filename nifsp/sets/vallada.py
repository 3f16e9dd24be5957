"""The 540 instances with due dates of Vallada, Ruiz and Minella (2008), rebuilt from one random stream."""

from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.one_machine import one_machine_completions
from nifsp.problem.instance import Instance

MODULUS = 2**32
MULTIPLIER = 134775813


class DueDateRecipe(NamedTuple):
    """`tardiness` and `spread` are the authors' T and R. `position` counts the draws that came before."""

    name: str
    jobs: int
    machines: int
    tardiness: float
    spread: float
    position: int

    def build(self) -> Instance:
        states = _states(self.position, self.jobs * self.machines + self.jobs)
        times = 1 + (100 * states[: -self.jobs] // MODULUS).reshape(self.jobs, self.machines)
        taillards_bound = max(int(one_machine_completions(times)[-1]), int(times.sum(axis=1).max()))
        # The exact values of the two doubles decide which way a half is rounded.
        middle, half = 1 - Fraction(self.tardiness), Fraction(self.spread) / 2
        earliest = max(0, round(taillards_bound * (middle - half)))
        latest = round(taillards_bound * (middle + half))
        due_dates = earliest + (latest - earliest + 1) * states[-self.jobs :] // MODULUS
        return Instance(times, self.name, shop="regular", objective="tardiness", due_dates=due_dates.tolist())


@cache
def recipes() -> tuple[DueDateRecipe, ...]:
    """The 540 recipes. The random stream also runs through sizes and spreads that the set leaves out."""
    kept, position = [], 0
    for tardiness, spread, jobs, machines, number in product(
        (0.2, 0.4, 0.6), (0.2, 0.4, 0.6, 0.8, 1), range(50, 451, 100), range(10, 51, 10), range(1, 6)
    ):
        if spread in (0.2, 0.6, 1) and jobs <= 350 and machines in (10, 30, 50):
            name = f"I_{tardiness}_{spread}_{jobs}_{machines}_{number}".replace(".", ",")
            kept.append(DueDateRecipe(name, jobs, machines, tardiness, spread, position))
        position += jobs * machines + jobs
    return tuple(kept)


def _states(position: int, count: int) -> Whole:
    """The next `count` states of x = MULTIPLIER x + 1, after `position` steps from 0."""
    states = np.array([_state_after(position + 1)], dtype=np.uint32)  # whose arithmetic wraps at the modulus
    while states.size < count:
        later = states * np.uint32(pow(MULTIPLIER, states.size, MODULUS)) + np.uint32(
            _state_after(states.size)
        )
        states = np.concatenate((states, later))
    return states[:count].astype(np.int64)


def _state_after(steps: int) -> int:
    """The state after so many steps: a geometric series, with a modulus large enough to divide exactly."""
    return (pow(MULTIPLIER, steps, (MULTIPLIER - 1) * MODULUS) - 1) // (MULTIPLIER - 1)
