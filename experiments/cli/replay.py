"""`nifsp replay`"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from experiments.cli.verify import Folder, Instances
from nifsp import InputError

if TYPE_CHECKING:
    from experiments.replaying import Stored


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
    from experiments import replaying
    from experiments.display.printing import duration, print_some
    from experiments.store.problems import is_published, study_folders
    from nifsp.wording import counted, listed

    finished = [one for each in study_folders(folder).values() for one in _runs_in(each, instances)]
    if run is not None:
        finished = [replaying.find_run(finished, run)]
    obstacles = [replaying.obstacle(one, trust) for one in finished]
    possible = [one for one, obstacle in zip(finished, obstacles, strict=True) if not obstacle]
    for obstacle, count in Counter(filter(None, obstacles)).items():
        print(f"Left out {counted(count, 'run')}: {obstacle}.")
    if not possible:
        raise InputError("There is no run that can be replayed.")
    chosen = possible if every else replaying.sample(possible, sample)
    stored = chosen if is_published(folder) else list(_with_sequences(chosen))
    if rules := {rule: None for one in chosen for rule in one.header.sources}:
        print(f"This runs the Python code of {listed(rules)}, as {folder} has stored it.")
    seconds = sum(one.outcome.cpu_seconds or 0 for one in stored)
    print(
        f"Replaying {len(stored):,} of {counted(len(possible), 'run')}: {duration(seconds)} of CPU.",
        flush=True,
    )
    different = []
    for (one, outcome, header, *_), again in replaying.replay(stored, workers):
        if difference := replaying.difference(again, outcome, header.protocol.problem["objective"]):
            name = header.instances[one.instance].name
            different.append(f"run {one.id} ({one.algorithm} on {name}): {difference}")
    result = "value. A published folder has no sequences to compare" if is_published(folder) else "sequence"
    print(f"{len(stored) - len(different):,} of {len(stored):,} gave the same {result}.")
    if different:
        print_some(different)
        raise typer.Exit(1)


def _runs_in(folder: Path, instances: str | None) -> list["Stored"]:
    """The finished runs of a results folder or a published one, in the order of runs.csv."""
    from experiments import auditing
    from experiments.replaying import Stored
    from experiments.store.database import reading_study
    from experiments.store.problems import is_published
    from experiments.store.table import in_order

    if is_published(folder):
        published = auditing.read_published(folder, instances)
        return [
            Stored(*one, published.header, folder, published.obstacle(one[0])) for one in published.finished
        ]
    with reading_study(folder) as (store, header):
        return [Stored(*one, header, folder) for one in in_order(header, store.finished(with_blobs=False))]


def _with_sequences(chosen: list["Stored"]) -> Iterator["Stored"]:
    from experiments.store.database import reading

    for folder in dict.fromkeys(one.folder for one in chosen):
        with reading(folder) as store:
            for one in chosen:
                if one.folder == folder:
                    yield one._replace(outcome=one.outcome._replace(sequence=store.sequence(one.run.id)))
