"""Which machine each square of setups is for."""

import re
from collections.abc import Sequence

from nifsp.formats.building.setups.target import Target
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import key_of
from nifsp.formats.cells.numerals import unit_named, whole_number
from nifsp.formats.cells.squares import Square
from nifsp.formats.headings import bare
from nifsp.problem.instance import Instance
from nifsp.wording import brief, listed

EVERY, LEFT_OUT = -1, -2  # in the place of a machine's index
_ABOUT_SETUPS = {"setup", "previous", "following", "time", "family", "machine", "filler", "beside_setup"}


def machine_keys(instance: Instance) -> Sequence[str | int]:
    """What a record calls each machine: its number, unless a number could be taken for a name."""
    names = instance.machine_names or ()
    return names if any(map(str.isdecimal, names)) else range(1, instance.machines + 1)


def machines_of(squares: list[Square], target: Target) -> list[int]:
    """For each square: its machine's index in the instance, EVERY or LEFT_OUT."""
    count, table = len(target.file_machines), squares[0].grid.table
    named = [_named_machine(square, target) for square in squares]
    numbers = [_machine_number(square, len(squares) > 1) for square in squares]
    is_one_each = len(squares) == count and not any(square.machine for square in squares)
    is_bare = not any(squares[0].grid.header) and not any(named) and numbers == [None] * count
    if None in named and is_one_each and (numbers == list(range(count)) or is_bare):
        named = [*range(count)]
    has_own_tables = any(one not in (None, EVERY) for one in (*named, *numbers))
    found = []
    for square, machine, number in zip(squares, named, numbers, strict=True):
        if machine is None and number is not None and 1 <= number <= count:
            machine = number - 1
        stranger = _strange_caption(square, squares) if machine is None and has_own_tables else ""
        label = square.machine or stranger or next(filter(None, square.captions), "")
        if machine is None and (square.machine or stranger or number is not None):
            names = f", and called {listed(target.file_machines)}" * any(target.file_machines)
            raise table.error(
                f"there is no machine {brief(label)} for these setups. The machines are counted from 1 "
                f"to {count}{names}. For every machine that has none of its own, write 'all'."
            )
        machine = EVERY if machine is None else machine
        if machine != LEFT_OUT and machine in found:
            raise table.error(
                f"two tables of setups are for {'every' if machine == EVERY else 'the same'} machine, the "
                f"second under {brief(label)}. Put each one's machine above it, or --ignore its sheet."
            )
        found.append(machine)
    places = {in_file: at for at, in_file in enumerate(target.machine_at)} | {EVERY: EVERY}
    return [places.get(machine, LEFT_OUT) for machine in found]


def _named_machine(square: Square, target: Target) -> int | None:
    """The file's index of the machine that a square names, even as in "Setups of the kiln (min)"."""
    names = dict.fromkeys(target.reading._dropped, LEFT_OUT)
    names |= {name: at for at, name in enumerate(target.file_machines) if name}
    doubt = None
    for caption in filter(None, [square.machine] if square.machine else square.captions):
        for spelled in (str, key_of):
            if same := [at for name, at in names.items() if spelled(name) == spelled(caption)]:
                return max(same)
        if key_of(caption) in ("*", "all", "allmachines", "any"):
            return EVERY
        for name, at in names.items() if not square.machine else ():
            word = rf"(?i)(?<![^\W_]){re.escape(bare(name))}(?![^\W_])"
            if not name.isdecimal() and (rest := re.sub(word, " ", caption)) != caption:
                if _is_about_setups(rest):
                    return at
                doubt = doubt or ((name, caption) if len(name) > 1 and at != LEFT_OUT else None)
    if doubt:
        raise square.grid.table.error(
            f"by {brief(doubt[1])}, these setups may be those of {brief(doubt[0])} alone. If so, put just "
            "that name above them; if they hold on every machine, put 'all' there."
        )
    return None


def _strange_caption(square: Square, squares: list[Square]) -> str:
    """A caption that only this square has, and that may be a misspelt machine's name; or ""."""
    shared = {caption for other in squares if other is not square for caption in other.captions}
    own = (one for one in square.captions if one not in shared and not unit_named(one.strip("()")))
    return next((caption for caption in own if not _is_about_setups(caption)), "")


def _is_about_setups(text: str) -> bool:
    return all(roles & _ABOUT_SETUPS for roles in labels.WORDS.roles_in(text))


def _machine_number(square: Square, has_others: bool) -> int | None:
    """The machine's number in a caption such as "3", "M3" or "Setups on machine 3"."""
    for caption in [square.machine] if square.machine else square.captions:
        if (square.machine or has_others) and (number := whole_number(caption)) is not None:
            return number
        for word, digits in re.findall(r"([^\W\d_]+)[\s_#.:-]*(\d{1,9})(?!\d)", caption):
            if labels.heads(word, "machine"):
                return int(digits)
    return None
