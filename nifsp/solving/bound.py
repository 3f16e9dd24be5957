"""`bound`: the highest lower bound, and the best sequence, that a given CPU time can find."""

from collections.abc import Callable
from dataclasses import dataclass
from time import process_time
from typing import Any, Unpack

from numpy.typing import ArrayLike

from nifsp.bounds.quick import subproblem_bound
from nifsp.choice import EXACT_SEARCHES, best_of
from nifsp.compiled.threads import Threads
from nifsp.errors import InputError
from nifsp.exact.no_idle import proof
from nifsp.problem import ProblemSettings
from nifsp.problem.schedule import checked_sequence, makespan
from nifsp.problem.subproblem import Subproblem
from nifsp.result import Interrupted, Result, gap_percent
from nifsp.search.request import checked_makespan
from nifsp.solving.replanning import Replanning
from nifsp.solving.solve import as_instance, check_time, check_workers, solve, warm_up

DEFAULT_SECONDS = 10.0
LAST_SOLVE = 0.15  # the last solve's share of the time. Each earlier solve is a quarter as long as the next
SHORTEST_SOLVE = 0.02  # seconds
PROOF_TO_SOLVE = 2  # before each solve, the proof runs this many times as long as the solve
CONSTRUCTION_SECONDS = 1e-9  # for each of jobs x jobs x machines; a solve cannot end sooner


@dataclass(frozen=True)
class Bound:
    """No sequence has a value below `lower_bound`. `sequence`, whose jobs count from 0, has `value`.

    With `keep_first` above 0, that holds only among the sequences that begin with the same `keep_first` jobs.
    Under a user's rule, `lower_bound` and `gap` are None unless every sequence was tried.
    """

    lower_bound: int | None
    makespan: int
    sequence: tuple[int, ...]
    cpu_seconds: float
    value: int = None  # type: ignore[assignment]  # of the objective; the makespan, unless given
    shop: str = "no-idle"
    objective: str = "makespan"
    keep_first: int = 0

    def __post_init__(self) -> None:
        if self.value is None:
            vars(self)["value"] = self.makespan

    @property
    def gap(self) -> float | None:
        """How far the value is above the lower bound, in percent of the bound."""
        return None if self.lower_bound is None else gap_percent(self.value, self.lower_bound)

    @property
    def proven_optimal(self) -> bool:
        return self.value == self.lower_bound


def bound(
    instance: Any,
    *,
    time: float | None = None,
    sequence: ArrayLike | None = None,
    start: ArrayLike | None = None,
    keep_first: int = 0,
    workers: int = 1,
    **problem: Unpack[ProblemSettings],
) -> Bound:
    """Close in on the optimal value from both sides, until it is proven or the time is spent.

    Args:
        instance: an `Instance`, or anything that `nifsp.load` takes.
        time: seconds of process CPU time for each worker; 10 unless given. Compilation does not count.
        sequence: the best one known, if any. The result's is at least as good.
        start: in place of `sequence`, a plan that may lack jobs, as in `solve`.
        keep_first: so many jobs at the front of either stay there. The bound is then for such sequences.
        workers: threads that share the search.
        problem: the keywords of `Instance.with_problem`, such as shop and objective.

    Returns:
        The highest lower bound and the best sequence.

    Raises:
        InputError: For an argument that cannot be used.
        Interrupted: On Ctrl-C. Its `result` is the `Bound` so far.

    Example:
        >>> found = nifsp.bound("ta051", time=60)
        >>> found.lower_bound, found.makespan
        (5364, 5364)
    """
    time = DEFAULT_SECONDS if time is None else time
    check_time(time)
    check_workers(workers)
    instance = as_instance(instance, **problem)
    if sequence is not None:
        if start is not None:
            raise InputError("Give a sequence or a start, not both.")
        start = checked_sequence(sequence, instance.jobs)
    replanning = Replanning(instance, start, keep_first)
    method = _by_branching if best_of(EXACT_SEARCHES, replanning.subproblem) is proof else _by_solving
    return replanning.outcome_of(lambda: method(replanning.subproblem, time, replanning.start, workers))


