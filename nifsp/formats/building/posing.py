"""Applies the caller's shop, objective and constraints to the instance that was read."""

import os
from dataclasses import replace
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.building.constraints import with_setups
from nifsp.formats.building.setups.opening import are_tables, opened
from nifsp.formats.building.setups.target import Target
from nifsp.formats.outcome import FAMILIES, SETUPS, Reading
from nifsp.formats.read_options import Options
from nifsp.problem.setups import check_table_size


def posed(reading: Reading, options: Options) -> Reading:
    constrained, problem = _with_asked_setups(reading, options)
    return constrained.with_problem(**problem)


def _with_asked_setups(reading: Reading, options: Options) -> tuple[Reading, dict[str, Any]]:
    """Applies setups from a file or table, which `with_problem` cannot. Also returns the other keywords."""
    problem = dict(options._problem)
    if (source := problem.get(SETUPS)) is None:
        return reading, problem
    is_file = isinstance(source, str | os.PathLike)
    jobs = reading.instance.jobs
    if is_file and os.path.isfile(source) and os.path.getsize(source) > max(2 * jobs**2, 2**22):
        check_table_size(len(set(reading.instance.families or range(jobs))), reading.instance.machines)
    if not are_tables(content := opened(source, options, reading.instance)) and not is_file:
        return reading, problem
    if options.gives("family_setups"):
        raise InputError("Give setups or family_setups, not both.")
    del problem[SETUPS]
    instance, where = reading.instance, os.path.basename(source) if is_file else "the table"
    if options.leaves_out(SETUPS):
        instance = instance._with(left_out=tuple(dict.fromkeys([SETUPS, *instance.left_out])))
        notes = [*reading.notes, f"Not used: the setups in {where}, as asked."]
        return replace(reading, instance=instance, notes=notes), problem
    left_out = tuple(kind for kind in instance.left_out if kind not in (SETUPS, FAMILIES))
    instance = instance._with(setup_table=None, left_out=left_out).with_problem(
        families=problem.pop("families", None)
    )
    reading = replace(reading, instance=instance, notes=[*reading.notes])
    target = Target(
        reading,
        instance.jobs,
        instance.machine_names or [""] * instance.machines,
        range(instance.jobs),
        range(instance.machines),
        is_by_family="family" in options.column,
    )
    return with_setups(content, target, where), problem


def posed_in_a_set(reading: Reading, options: Options) -> Reading:
    """Applies the constraints, without notes on a shop and an objective that a study has yet to set."""
    if not options._problem:
        return reading
    constrained, problem = _with_asked_setups(reading, options)
    return replace(constrained, instance=constrained.instance.with_problem(**problem))
