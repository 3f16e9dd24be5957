"""Each algorithm's mean in two studies."""

from matplotlib.axes import Axes

from analysis import tables
from analysis.model.phrases import fixed
from analysis.plots.canvas import enclose, mean_label, value_rows
from analysis.plots.styles import literal, styles
from analysis.scoring.against import Replacement


def before_and_after(found: Replacement, ax: Axes) -> None:
    """Draws each algorithm's mean before and after, with Tukey's intervals within each study."""
    style, names = styles(found.after), found.before.entrants
    before, after = (
        tables.means(side).set_index("algorithm").loc[names] for side in (found.before, found.after)
    )
    for table, shift, fill in (before, -0.17, "white"), (after, 0.17, None):
        for y, (name, row) in enumerate(table.iterrows()):
            reach = [[row["arpd"] - row["low"]], [row["high"] - row["arpd"]]]
            color = style[name]["color"]
            ax.errorbar(
                row["arpd"], y + shift, xerr=reach, fmt="o", color=color, mfc=fill or color, capsize=2
            )
    for name, fill in (f"before: {found.other}", "white"), (f"after: {found.after.study.name}", "0.3"):
        ax.plot([], [], "o", color="0.3", mfc=fill, label=literal(name))
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0)
    pairs = zip(before["arpd"], after["arpd"], strict=True)
    value_rows(ax, names, (f"{fixed(first)} → {fixed(second)}" for first, second in pairs))
    ax.set_xlabel(mean_label(found.after))
    enclose(ax.xaxis, 5)
    ax.grid(axis="x")
