"""Puts the runs of several results folders into one."""

import json
import logging
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from analysis.model.statuses import FAILED
from experiments.records import Finished
from experiments.store.database import (
    PAGE,
    PROBLEMS,
    Store,
    check_writable,
    has_store,
    reading_study,
    writing,
)
from experiments.store.header import Header, Unlike, check_protocols, differences
from experiments.store.problems import note_problems, problem_folders, results_folders, writing_several
from experiments.store.table import (
    belongs,
    refresh_files,
    withdraw_interim_report,
    withdraw_report,
    write_files,
)
from nifsp.errors import InputError

log = logging.getLogger("nifsp")


@dataclass
class Merged:
    added: int = 0
    duplicates: int = 0  # the same run with the same value
    conflicts: list[str] = field(default_factory=list)  # the same run with another value
    total: int = 0
    planned: int = 0
    cpus: Counter[str] = field(default_factory=Counter)  # only where budgets are of time

    def count_in(self, store: Store, header: Header) -> None:
        self.total += store.query("SELECT count(*) FROM runs")[0][0]
        self.planned += store.planned_count()
        if not header.protocol.budgets.is_counted:
            self.cpus += cpu_models(store)


def merge(folders: list[Path], out: Path) -> Merged:
    """Merges into `out`. A run keeps its first result, as keeping the better would favour repeated runs."""
    folders = [folder for folder in folders if folder.resolve() != out.resolve()]
    if not folders:
        raise InputError(f"Name at least one folder other than {out} to merge into it.")
    merged, by_problem = Merged(), defaultdict(list)
    for folder in folders:
        for name, one in results_folders(folder).items():
            by_problem[name].append(one)
    if list(by_problem) == [""]:
        _merge_one(folders, out, merged)
        return merged
    if single := by_problem.get(""):
        raise InputError(
            f"{single[0]} holds one problem, and other folders hold several. "
            f"Merge those first, and then this one with --out {out / PROBLEMS}/NAME."
        )
    check_writable(out, of_several=True)
    existing = problem_folders(out)
    for name, parts in by_problem.items():  # so that nothing is written unless all fit
        _joined({one: _header_in(one) for one in ([existing[name]] if name in existing else []) + parts})
    with writing_several(out):
        note_problems(out, [*existing, *(name for name in by_problem if name not in existing)])
        for name, parts in by_problem.items():
            _merge_one(parts, out / PROBLEMS / name, merged)
        for name in existing.keys() - by_problem.keys():
            with reading_study(existing[name]) as (store, header):
                merged.count_in(store, header)
        refresh_files(out)
    return merged


def _header_in(folder: Path) -> Header:
    with reading_study(folder) as (_, header):
        return header


def _merge_one(folders: list[Path], out: Path, merged: Merged) -> None:
    with ExitStack() as when_unlocked, ExitStack() as stack:
        sources = {folder: stack.enter_context(reading_study(folder)) for folder in folders}
        headers = {folder: header for folder, (_, header) in sources.items()}
        if has_store(out):
            target = stack.enter_context(writing(out))
            existing = target.header()
            header = _joined({out: existing} | headers if existing else headers)
        else:
            existing, header = None, _joined(headers)
            target = stack.enter_context(writing(out))
        stores = [store for store, _ in sources.values()]
        plan = {one.id: one for store in [target] * bool(existing) + stores for one in store.plan()}
        target.begin(header, (one._replace(in_shard=True) for one in plan.values()))
        added_before = merged.added
        values = dict(target.query("SELECT id, value FROM runs"))
        for folder, (store, _) in sources.items():
            for fresh in _fresh_runs(folder, store, header, values, merged):
                if merged.added == added_before:
                    withdraw_report(out)
                    when_unlocked.callback(withdraw_interim_report, out)
                target.add(fresh)
                merged.added += len(fresh)
        write_files(target, header, out)
        merged.count_in(target, header)


def cpu_models(store: Store) -> Counter[str]:
    """The number of stored runs for each CPU model."""
    counts: Counter[str] = Counter()
    sql = (
        "SELECT description, count(*) FROM runs JOIN environments ON environment = environments.id GROUP BY 1"
    )
    for description, count in store.query(sql):
        if cpu := json.loads(description).get("cpu"):
            counts[cpu] += count
    return counts


def _joined(headers: dict[Path, Header]) -> Header:
    (_, joined), *others = headers.items()
    for folder, header in others:
        try:
            check_protocols(joined, header)
            _check_sets(joined, header)
            if raced := [
                name for name, one in header.contestants.items() if one.race and name in joined.contestants
            ]:
                raise InputError(f"{folder} holds another race of {raced[0]}, and races cannot be joined.")
            for name in joined.contestants.keys() & header.contestants.keys():
                changes = differences(joined.contestants[name], header.contestants[name])
                if changes.pop("files", None):  # each machine may have built its own
                    log.warning("%s ran another build of %s.", folder, name)
                if changes:
                    raise next(iter(changes.values()))
        except Unlike as error:
            raise InputError(f"{folder} (here) cannot join the folders before it (there): {error}.") from None
        joined = joined.extended_by(header)
    return joined


def _check_sets(there: Header, here: Header) -> None:
    """One folder of instances may lie at different paths on different machines."""
    sources = there.protocol.instance_source, here.protocol.instance_source
    is_one_set = sources[0] == sources[1] or there.instances.keys() & here.instances.keys()
    if not is_one_set and there.protocol.instance_label != here.protocol.instance_label:
        raise Unlike("instances", *sources)


def _fresh_runs(
    folder: Path, source: Store, header: Header, values: dict[str, int | None], merged: Merged
) -> Iterator[list[Finished]]:
    """Yields in pages the runs that the target lacks. Counts the others as duplicates or conflicts."""
    finished = (one for one in source.finished() if belongs(one, header))
    while page := list(islice(finished, PAGE)):
        fresh: list[Finished] = []
        for run, outcome in page:
            kept = values.get(run.id)
            if run.id not in values or (kept is None and outcome.status != FAILED):
                fresh.append((run, outcome))
                values[run.id] = outcome.value
            elif outcome.value in (kept, None):
                merged.duplicates += 1
            else:
                name = f"{run.algorithm} on {header.instances[run.instance].name}"
                merged.conflicts.append(
                    f"run {run.id} ({name}): kept {kept}, not {outcome.value} of {folder}"
                )
        if fresh:
            yield fresh
