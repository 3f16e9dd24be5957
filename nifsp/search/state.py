"""Everything that one run holds."""

import numpy as np

from nifsp.arrays import integers
from nifsp.choice import SCALAR_KERNELS, VECTOR_KERNELS, best_of
from nifsp.compiled import jit
from nifsp.compiled.instructions import cpu_nanoseconds, keep_rolled
from nifsp.compiled.struct import Floats, Ints, Struct
from nifsp.errors import InputError
from nifsp.kernel.behind_kept import candidate_around
from nifsp.kernel.candidate import Candidate, assign
from nifsp.kernel.plain import Plain
from nifsp.problem.subproblem import Subproblem
from nifsp.search.meter import UNLIMITED, Meter, effort_of
from nifsp.search.rng import Generator
from nifsp.search.rule_checks import check_rules, explain_fault
from nifsp.search.temperature import temperature_unit

TRACE_CAPACITY = 2048
TRACE_COLUMNS = 4
ROOM_TO_LEARN = 64
NO_VALUE = -UNLIMITED  # below all values, which under a user's objective can be negative


class Saved(Struct):
    """A complete sequence, put aside."""

    order: Ints
    value: int


class Search(Struct):
    candidate: Candidate  # the operators work on this one
    current: Saved
    anchor: Saved  # for an algorithm with an outer loop
    best: Saved
    meter: Meter
    generator: Generator
    priority: Ints  # the jobs as a start takes them: those of a given plan, then by falling total time
    temperature_unit: float
    removed: Ints
    removed_count: int
    spare: Ints  # room for a sequence
    learned: Floats  # for an algorithm that learns as it runs
    work_when_asked: int  # the work when a user's algorithm last asked whether to go on
    single_pass: bool
    stop_at_bound: bool
    lower_bound: int  # at which to stop; NO_VALUE without one
    target: int  # a value that is good enough, or NO_VALUE
    cut_in_construction: bool
    trace: Ints  # CPU nanoseconds, work, value and effort of each improvement
    trace_length: int

    @property
    def is_good_enough(self) -> bool:
        return self.best.value <= max(self.lower_bound, self.target)


def empty_candidate(subproblem: Subproblem, kernel: str = "vector") -> Candidate:
    whole = subproblem.whole
    kernels = {"vector": VECTOR_KERNELS, "scalar": SCALAR_KERNELS, "plain": ["kernel.plain"]}
    module = best_of(kernels[kernel], subproblem)
    if module is None:
        raise InputError(f"No kernel can search {whole.name} with its {', '.join(whole.fields_in_force)}.")
    if not subproblem.kept.size:
        return module.new_candidate(whole)
    if hasattr(module, "candidate_behind_kept"):
        return module.candidate_behind_kept(subproblem)
    return candidate_around(module.new_candidate(whole), subproblem)


def new_search(subproblem: Subproblem, seed: int, kernel: str = "vector") -> Search:
    instance = subproblem.rest
    jobs, work = instance.jobs, instance.times.sum(axis=1)
    current, anchor, best = (Saved(order=integers(jobs), value=UNLIMITED) for _ in range(3))
    if instance.rules:
        check_rules(subproblem.whole)
    candidate = empty_candidate(subproblem, kernel)
    meter = Meter(work_limit=UNLIMITED, jobs=jobs, effort_limit=UNLIMITED, deadline=UNLIMITED)
    if plain := _plain_kernel(candidate):
        plain.meter = meter
    return Search(
        candidate=candidate,
        current=current,
        anchor=anchor,
        best=best,
        meter=meter,
        generator=Generator(state=seed),
        priority=np.argsort(-work, kind="stable").astype(np.int64),
        temperature_unit=temperature_unit(subproblem),
        removed=integers(jobs),
        spare=integers(jobs),
        learned=np.zeros(ROOM_TO_LEARN),
        lower_bound=NO_VALUE,
        target=NO_VALUE,
        trace=np.empty((TRACE_CAPACITY, TRACE_COLUMNS), dtype=np.int64),
    )


def _plain_kernel(candidate: Candidate) -> Plain | None:
    kernel = getattr(candidate, "whole", candidate)
    return kernel if isinstance(kernel, Plain) else None


def raise_any_fault(search: Search, subproblem: Subproblem) -> None:
    """Raise the error of a user's rule that failed in the search. Compiled code can only note the fault."""
    if (plain := _plain_kernel(search.candidate)) and plain.faulty_length:
        explain_fault(subproblem.whole, plain.faulty_order[: plain.faulty_length])


@jit(inline=True)
def running(search: Search) -> bool:
    return not search.meter.stopped


good_enough = jit(inline=True)(Search.is_good_enough.fget)  # type: ignore[attr-defined]


@jit(inline=True)
def save(candidate: Candidate, into: Saved) -> None:
    source, copy = candidate.order, into.order
    for at in range(candidate.length):
        copy[at] = source[at]
    into.value = candidate.value


@jit(inline=True)
def restore(candidate: Candidate, saved: Saved) -> None:
    assign(candidate, saved.order, candidate.jobs)
    candidate.value = saved.value


@jit
def keep_if_best(search: Search) -> None:
    candidate, meter, trace = search.candidate, search.meter, search.trace
    if candidate.value >= search.best.value:
        return
    save(candidate, search.best)
    if search.trace_length == TRACE_CAPACITY:  # keep every other improvement
        search.trace_length //= 2
        for word in range(TRACE_COLUMNS * search.trace_length):
            keep_rolled()
            trace[word] = trace[2 * word - word % TRACE_COLUMNS]
    row = TRACE_COLUMNS * search.trace_length
    trace[row], trace[row + 1], trace[row + 2] = cpu_nanoseconds(), meter.work, candidate.value
    trace[row + 3] = effort_of(meter)
    search.trace_length += 1
    if good_enough(search):
        meter.work_limit = meter.work


@jit
def adopt_candidate(search: Search) -> None:
    """If the candidate is the best so far, the search goes on from it."""
    if search.candidate.value < search.best.value:
        save(search.candidate, search.current)
        keep_if_best(search)


@jit
def raise_lower_bound(search: Search, bound: int) -> None:
    """Unless the run ignores bounds, record a proven bound, and end the run if it meets the best value."""
    if search.stop_at_bound:
        search.lower_bound = max(search.lower_bound, bound)
        search.meter.stopped |= search.best.value == search.lower_bound
