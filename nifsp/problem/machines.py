"""Settles an instance's shop, and which of its machines never pause."""

import re
from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from numbers import Integral

import numpy as np

from nifsp.errors import InputError, unknown
from nifsp.shops import SHOPS
from nifsp.shops.shop import Machines
from nifsp.wording import brief, counted, listed

NoIdle = str | int | Iterable[str | int | bool]


def _at_random(percent: int) -> Callable[[int, str], Iterable[int]]:
    """A pattern that draws `percent` of the machines by a hash, which no Python or NumPy version changes."""

    def pattern(machines: int, seed: str) -> Iterable[int]:
        drawn = sorted(range(machines), key=lambda at: sha256(f"{seed} {percent} {at}".encode()).digest())
        return drawn[: (machines * percent + 50) // 100]

    return pattern


# The groups of Pan and Ruiz (2014), from the number of machines and the fingerprint of the times.
_PATTERNS: dict[str, Callable[[int, str], Iterable[int]]] = {
    "first_half": lambda machines, _: range(machines // 2),
    "second_half": lambda machines, _: range(machines // 2, machines),
    "alternating": lambda machines, _: range(1, machines, 2),
    **{f"random_{percent}": _at_random(percent) for percent in (25, 50, 75)},
}
NO_IDLE_PATTERNS = tuple(_PATTERNS)


def settled_shop(shop: str | None, no_idle: Machines | None, machines: int) -> tuple[str, Machines]:
    """The shop's name and no-idle machines. If all or none are no-idle, the shop is not called mixed."""
    if shop is not None and (not isinstance(shop, str) or shop not in SHOPS):
        raise unknown("shop", shop, SHOPS)
    if no_idle is None:
        if shop == "mixed":
            raise InputError(
                "The mixed shop needs its no-idle machines: list them (--no-idle, or no_idle=), "
                f"or name one of the patterns {listed(NO_IDLE_PATTERNS)}."
            )
        return ("no-idle", tuple(range(machines))) if shop in (None, "no-idle") else (shop, ())
    implied = {0: "regular", machines: "no-idle"}.get(len(no_idle), "mixed")
    if shop not in (None, "mixed", implied):
        raise InputError(f"A choice of no-idle machines makes the shop mixed, so it cannot be {shop} too.")
    return implied, no_idle


def named_machines(no_idle: NoIdle, machines: int, names: Sequence[str] | None, seed: str) -> Machines:
    """The machines that `no_idle` names. Text counts from 1, integers from 0, and booleans are flags."""
    if isinstance(no_idle, str):
        items: list[object] = [no_idle] if no_idle in (names or ()) else [*no_idle.split(",")]
    else:
        items = list(no_idle) if isinstance(no_idle, Iterable) else [no_idle]
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if len(items) != machines:
            raise InputError(
                f"Found {counted(len(items), 'no-idle flag')} for {counted(machines, 'machine')}."
            )
        return tuple(machine for machine, flag in enumerate(items) if flag)
    if len(items) == 1 and (word := str(items[0]).strip()) in _PATTERNS and word not in (names or ()):
        return tuple(sorted(_PATTERNS[word](machines, seed)))
    patterns = f", or name one of the patterns {listed(NO_IDLE_PATTERNS)}"
    chosen = [
        machine_called(item.strip(), machines, names or (), "to be no-idle", patterns)
        if isinstance(item, str)
        else _by_index(item, machines)
        for item in items
    ]
    if len(set(chosen)) < len(chosen):
        raise InputError(
            f"The no-idle machines {listed(items)} name a machine twice. "
            "List the machines, not a 0 or 1 for each."
        )
    return tuple(sorted(chosen))


def _by_index(index: object, machines: int) -> int:
    if not isinstance(index, Integral) or isinstance(index, bool) or not 0 <= int(index) < machines:
        raise InputError(f"There is no machine {index!r:.40}: in Python they count from 0 to {machines - 1}.")
    return int(index)


def machine_called(text: str, machines: int, names: Sequence[str], purpose: str, or_else: str = "") -> int:
    """The index of the machine that `text` gives by name, or by number from 1."""
    matches = [at for at, name in enumerate(names) if name == text] or [
        at for at, name in enumerate(names) if name.casefold() == text.casefold()
    ]
    is_number = text.isdecimal() and len(text) < 10 and 1 <= int(text) <= machines
    if not matches and not is_number:  # "kiln" for "Kiln (min)"
        bare = [re.sub(r"\s*[(\[].*[)\]]$", "", name).casefold() for name in names]
        matches = [at for at, name in enumerate(bare) if name == text.casefold()]
    if len(matches) > 1:
        raise InputError(f"Several machines are called {brief(text)}. Give the number of the one {purpose}.")
    if matches:
        return matches[0]
    if is_number:
        return int(text) - 1
    by_name = f" or by name ({listed(names)})" if names else ""
    raise InputError(
        f"There is no machine {brief(text)} {purpose}. "
        f"List them by number (1 to {machines}){by_name}{or_else}."
    )
