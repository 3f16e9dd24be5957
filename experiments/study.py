"""Runs a study, or goes on with it. All its problems share one launcher."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from analysis.model.statuses import FAILED
from experiments.continuation import Continuation
from experiments.display.announcement import announce
from experiments.display.progress import progress
from experiments.display.status import describe_failures
from experiments.planning.design import Design, design_problems
from experiments.planning.overrides import Override
from experiments.records import Finished
from experiments.running.choosing import launcher_for
from experiments.running.launcher import Launcher
from experiments.running.signals import on_signals
from experiments.store.database import Store, has_store, holds_several, writing
from experiments.store.problems import note_problems, writing_several
from experiments.store.table import refresh_files, withdraw_interim_report, withdraw_report
from nifsp.errors import InputError


@dataclass
class Ending:
    out: Path
    is_dry: bool
    wants_report: bool
    stopped_by: int | None = None  # a signal
    failed: int = 0
    failures: list[str] = field(default_factory=list)  # a line for each reason


def carry_out(study: str, overrides: Sequence[Override] = (), config_dir: Path | None = None) -> Ending:
    """All of `nifsp run` but the report. Nothing on the disk changes until every check has passed."""
    out, designs = design_problems(study, overrides, config_dir)
    settings, is_several = designs[0].settings, bool(designs[0].name)
    ending = Ending(out, settings.dry_run, settings.report and not settings.dry_run)
    with ExitStack() as when_unlocked, ExitStack() as stack:
        if is_locked := holds_several(out):
            stack.enter_context(writing_several(out))
        stores = {one.out: stack.enter_context(writing(one.out)) for one in designs if has_store(one.out)}
        problems = [Continuation(one, stores.get(one.out)) for one in designs]
        if settings.reuse and not any(one.can_reuse for one in problems):
            raise InputError(
                f"reuse: {settings.reuse} has none of this study's runs. "
                "They must agree in problem, instances, scale, t, seed and parameters."
            )
        to_do = [one.to_do for one in problems]
        pending = [run for one in to_do for run in one.pending]
        launcher = stack.enter_context(closing(launcher_for(settings, pending)))
        if settings.dry_run:
            announce(out, to_do, launcher)
            return ending
        for one in problems:
            if one.to_do.pending:
                _check_rules(one.design)
        stack.enter_context(on_signals(partial(_stop, launcher, ending)))
        launcher.count_workers()
        if not ending.stopped_by:
            announce(out, to_do, launcher)
            launcher.prepare([task for one in problems for task in one.checks()])
        if ending.stopped_by:
            return ending

        if is_several:
            if not is_locked:
                stack.enter_context(writing_several(out))
            note_problems(out, (one.name for one in designs))
        for one in problems:
            folder = one.design.out
            if folder not in stores:
                stores[folder] = _new_store(folder, stack)
            if one.changes_runs:
                withdraw_report(folder)
                when_unlocked.callback(withdraw_interim_report, folder)
            one.begin(stores[folder])
        if pending:
            _run(problems, launcher, ending)
        for one in problems:
            if failed := one.end():
                ending.failed += failed
                ending.failures += describe_failures(stores[one.design.out], one.design.name)
        if is_several:
            refresh_files(out)
        return ending


def _stop(launcher: Launcher, ending: Ending, signal_number: int) -> None:
    ending.stopped_by = signal_number
    launcher.stop()


def _check_rules(design: Design) -> None:
    """Compiles a user's shop or objective, and tries it on each size, since its data may not fit all."""
    if design.header.sources:
        from nifsp import warm_up

        for one in {(one.jobs, one.machines): one for one in design.header.instances.values()}.values():
            try:
                warm_up(one.unpack(), "neh")
            except InputError as error:
                raise InputError(
                    f"{f'Problem {design.name}, ' * bool(design.name)}{one.name}: {error}"
                ) from None


def _new_store(folder: Path, stack: ExitStack) -> Store:
    store = stack.enter_context(writing(folder))
    if store.header():
        raise InputError(f"Another command began a study in {folder} just now. Try again.")
    return store


def _run(problems: list[Continuation], launcher: Launcher, ending: Ending) -> None:
    """Does all problems' pending runs, with no pause between problems. Races advance side by side."""
    headers = [one.design.header for one in problems]
    header = replace(
        headers[0], instances={key: one for each in headers for key, one in each.instances.items()}
    )
    share = [run for one in problems for run in one.design.plan.share]
    with progress(header, share, [run for one in problems for run in one.to_do.pending]) as advance:
        while not ending.stopped_by and (runs := [(one, run) for one in problems for run in one.next_runs()]):
            owners = defaultdict(list)  # two problems may have a run in common
            for one, run in runs:
                owners[run.id].append(one)
            for finished in launcher.finished(one.task(run) for one, run in runs):
                if ending.stopped_by:  # a signal sent to a whole job also fails runs that were sound
                    finished = [(run, outcome) for run, outcome in finished if outcome.status != FAILED]
                by_owner: defaultdict[Continuation, list[Finished]] = defaultdict(list)
                for run, outcome in finished:
                    by_owner[owners[run.id].pop()].append((run, outcome))
                for one, own in by_owner.items():
                    one.add(own)
                advance(finished)
