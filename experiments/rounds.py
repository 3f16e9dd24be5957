"""Works out, round by round, which runs a study's races still need."""

import json
import logging
import warnings
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from analysis.model.statuses import FAILED
from experiments.environment import describe_environment
from experiments.planning.design import Design
from experiments.planning.racing import Course
from experiments.records import Contestant, Finished, Run
from experiments.store.database import Planned, Store

PROPOSING_LIBRARIES = ("optuna", "numpy", "scipy")

log = logging.getLogger("nifsp")


class Races:
    """The races of all the study's algorithms, run side by side.

    What a user did to a race after it began is in its `history`: the `earlier_runs` that it was allowed, how
    many failed runs were `retried`, how often it was `reopened` after its test began, and then its `winner`.
    """

    def __init__(self, design: Design, store: Store | None, outdated: Collection[str]) -> None:
        with warnings.catch_warnings(action="ignore"):  # in a notebook, about a progress bar that is not used
            from experiments.race import Race  # only a race needs Optuna

        settings, before = design.settings, store.header() if store else None
        self._contestants = dict(design.header.contestants)
        found = [
            (run, outcome)
            for run, outcome in (store.finished(with_blobs=False) if store and before else ())
            if run.algorithm in self._contestants and run.algorithm not in outdated
        ]
        self._retries = {
            run.id: run for run, outcome in found if settings.retry_failed and outcome.status == FAILED
        }
        self._values = {run.id: outcome.value for run, outcome in found if run.id not in self._retries}
        self.stored, self._races = len(self._values), {}
        for name, contestant in design.header.contestants.items():
            runs = [run for run, _ in found if run.algorithm == name]
            if before and runs:
                self._add_history(name, self._history(before.contestants[name].race, contestant.race, runs))
            course = Course(self._contestants[name], settings, design.header.instances)
            self._races[name] = Race(
                course, settings.seed, self._values, {(run.levels, run.instance) for run in runs}
            )
        if store and found and self.next_runs():
            _warn_of_other_libraries(store)

    def next_runs(self) -> list[Run]:
        return list(self._retries.values()) or self._rounds()

    def pending(self) -> list[Run]:
        """The next runs, and placeholders without ids for the most that can follow."""
        runs = self._rounds() + [run for race in self._races.values() for run in race.forecast()]
        return max(runs, list(self._retries.values()), key=len)

    def note(self, finished: list[Finished]) -> None:
        for run, outcome in finished:
            self._values[run.id] = outcome.value
            if self._retries.pop(run.id, None):
                retried = self._contestants[run.algorithm].race.get("history", {}).get("retried", 0)
                self._add_history(run.algorithm, {"retried": retried + 1})

    def contestants(self) -> dict[str, Contestant]:
        """The contestants with their races' current history, as the store must keep them."""
        for name, race in self._races.items():
            if race.winner is not None and self._contestants[name].race.get("history", {}).get("reopened"):
                self._add_history(name, {"winner": race.winner})
        return self._contestants

    def save(self, store: Store) -> None:
        """Stores the current plan and history. Call this before each round, and after the last."""
        plan = [Planned(run.id, run.algorithm, run.budget_seconds, True) for run in self.pending()]
        store.replan(plan, self.contestants().values())

    def _rounds(self) -> list[Run]:
        return [run for race in self._races.values() for run in race.next_runs()]

    def _history(self, old: dict[str, Any], new: dict[str, Any], runs: list[Run]) -> dict[str, Any]:
        """The race's updated history. Retrying only test runs reopens nothing: they choose no winner."""
        history = dict(old.get("history", {}))
        is_longer = new["runs"] > old["runs"]
        is_mended = any(run.id in self._retries and run.instance not in old["held_out"] for run in runs)
        is_tested = any(run.instance in old["held_out"] for run in runs)
        is_decided = "winner" in history if history.get("reopened") else is_tested
        if is_longer:
            history["earlier_runs"] = [*history.get("earlier_runs", ()), old["runs"]]
        if is_decided and (is_longer or is_mended):
            history["reopened"] = history.get("reopened", 0) + 1
            history.pop("winner", None)
        return history

    def _add_history(self, name: str, facts: dict[str, Any]) -> None:
        one = self._contestants[name]
        if history := one.race.get("history", {}) | facts:
            self._contestants[name] = replace(
                one, definition=one.definition | {"race": one.race | {"history": history}}
            )


def _warn_of_other_libraries(store: Store) -> None:
    now = describe_environment()
    before = [json.loads(text) for text in store.environments().values()]
    for library in PROPOSING_LIBRARIES:
        if others := sorted({one[library] for one in before if library in one} - {now[library]}):
            log.warning(
                "This race began under %s %s, and goes on under %s. Its stored candidates stay, but later "
                "ones may differ from those that it would have tried.",
                *(library, ", ".join(others), now[library]),
            )
