"""What the keys beside the times say: names, counts, due dates, weights, flags, routes and the problem."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.durations import unit_in_label, unit_named
from nifsp.formats.cells.grid import Grid, counts_up
from nifsp.formats.cells.rows import Place, cell_text
from nifsp.formats.cells.trees import flattened, is_list, is_matrix
from nifsp.formats.layouts.draft import Draft, Fact, for_each_job
from nifsp.formats.layouts.flags import flag_in, for_each_machine
from nifsp.formats.layouts.keyed.keys import JOBS, MACHINES, ROUTES, Fields, tells_count
from nifsp.formats.layouts.routes import check_routes
from nifsp.problem import OBJECTIVES
from nifsp.shops import SHOPS
from nifsp.wording import counted


def spread_descriptions(fields: Fields) -> None:
    """`"machines": [{"name": "kiln", "no_idle": true}]` becomes a list of names and a list of flags."""
    for key, items in list(fields.left.items()):
        if labels.plain(key) in ("jobs", "machines") and is_list(items) and len(items):
            if not all(isinstance(item, Mapping) for item in items):
                continue
            inner = dict.fromkeys(name for item in items for name in item)
            title = next((name for name in ("name", "id") if name in inner), None)
            fields.left[key] = [item.get(title, number) for number, item in enumerate(items, 1)]
            for name in (name for name in inner if name != title):
                fields.left[f"{name} ({key})" if labels.fact_in(str(name)) != labels.WEIGHTS else name] = [
                    item.get(name) for item in items
                ]


def with_the_rest(draft: Draft, fields: Fields) -> Draft:
    if (routes := fields.take(ROUTES, is_matrix)) is not None:
        rows = [list(map(cell_text, row)) for row in routes]
        if len(rows) > 1 and all(len(set(row)) == 1 for row in rows):  # a row for each step
            rows = [[row[0] for row in rows]]
        check_routes(
            [(f"{fields.table.name}, job {at}", row) for at, row in enumerate(rows, 1)], fields.table.notes
        )
    # In one long list, whose layout is "times ...", --transpose changes the order and not what a job is.
    turned = fields.options.transpose and not draft.layout.startswith("times")
    times = draft.times.turned if turned else draft.times  # the way round that the keys speak of
    times, jobs = _with_names(times, fields, JOBS, "job")
    times, machines = _with_names(times.turned, fields, MACHINES, "machine")
    draft = replace(draft, times=times if turned else times.turned)
    for key in list(fields.left):
        if kind := labels.fact_in(key, symbols=True):
            names = [] if turned else machines if kind == labels.NO_IDLE else jobs
            if fact := _fact(draft.times, kind, Place("key", 0, key), fields.left[key], names):
                draft = draft.with_fact(kind, fact)
                del fields.left[key]
    unit = unit_named(fields.take("(?:time|duration)?units?|unitoftime", unit_named))
    return _with_problem(replace(draft, unit=draft.unit or unit or unit_in_label(fields.key)), fields)


def _with_names(grid: Grid, fields: Fields, pattern: str, noun: str) -> tuple[Grid, list[str]]:
    """Checks the counts of the rows, and gives them the first list of names, unless they have their own."""
    names: list[str] = []
    while (value := fields.take(pattern, tells_count)) is not None:
        count = len(value) if is_list(value) else int(cell_text(value))
        if count != len(grid.rows) and not fields.options.ignore:
            raise InputError(
                f"{fields.table.name} announces {counted(count, noun)}, but has times for {len(grid.rows):,}."
            )
        if is_list(value) and not names and count == len(grid.rows):
            names = list(map(cell_text, value))
    own = [row.label for row in grid.rows]
    is_unnamed = not any(own) or (counts_up(own) and set(own) != set(names))
    return grid.with_row_labels(names) if names and is_unnamed else grid, names


def _fact(times: Grid, kind: str, place: Place, value: Any, names: Sequence[str]) -> Fact | None:
    """A list in the order of `names` or else of the times, a mapping from names, or one value for all."""
    places = times.columns if kind == labels.NO_IDLE else times.rows
    own = [at.label or str(number) for number, at in enumerate(places, 1)]
    if isinstance(value, Mapping):
        by_name = {cell_text(name): cell_text(cell) for name, cell in value.items()}
        if not any(at.label for at in places) and "0" in by_name:
            own = list(map(str, range(len(places))))
        if strangers := sorted(by_name.keys() - set(own)) if not times.table.ignored else []:
            if kind == labels.NO_IDLE:
                raise InputError(
                    f"{times.table.name}, {times.describe(place)}: expected a no-idle flag for each "
                    f"machine, but there is no machine {strangers[0]!r}."
                )
            return Fact(place, {}, f"there is no job {strangers[0]!r}")
        cells = [by_name.get(name, "") for name in own]
    elif is_list(value):
        cells = list(map(cell_text, flattened(value)))
        is_one_each = kind != labels.NO_IDLE or None not in map(flag_in, cells)
        if is_one_each and len(cells) == len(names) and set(names) == set(own) and len(set(own)) == len(own):
            cells = list(map(dict(zip(names, cells, strict=True)).__getitem__, own))
    elif kind == labels.NO_IDLE and flag_in(text := cell_text(value)) is None:
        cells = [name.strip() for name in text.split(",")]
    elif len(place.label) > 2:  # a lone d or w may be anything
        cells = [cell_text(value)] * len(places)
    else:
        return None
    return (for_each_machine if kind == labels.NO_IDLE else for_each_job)(times, place, cells)


def _with_problem(draft: Draft, fields: Fields) -> Draft:
    """A shop or an objective counts only if the file has what it needs; otherwise it gets a note."""
    shops = {labels.plain(name): name for name in SHOPS if name != "mixed" or labels.NO_IDLE in draft.facts}
    objectives = {name: name for name in OBJECTIVES}
    shop = shops.get(labels.plain(fields.take("shop", lambda name: labels.plain(name) in shops)))
    for name in ("blocking", "nowait"):  # as switches
        if fields.take(name, lambda switch: flag_in(cell_text(switch)) is False) is None and not shop:
            shop = shops[name] if fields.take(name, lambda switch: flag_in(cell_text(switch))) else None
    objective = fields.take("objective", lambda name: labels.plain(name) in objectives)
    return replace(draft, shop=shop, objective=objectives.get(labels.plain(objective)))
