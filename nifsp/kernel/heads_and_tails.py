"""The makespan of any shop: all positions of a job in time proportional to jobs x machines."""

from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.kernel.line import Line, fill_completions, fill_makespans, new_line
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance

SCOPE = Scope([Form.MAKESPAN])


def new_candidate(instance: Instance) -> Line:
    return new_line(Line, instance, makespan, best_position)


@jit
def makespan(line: Line) -> int:
    fill_completions(line)
    return line.by_position[line.length - 1] if line.length else 0


@jit
def best_position(line: Line, start: int, size: int) -> int:
    fill_makespans(line, start, size, line.segments)
    makespans, best = line.by_position, start
    for at in range(line.length - size, line.kept - 1, -1):
        if makespans[at] < makespans[best]:
            best = at
    line.value = makespans[best]
    return best
