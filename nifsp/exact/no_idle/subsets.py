"""A search over the sets of jobs that can come first. It proves some twenty jobs, however their times lie.

The delays that a job asks for depend on which jobs are before it, and not on their order. So a sequence is a
path through the sets, and each *edge* adds one job. Identical jobs are one *kind*, and a set counts its jobs
of each kind. A *box* is a list of sets with the edges that are left, and a least delay for each pair.

A forward pass finds, for each set and pair, the least delay of any path that leads there, and a backward pass
that of any path from there on. An edge goes if these already add up to more than the target. The box is then
cut in two, at a value of the pair whose delay is least settled.
"""

from math import prod

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.delays import Pairs
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of, call, compiled_for
from nifsp.compiled.cells import cell, set_cell
from nifsp.compiled.instructions import lowest_bit
from nifsp.compiled.lanes import LanesType, aligned_rows, highest, least, total
from nifsp.compiled.struct import Ints, Rows, Struct, StructType, Words

MEMORY = 150_000_000  # bytes for the table of sets, for each worker
SETS_PER_VISIT = 8
CUT_AT = 3  # tenths of the way from a pair's least delay to its highest
FILL, COPY, CLEAR, FORWARD, BACKWARD, PACK, FOUND, NO_ROOM = range(8)
NO_CUT = 2**62


class Boxes(Struct):
    """A stack of boxes, of which the last is being searched. Rows have a lane for each pair."""

    searcher: int
    pairs: int
    sets: int
    # A set's number is low + lows * high, where each part counts some of the kinds:
    lows: int
    leads: Rows  # [low, then high]: the sum of first less second times
    open_kinds: Ints  # the same: a bit for each kind that has a job left
    strides: Ints  # [kind]: what one job adds to the number
    asked: Rows  # [kind]: its first times
    never: Rows  # one row, above any delay
    table: Rows  # [set]: the least delays up to it, and after the backward pass from it on
    top: Rows  # one row: the highest delays on any path
    # For each box:
    floor: Rows
    begin: Ints  # its list in `listed`
    end: Ints
    listed: Words  # twice for each entry: a set, and a bit for each of its edges
    room: int
    depth: int
    phase: int
    at: int  # the entry that the phase has reached
    written: int
    cut_pair: int  # the last box has no edge that asks for more than `cut` there
    cut: int


