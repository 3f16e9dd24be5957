"""The comparison by instance size, and over the course of a run."""

from functools import partial

from matplotlib import figure

from analysis import plots, tables
from analysis.plots.canvas import TWO_COLUMNS, panels, panels_size
from analysis.plots.sizes import heat_map_height
from analysis.report.cells import lowest_bold, words
from analysis.report.exhibits import ADDED, Column, Figure, Section, Table
from analysis.scores import Scores
from analysis.wording import label, listed


def sizes_section(scores: Scores) -> Section:
    section = Section("By instance size", ADDED)
    if missing := scores.lacks("jobs", "machines"):
        section.items.append(f"Left out: the runs do not all give {listed(missing)}.")
        return section
    data = tables.by_size(scores)
    wide = data.pivot(index=["jobs", "machines"], columns="algorithm", values="arpd")[scores.entrants]
    rows = [*(lowest_bold(row) for _, row in wide.iterrows()), lowest_bold(tables.arpd(scores)["arpd"])]
    sizes = [f"{jobs} × {machines}" for jobs, machines in wide.index]
    section.items += [
        Figure(
            "heat-map",
            "ARPD by size",
            "Over all t, on a square-root colour scale. A dot marks the best of each size.",
            (TWO_COLUMNS, heat_map_height(scores)),
            lambda page: plots.heat_map(scores, page.subplots()),
        ),
        Table(
            "sizes",
            "ARPD by size",
            "In percent, over all t, for n jobs and m machines. The best of each size is in bold.",
            data,
            [
                words("n × m", [*sizes, "All"]),
                *(Column(label(name), [row[index] for row in rows]) for index, name in enumerate(wide)),
            ],
            folded=len(rows) > 15,
        ),
    ]
    return section


def anytime_section(scores: Scores) -> Section:
    section = Section("Over the course of a run", ADDED)
    if scores.study.anytime is None or (data := tables.anytime(scores))["percent"].nunique() < 2:
        section.items.append("The anytime curves are left out: the runs come without traces.")
        return section
    budgets = sorted(data["t"].unique())

    def draw(page: figure.Figure) -> None:
        panels(page, budgets, partial(plots.anytime, scores, legend=False), legend=True)

    caption = (
        "The ARPD of the best schedule so far. A curve begins once every run of that algorithm has a "
        "complete schedule, so a late start shows a costly construction."
    )
    if data["instances"].max() < len(scores.conditions.instances):
        caption += (
            " Instances on which some start takes over half the budget are left out, for all algorithms."
        )
    size = panels_size(budgets, scores.entrants)
    section.items.append(Figure("anytime", "Anytime curves", caption, size, draw))
    return section
