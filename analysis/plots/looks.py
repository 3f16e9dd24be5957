"""One colour, marker and line for each algorithm, in every figure."""

from collections.abc import Sequence
from itertools import count
from textwrap import fill
from typing import Any

from analysis.wording import label, printable

# Okabe and Ito's colours, then Paul Tol's. No marker is used twice, so that grey print loses nothing.
PALETTE = (
    ("#56B4E9", "v", ":"),
    ("#009E73", "s", "--"),
    ("#E69F00", "^", "-."),
    ("#CC79A7", "D", ":"),
    ("#0072B2", "P", "--"),
    ("#000000", "X", "-."),
    ("#D55E00", "o", "-"),
    ("#332288", "*", "-"),
    ("#999933", "<", "--"),
    ("#882255", ">", "-."),
    ("#44AA99", "p", "-"),
    ("#777777", "d", "-"),
    ("#AA4499", "x", "--"),
    ("#117733", "+", ":"),
    ("#CC6677", "1", "-."),
    ("#664411", "h", ":"),
)
RESERVED = ("ig_rs", "ig_all", "vbih", "gvns", "vbih_ifrb5", "ig_iis", "viia", "auto", "neh", "frb5", "ifrb5")
NAME_WIDTH = 30


def looks(entrants: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Keywords for `Axes.plot`. A built-in algorithm looks the same in every study."""
    taken = {RESERVED.index(name) for name in entrants if name in RESERVED}
    free = (slot for slot in count() if slot not in taken)
    found = {}
    for name in entrants:
        lap, slot = divmod(RESERVED.index(name) if name in RESERVED else next(free), len(PALETTE))
        (colour, _, line), marker = PALETTE[slot], PALETTE[(slot + lap) % len(PALETTE)][1]
        size = 7 if marker in "*1+" else 4.5
        found[name] = {"color": colour, "marker": marker, "linestyle": line, "markersize": size}
    return found


def literal(text: str, width: int = NAME_WIDTH) -> str:
    """Wrapped text that matplotlib does not take for a formula."""
    return fill(printable(text), width, break_on_hyphens=False).replace("$", r"\$")


def name_of(entrant: str) -> str:
    name = literal(label(entrant))
    return f" {name}" if name.startswith("_") else name  # or a legend would skip it
