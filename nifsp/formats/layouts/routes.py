"""Numbers without labels that are no plain matrix: machine and time pairs, routes, and one run of times."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.formats.cells.grid import Grid, Source, counts_up
from nifsp.formats.cells.numerals import whole_number
from nifsp.formats.cells.rows import Row
from nifsp.formats.layouts.draft import RUN, Draft
from nifsp.wording import listed


def _routes(grid: Grid) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """Every second number, and for each row whether those name each machine once."""
    numbers = [-1 if number is None or number > 10**6 else number for number in map(whole_number, grid.words)]
    routes = np.array(numbers, dtype=np.int32)[grid.codes[:, ::2]]
    steps = np.sort(routes, axis=1) - np.arange(routes.shape[1])
    return routes, (steps == 0).all(axis=1) | (steps == 1).all(axis=1)


def looks_like_pairs(grid: Grid) -> bool:
    """Whether unannounced rows are machine and time pairs. There must be enough to rule out chance."""
    jobs, width = grid.codes.shape
    may_be = width % 2 == 0 and width >= 4 and jobs * width >= 12 and _routes(grid.with_rows([0]))[1][0]
    return bool(may_be and _routes(grid)[1].mean() > 0.8)


def read_pairs(grid: Grid) -> Draft:
    table, (routes, complete) = grid.table, _routes(grid)
    for row in np.flatnonzero(~complete)[:1]:
        raise InputError(
            f"{table.where(grid.rows[row].number)}: expected machine and time pairs that name each of "
            f"the {routes.shape[1]} machines once, but the machines are {listed(grid.row(row)[::2], 12)}."
        )
    rows = [0, int((routes != routes[0]).any(axis=1).argmax())]  # the first, and one that differs from it
    route = common_route([(table.where(grid.rows[row].number), list(map(str, routes[row]))) for row in rows])
    times = grid.with_columns(range(1, len(grid.columns), 2))
    if note_route(route, table):
        times = times.with_column_labels([f"M{machine}" for machine in route])
    layout = "a row of machine and time pairs for each job"
    return Draft(times.turned, f"{layout}, transposed") if table.options.transpose else Draft(times, layout)


def common_route(routes: Sequence[tuple[str, list[str]]]) -> list[str]:
    """The route that all jobs share, or an error. Each route comes with its place in the file."""
    usual = routes[0][1]
    for where, route in routes:
        if route != usual:
            raise InputError(
                f"{where}: this job visits the machines in the order {listed(route)}, and the first job in "
                f"the order {listed(usual)}. That is a job shop; in a flow shop all jobs take the same route."
            )
    return usual


def note_route(route: list[str], table: Source) -> bool:
    """Notes a route that does not take the machines in numeric order, and returns whether it did."""
    if is_unusual := not counts_up(route):
        table.notes.append(f"Every job visits the machines in the order {listed(route, 12)}.")
    return is_unusual


def read_run(table: Source, cells: list[str], size: tuple[int, int], by_machine: bool) -> Draft:
    """Reads all times, or all pairs, from one list. --transpose changes their order, and not the size."""
    is_pairs = len(cells) > size[0] * size[1]
    by_machine = not is_pairs and by_machine != table.options.transpose
    width = len(cells) // size[by_machine]
    rows = [Row(at // width + 1, cells[at : at + width]) for at in range(0, len(cells), width)]
    grid = Grid.of(table, rows)
    draft = read_pairs(grid) if is_pairs else Draft(grid.turned if by_machine else grid, RUN[by_machine])
    if not is_pairs and min(size) > 1 and not table.options.transpose:
        order, other = (RUN[way].removeprefix("times ") for way in (by_machine, not by_machine))
        table.notes.append(f"Assumed that the times run {order}. If they run {other}, use --transpose.")
    return draft
