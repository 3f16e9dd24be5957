"""The runs that a study's races still need, which they learn round by round."""

from collections.abc import Collection

from experiments.planning.design import Design
from experiments.planning.racing import Course
from experiments.records import Finished, Run
from experiments.store.database import Store


class Races:
    """Those of all the study's algorithms, side by side."""

    def __init__(self, design: Design, store: Store | None, outdated: Collection[str]) -> None:
        from experiments.race import Race  # only a race needs Optuna

        rows = (
            store.query("SELECT id, value, algorithm, levels FROM runs") if store and store.header() else []
        )
        rows = [row for row in rows if row[2] not in outdated]
        self._values = {run_id: value for run_id, value, _, _ in rows}
        self._races = [
            Race(
                Course(contestant, design.settings, design.header.instances),
                design.settings.seed,
                self._values,
                list({levels for _, _, algorithm, levels in rows if algorithm == name}),
            )
            for name, contestant in design.header.contestants.items()
        ]

    def next_runs(self) -> list[Run]:
        return [run for race in self._races for run in race.next_runs()]

    def pending(self) -> list[Run]:
        """The next runs, and stand-ins without ids for the most that can follow."""
        return self.next_runs() + [run for race in self._races for run in race.forecast()]

    def note(self, finished: list[Finished]) -> None:
        self._values.update((run.id, outcome.value) for run, outcome in finished)
