"""The sequence that a search works on, and the two questions that a kernel answers about it."""

from nifsp.compiled import jit
from nifsp.compiled.native import call, keep_rolled
from nifsp.compiled.struct import Ints, Rows, Struct


class Tables(Struct):
    """The vector kernel's data. A row has a lane for each pair of adjacent machines."""

    # For each job:
    first_time: Rows  # p: its time on the first machine of the pair
    delta: Rows  # that, less its time on the second
    settled_in: Ints  # the version in which it was last found to be at its best position
    # For each position:
    lead: Rows  # S: the sum of the deltas before it
    delay: Rows  # g = S + p: how long the second machine must wait for this job's sake
    from_run_start: Rows  # the highest delay from the start of its run up to it
    to_run_end: Rows  # and from it up to the end of its run
    # For each run of positions:
    run_delay: Rows  # the highest delay in it
    before: Rows  # F: the highest delay in earlier runs
    after: Rows  # B: the highest delay in later runs
    # For the whole sequence:
    lowest: Rows  # one row, below any delay
    delay_total: int  # the sum of D, the highest delay of all
    version: int  # counts the changes to the sequence


class Scratch(Struct):
    """The scalar kernel's data."""

    times: Ints  # machine by machine
    others: Ints
    tail_a: Ints
    tail_b: Ints
    cost: Ints


class Solution(Struct):
    """A sequence of some or all jobs. Change it only through the functions below."""

    jobs: int
    machines: int
    order: Ints
    length: int
    position: Ints  # of each job in `order`
    makespan: int  # valid after `evaluate` and `move_to_best_position`
    last_machine_times: Ints
    last_machine_work: int
    changed_from: int  # the positions that changed since the kernel last looked
    changed_to: int
    tables: Tables
    scratch: Scratch
    evaluator: int  # addresses of compiled functions
    finder: int
    long_block_finder: int
    longest_block: int  # that `finder` prices exactly


@jit(inline=True)
def evaluate(solution: Solution) -> int:
    solution.makespan = call(solution.evaluator, (solution,))
    return solution.makespan


@jit(inline=True)
def move_to_best_position(solution: Solution, start: int, size: int) -> bool:
    """Move a block to the last of its best positions, if that is strictly better than where it is."""
    finder = solution.finder if size <= solution.longest_block else solution.long_block_finder
    target = call(finder, (solution, start, size))
    if target == start:
        return False
    move(solution, start, size, target)
    return True


@jit(inline=True)
def mark_changed(solution: Solution, start: int, end: int) -> None:
    order, position = solution.order, solution.position
    for at in range(start, end):
        keep_rolled()
        position[order[at]] = at
    solution.changed_from = min(solution.changed_from, start)
    solution.changed_to = max(solution.changed_to, end)


@jit
def move(solution: Solution, start: int, size: int, target: int) -> None:
    """Make the block that begins at `start` begin at `target`."""
    order, block = solution.order, solution.scratch.others
    for offset in range(size):
        keep_rolled()
        block[offset] = order[start + offset]
    for at in range(start, target):
        keep_rolled()
        order[at] = order[at + size]
    for at in range(start - 1, target - 1, -1):
        keep_rolled()
        order[at + size] = order[at]
    for offset in range(size):
        keep_rolled()
        order[target + offset] = block[offset]
    mark_changed(solution, min(start, target), max(start, target) + size)


@jit(inline=True)
def swap(solution: Solution, first: int, second: int) -> None:
    order = solution.order
    order[first], order[second] = order[second], order[first]
    mark_changed(solution, first, first + 1)
    mark_changed(solution, second, second + 1)


@jit(inline=True)
def append(solution: Solution, job: int) -> None:
    solution.order[solution.length] = job
    solution.length += 1
    solution.last_machine_work += solution.last_machine_times[job]
    mark_changed(solution, solution.length - 1, solution.length)


@jit(inline=True)
def take_out(solution: Solution, start: int, size: int) -> None:
    move(solution, start, size, solution.length - size)
    solution.length -= size
    for at in range(solution.length, solution.length + size):
        solution.last_machine_work -= solution.last_machine_times[solution.order[at]]


@jit
def assign(solution: Solution, order: Ints, length: int) -> None:
    """Take over another sequence. Only the span that differs counts as changed."""
    own = solution.order
    start, end = 0, max(length, solution.length)
    while start < min(length, solution.length) and own[start] == order[start]:
        start += 1
    while length == solution.length and end > start and own[end - 1] == order[end - 1]:
        end -= 1
    for at in range(start, min(end, solution.length)):
        solution.last_machine_work -= solution.last_machine_times[own[at]]
    for at in range(start, min(end, length)):
        own[at] = order[at]
        solution.last_machine_work += solution.last_machine_times[own[at]]
    solution.length = length
    if start < end:
        mark_changed(solution, start, min(end, length))
        solution.changed_to = max(solution.changed_to, end)
