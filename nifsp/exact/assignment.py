"""Gives each city a successor at the least cost, by shortest augmenting paths. All numbers are whole.

An arc's *reduced cost* is its cost less the prices of leaving its tail and of entering its head. None is
negative, and those in use are 0, which proves the assignment the cheapest.
"""

from nifsp.compiled import jit
from nifsp.compiled.instructions import shifted
from nifsp.compiled.struct import Ints, Struct

NOBODY = -1
CITY_BITS = 10
FAR = 2**52


class Arcs(Struct):
    cities: int
    costs: Ints  # [tail, head]
    degree: Ints  # for each tail, how many arcs may be used
    heads: Ints  # [tail, arc]
    arc_costs: Ints  # [tail, arc]; FAR while it is barred
    pinned: Ints  # for each city, whether it must keep its predecessor
    # For one search of a path:
    distance: Ints  # for each head; FAR between searches
    reached_from: Ints
    reached: Ints
    heap: Ints


@jit(inline=True)
def parts(state: Ints, cities: int) -> tuple[Ints, Ints, Ints, Ints]:
    """An assignment is four rows: successors, predecessors, prices of leaving and prices of entering."""
    return state, shifted(state, cities), shifted(state, 2 * cities), shifted(state, 3 * cities)


@jit
def augment(arcs: Arcs, state: Ints, start: int, limit: int) -> int:
    """Find `start` a successor. Returns how much the cost rises; or `limit`, if it is not below that."""
    cities, distance, heap, reached = arcs.cities, arcs.distance, arcs.heap, arcs.reached
    after, before, leaving, entering = parts(state, cities)
    tail, so_far, queued, touched, goal, length = start, 0, 0, 0, NOBODY, limit
    while tail != NOBODY:
        heads, costs = shifted(arcs.heads, tail * cities), shifted(arcs.arc_costs, tail * cities)
        base = so_far - leaving[tail]
        for arc in range(arcs.degree[tail]):
            head = heads[arc]
            further = base + costs[arc] - entering[head]
            if further < min(length, distance[head]) and not arcs.pinned[head]:
                reached[touched] = head
                touched += distance[head] == FAR
                distance[head], arcs.reached_from[head] = further, tail
                if before[head] == NOBODY:
                    goal, length = head, further
                else:
                    push(heap, queued, further << CITY_BITS | head)
                    queued += 1
        tail = NOBODY
        while queued and tail == NOBODY and heap[0] >> CITY_BITS < length:
            so_far, head = heap[0] >> CITY_BITS, heap[0] & (1 << CITY_BITS) - 1
            queued -= 1
            pop(heap, queued)
            if so_far == distance[head]:
                tail = before[head]

    for at in range(touched):
        head = reached[at]
        if goal != NOBODY and distance[head] < length:
            entering[head] -= length - distance[head]
            leaving[before[head]] += length - distance[head]
        distance[head] = FAR
    leaving[start] += length
    while goal != NOBODY:
        tail = arcs.reached_from[goal]
        before[goal], after[tail], goal = tail, goal, after[tail]
    return length


@jit(inline=True)
def push(heap: Ints, size: int, key: int) -> None:
    while size and heap[(size - 1) >> 1] > key:
        heap[size], size = heap[(size - 1) >> 1], (size - 1) >> 1
    heap[size] = key


@jit(inline=True)
def pop(heap: Ints, size: int) -> None:
    """Remove the heap's least key. `size` is the number of keys that remain."""
    key, at = heap[size], 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        below += below + 1 < size and heap[below + 1] < heap[below]
        if heap[below] >= key:
            break
        heap[at], at = heap[below], below
    heap[at] = key
