"""From a draft to an instance."""

from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from nifsp.errors import InputError
from nifsp.formats.building.constraints import families_of, left_out_of, releases_of, with_own_setups
from nifsp.formats.building.rule_data import with_rule_data
from nifsp.formats.building.values import (
    EXACT,
    Values,
    decimals_for,
    moments_of,
    weights_of,
    within_scale,
)
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, Source, column_option
from nifsp.formats.cells.numerals import CLOCK_UNITS, flag_in, is_number, unit_in_label, whole_number
from nifsp.formats.cells.rows import Place
from nifsp.formats.cells.times import Times, check_size_at, parse_times
from nifsp.formats.layouts.draft import Draft, Fact
from nifsp.formats.outcome import (
    DUE,
    FAMILIES,
    KEYS,
    NO_IDLE,
    RELEASES,
    ROLES,
    WEIGHTS,
    Clock,
    Reading,
    kinds_that_count,
)
from nifsp.objectives import DEFAULT_OBJECTIVE
from nifsp.problem.instance import Instance
from nifsp.wording import brief, listed


def build(draft: Draft, name: str) -> Reading:
    grid = _as_asked(draft.times)
    table, notes, options = grid.table, grid.table.notes, grid.table.options
    check_size_at(grid.table.name, *grid.codes.shape)
    times = parse_times(grid)
    values, unit = _in_one_unit(grid, times, draft.unit, options.unit)
    decimals = decimals_for(values, notes)
    facts = {role: fact for role in (*KEYS, NO_IDLE, FAMILIES) if (fact := _chosen(draft.facts, role, table))}
    releases, families = facts.get(RELEASES), facts.pop(FAMILIES, None)
    faults: dict[str, str] = {}

    def usable(kind: str, parse: Callable[[Fact], Values]) -> Values | None:
        """Parses due dates or weights. A fault is noted, and stops only an objective that reads them."""
        try:
            return parse(facts[kind]) if kind in facts else None
        except InputError as error:
            faults[kind] = f"{grid.describe(facts[kind].place)}: {error}"
            notes.append(f"Not used: the {kind} in {faults[kind]}")
            return None

    def moments(fact: Fact) -> Values:
        counts = np.bincount(grid.codes.ravel())[times.codes].tolist()
        clock = Clock(unit, times.unit, sum(map(Decimal.__mul__, values, counts), Decimal(0)))
        return moments_of(fact, grid, clock)

    given: dict[str, Any] = {}
    if found := usable(DUE, moments):
        given["due_dates"], decimals = within_scale(found, values, decimals, DUE, notes)
    given["weights"] = usable(WEIGHTS, lambda fact: weights_of(fact, grid))
    if found := releases and releases_of(releases, grid, moments):
        given["releases"], _ = within_scale(found, values, decimals, RELEASES, notes)
    given["families"] = families_of(families, grid, faults)
    lookup = np.zeros(times.codes[-1] + 1, dtype=np.int64)
    lookup[times.codes] = [round(value.scaleb(decimals, EXACT)) for value in values]
    flags = None
    if NO_IDLE in facts:
        flags = [bool(flag_in(facts[NO_IDLE].cells[machine.reference])) for machine in grid.columns]
    objective = draft.objective
    lacking = {*faults, *[DUE] * all(due is None for due in given.get("due_dates", ()))}
    if lacking.intersection(kinds_that_count(objective)):
        notes.append(f"Not used: the file's objective, {objective}, for want of due dates or weights.")
        objective = None
    elif objective not in (None, DEFAULT_OBJECTIVE):
        notes.append(f"The file's objective is {objective}.")
    try:
        instance = Instance(
            lookup[grid.codes],
            name,
            job_names=_distinct_names(grid.names, "job", notes),
            machine_names=_distinct_names(grid.header, "machine", notes),
            decimals=decimals,
            shop=draft.shop,
            no_idle=None if draft.shop in ("blocking", "no-wait") and not any(flags or ()) else flags,
            objective=objective,
            **given,
        )
    except InputError as error:
        raise table.error(str(error)) from None
    sources = {role: grid.describe(fact.place) for role, fact in facts.items() if role not in faults}
    of_flags = sources.pop(NO_IDLE, "the file")
    sources["shop"] = of_flags if draft.shop in (None, "mixed") else "the file"
    named = (label for label, role in table.left_out if role == labels.UNNAMED)
    dropped = {*named, *(place.label for place in table.ignored)}
    others = frozenset(label for label in dropped if label and not labels.role_of(label))
    reading = Reading(instance, draft.layout, notes, unit, sources, faults, times.unit, others)
    return left_out_of(with_rule_data(with_own_setups(reading, draft, grid), draft, grid), families, table)


