"""Table 4 with Figures 5 and 6."""

from functools import partial

import pandas as pd
from matplotlib import figure

from analysis import plots, tables
from analysis.model.phrases import at_t, label, listed, listed_budgets
from analysis.plots.canvas import panels, panels_size, rows_size
from analysis.report.column_kinds import algorithms, lowest_bold
from analysis.report.exhibits import PAPER, Column, Figure, Place, Section, Table
from analysis.report.paired import ranking, tukey_caption
from analysis.scoring.scores import Scores
from analysis.stats import TIE


def comparison_section(scores: Scores) -> Section:
    data = tables.comparison(scores)
    section = Section(
        "Comparison", PAPER, findings=[ranking(scores) + _leaders_by_t(data)], decides=not scores.study.race
    )
    if scores.sweeps and len(scores.entrants) < scores.runs["entrant"].nunique():
        section.items.append(
            "A swept algorithm enters with its best setting. That was chosen on these same runs, "
            "which flatters it."
        )
    section.items += [_table4(scores, data), _figure5(scores), _figure6(scores)]
    return section


def _measures(scores: Scores) -> tuple[str, ...]:
    """The measures to show. With one replicate, "min" would only repeat "avg"."""
    return ("min", "avg") if scores.replicated else ("avg",)


def _meaning(scores: Scores) -> str:
    if not scores.replicated:
        return f"The {scores.measure.spelt_out} in percent, with one run on each instance."
    return (
        f"In percent: “min” is the best replicate's {scores.measure.name}, averaged over the instances, "
        f"and “avg” is the {scores.measure.spelt_out}."
    )


def _table4(scores: Scores, data: pd.DataFrame) -> Table:
    several = scores.runs["t"].nunique() > 1
    columns = [algorithms(scores.entrants)]
    for t, own in data.groupby("t", sort=False):
        if t != "all" or several:
            budget = "All t" if t == "all" else at_t(t) if t or several else ""
            if scores.replicated:
                columns += [
                    Column(measure, lowest_bold(own[measure]), budget) for measure in _measures(scores)
                ]
            else:
                columns.append(Column(budget or scores.measure.mean, lowest_bold(own["avg"])))
    title = f"Table 4. {scores.measure.name} by algorithm" + (" and budget" if several else "")
    caption = f"{_meaning(scores)} The best of each column is in bold."
    budgeted = data if scores.conditions.budgeted else data[data["t"] == "all"]
    return Table("table4", title, caption, budgeted, columns, main=True, place=Place.FIRST)


def _figure5(scores: Scores) -> Figure:
    measures = _measures(scores)

    def draw(page: figure.Figure) -> None:
        panels(page, measures, partial(plots.budgets, scores, legend=False), legend=True)

    title = f"Figure 5. {scores.measure.name} against the budget"
    size = panels_size(measures, scores.entrants)
    # With one t it shows nothing that Table 4 does not, but scripts rely on its files.
    place = Place.FILED if scores.runs["t"].nunique() == 1 else Place.OPEN
    caption = f"{_meaning(scores)} {tukey_caption(scores, 'At one t, two')}"
    return Figure("figure5", title, caption, size, draw, place)


def _figure6(scores: Scores) -> Figure:
    return Figure(
        "figure6",
        f"Figure 6. {scores.measure.mean} by algorithm",
        f"The {scores.measure.spelt_out} in percent{_over_budgets(scores)}, with {scores.confidence} "
        "confidence intervals over all runs of an algorithm.",
        rows_size(scores),
        lambda page: plots.intervals(scores, page.subplots()),
        remark=_overlap(scores),
    )


def _over_budgets(scores: Scores) -> str:
    budgets = scores.runs["t"].unique()
    return (
        f" {'over' if len(budgets) > 1 else 'at'} t = {listed_budgets(budgets)}" * scores.conditions.budgeted
    )


def _overlap(scores: Scores) -> str:
    """Says whether the leader's interval overlaps others, which is the paper's criterion of significance."""
    table = tables.arpd(scores).dropna().sort_values("arpd", kind="stable")
    if len(table) < 2:
        return ""
    leader, rest = table.iloc[0], table.iloc[1:]
    touching = listed(map(label, rest["algorithm"][rest["low"] <= leader["high"]]))
    outcome = f"overlaps that of {touching}" if touching else "is clear of all the others"
    return (
        f"The interval of {label(leader['algorithm'])} {outcome}. But all meet the same instances, "
        "so judge differences by the next section."
    )


def _leaders_by_t(data: pd.DataFrame) -> str:
    timed = data[data["t"] != "all"]
    leaders = {
        t: listed(map(label, own["algorithm"][own["avg"] <= own["avg"].min() + TIE]))
        for t, own in timed.groupby("t", sort=False)
    }
    if len(set(leaders.values())) == 1:
        return ""
    return f" The lowest is {'; '.join(f'{n} ({at_t(t)})' for t, n in leaders.items())}."
