"""Instances that are rebuilt from seeds with the generator of Taillard (1993)."""

import csv
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nifsp.instance import Instance

MODULUS = 2**31 - 1
MULTIPLIER = 16807


class Recipe(NamedTuple):
    name: str
    jobs: int
    machines: int
    seed: int

    def build(self) -> Instance:
        return Instance(uniform_times(self.jobs, self.machines, self.seed), self.name)


def uniform_times(jobs: int, machines: int, seed: int) -> NDArray[np.int64]:
    """Times uniform on 1..99, drawn machine by machine."""
    states = np.array([seed * MULTIPLIER % MODULUS], dtype=np.int64)
    while states.size < jobs * machines:
        states = np.concatenate((states, states * pow(MULTIPLIER, states.size, MODULUS) % MODULUS))
    return (1 + 99 * states[: jobs * machines] // MODULUS).reshape(machines, jobs).T


def seed_of(name: str) -> int:
    """A seed from a name. Consecutive seeds would give this generator related streams."""
    return 1 + int.from_bytes(sha256(name.encode()).digest()[:8], "big") % (MODULUS - 1)


@cache
def taillard() -> tuple[Recipe, ...]:
    with Path(__file__).with_name("taillard-seeds.csv").open(newline="") as file:
        rows = list(csv.reader(file))[1:]
    return tuple(Recipe(name, int(jobs), int(machines), int(seed)) for name, jobs, machines, seed in rows)


@cache
def ruiz_like() -> tuple[Recipe, ...]:
    """Stand-ins with the sizes and the distribution of Ruiz, Vallada and Fernández-Martínez (2009)."""
    return tuple(
        Recipe(name := f"ruiz_like_{jobs}_{machines}_{number}", jobs, machines, seed_of(name))
        for jobs in range(50, 501, 50)
        for machines in range(10, 51, 10)
        for number in range(1, 6)
    )
