"""Operators for an algorithm that Numba compiles, which then runs as fast as a built-in one.

`run` calls your function with a `search`, and all other functions here take that. They serve compiled code
only. A search holds three sequences: the *candidate*, which the operators change; the *current* one, which
`accept` may replace with the candidate; and the *best* so far. Jobs and positions count from 0.
An argument that is out of range raises `InputError`. The examples below are lines of such a function.

Example:
    >>> from nifsp import native, operators
    >>> def loop(search, removed):
    ...     while native.running(search):
    ...         native.restore_current(search)
    ...         native.remove_random(search, removed, 1)
    ...         native.put_back(search, 1)
    ...         native.accept(search, 0.5)
    >>> def mine(instance, rng, budget):
    ...     return native.run(loop, operators.neh(budget), 4)
    >>> nifsp.solve("ta001", mine, work=10_000).makespan
    1389
"""

import time
from collections.abc import Callable
from typing import Any

from nifsp.compiled import jit
from nifsp.compiled.calls import compile_users
from nifsp.errors import InputError
from nifsp.kernel import candidate as sequence
from nifsp.operators import Solution
from nifsp.search import acceptance, local_search, rebuild, rng, state
from nifsp.search.acceptance import ACCEPTED, IMPROVED, REJECTED
from nifsp.search.meter import spend
from nifsp.search.state import Search
from nifsp.search.steps import Order, are_distinct_jobs, holds, keep_if_complete

__all__ = [
    "ACCEPTED",
    "IMPROVED",
    "REJECTED",
    "accept",
    "best_value",
    "current_value",
    "insertion_search",
    "job_at",
    "length",
    "load",
    "move",
    "move_to_best",
    "position_of",
    "put_back",
    "random_below",
    "random_uniform",
    "remove_at",
    "remove_random",
    "restore_best",
    "restore_current",
    "ris",
    "run",
    "running",
    "swap",
    "value",
]


def run(function: Callable[..., object], start: Solution, *arguments: object) -> Solution:
    """Call `function(search, *arguments)`, compiled, until it returns. Compiling is not on the clock.

    Args:
        function: With or without `@njit`.
        start: A complete solution, such as `operators.neh(budget)`. It is the candidate and the current one.
        arguments: Numbers, arrays, or anything else that Numba takes.

    Returns:
        The best solution of the whole run.

    Raises:
        InputError: If `start` lacks jobs, or Numba cannot compile the function.

    Example:
        >>> def descend(search, shuffled):
        ...     nifsp.native.insertion_search(search, shuffled)
        >>> def mine(instance, rng, budget):
        ...     return nifsp.native.run(descend, nifsp.operators.neh(budget), False)
        >>> nifsp.solve("ta001", mine).makespan
        1401
    """
    if not isinstance(start, Solution) or len(start) < start._budget._jobs:
        raise InputError("native.run begins from a Solution with all jobs, such as operators.neh(budget).")
    budget = start._budget
    search, compiled = budget._search, _compiled(function, budget._search, arguments)
    Solution(budget, start._order)
    search.current.order[:], search.current.value = start._order, start.value
    search.removed_count, search.single_pass = 0, False
    if search.generator.state == -1:  # as an insertion search without shuffling leaves it
        search.generator.state = budget._request.seed
    search.meter.work_at_last_reading = search.meter.work_at_next_reading = search.meter.work
    budget._perform(compiled, *arguments, brief=False)
    return budget._solution(search.best.order.copy(), search.best.value)


def _compiled(function: Any, search: Search, arguments: tuple[object, ...]) -> Any:
    """Compiles the user's function. The search's clock stands still meanwhile."""
    began = time.process_time_ns()
    compiled, is_new = compile_users(function, search, *arguments)
    if is_new:
        lost = time.process_time_ns() - began
        search.meter.started += lost
        search.meter.deadline += lost
        search.trace[: search.trace_length, 0] += lost
    return compiled


@jit(inline=True)
def running(search: Search) -> bool:
    """Whether the search may go on. Asking twice with no work in between counts as a unit of work.

    Example:
        >>> while native.running(search):
        ...     native.insertion_search(search, True)
    """
    if search.meter.work == search.work_when_asked:
        spend(search.meter, 0)
    search.work_when_asked = search.meter.work
    return state.running(search)


@jit(inline=True)
def value(search: Search) -> int:
    """The candidate's value, under the instance's objective.

    Example:
        >>> cost = native.value(search)
    """
    return sequence.evaluate(search.candidate) if search.removed_count else search.candidate.value


@jit(inline=True)
def current_value(search: Search) -> int:
    """The value of the current sequence.

    Example:
        >>> is_worse = native.value(search) > native.current_value(search)
    """
    return search.current.value


@jit(inline=True)
def best_value(search: Search) -> int:
    """The value of the best sequence so far. Every operator keeps that up to date.

    Example:
        >>> excess = native.value(search) - native.best_value(search)
    """
    return search.best.value


@jit(inline=True)
def length(search: Search) -> int:
    """How many jobs the candidate has.

    Example:
        >>> last_position = native.length(search) - 1
    """
    return search.candidate.length


@jit(inline=True)
def job_at(search: Search, position: int) -> int:
    """The job at that position of the candidate.

    Example:
        >>> first_job = native.job_at(search, 0)
    """
    _check_block(search, position, 1)
    return int(search.candidate.order[position])


@jit(inline=True)
def position_of(search: Search, job: int) -> int:
    """The position of that job in the candidate, or -1 if the candidate lacks it.

    Example:
        >>> is_absent = native.position_of(search, 3) == -1
    """
    return int(search.candidate.position[job]) if holds(search.candidate, job) else -1


