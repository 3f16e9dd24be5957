"""A progress bar weighted by budget; in a log file, a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from analysis.model.statuses import FAILED
from experiments.display.printing import console, duration
from experiments.records import Finished, Run
from experiments.store.header import Header

SECONDS_BETWEEN_LINES = 30
FAILURES_SHOWN = 5
BAR_WIDTH = 30

Display = tuple[Callable[[float, str], None], Callable[[str], None]]  # shows the share done; says a line


@contextmanager
def progress(
    header: Header, runs: list[Run], pending: list[Run]
) -> Iterator[Callable[[list[Finished]], None]]:
    def weight(run: Run) -> float:
        instance = header.instances[run.instance]
        if run.budget_effort:
            return run.budget_effort / instance.jobs
        return run.budget_seconds or (run.budget_work or 1) * instance.jobs * instance.machines

    total, to_do = sum(map(weight, runs)), sum(map(weight, pending))
    count, failed, done = max(0, len(runs) - len(pending)), 0, 0.0
    most = f"{len(runs):,}" if all(run.id for run in runs) else f"at most {len(runs):,}"  # a race's forecast
    began = time.monotonic()

    def advance(finished: list[Finished], is_over: bool = False) -> None:
        nonlocal count, failed, done
        for run, outcome in finished:
            count, done, failed = count + 1, done + weight(run), failed + (outcome.status == FAILED)
            if outcome.status == FAILED and failed <= FAILURES_SHOWN:
                name = header.instances[run.instance].name
                say(f"Failed: {run.algorithm} on {name}: {outcome.reason}")
        text = f"{count:,} of {most} runs" + (f", {failed:,} failed" if failed else "")
        if done and count < len(runs) and not is_over:
            text += f", {duration((time.monotonic() - began) * max(0, to_do - done) / done)} left"
        show(min(max(0, 1 - (to_do - done) / total), 1), text)

    screen = console(stderr=True)
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    with _in_a_notebook() if is_notebook else _on(screen) as (show, say):
        advance([])
        yield advance
        advance([], is_over=True)


@contextmanager
def _on(screen: Console) -> Iterator[Display]:
    columns = BarColumn(), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
    last_line, last_share = time.monotonic(), None

    def show(share: float, text: str) -> None:
        nonlocal last_line, last_share
        bar.update(task, completed=share, description=text)
        is_due = time.monotonic() - last_line > SECONDS_BETWEEN_LINES or share > 1 - 1e-9
        if not screen.is_terminal and is_due and last_share not in (None, share):
            say(f"{share:4.0%} {text}")
            last_line = time.monotonic()
        last_share = share

    say = partial(screen.print, soft_wrap=True)
    with Progress(*columns, console=screen, refresh_per_second=2, disable=not screen.is_terminal) as bar:
        task = bar.add_task("starting", total=1)
        yield show, say


@contextmanager
def _in_a_notebook() -> Iterator[Display]:
    """Shows progress as a line that overwrites itself. Rich's bar would need ipywidgets in a notebook."""
    line, shown_at = "", 0.0

    def write(text: str, end: str) -> None:
        print(f"{text:<{3 * BAR_WIDTH}}", end=end, file=sys.stderr, flush=True)

    def show(share: float, text: str) -> None:
        nonlocal line, shown_at
        line = f"{'█' * round(share * BAR_WIDTH):░<{BAR_WIDTH}} {share:4.0%} {text}"
        if time.monotonic() - shown_at > 0.5:
            write(line, "\r")  # so that a notice takes its place
            shown_at = time.monotonic()

    try:
        yield show, partial(write, end="\n")
    finally:
        write(line, "\n")
