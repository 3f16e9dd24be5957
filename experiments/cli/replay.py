"""`nifsp replay`"""

from collections import Counter
from contextlib import ExitStack
from typing import Annotated

import typer

from experiments.cli.verify import Folder, Instances
from nifsp import InputError


def replay(
    folder: Folder,
    run: Annotated[str | None, typer.Argument(help="An id from runs.csv, or a row number from 1.")] = None,
    sample: Annotated[int, typer.Option(min=1, help="How many runs to repeat, when none is named.")] = 24,
    every: Annotated[bool, typer.Option("--all", help="Repeat every run.")] = False,
    trust: Annotated[
        bool, typer.Option("--trust", help="Allow the Python code stored in DIR to run.")
    ] = False,
    workers: Annotated[int | None, typer.Option(min=1, show_default="all cores")] = None,
    instances: Instances = None,
) -> None:
    """Repeat runs from their seeds and counts of work. Exits 1 if a result differs."""
    from experiments import auditing, replaying
    from experiments.display.printing import duration, print_some
    from experiments.store.database import reading_study
    from experiments.store.table import in_order
    from nifsp.wording import counted

    published = auditing.read_published(folder, instances) if auditing.is_published(folder) else None
    with ExitStack() as stack:
        if published:
            header, finished = published.header, published.finished
        else:
            store, header = stack.enter_context(reading_study(folder))
            finished = in_order(header, store.finished(with_blobs=False))
        if run is not None:
            finished = [replaying.find_run(finished, run)]
        obstacles = [
            (published and published.obstacle(one[0])) or replaying.obstacle(one, header, trust)
            for one in finished
        ]
        possible = [one for one, obstacle in zip(finished, obstacles, strict=True) if not obstacle]
        for obstacle, count in Counter(filter(None, obstacles)).items():
            print(f"Left out {counted(count, 'run')}: {obstacle}.")
        if not possible:
            raise InputError("There is no run that can be replayed.")
        chosen = possible if every else replaying.sample(possible, sample)
        stored = {
            one.id: outcome if published else outcome._replace(sequence=store.sequence(one.id))
            for one, outcome in chosen
        }
    seconds = sum(outcome.cpu_seconds or 0 for outcome in stored.values())
    print(
        f"Replaying {len(chosen):,} of {counted(len(possible), 'run')}: {duration(seconds)} of CPU.",
        flush=True,
    )
    different = [
        f"run {one.id} ({one.algorithm} on {header.instances[one.instance].name}): {difference}"
        for one, again in replaying.replay(chosen, header, workers)
        if (difference := replaying.difference(again, stored[one.id], header.protocol.objective))
    ]
    result = "value. A published folder has no sequences to compare" if published else "sequence"
    print(f"{len(chosen) - len(different):,} of {len(chosen):,} gave the same {result}.")
    if different:
        print_some(different)
        raise typer.Exit(1)
