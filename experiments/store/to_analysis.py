"""A results folder as the input of the analysis."""

import logging
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import analysis
from analysis.model.algorithms import Definition
from analysis.model.anytime import mean_of_replicates, name_in_the_way
from analysis.model.statuses import CANDIDATE, CUT, OK, PROBLEM_COLUMNS
from analysis.stats import ALPHA
from experiments.budgets import COUNTED_KINDS
from experiments.records import (
    TRACE,
    TRACE_EFFORT,
    Contestant,
    Finished,
    canonical,
    plain_number,
    unpack_sequence,
)
from experiments.store.database import Planned, Store, has_store, reading_study
from experiments.store.header import Header
from experiments.store.origins import details_of, mixture_notes
from experiments.store.parameters import parameter_lines, parameter_notes
from experiments.store.problems import problem_folders
from experiments.store.table import columns, in_order, rows, swept_names
from nifsp.bounds.quick import quick_bound
from nifsp.wording import counted, listed

DEFINITION_KEYS = Definition.__optional_keys__

log = logging.getLogger("nifsp")


def read_results(path: str | PathLike[str]) -> analysis.Study:
    folder = Path(path)
    if problems := problem_folders(folder):
        return analysis.Study.of_problems({name: read_results(one) for name, one in problems.items()})
    if not has_store(folder):
        return analysis.read_study(folder)
    with reading_study(folder) as (store, header):
        return _study(store, header, in_order(header, store.finished(with_blobs=False)))


def read_planned(folder: Path, plan: Collection[Planned]) -> analysis.Study:
    """Reads only the runs in `plan`, not older ones. A race plans as it goes, so all its runs count."""
    with reading_study(folder) as (store, header):
        stored = in_order(header, store.finished(with_blobs=False))
        if _race(header):
            return _study(store, header, stored)
        ids, algorithms = {one.id for one in plan}, {one.algorithm for one in plan}
        finished = [(run, outcome) for run, outcome in stored if run.id in ids]
        if others := Counter(run.algorithm for run, _ in stored if run.id not in ids):
            log.warning(
                "Left out, as the latest command in %s did not ask for them: %s. To publish them too, first "
                "give the command that asks for all. It repeats no run.",
                *(folder, listed(f"{counted(count, 'run')} of {name}" for name, count in others.items())),
            )
        instances = {run.instance for run, _ in finished}
        header = replace(
            header,
            instances={key: one for key, one in header.instances.items() if key in instances},
            contestants={name: one for name, one in header.contestants.items() if name in algorithms},
        )
        return replace(_study(store, header, finished), planned_runs=len(ids))


def _study(store: Store, header: Header, finished: list[Finished]) -> analysis.Study:
    protocol, swept = header.protocol, swept_names(header)
    sequences, details = _best_sequences(store, header, finished), details_of(finished)
    notes = [*_notes(header, finished), *mixture_notes(details, protocol.budgets.is_counted)]
    runs = pd.DataFrame(rows(header, _emptying(finished)), columns=columns(header))
    for name in {"makespan", "value"} - set(swept):
        runs[name] = pd.to_numeric(runs[name])
    instances = header.unpacked.values()
    usual_keys: dict[str, Any] = {key: protocol.problem.get(key) for key in PROBLEM_COLUMNS}
    race = _race(header)
    checkpoints = None if race else _checkpoints(store, header, runs, swept)
    is_tuning = all(one.definition["swept"] for one in header.contestants.values())
    return analysis.Study(
        runs,
        name=protocol.name,
        swept=swept,
        scale=protocol.scale,
        budget_factor=protocol.budget_factor,
        instance_set=protocol.instance_label,
        stand_in=protocol.stand_in,
        planned_runs=store.planned_count(),
        fingerprints={one.name: fingerprint for fingerprint, one in header.instances.items()},
        lower_bounds={
            one.name: plain_number(float(one.value_in_units(bound)))
            for one in instances
            if (bound := quick_bound(one)) is not None
        },
        sequences=sequences,
        instances={one.name: one for one in instances},
        anytime=None if checkpoints is None or is_tuning else mean_of_replicates(checkpoints, swept),
        checkpoints=checkpoints,
        speed=protocol.speed,
        **usual_keys,
        problem_keys=protocol.further,
        notes=notes,
        details={**parameter_lines(header), **details},
        config=header.config,
        race=race,
        alpha=header.settings.get("alpha", ALPHA),
        control=header.settings.get("control"),
        algorithms={name: _definition(one) for name, one in header.contestants.items()},
    )


