"""Kept jobs keep their order, but not always their times. This says which moved, and why."""

from typing import NamedTuple

import numpy as np

from nifsp.formats import job_labels, machine_labels
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import timetable
from nifsp.shopfloor.plan import Plan, Time
from nifsp.shopfloor.replanning import read_earlier_plan
from nifsp.wording import counted, listed


class Move(NamedTuple):
    """A kept job's start on the first machine where it has changed."""

    job: int
    machine: int
    was: Time
    now: Time
    reason: str


class EarlierPlan:
    """The `start` that `read_start` gives for these arguments, and how a new plan differs from it."""

    def __init__(
        self, instance: Instance, source: str, notes: list[str], by_name: bool, keep_first: int
    ) -> None:
        self.start, self._planned = read_earlier_plan(instance, source, notes, by_name, keep_first)

    def moves(self, plan: Plan) -> list[Move]:
        """The kept jobs that moved: from the earlier timetable, or else the old order at today's times."""
        instance, start, planned, moves = plan.instance, self.start, self._planned, []
        unchanged = timetable(instance.of_jobs(np.array(start.jobs)), range(len(start.jobs))).start
        for job, in_old_order in zip(start.jobs[: start.keep_first], unchanged, strict=False):
            now, expected = (
                list(map(instance.in_units, row)) for row in (plan.table.start[job], in_old_order)
            )
            was = [begins for begins, _ in planned[job]] if planned else expected
            for machine in [at for at in range(instance.machines) if was[at] != now[at]][:1]:
                if was[machine] != expected[machine]:
                    reason = "jobs were dropped" if start.gone else "the times or the shop have changed"
                elif unbroken := [at for at in instance.no_idle if at <= machine]:
                    cause = machine_labels(instance)[unbroken[-1]]
                    reason = f"{cause} may not pause, and the later jobs set its start"
                else:
                    reason = "the shop's rule lets later jobs move them"
                moves.append(Move(job, machine, was[machine], now[machine], reason))
        return moves

    def moves_text(self, plan: Plan) -> list[str]:
        """Describes the moves, with a line for each reason."""
        jobs, machines, text = job_labels(plan.instance), machine_labels(plan.instance), plan.clock.text
        by_reason: dict[str, list[str]] = {}
        for job, machine, was, now, reason in self.moves(plan):
            by_reason.setdefault(reason, []).append(
                f"{jobs[job]} starts on {machines[machine]} at {text(now)} (was {text(was)})"
            )
        return [
            f"Moved {counted(len(texts), 'kept job')}, since {reason}: {listed(texts)}."
            for reason, texts in by_reason.items()
        ]
