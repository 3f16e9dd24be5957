"""Journal-sized figures in one style, and how they are saved."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from os import PathLike
from pathlib import Path
from typing import IO, Any, TypeVar

import matplotlib as mpl
import numpy as np
import seaborn as sns
from fontTools import subset
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from analysis.model.phrases import label, plain
from analysis.plots.styles import literal, name_of
from analysis.scoring.ranking import share_text
from analysis.scoring.scores import Scores
from nifsp.shopfloor.fonts import families_for

ONE_COLUMN, WITH_LEGEND, TWO_COLUMNS = 3.45, 4.6, 7.1  # inches
LONGEST_IN_A_COLUMN = 12  # letters of a name
PANELS_PER_ROW, MOST_TICKS, DPI = 3, 12, 300
STYLE: dict[Any, Any] = {
    **sns.axes_style("ticks"),
    **sns.plotting_context("paper", font_scale=0.85),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "text.hinting": "no_hinting",  # so that text is as wide in the layout as in each format
    "savefig.bbox": "standard",  # whatever the user's matplotlibrc says, a figure keeps its width
    "text.usetex": False,
    "text.parse_math": True,
    **{f"{axis}tick.major.{key}": value for axis in "xy" for key, value in (("size", 3), ("width", 0.7))},
}
SAVING: dict[Any, Any] = {
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.fonttype": "path",
    "svg.hashsalt": "nifsp",
}
LAYOUT_TABLES = ["GDEF", "GPOS", "GSUB", "MATH", "kern"]
UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}  # the same runs give the same bytes

T = TypeVar("T")


def fonts_for(scores: Scores) -> tuple[tuple[str, ...], str]:
    """The font families that draw the study's names, and the letters that no installed font has."""
    return families_for("".join([str(scores.conditions), *scores.runs["entrant"].unique()]))


def styled(scores: Scores) -> AbstractContextManager:
    return styled_in(fonts_for(scores)[0])


def styled_in(fonts: Sequence[str]) -> AbstractContextManager:
    return mpl.rc_context({**STYLE, "font.family": list(fonts)})


@contextmanager
def canvas(scores: Scores, ax: Axes | None, width: float = ONE_COLUMN, height: float = 2.6) -> Iterator[Axes]:
    """The caller's axes, or new ones in a figure that says where its numbers come from."""
    with styled(scores):
        if ax is None:
            figure, ax = plt.subplots(figsize=(width, height), layout="constrained")
            footnote(figure, str(scores.conditions))
        yield ax


def mean_label(scores: Scores) -> str:
    return f"{scores.measure.mean} (%)"


def enclose(axis: Axis, bins: int = 6) -> None:
    """Sets ticks and limits that enclose all that is drawn, in this panel and those that share its scale."""
    ax, along = axis.axes, axis.axis_name  # type: ignore[attr-defined]
    sharing = (ax.get_shared_x_axes() if along == "x" else ax.get_shared_y_axes()).get_siblings(ax)
    ends = np.array([getattr(other.dataLim, f"interval{along}") for other in sharing])
    ends = ends[np.isfinite(ends)]
    low, high = (ends.min(), ends.max()) if ends.size else (0, 0)
    high = high if high - low > 1e-6 else low + 1
    ticks = np.asarray(MaxNLocator(bins, steps=[1, 2, 5, 10]).tick_values(low, high))
    slack = (high - low) * 1e-6
    ticks = ticks[max((ticks <= low + slack).sum() - 1, 0) : (ticks < high - slack).sum() + 1]
    axis.set_ticks(ticks)
    margin = 0.03 * (ticks[-1] - ticks[0])
    ax.set(**{f"{along}lim": (ticks[0] - margin, ticks[-1] + margin)})


def log_axis(ax: Axes, which: str, steps: Sequence[int] = (1,)) -> None:
    """Makes an axis logarithmic, with plain numbers at these multiples of the powers of ten."""
    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: np.format_float_positional(value, 9, trim="-")))
    axis.minorticks_off()


def share_axis(ax: Axes, lowest_percent: float) -> None:
    ticks = [percent for percent in (0.1, 1, 10, 100) if percent >= lowest_percent]
    ax.set(xscale="log", xlabel="Share of the budget")
    ax.set_xticks(ticks, map(share_text, ticks))
    ax.xaxis.minorticks_off()