def _as_asked(times: Grid) -> Grid:
    """Applies --machines, --column and --ignore where the layout has not, so all layouts act alike."""
    table, options = times.table, times.table.options
    for role in options.column.keys() - table.roles_met:
        raise InputError(f"{table.name} has no column {brief(options.column[role])}, which --column names.")
    for axis in ("job", "machine"):
        places = [
            place if place.is_among(options.ignore) else Place(axis, number, place.label)
            for number, place in enumerate(times.rows, 1)
        ]
        times = times.without_ignored_rows(places).turned
    if not options.machines:
        return times
    named = times.named_machines()
    for at in sorted(set(range(len(times.columns))) - set(named)):
        table.leave_out(times.columns[at], labels.UNNAMED)
    header = [label or f"M{number}" for number, label in enumerate(times.header, 1)]
    return times.with_column_labels(header).with_columns(named)


def _chosen(facts: list[Fact], role: str, table: Source) -> Fact | None:
    """Picks a role's fact: the named one, else "Due" before "Original due", and numbers before dates."""
    option = next((word for word in ROLES if ROLES[word] == role), "")

    def doubt(fact: Fact) -> tuple[bool, ...]:
        label, has_numbers = fact.place.label, role == FAMILIES or any(map(is_number, fact.cells.values()))
        is_unnamed = label != table.options.column.get(option), not table.named_role(fact.place)
        return *is_unnamed, labels.is_qualified(label), not has_numbers

    if not (found := [fact for fact in facts if fact.role == role]):
        return None
    best, *others = sorted(found, key=doubt)
    for other in others:
        choices = [column_option(option, one.place) for one in (best, other)]
        is_constraint = role in (RELEASES, FAMILIES) and other.cells != best.cells
        if doubt(other) == doubt(best) and (is_constraint or labels.is_qualified(best.place.label)):
            rival = f"{table.describe(other.place)} could also hold the {role}"
            return best._replace(fault=f"{rival}. Choose with {' or '.join(choices)}")
        advice = f" To use it, give {choices[1]}." if option and other.place.label != best.place.label else ""
        reason = f"since {table.describe(best.place)} has the {role}"
        table.notes.append(f"Not used: {table.describe(other.place)}, {reason}.{advice}")
    return best


def _in_one_unit(
    grid: Grid, times: Times, stated: str | None, asked: str | None
) -> tuple[list[Decimal], str | None]:
    """The values of the times, and their unit: that of the cells, the headers, the file or the caller."""
    table, values = grid.table, times.values
    headed = {found: column for column in grid.columns if (found := unit_in_label(column.label))}
    if len(headed) > 1:
        units = " and ".join(f"{grid.describe(column)} is in {found}" for found, column in headed.items())
        raise table.error(f"{units}. Give all times in one unit.")
    unit = times.unit or next(iter(headed), stated)
    if times.unit == CLOCK_UNITS[1]:
        if asked not in (None, "minutes", "seconds"):
            raise table.error("1:30 is read as 90, so the unit is minutes or seconds.")
        meaning = f" {asked}" if asked else ": minutes if that is h:mm, seconds if m:ss"
        table.notes.append(f"Times such as 1:30 are read as 90{meaning}.")
        unit = None
    elif times.unit == CLOCK_UNITS[2]:
        unit = "seconds" if asked == "seconds" or any(value % 60 for value in values) else "minutes"
        table.notes.append(f"Times written as h:mm:ss are read in {unit}.")
        values = [value / 60 for value in values] if unit == "minutes" else values
    if unit and asked not in (None, unit):
        raise InputError(f"{table.name} gives its times in {unit}, not in {asked}. Leave out --unit.")
    return values, unit or asked


def _distinct_names(labels: Sequence[str], kind: str, notes: list[str]) -> list[str] | None:
    """Names that tell the jobs or machines apart, or None where the labels only count from 1."""
    names = [" ".join(label.split()) or str(number) for number, label in enumerate(labels, 1)]
    if all(whole_number(name) == number for number, name in enumerate(names, 1)):
        return None
    repeated = [name for name, count in Counter(names).items() if count > 1]
    if repeated:
        notes.append(
            f"Some {kind}s share a name: {listed(map(brief, repeated))}. Each counts, with a number added."
        )
    taken, seen = set(names), Counter[str]()
    for index, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            names[index] = f"{name} ({seen[name]})"
            taken.add(names[index])
    return names
