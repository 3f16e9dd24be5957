"""A progress bar weighted by budget; in a log file, a line now and then."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from analysis.model.statuses import FAILED
from experiments.display.printing import console, duration
from experiments.records import Finished, Run
from experiments.store.header import Header

SECONDS_BETWEEN_LINES = 30
FAILURES_SHOWN = 5


@contextmanager
def progress(
    header: Header, runs: list[Run], pending: list[Run]
) -> Iterator[Callable[[list[Finished]], None]]:
    def weight(run: Run) -> float:
        instance = header.instances[run.instance]
        if run.budget_effort:
            return run.budget_effort / instance.jobs
        return run.budget_seconds or (run.budget_work or 1) * instance.jobs * instance.machines

    screen = console(stderr=True)
    columns = BarColumn(), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
    total, to_do = sum(map(weight, runs)), sum(map(weight, pending))
    count, failed, done = len(runs) - len(pending), 0, 0.0
    began = last_line = time.monotonic()

    def advance(finished: list[Finished]) -> None:
        nonlocal count, failed, done, last_line
        for run, outcome in finished:
            count, done, failed = count + 1, done + weight(run), failed + (outcome.status == FAILED)
            if outcome.status == FAILED and failed <= FAILURES_SHOWN:
                name = header.instances[run.instance].name
                screen.print(f"Failed: {run.algorithm} on {name}: {outcome.reason}", soft_wrap=True)
        now = time.monotonic()
        text = f"{count:,} of {len(runs):,} runs" + (f", {failed:,} failed" if failed else "")
        if done and count < len(runs):
            text += f", {duration((now - began) * max(0, to_do - done) / done)} left"
        bar.update(task, completed=total - to_do + done, description=text)
        if (
            not screen.is_terminal
            and finished
            and (now - last_line > SECONDS_BETWEEN_LINES or count == len(runs))
        ):
            screen.print(f"{(total - to_do + done) / total:4.0%} {text}", soft_wrap=True)
            last_line = now

    with Progress(*columns, console=screen, refresh_per_second=2, disable=not screen.is_terminal) as bar:
        task = bar.add_task("starting", total=total)
        advance([])
        yield advance
