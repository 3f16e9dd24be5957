"""An order of the jobs as a planner sees it: in the file's units and names, and by the clock."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from nifsp.formats import job_labels, machine_labels
from nifsp.problem.instance import CONSTRAINTS, Instance
from nifsp.problem.schedule import evaluate, timetable
from nifsp.rules import is_rule
from nifsp.shopfloor.clock import Clock
from nifsp.wording import listed

Time = int | Decimal
Record = dict[str, str | Time | datetime]


class LateJob(NamedTuple):
    job: int
    due: Time
    finish: Time
    tardiness: Time


def shop_text(instance: Instance) -> str:
    """The shop's name, its rule or its no-idle machines, and the constraints that count or are left out."""
    rule = instance.shop_rule.rule.rstrip(".")
    if 0 < len(instance.no_idle) < instance.machines:
        rule = (
            f"No pause on {listed((machine_labels(instance)[machine] for machine in instance.no_idle), 20)}"
        )
    counted = {*instance.fields_in_force} - {*instance.left_out}  # a user's shop may not read the releases
    in_force = " and ".join(kind for kind in CONSTRAINTS if kind in counted)
    left_out = f"; left out: {listed(instance.left_out)}" if instance.left_out else ""
    return f"{instance.shop} ({rule[0].lower()}{rule[1:]}){in_force and f', with {in_force}'}{left_out}"


