"""Whether a file's releases and setups count, and what is said of them either way."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.building.setups import setup_keywords
from nifsp.formats.building.setups.opening import are_tables, tables_in, titled_first, unused_sheet
from nifsp.formats.building.setups.target import Target
from nifsp.formats.building.values import Values
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, Source
from nifsp.formats.cells.numerals import is_blank, is_number
from nifsp.formats.cells.rows import Place, Row
from nifsp.formats.cells.squares import has_named_setups, name_key, rows_of_numbers
from nifsp.formats.cells.trees import is_list, is_matrix
from nifsp.formats.headings import plain
from nifsp.formats.layouts.draft import Draft, Fact
from nifsp.formats.outcome import FAMILIES, LEFT_OUT, OTHER_SETUPS, RELEASES, SETUPS, Reading
from nifsp.formats.read_options import Options
from nifsp.problem.instance import Instance
from nifsp.wording import listed

_SETUP_KEYS = ("setups", "family_setups")


@contextmanager
def as_optional(kind: str, source: str) -> Iterator[None]:
    """Adds to the error for a faulty constraint how to read the file without that constraint."""
    try:
        yield
    except InputError as error:
        message = str(error) if str(error).startswith(source) else f"{source}: {error}"
        raise InputError(f"{message} To leave the {kind} out, use --without {kind}.") from None


def uses_own_setups(options: Options) -> bool:
    return not options.leaves_out(SETUPS) and not options.gives(*_SETUP_KEYS)


def _set_aside(kind: str, where: str, table: Source) -> None:
    is_unwanted = table.options.leaves_out(kind)
    table.left_out += [("", kind)] * is_unwanted
    table.notes.append(
        f"Not used: the {kind} in {where}, {'as asked' if is_unwanted else 'since others were asked for'}."
    )


def releases_of(fact: Fact, times: Grid, parse: Callable[[Fact], Values]) -> Values | None:
    table, where = times.table, times.describe(fact.place)
    cells = [cell for cell in fact.cells.values() if not is_blank(cell)]
    if not fact.fault and set(cells) <= {"0"}:
        return None
    if table.options.leaves_out(RELEASES) or table.options.gives("releases"):
        _set_aside(RELEASES, where, table)
    elif cells and not any(map(str.isdigit, "".join(cells))) and not table.named_role(fact.place):
        table.leave_out(fact.place, RELEASES)  # such as "Ready", with yes or no
    else:
        with as_optional(RELEASES, table.name):
            try:
                releases = parse(fact)
            except InputError as error:
                raise InputError(f"cannot use the releases in {where}: {error}") from None
        table.notes.append(f"The releases in {where} count. --without releases leaves them out.")
        return releases
    return None


def families_of(fact: Fact | None, times: Grid, faults: dict[str, str]) -> Any:
    """Each job's family. A fault goes into `faults` and is not raised, as it matters only to setups."""
    if times.table.options.gives("families") or not fact:
        return times.table.options._problem.get("families")
    if fact.fault:
        faults[FAMILIES] = f"{times.describe(fact.place)}: {fact.fault}."
        return None
    # Of the blanks, only a DataFrame's is one here: a family may well be called "none".
    return [
        " ".join(cell.split()) if (cell := fact.cells[job.reference]) != "nan" else "" for job in times.rows
    ]


def with_own_setups(reading: Reading, draft: Draft, times: Grid) -> Reading:
    """Adds the file's own setups. `times` is what --machines and --ignore have left of the draft's."""
    table, whole = times.table, draft.times
    found = _by_sequence(reading, draft, table)
    if not found:
        return reading
    where = listed(map(table.describe, found))
    if not uses_own_setups(table.options):
        _set_aside(SETUPS, where, table)
        return reading
    jobs, machines = whole.codes.shape
    key = next((place.label for place in found if place.axis == "key"), "")
    target = Target(
        reading,
        jobs,
        whole.header,
        *draft.positions_of(times),
        is_by_family="family" in table.options.column or plain(key) == "familysetups",
    )
    contents = list(found.values())
    with as_optional(SETUPS, table.name.partition(", sheet ")[0]):
        if contents[1:] and not all(place.axis == "sheet" for place in found):
            raise InputError(f"there are setups in each of {where}. Leave out all but one with --ignore.")
        if are_tables(content := contents[0]):
            content = {title: one for tables in contents for title, one in tables.items()}
        elif plain(key) == "familysetups":
            raise InputError(f"{where} needs a list of records, each with from, to and time.")
        elif key != SETUPS and jobs == machines > 1:
            raise InputError(
                f"there are as many jobs as machines, so {where} can be read in two ways. If it goes by "
                "machine, previous job and job, call it 'setups'."
            )
        return with_setups(content, target, where)


