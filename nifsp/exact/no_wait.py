"""The no-wait makespan as a shortest tour, by the branch and bound of Carpaneto and Toth (1980).

The cheapest assignment of successors bounds it. If that has several cycles, each child bars one arc of a
short cycle, and pins those before it. A *round* looks for tours below a ceiling, which rises from round to
round: so most arcs can be left out, and each round raises the lower bound. Now and then a node's cycles are
joined into a tour (Karp, 1979), so that a run that ends early has a good one.
"""

import numpy as np

from nifsp.arrays import integers
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.instructions import shifted
from nifsp.compiled.struct import Ints, Struct
from nifsp.exact.assignment import FAR, NOBODY, Arcs, augment, parts
from nifsp.kernel.candidate import assign, evaluate
from nifsp.objectives.objective import Form
from nifsp.problem.subproblem import Subproblem
from nifsp.search.meter import restart_pace, spend
from nifsp.search.state import Search, adopt_candidate, raise_lower_bound, running
from nifsp.shops.no_wait import distance_table, has_distance_table

DEEPEST = 1_000
PATCH_EVERY = 256  # nodes
SCOPE = Scope(
    [Form.MAKESPAN],
    "no-wait",
    limit=lambda part: has_distance_table(part.whole.times) and part.whole.horizon < FAR // 8,
)


class TourTree(Struct):
    """The search for a tour, which resumes at each turn. The last city is the start and the end."""

    arcs: Arcs
    assigned: int  # cities that have a successor at the root
    margin: int  # of this round's ceiling over the root's cost
    is_whole: bool  # no node of this round was too deep
    visits: int
    depth: int  # -1 between rounds
    # For each depth:
    states: Ints
    values: Ints
    cycles: Ints  # the tails of the arcs that its children bar
    children: Ints  # how many
    tried: Ints
    barred: Ints  # the place in `arc_costs` of the arc that its current child bars
    label: Ints  # for each city, its cycle
    tour: Ints  # successors


def new_tour_tree(subproblem: Subproblem) -> TourTree:
    instance = subproblem.rest
    costs, cities = distance_table(instance.times), instance.jobs + 1
    if subproblem.kept.size:  # the tour starts behind the last kept job
        last_kept = distance_table(subproblem.whole.times[[*range(instance.jobs), -1]])[instance.jobs]
        costs[-1, :-1] = subproblem.machines_free[-1] + last_kept[: instance.jobs]
    np.fill_diagonal(costs, FAR)
    states = np.zeros((DEEPEST + 1, 4, cities), np.int64)
    states[0, :2] = NOBODY
    arcs = Arcs(
        cities=cities,
        costs=costs,
        degree=np.full(cities, cities),
        heads=np.tile(np.arange(cities), cities),
        arc_costs=costs.copy(),
        distance=np.full(cities, FAR),
        heap=integers(cities * cities),
        **{name: integers(cities + 1) for name in ("pinned", "reached_from", "reached")},
    )
    return TourTree(
        arcs=arcs,
        margin=int(instance.times.mean()) // 50,
        depth=-1,
        states=states,
        cycles=integers(DEEPEST * cities),
        **{name: integers(DEEPEST + 1) for name in ("values", "children", "tried", "barred")},
        **{name: integers(cities) for name in ("label", "tour")},
    )