def band(ax: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> None:
    """Draws the intervals of a curve as a band."""
    ax.fill_between(x, low, high, color=colour, alpha=0.11, linewidth=0)


def bars(ax: Axes, x: ArrayLike, means: ArrayLike, half: ArrayLike, scores: Scores, colour: str) -> None:
    """Draws the intervals of a few points as error bars, cut off where a mean cannot lie."""
    middle = np.asarray(means, float)
    ends = np.clip([middle - np.asarray(half), middle + np.asarray(half)], *scores.limits)
    ax.errorbar(x, middle, np.abs(ends - middle), fmt="none", color=colour, capsize=2.5, elinewidth=0.8)


def dodge(index: int, count: int) -> float:
    """The sideways shift of one of several lines, so that their intervals do not hide each other."""
    return (index - (count - 1) / 2) * 0.4 / count


def level_ticks(ax: Axes, levels: Sequence) -> None:
    """Labels the positions 0, 1, 2, ... of the x axis with the levels."""
    shown = range(0, len(levels), -(-len(levels) // MOST_TICKS))
    texts = [literal(plain(levels[index])) for index in shown]
    ax.set_xticks(shown, texts, rotation=90 if len("".join(texts)) > 24 else 0)
    ax.set_xlim(-0.5, len(levels) - 0.5)


def value_rows(ax: Axes, entrants: Iterable[str], values: Iterable[str]) -> None:
    """Labels rows 0, 1, 2, ... from the top, with the names on the left and their values on the right."""
    names = [name_of(name) for name in entrants]
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.5, -0.5)
    for y, value in enumerate(values):
        ax.text(1.03, y, value, transform=ax.get_yaxis_transform(), va="center", fontsize="small")


def rows_size(scores: Scores) -> tuple[float, float]:
    """The size of a figure with `value_rows`. With long names it is wider than one column."""
    longest = max(len(label(name)) for name in scores.entrants)
    return ONE_COLUMN if longest <= LONGEST_IN_A_COLUMN else WITH_LEGEND, 1.25 + 0.22 * len(scores.entrants)


def footnote(figure: Figure, conditions: str) -> Text:
    text = literal(conditions, int(figure.get_figwidth() * 20))
    return figure.supxlabel(text, x=0.01, ha="left", fontsize=6, color="0.35")


def side_legend(ax: Axes) -> None:
    ax.legend(*_entries([ax]), loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0, handlelength=2.8)


def panels(figure: Figure, subjects: Sequence[T], draw: Callable[[T, Axes], object], *, legend: bool) -> None:
    """A panel for each subject, on one y scale and with one legend."""
    columns = min(len(subjects), PANELS_PER_ROW)
    grid = figure.subplots(panel_rows(subjects), columns, sharey=True, squeeze=False).ravel()
    for subject, ax in zip(subjects, grid, strict=False):
        draw(subject, ax)
    for index, ax in enumerate(grid):
        if index >= len(subjects):
            ax.remove()
        elif index % columns and ax.get_ylabel() == grid[0].get_ylabel():
            ax.set_ylabel("")
    if legend:
        figure_legend(figure)


def figure_legend(figure: Figure) -> None:
    figure.legend(*_entries(figure.axes), loc="outside right upper", handlelength=2.8)


def panel_rows(subjects: Sequence) -> int:
    return -(-len(subjects) // PANELS_PER_ROW)


def panels_size(subjects: Sequence, names: Sequence[str]) -> tuple[float, float]:
    """The size of a figure that is tall enough for the panels, and for a legend of these names."""
    height = max(0.55 + 2.35 * panel_rows(subjects), legend_height(names))
    return TWO_COLUMNS if len(subjects) > 1 else WITH_LEGEND, height


def legend_height(names: Sequence[str]) -> float:
    return 0.6 + 0.165 * sum(1 + name_of(name).count("\n") for name in names)


def _entries(axes: Sequence[Axes]) -> tuple[list[Line2D], list[str]]:
    named = (line for ax in axes for line in ax.get_lines() if not str(line.get_label()).startswith("_"))
    lines = {str(line.get_label()): line for line in named}
    return list(lines.values()), list(lines)


def save(figure: Figure, path: str | PathLike) -> None:
    """Saves with the fonts embedded as journals ask (no Type 3), and a bitmap at 300 dpi.

    Example:
        >>> analysis.plots.save(analysis.plots.intervals(scores).figure, "intervals.pdf")
    """
    save_as(figure, path, Path(path).suffix[1:].lower() or None)


@contextmanager
def _lean_fonts() -> Iterator[None]:
    """Leaves fonts' layout tables out. A PDF never reads them, yet trimming them takes most of its time.

    Matplotlib has no setting for this, so they are added for a while to what fontTools always drops.
    """
    dropped = getattr(subset.Options, "_drop_tables_default", [])
    usual = len(dropped)
    dropped += LAYOUT_TABLES
    try:
        yield
    finally:
        del dropped[usual:]


def save_as(figure: Figure, target: str | PathLike | IO[bytes], kind: str | None, **options: Any) -> None:
    with mpl.rc_context(SAVING), _lean_fonts():
        figure.savefig(target, format=kind, dpi=DPI, metadata=UNDATED.get(kind or ""), **options)