def with_setups(content: Any, target: Target, where: str) -> Reading:
    reading = target.reading
    if FAMILIES in reading.faults:
        raise InputError(f"{reading.instance.name}: cannot use the families in {reading.faults[FAMILIES]}")
    instance = reading.instance.with_problem(**setup_keywords(content, target))
    option = " --without setups leaves them out." if instance.setup_table else ""
    reading.notes.append(f"The setups in {where} count: {_summary(instance)}.{option}")
    return replace(reading, instance=instance, sources={**reading.sources, SETUPS: where})


def _summary(instance: Instance) -> str:
    if not (table := instance.setup_table):
        return "for these jobs, all are 0"
    has_some = table.times.max(axis=(0, 1)) > 0
    names = instance.machine_names or [f"M{machine + 1}" for machine in range(instance.machines)]
    machines = "every machine" if has_some.all() else listed(names[at] for at in has_some.nonzero()[0])
    families = f"{table.families:,} families" if table.families > 1 else "jobs of one family"
    return f"between {'the jobs' if table.by_job else families}, on {machines}"


def _by_sequence(reading: Reading, draft: Draft, table: Source) -> dict[Place, Any]:
    """The setups that depend on the previous job. Those of a job or a machine alone are left out."""
    instance, has_families = reading.instance, bool(reading.instance.families) or FAMILIES in reading.faults
    sheets = {
        title: one
        for title, one in table.setup_sheets.items()
        if not table.ignores([Place("sheet", 0, title)])
    }
    kept = titled_first(
        {title: one for title, one in sheets.items() if _is_meant(title, one, instance)}, instance
    )
    table.notes += [unused_sheet(title) for title in sheets if title not in kept]
    in_sheets = [(Place("sheet", 0, title), sheet) for title, sheet in kept.items()]
    found: dict[Place, Any] = {}
    for place, value in draft.setups + in_sheets:
        if isinstance(value, Source):
            content: Any = {place.label: replace(value, decimal=table.decimal, notes=[])}
        else:
            content = tables_in(value, f"{table.name}, {table.describe(place)}", table.options)
        rows = next(iter(content.values())).rows if are_tables(content) else []
        if plain(place.label) in ("ssd", "sdst", "familysetups") or place == Place("key", 0, SETUPS):
            is_usable = True
        elif not rows:
            is_usable = is_list(content) and len(content) > 0 and is_matrix(content[0])
        elif has_families or not has_named_setups(rows):
            is_usable = has_families or _has_bare_squares(rows, *draft.times.codes.shape)
        elif not _mentions(rows, instance.job_names or map(str, range(1, instance.jobs + 1))):
            table.leave_out(
                place, SETUPS, "since no job has a family. Name the families with --column family=HEADING"
            )
            continue
        else:
            is_usable = True
        if is_usable:
            found[place] = content
        else:
            table.leave_out(place, SETUPS)
    return found


def _is_meant(title: str, sheet: Source, instance: Instance) -> bool:
    """Whether a sheet is meant as setups: by its title, or else because it names the jobs' families."""
    if labels.WORDS.has(title, "setup", "other"):
        return labels.role_of(title) == SETUPS
    return _mentions(sheet.rows, instance.families or ())


def _mentions(rows: list[Row], names: Iterable[str]) -> bool:
    """Whether the rows are about any of those jobs or families."""
    keys = set(map(name_key, filter(None, names)))
    words = (cell for row in rows for cell in row.cells[:4] if not is_number(cell))
    return not keys.isdisjoint(map(name_key, chain(words, (row.tokens[0] for row in rows))))


def _has_bare_squares(rows: list[Row], jobs: int, machines: int) -> bool:
    rows = rows_of_numbers(rows, jobs)
    is_by_job = len(rows) == jobs and len(rows[0].cells) != jobs
    is_by_machine = len(rows) == machines != jobs
    return len(rows) == jobs * machines or not (len(rows) < jobs or is_by_job or is_by_machine)


def left_out_of(reading: Reading, families: Fact | None, table: Source) -> Reading:
    """The reading, with all that the file holds but that does not count named in `left_out`."""
    instance, options = reading.instance, table.options
    is_asked = options.gives(*_SETUP_KEYS)
    kinds = {role for _, role in table.left_out}
    if families and not (instance.setup_table or is_asked or SETUPS in kinds or SETUPS in reading.sources):
        kinds.add(FAMILIES)
        reading.notes.append(
            f"Not used: {table.describe(families.place)}, {LEFT_OUT[FAMILIES]}. Give them with --setups."
        )
    if is_asked and not options.leaves_out(SETUPS):
        kinds -= {SETUPS, FAMILIES}
        kinds |= {OTHER_SETUPS for heading, role in table.left_out if heading and role == SETUPS}
    if instance.setup_table and SETUPS in kinds:
        kinds ^= {SETUPS, OTHER_SETUPS}
    if instance.releases or options.gives("releases"):
        kinds -= {RELEASES}
    left_out = tuple(kind for kind in (*LEFT_OUT, OTHER_SETUPS) if kind in kinds)
    return replace(reading, instance=instance._with(left_out=left_out)) if left_out else reading
