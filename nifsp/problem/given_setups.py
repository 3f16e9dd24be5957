"""From setups as a user gives them, by job or by family, to checked `Setups`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from nifsp.errors import InputError
from nifsp.problem.fields import one_for_each, whole_table
from nifsp.problem.machines import machine_called
from nifsp.problem.setups import Setups, check_table_size, numbered
from nifsp.wording import brief, listed

RECORD_KEYS = ("from", "to", "time", "machine")
EVERY_MACHINE = -1


def setups_by_job(given: Any, jobs: int, machines: int, decimals: int) -> Setups:
    """Checked setups from a table [machine][previous job][job], or from what `Setups.packed` made."""
    shape = machines, jobs, jobs
    wanted = f"The setups need a table of {jobs} x {jobs} jobs for each machine, so {_size(shape)} numbers"
    try:
        if isinstance(given, Mapping):
            return Setups.unpacked(given, jobs, machines, decimals)
        check_table_size(jobs, machines)
        table = np.asarray(given)
        if table.dtype.kind not in "iuf":
            table = table.astype(float)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError(
            f"{wanted}. These have rows of unequal length, or entries that are no numbers."
        ) from None
    if table.shape != shape:
        raise InputError(f"{wanted}, not {_size(table.shape)}.")

    def described(machine: int, previous: int, job: int) -> str:
        between = (
            f"before job {job + 1} as the first"
            if previous == job
            else f"from job {previous + 1} to job {job + 1}"
        )
        return f"The setup {between} on machine {machine + 1}"

    table, decimals = whole_table(table, decimals, described)
    every = np.arange(jobs)
    times = np.zeros((jobs + 1, jobs, machines), np.min_scalar_type(int(table.max())))
    times[:-1] = table.transpose(1, 2, 0)
    times[-1], times[every, every] = times[every, every], 0
    return Setups.of(every, times, decimals, by_job=True)


def family_names(families: Iterable[object], jobs: int) -> tuple[str, ...]:
    """The name of each job's family, or "" for a job that has none."""
    return tuple(map(_name, one_for_each(families, jobs, "family", "families")))


def setups_by_family(
    records: Any, families: Sequence[str] | None, machines: int, machine_names: Sequence[str], decimals: int
) -> Setups:
    """Checked setups from records. One without a machine holds wherever that pair has no other record.

    A machine needs all pairs of different families, or none. Within a family the setup is 0 unless given.
    """
    if families is None:
        raise InputError(
            "Setups between families need a family for each job: a column of them, or families=."
        )
    if "" in families:
        raise InputError(f"Job {families.index('') + 1} has no family, so its setups are not known.")
    names, family = numbered(families)
    check_table_size(len(names), machines, "families")
    given = _by_pair(records, machines, machine_names)
    in_table = dict.fromkeys(name for _, *pair in given for name in pair)
    if lacking := [brief(name) for name in names if name not in in_table]:
        raise InputError(
            f"The table of setups lacks the famil{'y' if len(lacking) == 1 else 'ies'} {listed(lacking)}. "
            f"It has {listed(map(brief, in_table)) or 'none'}."
        )
    places = {name: place for place, name in enumerate(names)}
    table = np.full((machines, len(names), len(names)), np.nan)
    table[:, range(len(names)), range(len(names))] = 0
    named = {machine for machine, _, _ in given}
    if EVERY_MACHINE not in named:
        table[[machine not in named for machine in range(machines)]] = 0
    for (machine, previous, following), time in sorted(given.items()):
        if previous in places and following in places:
            table[
                slice(None) if machine == EVERY_MACHINE else machine, places[previous], places[following]
            ] = time

    def described(machine: int, previous: int, following: int) -> str:
        where = "" if named == {EVERY_MACHINE} else f" on machine {machine + 1}"
        return f"The setup from {brief(names[previous])} to {brief(names[following])}{where}"

    whole, decimals = whole_table(table, decimals, described)
    first_job = np.zeros((1, len(names), machines))
    return Setups.of(family, np.concatenate((whole.transpose(1, 2, 0), first_job)), decimals, by_job=False)


def _by_pair(records: Any, machines: int, machine_names: Sequence[str]) -> dict[tuple[int, str, str], float]:
    """The times by machine, previous family and family. A blank is 0 within a family, and else NaN."""
    if hasattr(records, "columns"):  # a DataFrame
        records = records.to_dict("records")
    if isinstance(records, str | bytes | Mapping) or not np.iterable(records):
        raise InputError(f"family_setups is a list of records of from, to and time, not {records!r:.60}.")
    given: dict[tuple[int, str, str], float] = {}
    for record in records:
        if isinstance(record, tuple | list) and len(record) in (3, 4):
            record = dict(zip(RECORD_KEYS, record, strict=False))
        if not isinstance(record, Mapping) or not set(RECORD_KEYS[:3]) <= set(record) <= set(RECORD_KEYS):
            raise InputError(
                f"A setup between families has from, to, time and perhaps machine, unlike {record!r:.80}."
            )
        previous, following, machine = (_name(record.get(key)) for key in ("from", "to", "machine"))
        setup = f"The setup from {brief(previous)} to {brief(following)}"
        if not (previous and following):
            raise InputError(f"{setup} lacks a family.")
        try:
            time = float(_name(record["time"]) or (0 if previous == following else "nan"))
        except ValueError:
            raise InputError(f"{setup}, {record['time']!r:.40}, is not a number.") from None
        at = machine_called(machine, machines, machine_names, "for setups") if machine else EVERY_MACHINE
        if not np.array_equal(earlier := given.setdefault((at, previous, following), time), time, True):
            raise InputError(f"{setup} is given twice, as {earlier:.15g} and as {time:.15g}.")
    return given


def _name(value: object) -> str:
    """A cell as text, or "" if missing. 3.0 gives "3": pandas makes floats of a column with a gap."""
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    return "" if value is None or str(value) == "<NA>" else str(value).strip()


def _size(shape: Sequence[int]) -> str:
    return " x ".join(map(str, shape)) or "one"