def _definition(contestant: Contestant) -> Definition:
    return cast(
        Definition, {key: value for key, value in contestant.definition.items() if key in DEFINITION_KEYS}
    )


def _race(header: Header) -> dict[str, dict[str, Any]]:
    return {
        name: {
            "space": one.race["space"],
            "defaults": one.parameters(canonical({CANDIDATE: 0})),
            "held_out": [header.instances[fingerprint].name for fingerprint in one.race["held_out"]],
            **{key: one.race[key] for key in ("runs", "only_if", "history") if key in one.race},
        }
        for name, one in header.contestants.items()
        if one.race
    }


def _emptying(finished: list[Finished]) -> Iterator[Finished]:
    """Yields the runs while emptying the list, so that a large study is not in memory twice."""
    finished.reverse()
    while finished:
        yield finished.pop()


def _best_sequences(store: Store, header: Header, finished: list[Finished]) -> dict[str, list[int]]:
    best: dict[str, tuple[int | None, str]] = {}
    for run, outcome in finished:
        if outcome.status in (OK, CUT):
            candidate = outcome.value, run.id
            best[run.instance] = min(best.get(run.instance, candidate), candidate)
    return {
        header.instances[fingerprint].name: unpack_sequence(store.sequence(run_id)).tolist()
        for fingerprint, (_, run_id) in best.items()
    }


def _checkpoints(store: Store, header: Header, runs: pd.DataFrame, swept: list[str]) -> pd.DataFrame | None:
    """Each run's checkpoints, in the order of `runs`. Traces are read in the store's order, page by page."""
    if runs.empty or header.protocol.budget_kind == "to_completion" or name_in_the_way(swept):
        return None
    place = {run_id: row for row, run_id in enumerate(runs["run"])}
    stored = [
        place[run_id] for (run_id,) in store.query("SELECT id FROM runs ORDER BY rowid") if run_id in place
    ]

    def traces() -> Iterator[tuple[ArrayLike, ArrayLike]]:
        for run, outcome in store.finished():
            if run.id in place:
                trace = np.frombuffer(outcome.trace or b"", TRACE)
                if run.budget_effort:
                    spent = np.frombuffer(outcome.trace_effort or b"", TRACE_EFFORT) / run.budget_effort
                elif run.budget_work:
                    spent = trace["work"] / run.budget_work
                else:
                    spent = trace["cpu_seconds"] / run.budget_seconds
                yield spent, trace["value"] / 10 ** header.unpacked[run.instance].value_decimals

    needed = list(
        dict.fromkeys(["instance", "algorithm", *swept, "t", "replicate", "makespan", "value", "status"])
    )
    # The traces are shares, so every budget is 1. Its column is "run", which no parameter may be named.
    table = analysis.checkpoints(runs[needed].iloc[stored].assign(run=1), traces(), swept, budget="run")
    return table.set_axis(stored).sort_index()


def _notes(header: Header, finished: list[Finished]) -> Iterator[str]:
    yield from header.protocol.caveats
    disputed = Counter(run.algorithm for run, outcome in finished if outcome.status == OK and outcome.reason)
    for name, count in disputed.items():
        yield (
            f"In {counted(count, 'run')}, {name} claimed a value that its sequence does not give, so it may "
            "solve another problem. The tables use its sequence's value."
        )
    if parameter := name_in_the_way(swept_names(header)):
        yield f"Nothing is shown against effort: those tables cannot have a parameter named {parameter!r}."
    budgets = header.protocol.budgets
    if budgets.kind == "seconds" and not budgets.is_counted:
        yield "In this study t is a run's CPU seconds, whatever the instance's size."
    if budgets.kind in COUNTED_KINDS:
        yield f"In this study t is a run's count of {budgets.kind}: budgets are not CPU time."
    yield from parameter_notes(header)
