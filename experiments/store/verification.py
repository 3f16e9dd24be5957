"""Checks a results folder against its own instance data. It shares no code with the solver's kernels."""

import csv
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from analysis.model.statuses import CUT, FAILED, FURTHER_COLUMNS, OK, PROBLEM, UNVERIFIED
from experiments.identity import Cell, Variant
from experiments.records import LATER_COLUMNS, TRACE, Outcome, Run, unpack_sequence
from experiments.store.database import Store
from experiments.store.header import Header
from experiments.store.problems import whole_of
from experiments.store.table import RUNS_FILE, belongs, columns, rows
from nifsp.formats import as_text
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import timetable

# How far past its budget a run may be: a share of the budget or seconds, whichever is more.
USUAL_OVERSHOOT = 0.01, 0.003
ALLOWED_OVERSHOOT = 0.1, 0.05


@dataclass
class Verdict:
    statuses: Counter[str] = field(default_factory=Counter)
    late: int = 0  # past the usual overshoot, within the allowed one
    faults: list[str] = field(default_factory=list)


def verify(store: Store, header: Header, folder: Path, may_run_rules: bool = True) -> Verdict:
    verdict = Verdict()
    verdict.faults += [f"the store: {line}" for (line,) in store.query("PRAGMA quick_check") if line != "ok"]
    instances = {}
    for fingerprint, packed in header.instances.items():
        try:
            instance = packed.unpack()
        except (TypeError, ValueError, ZeroDivisionError):
            instance = None
        if instance and instance.fingerprint == fingerprint:
            instances[fingerprint] = instance
        else:
            verdict.faults.append(
                f"instance {packed.name}: its times or its problem are not those that the runs were made on"
            )
    for run, outcome in store.finished():
        verdict.statuses[outcome.status] += 1
        if not belongs((run, outcome), header):
            verdict.faults.append(f"run {run.id}: its instance or algorithm is not in the store")
        elif run.instance in instances:
            faults = _result_faults(outcome, instances[run.instance], may_run_rules or not header.sources)
            check_run(run, outcome, header, faults, verdict)
    verdict.faults = verdict.faults or list(_table_faults(store, header, folder / RUNS_FILE))
    if not verdict.faults and (whole := whole_of(folder)):
        faults = _table_faults(store, header, whole / RUNS_FILE, as_text(folder.name))
        verdict.faults += [f"the whole study's {fault}" for fault in faults]
    return verdict


def check_run(run: Run, outcome: Outcome, header: Header, of_result: Iterator[str], verdict: Verdict) -> None:
    """Adds to `verdict` the faults of the run's id, seed and budget, and those in `of_result`."""
    name = f"run {run.id} ({run.algorithm} on {header.instances[run.instance].name})"
    try:
        faults = [*identity_faults(run, header), *of_result, *_budget_faults(run, outcome, header)]
    except (TypeError, ValueError) as error:
        faults = [f"its record cannot be read ({error})"]
    verdict.faults += [f"{name}: {fault}" for fault in faults]
    verdict.late += not faults and _is_past(run, outcome, *USUAL_OVERSHOOT)


def identity_faults(run: Run, header: Header) -> Iterator[str]:
    protocol, instance = header.protocol, header.instances[run.instance]
    allowance = protocol.budgets.allowance(run.t, instance.jobs, instance.machines)
    variant = Variant.of(header.contestants[run.algorithm], run.levels)
    [expected] = Cell(run.instance, run.t, allowance, run.replicate, protocol.seed).runs([variant])
    for name, stored, due in zip(Run._fields, run, expected, strict=True):
        if stored != due:
            yield f"its {name} is {stored}, but the study's settings give {due}"


def _result_faults(outcome: Outcome, instance: Instance, recompute: bool) -> Iterator[str]:
    if outcome.status in (FAILED, UNVERIFIED):
        return
    if outcome.status not in (OK, CUT):
        yield f"its status {outcome.status!r} is unknown"
    sequence = unpack_sequence(outcome.sequence or b"")
    if not np.array_equal(np.sort(sequence), np.arange(instance.jobs)):
        yield "its sequence does not hold each job once"
        return
    if not recompute:
        return
    plain = timetable(instance, sequence)
    for name, stored, due in (
        ("makespan", outcome.makespan, plain.makespan),
        ("value", outcome.value, plain.value),
    ):
        if stored != due:
            yield f"its {name} is stored as {stored}, but its sequence gives {due}"
            return
    if outcome.trace and np.frombuffer(outcome.trace, TRACE)["value"][-1] != plain.value:
        yield f"its trace does not end at its {instance.objective}"


def _budget_faults(run: Run, outcome: Outcome, header: Header) -> Iterator[str]:
    is_executable = header.contestants[run.algorithm].kind == "command"
    if _is_past(run, outcome, *((0, header.protocol.grace) if is_executable else ALLOWED_OVERSHOOT)):
        yield f"it used {outcome.cpu_seconds:.4g} s of CPU on a budget of {run.budget_seconds:.4g} s"
    if outcome.status == OK and run.budget_work is not None and (outcome.work or 0) > run.budget_work:
        yield f"it did {outcome.work} units of work on a budget of {run.budget_work}"
    # The search that reaches the budget runs to its end, so a run may exceed it by less than one search.
    spare = header.instances[run.instance].jobs
    if outcome.status == OK and run.budget_effort and (outcome.effort or 0) >= run.budget_effort + spare:
        yield f"it took an effort of {outcome.effort} on a budget of {run.budget_effort}"


def _is_past(run: Run, outcome: Outcome, share: float, seconds: float) -> bool:
    if outcome.status in (FAILED, CUT) or run.budget_seconds is None:
        return False
    return (outcome.cpu_seconds or 0) > run.budget_seconds + max(share * run.budget_seconds, seconds)


def _table_faults(store: Store, header: Header, path: Path, problem: str = "") -> Iterator[str]:
    """Where runs.csv contradicts the store. It may lag behind, so missing and failed runs are no fault."""
    if not path.is_file():
        return
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as file:
        written = [
            one for one in enumerate(csv.DictReader(file), 2) if not problem or one[1].get(PROBLEM) == problem
        ]
    names = [as_text(name) for name in columns(header)]
    finished = [one for one in store.finished(with_blobs=False) if belongs(one, header)]
    stored = {run.id: row for (run, _), row in zip(finished, rows(header, finished), strict=True)}
    for line, row in written:
        if row.get("status") == FAILED:
            continue
        if (cells := stored.pop(row.get("run", ""), None)) is None:
            yield f"{RUNS_FILE}, line {line}: the store has no such run, or the file has it twice"
            continue
        for name, cell in zip(names, cells, strict=True):
            if (name in row or name not in (*LATER_COLUMNS, *FURTHER_COLUMNS)) and not _agree(
                row.get(name) or "", cell
            ):
                yield f"{RUNS_FILE}, line {line}: {name} is {row.get(name)}, but the store has {cell}"


def _agree(text: str, cell: object) -> bool:
    if cell is None or isinstance(cell, str | bool):
        return text == ("" if cell is None else as_text(str(cell)))
    try:
        return float(text) == float(str(cell))
    except ValueError:
        return False
