"""What the keys beside the times say: names, counts, due dates, weights, flags, routes and the problem."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, counts_up
from nifsp.formats.cells.numerals import flag_in, unit_in_label, unit_named
from nifsp.formats.cells.rows import Place, cell_text
from nifsp.formats.cells.trees import flattened, is_group, is_list, is_matrix, is_nested
from nifsp.formats.headings import plain
from nifsp.formats.layouts.draft import RUN, Draft, Fact
from nifsp.formats.layouts.keyed.keys import JOBS, MACHINES, OWNERS, ROUTES, UNIT, Fields, tells_count
from nifsp.formats.layouts.keyed.records import note_unused
from nifsp.formats.layouts.routes import common_route, note_route
from nifsp.formats.outcome import LEFT_OUT, MODELLED, NAMES, NO_IDLE, OTHER_SETUPS, SETUPS, WEIGHTS
from nifsp.objectives import OBJECTIVES
from nifsp.shops import SHOPS
from nifsp.wording import counted

_RULE = re.compile(r"(?:.*\.py|notebook):\w+")


def spread_descriptions(fields: Fields) -> None:
    """`"machines": [{"name": "kiln", "no_idle": true}]` becomes a list of names and a list of flags."""
    for key, items in list(fields.left.items()):
        if plain(key) in OWNERS and is_nested(items) and all(isinstance(one, Mapping) for one in items):
            inner = dict.fromkeys(name for item in items for name in item)
            title = next((name for name in ("name", "id") if name in inner), None)
            fields.left[key] = [item.get(title, number) for number, item in enumerate(items, 1)]
            for name in (name for name in inner if name != title):
                label = name if labels.role_of(str(name)) == WEIGHTS else f"{name} ({key})"
                fields.left[label] = [item.get(name) for item in items]


def read_the_rest(draft: Draft, fields: Fields) -> Draft:
    table = draft.times.table
    if (routes := fields.take(ROUTES, is_matrix)) is not None:
        rows = [list(map(cell_text, row)) for row in routes]
        if len(rows) > 1 and all(len(set(row)) == 1 for row in rows):  # a row for each step
            rows = [[row[0] for row in rows]]
        note_route(common_route([(f"{table.name}, job {at}", row) for at, row in enumerate(rows, 1)]), table)
    turned = table.options.transpose and draft.layout not in RUN
    times = draft.times.turned if turned else draft.times  # the way round that the keys speak of
    named = [plain(key) for key in fields.left if table.named_role(Place("key", 0, key)) == NAMES]
    times, jobs = _with_names(times, fields, "|".join([*named, JOBS]), "job")
    times, machines = _with_names(times.turned, fields, MACHINES, "machine")
    draft.times = times if turned else times.turned
    for key, value in list(fields.left.items()):
        role = table.role(place := Place("key", 0, key), symbols=True)
        # A lone d or w may be anything, and so may the "release" or the "family" of a whole file.
        is_meant = is_group(value) or (len(key) > 2 and role not in LEFT_OUT)
        if role == SETUPS and (is_group(value) or (key == SETUPS and value)):
            draft.setups.append((place, fields.left.pop(key)))
        elif role in MODELLED and is_meant:
            names = machines if role == NO_IDLE else jobs
            _add(draft, role, place, fields.left.pop(key), [] if turned else names)
    draft.unit = draft.unit or unit_named(fields.take(UNIT, unit_named)) or unit_in_label(fields.key)
    _take_problem(draft, fields)
    known = (*LEFT_OUT, OTHER_SETUPS)
    for kind in (
        fields.take("leftout", lambda kinds: is_list(kinds) and all(one in known for one in kinds)) or ()
    ):
        if not any(fact.role == kind for fact in draft.facts):  # it may hold what did not count
            table.left_out.append(("", kind))
            table.notes.append(f"Not used: the {kind} of the original, which this copy leaves out.")
    note_unused(table, [*fields.left])
    return draft


def _with_names(grid: Grid, fields: Fields, pattern: str, noun: str) -> tuple[Grid, list[str]]:
    """Checks the counts of the rows, and gives them the first list of names, unless they have their own."""
    names: list[str] = []
    options = grid.table.options
    while (value := fields.take(pattern, tells_count)) is not None:
        count = len(value) if is_list(value) else int(cell_text(value))
        if count != len(grid.rows) and not (options.ignore or options.machines):
            raise InputError(
                f"{grid.table.name} announces {counted(count, noun)}, but has times for {len(grid.rows):,}."
            )
        if is_list(value) and not names and count == len(grid.rows):
            names = list(map(cell_text, value))
    is_unnamed = not any(grid.names) or (counts_up(grid.names) and set(grid.names) != set(names))
    return grid.with_row_labels(names) if names and is_unnamed else grid, names


def _add(draft: Draft, role: str, place: Place, value: Any, names: Sequence[str]) -> None:
    """Adds a fact: a list in the order of `names` or the times, a mapping by name, or one value for all."""
    times = draft.times.turned if role == NO_IDLE else draft.times
    own = [name or str(number) for number, name in enumerate(times.names, 1)]
    if isinstance(value, Mapping):
        by_name = {cell_text(name): cell_text(cell) for name, cell in value.items()}
        if not any(times.names) and "0" in by_name:
            own = list(map(str, range(len(own))))
        for stranger in sorted(by_name.keys() - set(own)) if not times.table.ignored else ():
            if role != NO_IDLE:
                return draft.facts.append(Fact(role, place, {}, f"there is no job {stranger!r}"))
            raise InputError(
                f"{times.table.name}, {times.describe(place)}: expected a no-idle flag for each "
                f"machine, but there is no machine {stranger!r}."
            )
        cells = [by_name.get(name, "") for name in own]
    elif is_list(value):
        cells = list(map(cell_text, flattened(value)))
        is_one_each = role != NO_IDLE or None not in map(flag_in, cells)
        if is_one_each and len(cells) == len(names) and set(names) == set(own) and len(set(own)) == len(own):
            cells = list(map(dict(zip(names, cells, strict=True)).__getitem__, own))
    elif role == NO_IDLE and flag_in(cell_text(value)) is None:
        cells = [name.strip() for name in cell_text(value).split(",")]
    else:
        cells = [cell_text(value)] * len(own)
    draft.add(role, place, cells)


def _take_problem(draft: Draft, fields: Fields) -> None:
    """Takes the file's shop, objective and rule data. A mixed shop without flags only gets a note."""
    has_flags = any(fact.role == NO_IDLE for fact in draft.facts)
    shops = {plain(name): name for name in SHOPS if name != "mixed" or has_flags}
    draft.shop = shops.get(plain(fields.take("shop", lambda name: plain(name) in shops)))
    for name in ("blocking", "nowait"):  # as switches
        if fields.take(name, lambda switch: flag_in(cell_text(switch)) is False) is None and not draft.shop:
            draft.shop = shops[name] if fields.take(name, lambda switch: flag_in(cell_text(switch))) else None
    for key in ("shop", "objective"):
        if name := fields.take(key, lambda name: isinstance(name, str) and _RULE.fullmatch(name)):
            draft.for_rules[key] = name
    for key in ("data", "constants"):
        if (values := fields.take(key, lambda values: isinstance(values, Mapping))) is not None:
            draft.for_rules[key] = values
    objectives = {plain(name): name for name in OBJECTIVES}
    draft.objective = objectives.get(plain(fields.take("objective", lambda name: plain(name) in objectives)))
