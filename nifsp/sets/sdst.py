"""Setups as Ruiz, Maroto and Alcaraz (2005) drew them: for Taillard's instances, and for any other."""

from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.problem.instance import Instance
from nifsp.problem.setups import Setups, check_table_size
from nifsp.sets.generated import Recipe, seed_of, taillard, taillards_recipe, uniform_draws
from nifsp.wording import listed

LEVELS = (10, 50, 100, 125)  # setups run from 1 to one less


def with_drawn_setups(instance: Instance, level: int) -> Instance:
    """Adds random setups, seeded by the instance's times alone. An instance with setups keeps its own."""
    if level not in LEVELS:
        raise InputError(f"Drawn setups have one of the levels {listed(LEVELS)}, not {level!r}.")
    if instance.setup_table:
        return instance
    jobs, machines = instance.times.shape
    check_table_size(jobs, machines)
    known = taillards_recipe(instance)
    seed = known.seed if known else seed_of(instance.times_fingerprint)
    draws = uniform_draws(machines * jobs * (jobs - 1), seed, level - 1)
    table = np.zeros((machines, jobs, jobs), np.uint8)
    table[:, ~np.eye(jobs, dtype=bool)] = draws.reshape(machines, jobs * (jobs - 1))
    return instance.with_problem(setups=table)


class SetupRecipe(NamedTuple):
    name: str
    base: Recipe
    level: int

    def build(self) -> Instance:
        plain = self.base.build().with_name(self.name).with_problem(shop="regular")
        setups = object.__new__(_DrawnOnFirstUse)
        vars(setups).update(family=np.arange(plain.jobs), decimals=0, by_job=True, source=(plain, self.level))
        return plain._with(setup_table=setups)


class _DrawnOnFirstUse(Setups):
    """Setups drawn only when read: a set has 66 million, of which a listing needs none and a subset few."""

    source: tuple[Instance, int]

    @cached_property
    def times(self) -> NDArray[np.unsignedinteger[Any]]:
        drawn = with_drawn_setups(*self.source).setup_table
        assert drawn
        return drawn.times


@cache
def recipes(level: int) -> tuple[SetupRecipe, ...]:
    return tuple(SetupRecipe(f"SDST{level}_{base.name}", base, level) for base in taillard())
