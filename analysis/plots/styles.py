"""One colour, marker and line for each algorithm, in every figure."""

import re
from itertools import count
from textwrap import fill
from typing import Any

from analysis.model.phrases import label, printable, with_math
from analysis.scoring.scores import Scores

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


def styles(scores: Scores) -> dict[str, dict[str, Any]]:
    """Keywords for `Axes.plot`, by entrant and by algorithm, which shares the style of its first setting.

    A built-in algorithm has the same style in every study.
    """
    algorithm_of = scores.runs.drop_duplicates("entrant").set_index("entrant")["algorithm"].to_dict()
    slots = {name: RESERVED.index(name) for name in algorithm_of.values() if name in RESERVED}
    free = (slot for slot in count() if slot not in slots.values())
    seen = set()
    for entrant in scores.entrants:
        if (algorithm := algorithm_of[entrant]) not in slots:
            slots[algorithm] = next(free)
        slots[entrant] = next(free) if algorithm in seen else slots[algorithm]
        seen.add(algorithm)
    return {name: style_at(slot) for name, slot in slots.items()}


def style_at(slot: int) -> dict[str, Any]:
    lap, slot = divmod(slot, len(PALETTE))
    (colour, _, line), marker = PALETTE[slot], PALETTE[(slot + lap) % len(PALETTE)][1]
    return {"color": colour, "marker": marker, "linestyle": line, "markersize": 7 if marker in "*1+" else 4.5}


def literal(text: str, width: int = NAME_WIDTH) -> str:
    """Wrapped text that matplotlib does not take for a formula."""
    return fill(printable(text), width, break_on_hyphens=False).replace("$", r"\$")


def typeset(text: str) -> str:
    """`literal`, with symbols such as d_max set as formulas."""
    wrapped = literal(text)
    # Beside a formula, matplotlib has no fallback fonts and reads backslashes in its own way.
    return with_math(wrapped, str) if re.fullmatch(r"[ -\[\]-~\n×−]*", wrapped) else wrapped


def name_of(entrant: str) -> str:
    name = typeset(label(entrant))
    return f" {name}" if name.startswith("_") else name  # or a legend would skip it
