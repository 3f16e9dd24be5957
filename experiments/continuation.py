"""One problem's results folder during a command: what it holds, and what is left to run."""

import logging
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from analysis.model.statuses import FAILED
from experiments.display.announcement import ToDo
from experiments.planning.design import Design
from experiments.records import Finished, Run
from experiments.rounds import Races
from experiments.running.messages import Task
from experiments.store.database import PAGE, Planned, Store, reading_study
from experiments.store.header import Header, Unlike, algorithms_to_discard, check_protocols, differences
from experiments.store.problems import results_folders
from experiments.store.table import CONFIG_FILE, RUNS_FILE, write_files
from nifsp.errors import InputError
from nifsp.formats import write_text

log = logging.getLogger("nifsp")


class Continuation:
    """Starts or resumes one problem's runs. Creating it writes nothing. `store` is None for a new folder."""

    _store: Store

    def __init__(self, design: Design, store: Store | None) -> None:
        self.design = design
        self._header, self._outdated = _continued(store, design)
        self._races = races = (
            Races(design, store, self._outdated) if design.settings.tuner == "race" else None
        )
        if races:
            self._header = replace(self._header, contestants=self._header.contestants | races.contestants())
        pending = races.pending() if races else _pending(store, design, self._outdated)
        stored = races.stored if races else len(design.plan.share) - len(pending)
        self._reused = _reusable(design, pending)
        reused = {run_id for runs in self._reused.values() for run_id in runs}
        self.to_do = ToDo(design, [run for run in pending if run.id not in reused], stored, len(reused))
        self._waiting = self.to_do.pending

    @property
    def can_reuse(self) -> bool:
        """Whether `reuse` names a folder that has any of this problem's runs."""
        return bool(self._reused)

    @property
    def changes_runs(self) -> bool:
        return bool(self.to_do.pending or self.to_do.reused or self._outdated)

    def checks(self) -> list[Task]:
        """A task for each function or executable with pending runs, to check that it can run."""
        header, names = self.design.header, {run.algorithm for run in self.to_do.pending}
        contestants = [one for one in header.contestants.values() if one.name in names and one.kind != "base"]
        instance = next(iter(header.instances.values()))
        return [Task(contestant, self.design.settings.limits, instance) for contestant in contestants]

    def begin(self, store: Store) -> None:
        self._store, plan, out = store, self.design.plan, self.design.out
        for name in self._outdated:
            log.info("%s has changed, so its old runs are discarded.", name)
            (out / RUNS_FILE).unlink(missing_ok=True)
        others = {run.id for run in plan.runs} - {run.id for run in plan.share}
        runs = self.to_do.pending if self._races else plan.runs
        store.begin(self._header, _planned(runs, others), self._outdated)
        write_text(out / CONFIG_FILE, self._header.config)
        for folder, reused in self._reused.items():
            with reading_study(folder) as (source, _):
                found = ((reused[run.id], outcome) for run, outcome in source.finished() if run.id in reused)
                while page := list(islice(found, PAGE)):
                    store.add(page)

    def next_runs(self) -> list[Run]:
        """The runs to do next: all that are left, or a race's next round."""
        if self._races:
            runs = self._races.next_runs()
            self._races.save(self._store)
            return runs
        runs, self._waiting = self._waiting, []
        return runs

    def task(self, run: Run) -> Task:
        header, limits = self.design.header, self.design.settings.limits
        target = self.design.targets.get(run.instance)
        return Task(header.contestants[run.algorithm], limits, header.instances[run.instance], run, target)

    def add(self, finished: list[Finished]) -> None:
        self._store.add(finished)
        if self._races:
            self._races.note(finished)

    def end(self) -> int:
        """Writes the folder's files. Returns how many of the command's runs have failed."""
        if self._races:
            self._races.save(self._store)
        write_files(self._store, self._header, self.design.out)
        failures = {run_id for (run_id,) in self._store.query("SELECT id FROM runs WHERE status = ?", FAILED)}
        return len(failures) if self._races else sum(run.id in failures for run in self.design.plan.share)


def _continued(store: Store | None, design: Design) -> tuple[Header, list[str]]:
    """The header to store, and the algorithms whose old runs must be discarded."""
    stored, new = store and store.header(), design.header
    if not (store and stored):
        return new, []
    try:
        check_protocols(stored, new)
        before = [
            one.unpack() for fingerprint, one in stored.instances.items() if fingerprint not in new.instances
        ]
        if lost := [one.name for one in before if one.times_fingerprint not in design.whole_set]:
            sources = stored.protocol.instance_source, new.protocol.instance_source
            raise Unlike("instances", f"{sources[0]}, with {lost[0]},", f"{sources[1]}, without it,")
        choices = design.settings.keep_runs, design.settings.discard_runs
        outdated = algorithms_to_discard(stored, new, store.algorithms_with_results(), *choices)
    except InputError as error:
        raise InputError(
            f"This would mix unlike runs in {design.out}: {error}. Undo that, or choose another out=."
        ) from None
    return stored.extended_by(new), outdated


def _pending(store: Store | None, design: Design, outdated: list[str]) -> list[Run]:
    gave_result = store.statuses() if store and store.header() else {}
    settled = (True,) if design.settings.retry_failed else (True, False)
    return [
        run
        for run in design.plan.share
        if gave_result.get(run.id) not in settled or run.algorithm in outdated
    ]


def _reusable(design: Design, pending: list[Run]) -> dict[Path, dict[str, Run]]:
    """For each folder under `reuse` that has any run of the plan, the pending runs to take from it."""
    found, wanted = {}, {run.id: run for run in pending if design.settings.reuse}
    for folder in (
        results_folders(Path(design.settings.reuse).expanduser()).values() if design.settings.reuse else ()
    ):
        with reading_study(folder) as (source, theirs):
            if theirs.instances.keys().isdisjoint(design.header.instances):
                continue
            gave_result = source.statuses()
        alike = {
            name
            for name, ours in design.header.contestants.items()
            if name in theirs.contestants and not differences(theirs.contestants[name], ours)
        }
        if shared := [run.id for run in design.plan.runs if run.algorithm in alike and run.id in gave_result]:
            found[folder] = {key: wanted.pop(key) for key in shared if key in wanted and gave_result[key]}
    return found


def _planned(runs: list[Run], of_other_shards: Collection[str] = ()) -> Iterator[Planned]:
    return (Planned(run.id, run.algorithm, run.budget_seconds, run.id not in of_other_shards) for run in runs)
