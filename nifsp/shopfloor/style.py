"""What the panels of a chart share: the jobs' colours, and the size of text."""

import matplotlib as mpl
import numpy as np
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

FONT_SIZE = 8
# Grey is kept for time in which a machine does no work.
_HUES = np.array(
    [mpl.colors.to_rgb(hue) for name, hue in mpl.colors.TABLEAU_COLORS.items() if name != "tab:gray"]
)


def short(name: str, length: int = 28) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    half = length // 2
    return name if len(name) <= length else f"{name[:half]}\u2026{name[1 - half :]}"


def inches(text: str) -> float:
    font = mpl.font_manager.FontProperties(size=FONT_SIZE)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]) / 72


def colours(positions: NDArray[np.int64], run: int) -> NDArray[np.float64]:
    """A colour for each position, light enough for black text: a hue for each run, in two shades by turns."""
    groups = positions // run
    strength = np.where(groups // len(_HUES) % 2 if run == 1 else positions % 2, 0.42, 0.68)
    return np.asarray(1 - (1 - _HUES[groups % len(_HUES)]) * strength[:, None])
