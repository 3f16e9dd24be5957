"""Instances that are rebuilt from seeds with the generator of Taillard (1993)."""

import csv
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nifsp.problem.instance import Instance

MODULUS = 2**31 - 1
MULTIPLIER = 16807
# A correlated time is the weighted mean of three draws: the job's, the machine's and the operation's own.
CORRELATIONS = {"job": (3, 0, 1), "machine": (0, 3, 1), "both": (3, 3, 2)}
FAMILIES = 5
QUANTITIES = np.array([1, 2, 5, 10, 20, 50, 100])


def uniform_draws(count: int, seed: int, highest: int) -> NDArray[np.int64]:
    """`count` draws from 1 to `highest`. Each pass doubles the stream, by jumping ahead from its states."""
    states = np.array([seed * MULTIPLIER % MODULUS], dtype=np.int64)
    while states.size < count:
        later = states[: count - states.size] * pow(MULTIPLIER, states.size, MODULUS) % MODULUS
        states = np.concatenate((states, later))
    return 1 + highest * states[:count] // MODULUS


def uniform_times(jobs: int, machines: int, seed: int) -> NDArray[np.int64]:
    """Times uniform on 1..99, drawn machine by machine."""
    return uniform_draws(jobs * machines, seed, 99).reshape(machines, jobs).T


def correlated_times(weights: tuple[int, int, int], jobs: int, machines: int, seed: int) -> NDArray[np.int64]:
    """After Watson et al. (2002): each job, each machine or both have a typical time of their own."""
    draws = uniform_times(jobs + 1, machines + 1, seed)
    of_job, of_machine, own = weights
    weighted = of_job * draws[:-1, -1:] + of_machine * draws[-1:, :-1] + own * draws[:-1, :-1]
    times: NDArray[np.int64] = (weighted + sum(weights) // 2) // sum(weights)
    return times


def order_times(jobs: int, machines: int, seed: int) -> NDArray[np.int64]:
    """Each job is a quantity of one product, which takes from 3 to 12 for each piece on each machine."""
    draws = uniform_times(jobs + FAMILIES, machines + 2, seed) - 1
    per_piece = 3 + draws[jobs:, :machines] * 10 // 99
    family, quantity = draws[:jobs, -2] * FAMILIES // 99, QUANTITIES[draws[:jobs, -1] * len(QUANTITIES) // 99]
    times: NDArray[np.int64] = per_piece[family] * quantity[:, None]
    return times


class Recipe(NamedTuple):
    name: str
    jobs: int
    machines: int
    seed: int
    draw: Callable[[int, int, int], NDArray[np.int64]] = uniform_times

    def build(self) -> Instance:
        return Instance(self.draw(self.jobs, self.machines, self.seed), self.name)


def seed_of(name: str) -> int:
    """A seed from a name. Consecutive seeds would give this generator related streams."""
    return 1 + int.from_bytes(sha256(name.encode()).digest()[:8], "big") % (MODULUS - 1)


@cache
def taillard() -> tuple[Recipe, ...]:
    with Path(__file__).with_name("taillard-seeds.csv").open(newline="") as file:
        rows = list(csv.reader(file))[1:]
    return tuple(Recipe(name, int(jobs), int(machines), int(seed)) for name, jobs, machines, seed in rows)


def taillards_recipe(instance: Instance) -> Recipe | None:
    """The recipe of Taillard's instance with these times, whatever the name, or None."""
    alike = (each for each in taillard() if (each.jobs, each.machines) == instance.times.shape)
    return next(
        (each for each in alike if each.build().times_fingerprint == instance.times_fingerprint), None
    )


@cache
def ruiz_like() -> tuple[Recipe, ...]:
    """Stand-ins with the sizes and the distribution of Ruiz, Vallada and Fernández-Martínez (2009)."""
    return _five_of_each("ruiz_like", range(50, 501, 50), range(10, 51, 10), uniform_times)


@cache
def ruiz_like_tuning() -> tuple[Recipe, ...]:
    """A second set like `ruiz_like`, so that a tuning never sees the instances of the comparison."""
    return _five_of_each("tuning", range(50, 501, 50), range(10, 51, 10), uniform_times)


@cache
def correlated() -> tuple[Recipe, ...]:
    return tuple(
        recipe
        for kind, weights in CORRELATIONS.items()
        for recipe in _five_of_each(
            f"by_{kind}", (16, 20, 50, 100, 200), (10, 20), partial(correlated_times, weights)
        )
    )


@cache
def order_books() -> tuple[Recipe, ...]:
    return _five_of_each("orders", (20, 50, 100, 200), (5, 10), order_times)


def _five_of_each(
    prefix: str, jobs: Iterable[int], machines: Sequence[int], draw: Callable[..., NDArray[np.int64]]
) -> tuple[Recipe, ...]:
    return tuple(
        Recipe(name := f"{prefix}_{n}_{m}_{number}", n, m, seed_of(name), draw)
        for n in jobs
        for m in machines
        for number in range(1, 6)
    )
