"""Repeats stored runs from their seeds and counts of work."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain, zip_longest
from pathlib import Path
from typing import NamedTuple

from analysis.model.statuses import FAILED
from experiments.records import Outcome, Run
from experiments.running.launcher import Launcher
from experiments.running.messages import Task
from experiments.settings import Limits
from experiments.store.header import Header
from nifsp.algorithms.catalog import ALGORITHMS
from nifsp.errors import InputError

SHORTEST_ID = 8


class Stored(NamedTuple):
    """A run, with the header and the folder of its problem."""

    run: Run
    outcome: Outcome
    header: Header
    folder: Path
    lack: str | None = None  # what a published folder lacks to replay the run


def obstacle(stored: Stored, trust: bool) -> str | None:
    """Why the run cannot be repeated, if it cannot."""
    run, outcome, header, _, lack = stored
    if lack:
        return lack
    contestant = header.contestants[run.algorithm]
    kind, built_in = contestant.kind, ALGORITHMS.get(contestant.definition.get("base", ""))
    if outcome.status == FAILED:
        return "it failed"
    if built_in and built_in.revision != contestant.revision:
        return f"it ran revision {contestant.revision} of {built_in.label}, and this is {built_in.revision}"
    if kind == "command":
        return "an executable has no count of work"
    if kind == "function" and not outcome.work:
        return "the function did not use the operators, so it has no count of work"
    if kind == "function" and not trust:
        return "it would run Python code from the folder, which --trust allows"
    if not trust and (rules := header.sources):
        return f"it would run the Python code of {' and '.join(rules)} from the folder, which --trust allows"
    return None


def find_run(finished: list[Stored], wanted: str) -> Stored:
    """Finds a run by the start of its id, or by its row number in runs.csv."""
    if len(wanted) < SHORTEST_ID:
        matches = finished[int(wanted) - 1 : int(wanted)] if wanted.isdecimal() else []
    else:
        matches = list({one.run.id: one for one in finished if one.run.id.startswith(wanted)}.values())
    if len(matches) != 1:
        raise InputError(
            f"{wanted!r} does not name one run. Give an id from the column `run` of runs.csv, "
            f"or a row number from 1 to {len(finished)}."
        )
    return matches[0]


def sample(finished: list[Stored], count: int) -> list[Stored]:
    """Picks `count` runs, from each problem and algorithm in turn. Sorting by id, a hash, shuffles them."""
    groups: defaultdict[Path, defaultdict[str, list[Stored]]] = defaultdict(lambda: defaultdict(list))
    for one in sorted(finished, key=lambda one: one.run.id):
        groups[one.folder][one.run.algorithm].append(one)
    return _in_turn(_in_turn(by_algorithm.values()) for by_algorithm in groups.values())[:count]


def _in_turn(groups: Iterable[list[Stored]]) -> list[Stored]:
    return [one for one in chain(*zip_longest(*groups)) if one]


def difference(again: Outcome, stored: Outcome, objective: str) -> str | None:
    """How a replay differs, if at all. A published run has no sequence, so its effort checks its work."""
    if again.value != stored.value:
        return again.reason or f"{objective} {again.value} now, {stored.value} stored"
    if stored.sequence is not None:
        return None if again.sequence == stored.sequence else f"another sequence of that {objective}"
    if stored.effort not in (None, again.effort):
        return f"an effort of {again.effort} now, {stored.effort} stored"
    return None


def replay(chosen: list[Stored], workers: int | None) -> Iterator[tuple[Stored, Outcome]]:
    def task(stored: Stored) -> Task:
        run, header = stored.run, stored.header
        by_work = run._replace(budget_seconds=None, budget_work=stored.outcome.work, budget_effort=None)
        return Task(header.contestants[run.algorithm], Limits(), header.instances[run.instance], by_work)

    by_id = defaultdict(list)  # two problems may have a run in common
    for one in chosen:
        by_id[one.run.id].append(one)
    with closing(Launcher(workers)) as launcher:
        for finished in launcher.finished(map(task, chosen)):
            yield from ((by_id[run.id].pop(), outcome) for run, outcome in finished)
