"""The kernel under all others: it evaluates the sequence for each position, and assumes nothing.

The completions are compiled once for each shop and the value once for each objective, and each is called by
its address. So a new shop or objective adds one function, not one for each of its partners. Setups and
releases are data. The shop is run only from the first position that changed. A user's shop or objective
takes the place of one of the two.
"""

from typing import Any

import numpy as np

from nifsp.arrays import Whole, integers
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of, call
from nifsp.compiled.instructions import as_array, shifted
from nifsp.compiled.struct import Ints, Struct, StructType
from nifsp.kernel.candidate import Candidate, assign, candidate_fields, evaluate, move
from nifsp.kernel.own_rules import FAULT, OwnRule, ask, new_own_objective, new_own_shop
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance
from nifsp.problem.rule_calls import RuleCalls
from nifsp.search.meter import UNLIMITED, Meter, gives_up, halt
from nifsp.shops.mixed import segment_starts

SCOPE = Scope(Form, fields=("due_dates", "weights", "releases", "setups", "rules"))
POSITIONS_UNWATCHED = 16  # between two looks at the meter


class Data(Struct):
    """`JobData` for compiled code."""

    due: Ints
    weight: Ints


class Plain(Candidate):
    """This kernel's candidate. Times count from their segment's start; see `nifsp.shops.mixed`."""

    times: Ints  # [job, machine]
    is_constrained: bool  # by setups or releases
    has_first_setups: bool
    releases: Ints
    family: Ints
    families: int
    setups: Ints  # as in `Setups`
    segments: int
    cuts: Ints  # segment s runs from machine cuts[s] to machine cuts[s + 1]
    # For each segment, a row for the empty line and one after each position: when each machine is free,
    # and then the work of the last one.
    rows: Ints
    by_position: Ints  # the completions
    data: Data
    shop_address: int  # 0 if the rule is a user's, like the next
    objective_address: int
    own_shop: OwnRule
    own_objective: OwnRule
    meter: Meter  # a search puts its own here
    faulty_order: Ints  # the first order on which a user's rule failed
    faulty_length: int


def new_candidate(instance: Instance) -> Plain:
    rule, data, setups = instance.objective_rule, instance.job_data, instance.setup_table
    # Releases may put off a first machine that never pauses, so that is then a segment by itself.
    own_segment = [0] if 0 in instance.no_idle and instance.releases else []
    cuts = np.array([*own_segment, *segment_starts(instance.no_idle), instance.machines - 1])
    plain = Plain(
        **candidate_fields(instance, StructType(Plain), value, best_position, passes=instance.jobs),
        times=instance.times,
        is_constrained=bool(setups or instance.releases),
        has_first_setups=bool(setups and setups.times[-1].any()),
        releases=instance.whole_releases,
        family=setups.family if setups else integers(instance.jobs),
        families=setups.families if setups else 1,
        setups=setups.whole if setups else integers(2 * instance.machines),
        segments=len(cuts) - 1,
        cuts=cuts,
        rows=integers((instance.jobs + 1) * int((np.diff(cuts) + 2).sum())),
        by_position=integers(instance.jobs),
        data=Data(due=data.due, weight=data.weight),
        meter=Meter(deadline=UNLIMITED),
        faulty_order=integers(instance.jobs),
    )
    calls = RuleCalls(instance) if instance.rules else None
    plain.quick_to_build &= not calls  # a rule may take any time
    if calls and calls.shop:
        plain.own_shop = new_own_shop(calls, plain.by_position)
    else:
        plain.shop_address = address_of(run_shop, StructType(Plain, step=instance.shop_rule.step))
    if calls and calls.objective:
        plain.own_objective = new_own_objective(calls, plain.by_position)
    else:
        plain.objective_address = address_of(run_objective, StructType(Plain, objective=rule.value))
    return plain


@jit
def value(plain: Plain) -> int:
    """The sequence's value. After a fault of a user's rule, the search stops and every value is FAULT."""
    order, length = plain.order, plain.length
    if plain.faulty_length:
        return FAULT
    answer = call(plain.shop_address, (plain,)) if plain.shop_address else ask(plain.own_shop, order, length)
    if answer != FAULT:
        if plain.objective_address:
            return call(plain.objective_address, (plain,))
        answer = ask(plain.own_objective, order, length)
    if answer == FAULT:
        for at in range(length):
            plain.faulty_order[at] = order[at]
        plain.faulty_length = length
        halt(plain.meter)
    return answer


@jit
def value_of(candidate: Candidate, order: Whole) -> int:
    assign(candidate, order, len(order))
    return evaluate(candidate)


@jit
def best_position(plain: Plain, start: int, size: int) -> int:
    """Try each position, from the last to the first. If the time ends meanwhile, the block stays put."""
    best, at = start, start
    lowest = at_start = value(plain)
    for target in range(plain.length - size, plain.kept - 1, -1):
        if target == start:
            continue
        is_watched = target % POSITIONS_UNWATCHED == POSITIONS_UNWATCHED - 1 and not plain.quick_to_build
        if is_watched and gives_up(plain.meter, plain.jobs - plain.length):
            best, lowest = start, at_start
            break
        move(plain, at, size, target)
        at, trial = target, value(plain)
        if trial < lowest:
            best, lowest = at, trial
    move(plain, at, size, start)
    plain.value = lowest
    return best


@jit
def run_shop(plain: Plain) -> int:
    rows, delay, length = plain.rows, 0, plain.length
    for segment in range(plain.segments):
        first = plain.cuts[segment]
        width = plain.cuts[segment + 1] - first + 1
        # A machine can be set up for its first job from time 0, which is `delay` before the segment starts.
        for machine in range(1, width):
            rows[machine] = -delay
        unchanged = 0 if segment and plain.has_first_setups else plain.changed_from
        for at in range(unchanged, length):
            put(plain, at, segment, first, width, shifted(rows, at * (width + 1)))
        if segment == plain.segments - 1:
            for at in range(0 if segment else unchanged, length):
                plain.by_position[at] = delay + rows[(at + 1) * (width + 1) + width - 1]
        at_the_end = shifted(rows, length * (width + 1))
        delay += at_the_end[width - 1] - at_the_end[width]
        rows = shifted(rows, (plain.jobs + 1) * (width + 1))
    plain.changed_from = plain.jobs
    return 0


@jit(inline=True)
def put(plain: Plain, at: int, segment: int, first: int, width: int, free: Ints) -> None:
    """Send the job at a position through a segment, from the row `free` to the next."""
    job, into = plain.order[at], shifted(free, width + 1)
    times = shifted(plain.times, job * plain.machines + first)
    into[width] = free[width] + times[width - 1]
    if plain.is_constrained:
        previous = plain.family[plain.order[at - 1]] if at else plain.families
        pair = previous * plain.families + plain.family[job]
        setups = shifted(plain.setups, pair * plain.machines + first)
        for machine in range(width):
            into[machine] = free[machine] + setups[machine]
        into[width] += setups[width - 1]
        if segment == 0:
            into[0] = max(into[0], plain.releases[job])
        free = into
    plain.step(free, times, into, width)


@jit
def run_objective(plain: Any) -> int:
    order, completions = as_array(plain.order, plain.length), as_array(plain.by_position, plain.length)
    return int(plain.objective(order, completions, plain.data))
