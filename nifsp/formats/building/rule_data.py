"""What a file holds for a user's rule. The rule itself is never taken from a file."""

from dataclasses import replace
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.building.values import Values, cells_by_job, durations_of
from nifsp.formats.cells.grid import Grid
from nifsp.formats.cells.numerals import unit_in_label
from nifsp.formats.cells.trees import is_group, is_list, is_nested
from nifsp.formats.layouts.draft import Draft
from nifsp.formats.outcome import Reading
from nifsp.problem.instance import Instance
from nifsp.wording import brief


def with_rule_data(reading: Reading, draft: Draft, times: Grid) -> Reading:
    """Adds the file's data for a rule. `times` is what --machines and --ignore left of the draft's."""
    table, instance, faults = times.table, reading.instance, dict(reading.faults)
    for key, value in draft.for_rules.items():
        if isinstance(value, str):
            faults[key] = value
            if not table.options.gives(key):
                table.notes.append(f"Not used: the {key} {brief(value, 80)} that the file names.")
            continue
        try:
            instance = _with_key(instance, key, value, draft, times)
        except InputError as error:
            if table.options.has_rule:
                raise table.error(f"cannot use the key {key!r}: {error}") from None
            table.notes.append(f"Not used: the key {key!r}: {error}")
    data = {role: _column(role, reading, draft, times) for role in table.options.further_roles}
    return replace(reading, instance=instance.with_problem(data=data or None), faults=faults)


def _with_key(instance: Instance, key: str, values: Any, draft: Draft, times: Grid) -> Instance:
    jobs, machines = draft.positions_of(times)
    if (jobs, machines) != draft.positions_of(draft.times):
        if any(map(is_nested if key == "data" else is_group, values.values())):
            raise InputError("its tables cannot follow --ignore and --machines.")
        is_whole = {name: is_list(one) and len(one) == len(draft.times.rows) for name, one in values.items()}
        values = {name: [one[at] for at in jobs] if is_whole[name] else one for name, one in values.items()}
    return instance.with_problem(**{key: values})


def _column(role: str, reading: Reading, draft: Draft, times: Grid) -> Values:
    table, instance = times.table, reading.instance
    fact = next((fact for fact in draft.facts if table.is_named(fact.place, role)), None)
    if not fact:
        raise table.error(
            f"{brief(table.options.column[role])} cannot be the {role}: it lacks a number for some job."
        )
    where, unit = times.describe(fact.place), unit_in_label(fact.place.label)
    try:
        cells = cells_by_job(fact, times)
    except InputError as error:
        raise table.error(f"cannot use the {role} in {where}: {error}") from None

    def described(job: int) -> str:
        name = brief(instance.job_names[job]) if instance.job_names else job + 1
        return f"{table.name}, {where}: the {role} of job {name}"

    if "" in cells:
        raise InputError(f"{described(cells.index(''))} is missing. Write 0 for none.")
    return durations_of([(cell, unit) for cell in cells], described, f"values of {role}", table, reading)
