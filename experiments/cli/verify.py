"""`nifsp verify`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from experiments.store.verification import Verdict

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A results folder, or a published one.")]
Instances = Annotated[
    str | None,
    typer.Option(metavar="SET|FOLDER", help="A published folder's instances, if they are not found."),
]


def verify(folder: Folder, instances: Instances = None) -> None:
    """Recompute every result from its sequence, and check the seeds and budgets. Exits 1 on a fault."""
    from analysis.model.statuses import CUT, FAILED, UNVERIFIED
    from experiments.auditing import is_published
    from experiments.display.printing import print_some
    from nifsp.wording import counted

    verdict = _of_published(folder, instances) if is_published(folder) else _of_store(folder)
    for count, remark in (
        (verdict.statuses[CUT], "cut in construction, and so allowed past the budget"),
        (verdict.statuses[UNVERIFIED], "unverified: no sequence to check"),
        (verdict.statuses[FAILED], "failed: no result to check"),
        (verdict.late, "past the budget by more than 1% and 3 ms, but within the tolerance"),
    ):
        if count:
            print(f"{counted(count, 'run')} {remark}.")
    if verdict.faults:
        print(f"{counted(len(verdict.faults), 'fault')}:")
        print_some(verdict.faults)
        raise typer.Exit(1)
    print("No faults.")


def _of_store(folder: Path) -> "Verdict":
    from analysis.model.statuses import CUT, OK
    from experiments.store import verification
    from experiments.store.database import reading_study
    from nifsp.wording import counted

    with reading_study(folder) as (store, header):
        verdict = verification.verify(store, header, folder)
    results = (
        "makespans" if all(one.objective_rule.is_makespan for one in header.unpacked.values()) else "values"
    )
    print(f"Recomputed the {results} of {counted(verdict.statuses[OK] + verdict.statuses[CUT], 'run')}.")
    return verdict


def _of_published(folder: Path, instances: str | None) -> "Verdict":
    from experiments import auditing
    from nifsp.wording import counted

    published = auditing.read_published(folder, instances)
    verdict, runs = auditing.verify_published(published), len(published.finished)
    print(
        f"Checked the ids, seeds and budgets of {counted(runs, 'run')}, and that no value is below a bound.\n"
        f"Found {len(published.instances):,} of {counted(len(published.header.instances), 'instance')} "
        "with the published fingerprint.\n"
        "A published folder has no sequences, so no value was recomputed. `nifsp replay` repeats the runs."
    )
    for remark, count in auditing.unchecked(published).items():
        print(f"{counted(count, 'run')} {remark}.")
    if runs < (planned := published.study.planned_runs or 0):
        print(f"The folder has only {runs:,} of the study's {planned:,} runs.")
    return verdict
