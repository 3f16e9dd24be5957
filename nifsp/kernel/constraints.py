"""Setups and releases, as the fast kernels read them."""

import numpy as np

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.instructions import shifted
from nifsp.compiled.struct import Ints, Struct
from nifsp.problem.instance import Instance


class Constraints(Struct):
    """Setups and releases. An extra job, number `jobs`, of its own family, is at both ends of a sequence."""

    machines: int
    families: int
    family: Ints
    setups: Ints  # as in `Setups`
    no_setups: Ints  # [machine]
    has_first_setups: bool
    releases: Ints
    has_releases: bool


def is_constrained(instance: Instance) -> bool:
    return bool(instance.setup_table or instance.releases)


def has_first_setups(instance: Instance) -> bool:
    return bool(instance.setup_table and instance.setup_table.times[-1].any())


def new_constraints(instance: Instance) -> Constraints:
    """The instance's setups and releases. Without setups, all jobs are of one family."""
    table = instance.setup_table
    setups = table.whole if table else np.zeros((2, 1, instance.machines), np.int64)
    return Constraints(
        machines=instance.machines,
        families=setups.shape[1],
        family=np.append(table.family if table else integers(instance.jobs), setups.shape[1]),
        setups=setups,
        no_setups=integers(instance.machines),
        has_first_setups=has_first_setups(instance),
        releases=instance.whole_releases,
        has_releases=bool(instance.releases),
    )


@jit(inline=True)
def setups_between(constraints: Constraints, job: int, following: int, machine: int) -> Ints:
    """A pointer to the setups from `job` to `following`, from that machine on."""
    family, families = constraints.family, constraints.families
    if family[following] == families:
        return shifted(constraints.no_setups, machine)
    pair = family[job] * families + family[following]
    return shifted(constraints.setups, pair * constraints.machines + machine)