def lanes_for(pairs: Pairs) -> LanesType:
    highest_delay = int(pairs.times.sum(axis=2, dtype=np.int64).max()) + int(pairs.slack[0].max())
    bits = next(bits for bits in (16, 32, 64) if highest_delay + 1 < 2 ** (bits - 1))
    return LanesType(bits, -(-len(pairs.times) * bits // 256) * 256 // bits)


def suits_subsets(pairs: Pairs) -> bool:
    lanes = lanes_for(pairs)
    return prod(len(jobs) + 1 for jobs in pairs.identical_jobs()) * lanes.bits * lanes.width // 8 <= MEMORY


def compile_subsets(pairs: Pairs) -> int:
    compiled_for(_run, Boxes(), 0, 0)
    return address_of(_search, StructType(Boxes, lanes_for(pairs)), int, int)


class SubsetWalk:
    """A `Walk` of `nifsp.exact.no_idle.passes`."""

    def __init__(self, pairs: Pairs) -> None:
        self._kinds, self._least, lanes = pairs.identical_jobs(), pairs.slack[0], lanes_for(pairs)
        count, sizes = len(pairs.times), np.array([len(jobs) + 1 for jobs in self._kinds])
        times = pairs.times[:, :, [jobs[0] for jobs in self._kinds]].astype(np.int64)
        strides, sets = np.cumprod(sizes) // sizes, int(sizes.prod())
        half = int(np.searchsorted(strides, sets**0.5, "right")) - 1
        lows = int(strides[half])
        held = np.concatenate((np.arange(lows), np.arange(0, sets, lows)))[:, None] // strides % sizes
        in_part = (np.arange(len(held)) < lows)[:, None] == (np.arange(len(sizes)) < half)

        def rows(values: Whole) -> Rows:
            table = aligned_rows(len(values), lanes)
            table[:, :count] = values
            return table

        deepest = 2 + lanes.bits * count  # each cut leaves less than half of a pair's range
        self._boxes = Boxes(
            searcher=compile_subsets(pairs),
            pairs=count,
            sets=sets,
            lows=lows,
            leads=rows(held @ (times[:, 0] - times[:, 1]).T),
            open_kinds=((held < sizes - 1) & in_part) @ (1 << np.arange(len(sizes))),
            strides=strides,
            asked=rows(times[:, 0].T),
            never=rows(np.full((1, count), 2 ** (lanes.bits - 1) - 1)),
            table=aligned_rows(sets, lanes),
            top=aligned_rows(1, lanes),
            floor=aligned_rows(deepest, lanes),
            begin=np.zeros(deepest, np.int64),
            end=np.zeros(deepest, np.int64),
            listed=np.empty((2 * sets, 2), np.int32),
            room=2 * sets,
            depth=-1,
        )

    @property
    def is_done(self) -> bool:
        return self._boxes.depth < 0

    def rewind(self, at_root: bool) -> None:
        boxes = self._boxes
        boxes.floor[0, : boxes.pairs], boxes.begin[0], boxes.end[0] = self._least, 0, boxes.sets
        boxes.depth, boxes.phase, boxes.at, boxes.cut = 0 if at_root else -1, FILL, 0, NO_CUT

    def advance(self, target: int, floors: tuple[int, int], visits: int) -> int:
        boxes, made = self._boxes, _run(self._boxes, target, visits)
        if boxes.phase == NO_ROOM:
            larger = np.empty((2 * boxes.room, 2), np.int32)
            larger[: boxes.room] = boxes.listed
            boxes.listed, boxes.room, boxes.phase = larger, len(larger), COPY
        return made

    def take_sequence(self) -> Whole | None:
        """The sequence of a path through the last box, once all its paths meet the target."""
        boxes = self._boxes
        if boxes.phase != FOUND:
            return None
        listed = boxes.listed[boxes.begin[boxes.depth] : boxes.end[boxes.depth]]
        waiting, order, at = [list(jobs) for jobs in self._kinds], [], 0
        while edges := int(listed[at, 1]):
            kind = edges.bit_length() - 1
            order.append(waiting[kind].pop(0))
            at = int(np.searchsorted(listed[:, 0], listed[at, 0] + boxes.strides[kind]))
        boxes.phase, boxes.at = CLEAR, 0
        return np.array(order)

    def spare_depth(self) -> int | None:
        boxes = self._boxes
        waiting = boxes.depth - (boxes.phase == COPY)  # a box that is being copied is still in use
        return next((depth for depth in range(waiting) if boxes.end[depth] > boxes.begin[depth]), None)

    def hand_over(self, depth: int, other: "SubsetWalk") -> None:
        own, taker = self._boxes, other._boxes
        listed = own.listed[own.begin[depth] : own.end[depth]]
        taker.listed[: len(listed)], taker.floor[0] = listed, own.floor[depth]
        taker.begin[0], taker.end[0], own.end[depth] = 0, len(listed), own.begin[depth]
        taker.depth, taker.phase, taker.at, taker.cut = 0, CLEAR, 0, NO_CUT


@jit
def _run(boxes: Boxes, target: int, visits: int) -> int:
    return int(call(boxes.searcher, (boxes, target, visits)))


@jit
def _search(boxes: Boxes, target: int, visits: int) -> int:
    """Search, and return the visits made. Each takes one phase through a few entries of the last box."""
    for visit in range(visits):
        first, phase = boxes.begin[boxes.depth], boxes.phase
        count = boxes.end[boxes.depth] - first
        light = phase != FORWARD and phase != BACKWARD
        stop = min(count, boxes.at + (16 if light else 1) * SETS_PER_VISIT)
        for at in range(boxes.at, stop):
            if phase == FORWARD:
                _go_forward(boxes, first + at, target)
            elif phase == BACKWARD:
                _go_backward(boxes, first + count - 1 - at, target)
            else:
                _keep_list(boxes, phase, first + at, at)
        boxes.at = stop
        if stop == count:
            _end_phase(boxes, target)
            if boxes.depth < 0 or boxes.phase >= FOUND:
                return visit + 1
    return visits


@jit(inline=True)
def _is_reached(boxes: Boxes, number: int) -> bool:
    return bool(cell(boxes.table, number, 0) != cell(boxes.never, 0, 0))


@jit(inline=True)
def _keep_list(boxes: Boxes, phase: int, entry: int, at: int) -> None:
    listed = boxes.listed
    if phase == PACK:
        if listed[2 * entry + 1] or listed[2 * entry] == boxes.sets - 1:
            into, boxes.written = entry - at + boxes.written, boxes.written + 1
            listed[2 * into], listed[2 * into + 1] = listed[2 * entry], listed[2 * entry + 1]
        return
    if phase == FILL:
        edges = boxes.open_kinds[at % boxes.lows] | boxes.open_kinds[boxes.lows + at // boxes.lows]
        listed[2 * entry], listed[2 * entry + 1] = at, edges
    elif phase == COPY:
        source = boxes.begin[boxes.depth - 1] + at
        listed[2 * entry], listed[2 * entry + 1] = listed[2 * source], listed[2 * source + 1]
    boxes.table[listed[2 * entry]] = boxes.never[0]


@jit(inline=True)
def _go_forward(boxes: Boxes, entry: int, target: int) -> None:
    number, edges, kept, table = boxes.listed[2 * entry], boxes.listed[2 * entry + 1], 0, boxes.table
    if _is_reached(boxes, number):
        so_far = table[number]
        lead = boxes.leads[number % boxes.lows] + boxes.leads[boxes.lows + number // boxes.lows]
        while edges:
            kind = lowest_bit(edges)
            edges &= edges - 1
            delays = boxes.top[0] = highest(so_far, lead + boxes.asked[kind])
            if total(delays) <= target and cell(boxes.top, 0, boxes.cut_pair) <= boxes.cut:
                kept |= 1 << kind
                after = number + boxes.strides[kind]
                table[after] = least(table[after], delays)
    boxes.listed[2 * entry + 1] = kept


@jit(inline=True)
def _go_backward(boxes: Boxes, entry: int, target: int) -> None:
    number, edges, kept, table = boxes.listed[2 * entry], boxes.listed[2 * entry + 1], 0, boxes.table
    if number == boxes.sets - 1:
        return
    so_far, from_here, top = table[number], boxes.never[0], boxes.top[0]
    lead = boxes.leads[number % boxes.lows] + boxes.leads[boxes.lows + number // boxes.lows]
    while edges:
        kind = lowest_bit(edges)
        edges &= edges - 1
        after = number + boxes.strides[kind]
        delays = highest(table[after], lead + boxes.asked[kind])
        if _is_reached(boxes, after) and total(highest(delays, so_far)) <= target:
            kept |= 1 << kind
            from_here, top = least(from_here, delays), highest(top, delays)
    boxes.listed[2 * entry + 1], table[number], boxes.top[0] = kept, from_here, top


@jit(inline=True)
def _end_phase(boxes: Boxes, target: int) -> None:
    depth, phase, boxes.at = boxes.depth, boxes.phase, 0
    if phase <= CLEAR and boxes.end[depth] > boxes.begin[depth]:
        boxes.table[0], boxes.phase = boxes.floor[depth], FORWARD
    elif phase == FORWARD and _is_reached(boxes, boxes.sets - 1):
        boxes.top[0], boxes.phase = boxes.table[boxes.sets - 1], BACKWARD
    elif phase == BACKWARD and _is_reached(boxes, 0):
        boxes.floor[depth], boxes.written, boxes.phase = boxes.table[0], 0, PACK
    elif phase == PACK:
        boxes.end[depth] = boxes.begin[depth] + boxes.written
        if total(boxes.top[0]) <= target:
            boxes.phase = FOUND
        else:
            _cut_box(boxes)
    else:  # no path is left, or the box was handed over
        boxes.depth, boxes.phase, boxes.cut = depth - 1, CLEAR, NO_CUT


@jit(inline=True)
def _cut_box(boxes: Boxes) -> None:
    """Cut the last box in two. The part with the lower delays goes on top, and the box keeps the rest."""
    depth, widest, pair = boxes.depth, 0, 0
    for other in range(boxes.pairs):
        width = cell(boxes.top, 0, other) - cell(boxes.floor, depth, other)
        if width > widest:
            widest, pair = width, other
    if widest == 0:  # the target has fallen since the passes
        boxes.phase = CLEAR
        return
    boxes.cut_pair, boxes.cut = pair, cell(boxes.floor, depth, pair) + widest * CUT_AT // 10
    boxes.floor[depth + 1] = boxes.floor[depth]
    set_cell(boxes.floor, depth, pair, boxes.cut + 1)
    boxes.begin[depth + 1], boxes.end[depth + 1] = boxes.end[depth], 2 * boxes.end[depth] - boxes.begin[depth]
    boxes.depth, boxes.phase = depth + 1, COPY if boxes.end[depth + 1] <= boxes.room else NO_ROOM