@jit(inline=True)
def restore_current(search: Search) -> None:
    """Make the current sequence the candidate.

    Example:
        >>> native.restore_current(search)
    """
    search.removed_count = 0
    state.restore(search.candidate, search.current)


@jit(inline=True)
def restore_best(search: Search) -> None:
    """Make the best sequence both the candidate and the current one.

    Example:
        >>> native.restore_best(search)
    """
    search.removed_count = 0
    state.restore(search.candidate, search.best)
    state.save(search.candidate, search.current)


@jit(inline=True)
def load(search: Search, order: Order) -> None:
    """Set the candidate to `order`, an array that holds every job once. One unit of work.

    Example:
        >>> native.load(search, np.arange(native.length(search)))
    """
    if len(order) != search.candidate.jobs or not are_distinct_jobs(search, order):
        raise InputError("native.load takes every job once.")
    spend(search.meter, 0)
    search.removed_count = 0
    sequence.assign(search.candidate, order, len(order))
    _price(search)


@jit(inline=True)
def remove_at(search: Search, position: int, size: int) -> None:
    """Take `size` jobs out of the candidate, from that position on. They wait for `put_back`.

    Example:
        >>> native.remove_at(search, 0, 2)  # the first two jobs
    """
    _check_block(search, position, size)
    rebuild.remove_block(search, position, size)


@jit(inline=True)
def remove_random(search: Search, count: int, size: int) -> None:
    """Take out `count` random blocks of `size` jobs. One job always stays.

    Example:
        >>> native.remove_random(search, 4, 1)  # four single jobs
    """
    if size < 1:
        raise InputError("A block has at least one job.")
    if search.candidate.length:
        rebuild.remove_blocks(search, count, size)


@jit(inline=True)
def put_back(search: Search, size: int) -> None:
    """Insert all removed jobs in the order of removal, in blocks of `size`, each at its best position.

    Each block is one unit of work.

    Example:
        >>> native.put_back(search, 1)
    """
    if size < 1:
        raise InputError("A block has at least one job.")
    rebuild.reinsert_blocks(search, size)
    keep_if_complete(search)


@jit(inline=True)
def move(search: Search, position: int, size: int, target: int) -> None:
    """Make the block of `size` jobs at that position begin at `target`. One unit of work.

    Example:
        >>> native.move(search, 0, 2, 5)  # the first two jobs go to positions 5 and 6
    """
    _check_block(search, position, size)
    _check_block(search, target, size)
    spend(search.meter, search.removed_count)
    sequence.move(search.candidate, position, size, target)
    _price(search)


@jit(inline=True)
def swap(search: Search, first: int, second: int) -> None:
    """Exchange the jobs at two positions. One unit of work.

    Example:
        >>> native.swap(search, 0, 1)
    """
    _check_block(search, first, 1)
    _check_block(search, second, 1)
    spend(search.meter, search.removed_count)
    sequence.swap(search.candidate, first, second)
    _price(search)


@jit(inline=True)
def move_to_best(search: Search, position: int, size: int) -> bool:
    """Move the block at that position to its best one. One unit of work. True if that improves.

    Example:
        >>> improved = native.move_to_best(search, 0, 1)
    """
    _check_block(search, position, size)
    if not spend(search.meter, search.removed_count):
        return False
    search.candidate.queued = 0
    improved = sequence.move_to_best_position(search.candidate, position, size)
    keep_if_complete(search)
    return improved


@jit(inline=True)
def insertion_search(search: Search, shuffled: bool) -> None:
    """Move each job of the candidate to its best position, until none improves. A try is a unit of work.

    Example:
        >>> native.insertion_search(search, True)
    """
    local_search.insertion_search(search, shuffled)
    keep_if_complete(search)


@jit(inline=True)
def ris(search: Search) -> None:
    """`insertion_search` on a complete candidate, with the jobs in the cyclic order of the best sequence.

    Example:
        >>> native.ris(search)
    """
    _check_complete(search)
    local_search.referenced_insertion_search(search, search.best.order)
    keep_if_complete(search)


@jit(inline=True)
def accept(search: Search, temperature: float) -> int:
    """Make a complete candidate the current sequence, if the built-in acceptance rule takes it.

    A temperature of 0 takes nothing worse, and `np.inf` anything. Returns IMPROVED, ACCEPTED or REJECTED.

    Example:
        >>> improved = native.accept(search, 0.5) == native.IMPROVED
    """
    _check_complete(search)
    return acceptance.judge(search, float(temperature))


@jit(inline=True)
def random_below(search: Search, count: int) -> int:
    """A random integer from 0 to count - 1. Unlike compiled `np.random`, it follows the run's seed.

    Example:
        >>> position = native.random_below(search, native.length(search))
    """
    if not 0 < count < 2**31:
        raise InputError("native.random_below takes a count from 1 to 2**31 - 1.")
    return rng.below(search.generator, count)


@jit(inline=True)
def random_uniform(search: Search) -> float:
    """A random number from 0 to below 1.

    Example:
        >>> heads = native.random_uniform(search) < 0.5
    """
    return rng.uniform(search.generator)


@jit(inline=True)
def _price(search: Search) -> None:
    sequence.evaluate(search.candidate)
    keep_if_complete(search)


@jit(inline=True)
def _check_block(search: Search, position: int, size: int) -> None:
    if size < 1 or not 0 <= position <= search.candidate.length - size:
        raise InputError("A position or a block lies outside the candidate.")


@jit(inline=True)
def _check_complete(search: Search) -> None:
    if search.removed_count:
        raise InputError("The candidate lacks jobs: call native.put_back first.")
