"""Repeats stored runs from their seeds and counts of work."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, zip_longest

from analysis.model.statuses import FAILED
from experiments.records import Finished, Outcome, Run
from experiments.running.launcher import Launcher
from experiments.running.messages import Task
from experiments.settings import Limits
from experiments.store.header import Header
from nifsp.algorithms.catalog import ALGORITHMS
from nifsp.errors import InputError

SHORTEST_ID = 8


def obstacle(finished: Finished, header: Header, trust: bool) -> str | None:
    """Why the run cannot be repeated, if it cannot."""
    run, outcome = finished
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
    return None


def find_run(finished: list[Finished], wanted: str) -> Finished:
    """By the start of its id, or by its place in runs.csv."""
    if len(wanted) < SHORTEST_ID:
        matches = finished[int(wanted) - 1 : int(wanted)] if wanted.isdecimal() else []
    else:
        matches = [one for one in finished if one[0].id.startswith(wanted)]
    if len(matches) != 1:
        raise InputError(
            f"{wanted!r} does not name one run. Give an id from the column `run` of runs.csv, "
            f"or a row number from 1 to {len(finished)}."
        )
    return matches[0]


def sample(finished: list[Finished], count: int) -> list[Finished]:
    """Every algorithm in turn. Ids are hashes, so their order is a fixed random one."""
    by_algorithm = defaultdict(list)
    for one in sorted(finished, key=lambda one: one[0].id):
        by_algorithm[one[0].algorithm].append(one)
    return [one for one in chain(*zip_longest(*by_algorithm.values())) if one][:count]


def difference(again: Outcome, stored: Outcome, objective: str) -> str | None:
    """A published run has no sequence. Its effort shows that its count of work kept to the budget."""
    if again.value != stored.value:
        return again.reason or f"{objective} {again.value} now, {stored.value} stored"
    if stored.sequence is not None:
        return None if again.sequence == stored.sequence else f"another sequence of that {objective}"
    if stored.effort not in (None, again.effort):
        return f"an effort of {again.effort} now, {stored.effort} stored"
    return None


def replay(chosen: list[Finished], header: Header, workers: int | None) -> Iterator[Finished]:
    def task(run: Run, work: int | None) -> Task:
        by_work = run._replace(budget_seconds=None, budget_work=work, budget_effort=None)
        return Task(header.contestants[run.algorithm], Limits(), header.instances[run.instance], by_work)

    with closing(Launcher(workers)) as launcher:
        for finished in launcher.finished(task(run, outcome.work) for run, outcome in chosen):
            yield from finished
