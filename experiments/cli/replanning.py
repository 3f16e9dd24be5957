"""What `solve` and `bound` share to begin from an earlier plan."""

from typing import TYPE_CHECKING, Annotated

from experiments.cli.one_instance import options_under
from experiments.cli.output import tell
from nifsp import InputError

if TYPE_CHECKING:
    from nifsp import Instance
    from nifsp.shopfloor import Plan, Start

_option = options_under("Re-planning")
StartOrder = Annotated[
    str | None,
    _option(
        "Begin from this plan. New jobs are inserted, and old ones dropped.", "--start", metavar="SEQUENCE"
    ),
]
KeepFirst = Annotated[int, _option("Leave its first K jobs where they are.", metavar="K")]


def given_start(instance: "Instance", source: str | None, by_name: bool, keep_first: int) -> "Start | None":
    from nifsp.shopfloor import read_start

    if source is None:
        if keep_first:
            raise InputError("--keep-first needs the plan whose first jobs to keep. Give it with --start.")
        if by_name:
            raise InputError("--names says how to read a SEQUENCE, and none is given.")
        return None
    notes: list[str] = []
    start = read_start(instance, source, notes, by_name, keep_first)
    for note in notes:
        tell(note)
    return start


def start_remarks(plan: "Plan", start: "Start | None") -> list[str]:
    from nifsp.formats import job_labels
    from nifsp.wording import listed

    if start is None:
        return []
    labels = job_labels(plan.instance)
    kept = listed(labels[job] for job in start.jobs[: start.keep_first])
    remarks = [f"Kept first: {kept}"] if start.keep_first else []
    return remarks if start.new else [*remarks, plan.gain_over("The start", start.jobs)]


def start_facts(start: "Start | None") -> dict[str, object]:
    if start is None:
        return {}
    return {"new_jobs": [job + 1 for job in start.new], "dropped_jobs": start.gone}
