"""The runs that a study's races still need, which they learn round by round."""

import json
import logging
from collections.abc import Collection

from experiments.environment import describe_environment
from experiments.planning.design import Design
from experiments.planning.racing import Course
from experiments.records import Finished, Run
from experiments.store.database import Store

PROPOSING_LIBRARIES = ("optuna", "numpy", "scipy")

log = logging.getLogger("nifsp")


class Races:
    """Those of all the study's algorithms, side by side."""

    def __init__(self, design: Design, store: Store | None, outdated: Collection[str]) -> None:
        from experiments.race import Race  # only a race needs Optuna

        query = "SELECT id, value, algorithm, levels, instance FROM runs"
        rows = (
            [row for row in store.query(query) if row[2] not in outdated] if store and store.header() else []
        )
        self._values = {run_id: value for run_id, value, *_ in rows}
        self.stored = len(rows)
        self._races = [
            Race(
                Course(contestant, design.settings, design.header.instances),
                design.settings.seed,
                self._values,
                {(levels, instance) for _, _, algorithm, levels, instance in rows if algorithm == name},
            )
            for name, contestant in design.header.contestants.items()
        ]
        if store and rows and self.next_runs():
            _warn_of_other_libraries(store)

    def next_runs(self) -> list[Run]:
        return [run for race in self._races for run in race.next_runs()]

    def pending(self) -> list[Run]:
        """The next runs, and stand-ins without ids for the most that can follow."""
        return self.next_runs() + [run for race in self._races for run in race.forecast()]

    def note(self, finished: list[Finished]) -> None:
        self._values.update((run.id, outcome.value) for run, outcome in finished)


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
