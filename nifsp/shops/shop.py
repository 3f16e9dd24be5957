"""What a shop supplies."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from nifsp.arrays import Whole

Machines = tuple[int, ...]
Step = Callable[[Whole, Whole, Whole, int], None]
Derivative = Callable[[Whole, Whole, Whole, int, Whole, Whole, int], None]


@dataclass(frozen=True)
class Shop:
    """A shop's functions. `times` has a row for each job, and `no_idle` lists the machines that never pause.

    rule: the shop's rule, in words.
    timetable(times, no_idle, setups=0, releases=0): when each operation finishes and when its job departs,
        for the rows in order. `setups` has the one before each operation, and `releases` one for each row.
    step(free, times, into, machines): given when each machine is `free`, writes `into` when each is free
        after one job. The kernels compile it, for numbers and for vectors of them. So it may only add times
        to `free` and take maxima, with no constants. It must serve the line run backwards too, and `into`
        may be `free`. It shares no code with `timetable`, which checks it. A setup or a release
        reaches it as a machine that is free later.
    earliest_completions(times, no_idle): for each position, a time before which no job there is complete.
        It holds under every sequence, so the last is a lower bound on the makespan.
    derivative(free, times, after, weight, later, into, machines): that of the `step` which gave `after`.
        A unit of delay to `after[i]` costs `later[i]`, and one to the job itself `weight`. What one to
        `free[i]` then costs goes to `into[i]`. Without it, a sum uses the scalar kernel.
    """

    rule: str
    timetable: Callable[..., tuple[Whole, Whole]]
    step: Step
    earliest_completions: Callable[[Whole, Machines], Whole]
    own_kernels: Mapping[str, str] = field(default_factory=dict)  # not read: `choice.py` picks the kernel
    pull: Derivative | None = None  # the name of `derivative` up to version 0.3
    derivative: Derivative | None = None

    def __post_init__(self) -> None:
        given = self.derivative or self.pull
        for name in ("pull", "derivative"):
            object.__setattr__(self, name, given)
