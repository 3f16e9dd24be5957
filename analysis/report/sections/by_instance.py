"""Box plots, and each algorithm's results on each instance."""

import re

import pandas as pd

from analysis.model.phrases import at_t, fixed, label, plain
from analysis.plots.boxes import box_plots, boxes_size
from analysis.report.column_kinds import lowest_bold, words
from analysis.report.exhibits import ADDED, Column, Figure, Place, Section, Table
from analysis.scoring.scores import Scores

FEWEST_IN_A_BOX = 4


def instances_section(scores: Scores) -> Section:
    section = Section("By instance", ADDED)
    if len(scores.means) >= FEWEST_IN_A_BOX:
        section.items.append(_boxes(scores, f"mean {scores.measure.name} of each instance"))
    elif len(scores.means) == 1 and scores.contest["replicate"].nunique() >= FEWEST_IN_A_BOX:
        section.items.append(_boxes(scores, f"{scores.measure.name} of each replicate"))
    else:
        section.left_out.append(f"Box plots: they need {FEWEST_IN_A_BOX} instances, or as many runs on one.")
    section.items.append(_instances_table(scores))
    return section


def _boxes(scores: Scores, values: str) -> Figure:
    caption = (
        f"The {values}{', over all t' * (scores.runs['t'].nunique() > 1)}. A box spans the quartiles, and "
        "its whiskers reach the last values within 1.5 times its length. The median is marked, and written "
        "at the right. Below a box is the mean: two means differ significantly if their intervals (Tukey's "
        f"HSD, {scores.confidence}) do not overlap."
    )
    return Figure(
        "box-plots",
        f"Box plots of the {scores.measure.name}",
        caption,
        boxes_size(scores),
        lambda page: box_plots(scores, page.subplots()),
        manuscript_only=True,
    )


def _results(scores: Scores) -> pd.DataFrame:
    runs = scores.contest.groupby(["instance", "t", "algorithm"], observed=True)
    table = runs["value" if scores.has_values else "rpd"].agg(best="min", mean="mean", sd="std", runs="size")
    table = table.assign(arpd=runs["rpd"].mean()).reset_index()
    if scores.has_values:
        table.insert(1, "best_known", table["instance"].map(scores.bests["best"]))
    order = pd.CategoricalDtype(sorted(scores.means.index, key=_by_its_numbers))
    return (
        table.astype({"instance": order})
        .sort_values(["instance", "t", "algorithm"])
        .astype({"instance": str, "algorithm": str})
    )


def _by_its_numbers(name: str) -> list[tuple[int, str]]:
    """A sort key that puts x_50 before x_100."""
    return [(len(part), part) if part.isdigit() else (0, part) for part in re.split(r"(\d+)", name)]


def _instances_table(scores: Scores) -> Table:
    data = _results(scores)
    shown = data[data["t"] == data["t"].max()]
    names = shown["instance"].unique()
    wide = shown.pivot(index="instance", columns="algorithm").loc[names]
    decimals = 1 if scores.has_values and (shown["best"] % 1 == 0).all() else 3
    cells = {"Best": _lowest_of_rows(wide["best"][scores.entrants], 0 if decimals == 1 else decimals)}
    if scores.replicated:
        cells["Mean"] = _lowest_of_rows(wide["mean"][scores.entrants], decimals)
        cells["SD"] = {
            name: [fixed(sd, decimals) for sd in wide["sd"][name].tolist()] for name in scores.entrants
        }
    columns = [words("Instance", names)]
    if scores.has_values:
        columns.append(Column("Best known", list(map(plain, scores.bests["best"][names].astype(float)))))
    for name in scores.entrants:
        columns += [
            Column(kind, own[name], label(name)) if scores.replicated else Column(label(name), own[name])
            for kind, own in cells.items()
        ]
    what = scores.study.problem.objective if scores.has_values else f"{scores.measure.name} in percent"
    caption = (
        f"The best and the mean {what} of each algorithm's runs, and their sample standard deviation (SD)"
        if scores.replicated
        else f"The {what} of each algorithm's one run"
    )
    caption += f", at {at_t(shown['t'].max())}" * scores.conditions.budgeted
    return Table(
        "instances",
        "Results on each instance",
        f"{caption}. The lowest of all algorithms is in bold.",
        data if scores.conditions.budgeted else data.drop(columns="t"),
        columns,
        place=Place.FILED,
        conditions=scores.conditions.on(names),
        manuscript_only=True,
    )


def _lowest_of_rows(table: pd.DataFrame, decimals: int) -> dict[str, list[str]]:
    rows = [lowest_bold(row, decimals) for row in table.to_numpy(float).tolist()]
    return dict(zip(table, map(list, zip(*rows, strict=True)), strict=True))
