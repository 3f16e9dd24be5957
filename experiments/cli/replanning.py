"""What `solve` and `bound` share to begin from an earlier plan."""

from typing import TYPE_CHECKING, Annotated, Any

from experiments.cli.one_instance import options_under
from experiments.cli.output import tell
from nifsp import InputError
from nifsp.wording import listed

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
KeepFirst = Annotated[int, _option("Leave the earlier plan's first K jobs where they are.", metavar="K")]


class Replanning:
    """The earlier plan that --start and --keep-first ask for. `start` is None without them."""

    def __init__(self, instance: "Instance", source: str | None, by_name: bool, keep_first: int) -> None:
        from nifsp.shopfloor import EarlierPlan

        self.start: Start | None = None
        if source is not None:
            notes: list[str] = []
            self._earlier = EarlierPlan(instance, source, notes, by_name, keep_first)
            self.start = self._earlier.start
            for note in notes:
                tell(note)
        elif keep_first:
            raise InputError("--keep-first needs the plan whose first jobs to keep. Give it with --start.")
        elif by_name:
            raise InputError("--names says how to read a SEQUENCE, and none is given.")

    @property
    def keywords(self) -> dict[str, Any]:
        """The keywords that pass the earlier plan to `nifsp.solve` or `nifsp.bound`."""
        return {"start": self.start.jobs, "keep_first": self.start.keep_first} if self.start else {}

    def compared_with(self, plan: "Plan") -> tuple[list[str], dict[str, object]]:
        """How `plan` differs from the earlier plan, as remarks for the text and facts for JSON."""
        from nifsp.formats import job_labels

        if (start := self.start) is None:
            return [], {}
        labels, moves = job_labels(plan.instance), self._earlier.moves(plan)
        kept = listed(labels[job] for job in start.jobs[: start.keep_first])
        remarks = [f"Kept first: {kept}", *self._earlier.moves_text(plan)] if start.keep_first else []
        return remarks if start.new else [*remarks, plan.gain_over("The start", start.jobs)], {
            "new_jobs": [job + 1 for job in start.new],
            "dropped_jobs": start.gone,
            "moved_jobs": [one._asdict() | {"job": one.job + 1, "machine": one.machine + 1} for one in moves],
        }