@jit
def search_tours(search: Search, tree: TourTree, work: int) -> None:
    """Search for about `work` units. Each augmenting path is one, and so is the start of a round."""
    arcs, meter = tree.arcs, search.meter
    until = meter.work + work
    restart_pace(meter)
    while tree.assigned < arcs.cities and spend(meter, 0):
        tree.values[0] += augment(arcs, tree.states, tree.assigned, FAR // 2)
        tree.assigned += 1
    while meter.work < until and running(search) and spend(meter, 0):
        if tree.depth < 0:
            begin_round(tree, search.best.value)
            open_node(search, tree)
        else:
            try_next_child(search, tree)
        while tree.depth >= 0 and tree.tried[tree.depth] == tree.children[tree.depth]:
            close_node(tree)
        if tree.depth < 0 and tree.is_whole:
            raise_lower_bound(search, ceiling(tree, search.best.value))


@jit(inline=True)
def ceiling(tree: TourTree, best: int) -> int:
    return min(best, tree.values[0] + tree.margin)


@jit(inline=True)
def state_at(tree: TourTree, depth: int) -> Ints:
    return shifted(tree.states, 4 * tree.arcs.cities * depth)


@jit
def begin_round(tree: TourTree, best: int) -> None:
    """Raise the ceiling, and list the arcs that a tour below it could use.

    A tour costs the root's value plus its arcs' reduced costs, so no arc above the margin is of use.
    """
    arcs, cities = tree.arcs, tree.arcs.cities
    tree.margin, tree.depth, tree.is_whole = min(FAR // 4, tree.margin * 5 // 4 + 1), 0, True
    _, _, leaving, entering = parts(tree.states, cities)
    room = max(1, ceiling(tree, best) - tree.values[0])
    for tail in range(cities):
        row, count = tail * cities, 0
        for head in range(cities):
            if arcs.costs[row + head] - leaving[tail] - entering[head] < room:
                arcs.heads[row + count], arcs.arc_costs[row + count] = head, arcs.costs[row + head]
                count += 1
        arcs.degree[tail] = count


@jit
def try_next_child(search: Search, tree: TourTree) -> None:
    arcs, depth, cities = tree.arcs, tree.depth, tree.arcs.cities
    state, child, tails = (
        state_at(tree, depth),
        state_at(tree, depth + 1),
        shifted(tree.cycles, depth * cities),
    )
    if tree.tried[depth]:
        lift_bar(tree)
        arcs.pinned[state[tails[tree.tried[depth] - 1]]] = True
    tail = tails[tree.tried[depth]]
    tree.tried[depth] += 1
    place = tail * cities
    while arcs.heads[place] != state[tail]:
        place += 1
    tree.barred[depth], arcs.arc_costs[place] = place, FAR

    for at in range(4 * cities):
        child[at] = state[at]
    child[tail] = child[cities + state[tail]] = NOBODY
    room = ceiling(tree, search.best.value) - tree.values[depth]
    rise = augment(arcs, child, tail, room)
    if rise < room:
        tree.depth, tree.values[depth + 1] = depth + 1, tree.values[depth] + rise
        open_node(search, tree)


@jit(inline=True)
def lift_bar(tree: TourTree) -> None:
    arcs, place = tree.arcs, tree.barred[tree.depth]
    arcs.arc_costs[place] = arcs.costs[place - place % arcs.cities + arcs.heads[place]]


@jit(inline=True)
def close_node(tree: TourTree) -> None:
    state, tails = state_at(tree, tree.depth), shifted(tree.cycles, tree.depth * tree.arcs.cities)
    if tree.tried[tree.depth]:
        lift_bar(tree)
    for child in range(tree.tried[tree.depth]):
        tree.arcs.pinned[state[tails[child]]] = False
    tree.depth -= 1


@jit
def open_node(search: Search, tree: TourTree) -> None:
    """Offer the node's assignment if it is a tour, or else list its cycle with the fewest unpinned arcs."""
    arcs, depth, label, after = tree.arcs, tree.depth, tree.label, state_at(tree, tree.depth)
    for city in range(arcs.cities):
        label[city] = NOBODY
    cycles, fewest, chosen = 0, arcs.cities + 1, 0
    for first in range(arcs.cities):
        if label[first] == NOBODY:
            city, loose, cycles = first, 0, cycles + 1
            while label[city] == NOBODY:
                label[city], loose, city = first, loose + 1 - arcs.pinned[city], after[city]
            if loose < fewest:
                fewest, chosen = loose, first
    if cycles == 1 or tree.visits % PATCH_EVERY == 0:
        offer_tour(search, tree, after)
    tree.visits += 1
    tree.children[depth] = tree.tried[depth] = 0
    if cycles > 1 and depth == DEEPEST:
        tree.is_whole = False
    elif cycles > 1:
        while tree.children[depth] < fewest:
            if not arcs.pinned[after[chosen]]:
                tree.cycles[depth * arcs.cities + tree.children[depth]] = chosen
                tree.children[depth] += 1
            chosen = after[chosen]


@jit
def offer_tour(search: Search, tree: TourTree, after: Ints) -> None:
    """Join each cycle to another, by the cheapest exchange of two successors, until one is left."""
    cities, costs, label, tour = tree.arcs.cities, tree.arcs.costs, tree.label, tree.tour
    for city in range(cities):
        tour[city] = after[city]
    while True:
        smallest, fewest = 0, cities
        for first in range(cities):
            if label[first] == first:
                city, size = tour[first], 1
                while city != first:
                    city, size = tour[city], size + 1
                if size < fewest:
                    smallest, fewest = first, size
        if fewest == cities:
            break
        least, one, other, city = FAR, 0, 0, smallest
        for _ in range(fewest):
            for mate in range(cities):
                if label[mate] != smallest:
                    extra = costs[city * cities + tour[mate]] + costs[mate * cities + tour[city]]
                    extra -= costs[city * cities + tour[city]] + costs[mate * cities + tour[mate]]
                    if extra < least:
                        least, one, other = extra, city, mate
            city = tour[city]
        for _ in range(fewest):
            label[city], city = label[other], tour[city]
        tour[one], tour[other] = tour[other], tour[one]

    city = cities - 1
    for at in range(cities - 1):
        search.spare[at] = city = tour[city]
    assign(search.candidate, search.spare, cities - 1)
    evaluate(search.candidate)
    adopt_candidate(search)
