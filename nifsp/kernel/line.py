"""What the kernels for any shop share: they run the shop's `step` over each segment of the line.

`nifsp.shops.mixed` explains segments. A line without no-idle machines is one.
"""

from typing import Any, TypeVar

import numpy as np

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.instructions import shifted
from nifsp.compiled.struct import Ints, StructType
from nifsp.kernel.candidate import Candidate, candidate_fields
from nifsp.kernel.constraints import Constraints, new_constraints
from nifsp.problem.instance import Instance
from nifsp.shops.mixed import segment_starts


class Line(Candidate):
    """A candidate for any shop. In compiled code, `line.step` and `line.derivative` are the shop's own."""

    times: Ints  # [job, machine]
    mirrored: Ints  # the same with the last machine first
    constraints: Constraints
    segments: int
    cuts: Ints  # segment s runs from machine cuts[s] to machine cuts[s + 1]
    others: Ints  # the sequence without the block that is being placed
    rows: Ints  # [position, machine of one segment]
    free: Ints  # two more such rows
    trial: Ints
    by_position: Ints  # the answer of `fill_completions` or `fill_makespans`
    ends: Ints  # room for another such answer


AnyLine = TypeVar("AnyLine", bound=Line)


def line_kind(layout: type[Line], instance: Instance, lanes: Any = None) -> StructType:
    return StructType(layout, lanes, step=instance.shop_rule.step, derivative=instance.shop_rule.derivative)


def new_line(
    layout: type[AnyLine], instance: Instance, evaluator: Any, finder: Any, lanes: Any = None, **more: Any
) -> AnyLine:
    kind = line_kind(layout, instance, lanes)
    return layout(**candidate_fields(instance, kind, evaluator, finder), **line_fields(instance), **more)


def line_fields(instance: Instance) -> dict[str, Any]:
    # Releases may put off a first machine that never pauses, so that is then a segment by itself.
    own_segment = [0] if 0 in instance.no_idle and instance.releases else []
    cuts = np.array([*own_segment, *segment_starts(instance.no_idle), instance.machines - 1])
    jobs, widest = instance.jobs, int(np.diff(cuts).max()) + 1
    sizes = {
        "others": jobs,
        "rows": (jobs + 1) * widest,
        "free": widest,
        "trial": widest,
        "by_position": jobs + 1,
        "ends": jobs + 1,
    }
    times = {"times": instance.times, "mirrored": np.ascontiguousarray(instance.times[:, ::-1])}
    return {"segments": len(cuts) - 1, "cuts": cuts, "constraints": new_constraints(instance), **times} | {
        name: integers(size) for name, size in sizes.items()
    }


@jit(inline=True)
def machines_of(line: Line, segment: int) -> tuple[int, int]:
    """A segment's first machine, and its number of machines."""
    return line.cuts[segment], line.cuts[segment + 1] - line.cuts[segment] + 1


@jit(inline=True)
def clear(values: Ints, count: int) -> None:
    for at in range(count):
        values[at] = 0


@jit(inline=True)
def put(line: Line, job: int, first: int, width: int, free: Ints, into: Ints) -> None:
    """Send a job through a segment."""
    line.step(free, shifted(line.times, job * line.machines + first), into, width)


@jit(inline=True)
def work_on(line: Line, machine: int) -> int:
    work = 0
    for at in range(line.length):
        work += line.times[line.order[at] * line.machines + machine]
    return work


@jit(inline=True)
def fill_completions(line: Line) -> None:
    """Fill `by_position` with the completion of the job at each position."""
    free, delay = line.free, 0
    for segment in range(line.segments):
        first, width = machines_of(line, segment)
        clear(free, width)
        for at in range(line.length):
            put(line, line.order[at], first, width, free, free)
            line.by_position[at] = delay + free[width - 1]
        delay += free[width - 1] - work_on(line, first + width - 1)


@jit(inline=True)
def list_others(line: Line, start: int, size: int) -> None:
    for at in range(line.length - size):
        line.others[at] = line.order[at if at < start else at + size]


@jit(inline=True)
def fill_makespans(line: Line, start: int, size: int, segments: int) -> None:
    """For each position of the block: when the next segment after `segments` starts, or else the makespan.

    This is Taillard's acceleration (1990): the heads of the jobs before, the block, and the tails of those
    after. A tail is a head of the line run backwards, in a blocking shop too (Wang et al., 2010).
    """
    order, others, count, machines = line.order, line.others, line.length - size, line.machines
    free, trial, makespans = line.free, line.trial, line.by_position
    list_others(line, start, size)
    clear(makespans, count + 1)
    for segment in range(segments):
        first, width = machines_of(line, segment)
        mirrored = shifted(line.mirrored, machines - first - width)
        clear(shifted(line.rows, count * width), width)
        for at in range(count - 1, -1, -1):
            tails = shifted(line.rows, at * width)
            line.step(shifted(tails, width), shifted(mirrored, others[at] * machines), tails, width)

        shared_work = work_on(line, first + width - 1) if segment + 1 < line.segments else 0
        clear(free, width)
        for at in range(count + 1):
            for offset in range(size):
                put(line, order[start + offset], first, width, trial if offset else free, trial)
            tails, longest = shifted(line.rows, at * width), 0
            for machine in range(width):
                longest = max(longest, trial[machine] + tails[width - 1 - machine])
            makespans[at] += longest - shared_work
            if at < count:
                put(line, others[at], first, width, free, free)


@jit(inline=True)
def choose_position(line: Line, start: int, size: int) -> int:
    """A finder's answer, from the makespans in `by_position`."""
    makespans, best = line.by_position, start
    for at in range(line.length - size, line.kept - 1, -1):
        if makespans[at] < makespans[best]:
            best = at
    line.value = makespans[best]
    return best