class Plan:
    """The schedule of a sequence, whose jobs count from 0. In its rows, jobs and machines count from 1."""

    def __init__(self, instance: Instance, sequence: Sequence[int], clock: Clock | None = None) -> None:
        self.instance, self.clock = instance, clock or Clock()
        self.table = timetable(instance, sequence)
        self.makespan = instance.in_units(self.table.makespan)
        self.value = instance.value_in_units(self.table.value)

    @property
    def objective(self) -> str:
        """The objective's label, such as "total weighted tardiness"."""
        rule = self.instance.objective_rule
        return (self.instance.weights and rule.weighted_label) or rule.label

    @property
    def total_setup(self) -> Time:
        """The setup time on all machines together."""
        return self.instance.in_units(sum(self.table.setup.sum(axis=0).tolist()))

    @cached_property
    def file_order_value(self) -> Time:
        return self.instance.value_in_units(evaluate(self.instance, range(self.instance.jobs)))

    @cached_property
    def late_jobs(self) -> list[LateJob]:
        """The jobs that finish after their due dates, in the order of the plan."""
        due_dates, completion = self.instance.due_dates, self.table.completion
        return [
            LateJob(job, due, finish, finish - due)
            for job in (self.table.sequence if due_dates else ())
            if due_dates and (due := due_dates[job]) is not None
            if (finish := self.instance.in_units(completion[job])) > due
        ]

    @property
    def can_pause(self) -> bool:
        return len(self.instance.no_idle) < self.instance.machines

    @cached_property
    def is_blocked(self) -> bool:
        return bool((self.table.departure > self.table.finish).any())

    def value_text(self, value: Time) -> str:
        """A value of the objective, with its unit if it has one. That of a user's objective is not known."""
        is_time = self.instance.objective_rule.is_time and not is_rule(self.instance.objective)
        return (self.clock if is_time else Clock()).span(value)

    def gain_over(self, name: str, sequence: Sequence[int]) -> str:
        """How this order compares with another, as a sentence that begins with its `name`."""
        theirs = self.instance.value_in_units(evaluate(self.instance, sequence))
        text = f"{name} gives {self.value_text(theirs)}"
        if theirs == self.value:
            return f"{text} too."
        difference = max(theirs, self.value) - min(theirs, self.value)
        share = f" ({difference / max(theirs, -theirs):.1%})" if theirs else ""
        verb = "gains" if self.value < theirs else "loses"
        return f"{text}; this one {verb} {self.value_text(difference)}{share}."

    def record(self) -> dict[str, object]:
        """The plan's problem, sequence and values, for JSON."""
        instance, sequence = self.instance, self.table.sequence
        late = [each._asdict() | {"job": each.job + 1} for each in self.late_jobs]
        return {
            "instance": instance.name,
            "jobs": instance.jobs,
            "machines": instance.machines,
            "shop": instance.shop,
            "no_idle": [machine + 1 for machine in instance.no_idle],
            "objective": instance.objective,
            "value": self.value,
            "makespan": self.makespan,
            "file_order_value": self.file_order_value,
            "sequence": [job + 1 for job in sequence],
            "sequence_names": [instance.job_names[job] for job in sequence] if instance.job_names else None,
            "machine_names": instance.machine_names,
            "machine_starts": list(map(instance.in_units, self.table.machine_starts)),
            "late_jobs": late if instance.due_dates else None,
            "unit": self.clock.unit,
            "begin": self.clock.begin,
            **({"total_setup": self.total_setup} if instance.setup_table else {}),
            **({"left_out": instance.left_out} if instance.left_out else {}),
        }

    def summary(self) -> Record:
        instance, clock = self.instance, self.clock
        facts: Record = {"instance": instance.name, "shop": shop_text(instance), "objective": self.objective}
        facts |= {
            "value": self.value,
            "makespan": self.makespan,
            "in the file's order": self.file_order_value,
        }
        if instance.setup_table:
            facts["total setup"] = self.total_setup
        if instance.due_dates:
            facts["late jobs"] = len(self.late_jobs)
        if clock.unit:
            facts["unit"] = clock.unit
        return facts | ({"begin": clock.begin, "end": clock.moment(self.makespan)} if clock.begin else {})

    def machines(self) -> Iterator[Record]:
        instance, table, units = self.instance, self.table, self.instance.in_units
        first, last = table.machine_starts, table.departure[table.sequence[-1]]
        blocked, setup = (table.departure - table.finish).sum(axis=0), table.setup.sum(axis=0)
        between_jobs = last - first - (table.departure - table.start).sum(axis=0)
        idle = between_jobs - (setup - table.setup[table.sequence[0]])
        for machine, name in enumerate(machine_labels(instance)):
            times = {"start": units(first[machine]), "finish": units(last[machine])}
            row: Record = {"machine": name, **times}
            if instance.setup_table:
                row["setup"] = units(setup[machine])
            if self.can_pause:
                row["idle"] = units(idle[machine])
            if self.is_blocked:
                row["blocked"] = units(blocked[machine])
            yield row | self._moments(times)

    def jobs(self) -> Iterator[Record]:
        table, units = self.table, self.instance.in_units
        for job, names, facts in self._by_job():
            times = {"start": units(table.start[job, 0]), "finish": units(table.completion[job])}
            setup = {"setup": units(table.setup[job].sum())} if self.instance.setup_table else {}
            yield {**names, **times, **setup, **facts, **self._moments(times)}

    def operations(self) -> Iterator[Record]:
        """A row for each operation. The no-idle makespan has no columns for the problem or departures."""
        instance, table, units = self.instance, self.table, self.instance.in_units
        problem: Record = {"shop": instance.shop, "objective": instance.objective}
        machines = machine_labels(instance)
        columns = table.start, table.finish, table.departure, table.setup
        for job, names, facts in self._by_job():
            spans = zip(*(column[job].tolist() for column in columns), strict=True)
            for machine, (start, finish, departure, setup) in enumerate(spans):
                times = {"start": units(start), "finish": units(finish)}
                if not instance.is_no_idle_makespan:
                    times["departure"] = units(departure)
                row = {**names, "machine": machine + 1, "machine_name": machines[machine], **times}
                if instance.setup_table:
                    times["setup_start"] = units(start - setup)
                    row |= {"setup": units(setup), "setup_start": times["setup_start"]}
                row |= facts | self._moments(times) | ({} if instance.is_no_idle_makespan else problem)
                if self.can_pause and instance.no_idle:
                    row["no_idle"] = int(machine in instance.no_idle)
                if instance.left_out:
                    row["left_out"] = listed(instance.left_out)
                yield row

    def _by_job(self) -> Iterator[tuple[int, Record, Record]]:
        """Each job, what names it, and its family, release, due date, tardiness and weight."""
        instance, names = self.instance, job_labels(self.instance)
        late = {each.job: each.tardiness for each in self.late_jobs}
        for position, job in enumerate(self.table.sequence, 1):
            facts: Record = {"family": instance.families[job]} if instance.families else {}
            if instance.releases:
                facts["release"] = instance.releases[job]
            if instance.due_dates:
                due = instance.due_dates[job]
                facts |= {"due": "" if due is None else due, "tardiness": late.get(job, 0)}
            if instance.weights and (instance.due_dates or "weights" in instance.fields_in_force):
                facts["weight"] = instance.weights[job]
            if instance.releases and self.clock.begin:
                facts["release_at"] = self.clock.moment(instance.releases[job])
            if instance.due_dates and self.clock.begin:
                facts["due_at"] = "" if due is None else self.clock.moment(due)
            yield job, {"position": position, "job": job + 1, "job_name": names[job]}, facts

    def _moments(self, times: dict[str, Time]) -> Record:
        return {f"{name}_at": self.clock.moment(time) for name, time in times.items() if self.clock.begin}