def _by_branching(subproblem: Subproblem, time: float, start: tuple[int, ...], workers: int) -> Bound:
    instance = subproblem.rest
    with Threads(workers) as threads:
        attempt = _Attempt(subproblem, threads)
        finder = "ig_all" if attempt.proof.lists_sets else "auto"  # which would list them again
        try:
            if len(start) == instance.jobs:
                attempt.proof.offer(start)
            elif start:
                attempt.improve("neh", time=time, start=start)
            for seed, seconds in enumerate(_solves_within(time)):
                attempt.prove(until=attempt.cpu_seconds / workers + PROOF_TO_SOLVE * seconds)
                left = time - attempt.cpu_seconds / workers
                if left > CONSTRUCTION_SECONDS * instance.jobs * instance.times.size:
                    attempt.improve(finder, time=min(seconds, left), seed=seed)
            attempt.prove(until=time)
        except KeyboardInterrupt:
            raise Interrupted(attempt.outcome()) from None
    return attempt.outcome()


def _solves_within(time: float) -> list[float]:
    """The seconds of each solve within `time`. The solves find sequences for the proof to prune against."""
    seconds = [LAST_SOLVE * time]
    while seconds[0] / 4 >= SHORTEST_SOLVE:
        seconds.insert(0, seconds[0] / 4)
    return seconds


def _by_solving(subproblem: Subproblem, time: float, start: tuple[int, ...], workers: int) -> Bound:
    """Bounds by one solve. The lower bound is the quick one, or what `auto` proves."""

    def outcome(found: Result) -> Bound:
        problem = found.value, found.shop, found.objective
        return Bound(found.lower_bound, found.makespan, found.sequence, found.cpu_seconds, *problem)

    try:
        return outcome(solve(subproblem.as_instance(), time=time, start=start, workers=workers))
    except Interrupted as interrupted:
        raise Interrupted(outcome(interrupted.result)) from None


class _Attempt:
    """A proof of the no-idle makespan, under a clock that stands still for compilation."""

    def __init__(self, subproblem: Subproblem, threads: Threads) -> None:
        self._subproblem, self._instance = subproblem, subproblem.as_instance()
        self._workers, self._start = threads.size, process_time()
        self.proof = proof.Proof(subproblem, subproblem_bound(subproblem), threads)

    @property
    def cpu_seconds(self) -> float:
        return process_time() - self._start

    def prove(self, until: float) -> None:
        if self.proof.complete:
            return
        if not self.proof.visits:
            self._off_the_clock(proof.compile_proof, self._subproblem)
        while not self.proof.complete and self.cpu_seconds < until * self._workers:
            self.proof.advance(self.proof.slice)

    def improve(self, algorithm: str, **settings: Any) -> None:
        if self.proof.complete:
            return
        self._off_the_clock(warm_up, self._instance, algorithm)
        try:
            found = solve(
                self._instance, algorithm, target=self.proof.lower_bound, workers=self._workers, **settings
            )
            self.proof.offer(found.sequence)
            self.proof.raise_bound(found.lower_bound or 0)
        except Interrupted as interrupted:
            self.proof.offer(interrupted.result.sequence)
            raise

    def outcome(self) -> Bound:
        # Not the proof's own makespan, which is out of date if Ctrl-C came just as it took a new sequence.
        sequence, lowest = self.proof.sequence, self.proof.lower_bound
        value = checked_makespan(self._subproblem, sequence, makespan(self._instance, sequence), lowest)
        return Bound(lowest, value, sequence, self.cpu_seconds)

    def _off_the_clock(self, prepare: Callable[..., None], *arguments: object) -> None:
        spent = self.cpu_seconds
        try:
            prepare(*arguments)
        finally:
            self._start = process_time() - spent
