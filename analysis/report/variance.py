"""The ANOVAs and their residual checks, for a comparison or for one algorithm's sweep."""

import pandas as pd
from matplotlib import figure

from analysis import plots, tables
from analysis.model.phrases import label, listed, p_clause, symbol
from analysis.plots.canvas import TWO_COLUMNS
from analysis.report.column_kinds import numbers, p_values, words
from analysis.report.exhibits import Column, Figure, Place, Table
from analysis.scoring.scores import Scores
from analysis.scoring.tuning import blocked_design

NO_VARIANCE = "There is no variance to test"
GG = " GG is the Greenhouse-Geisser correction for unequal variances."


def anova_items(
    scores: Scores, algorithm: str | None = None, name: str = "anova"
) -> list[str | Table | Figure]:
    data = tables.anova(scores, algorithm)
    table = Table(
        name,
        "ANOVA over runs" + _of(algorithm),
        f"Main effects on the {scores.measure.name}, with Type II sums of squares. Every run counts as an "
        "observation.",
        data,
        [*_terms(data), numbers("F", data["F"], 2), p_values(data["p"])],
    )
    if len(data) == 1:
        return [table, "No factor has two levels, so the ANOVA has nothing to test."]
    if data["F"].isna().all():
        return [table, f"{NO_VARIANCE}: runs of the same kind do not differ, or there is only one of each."]
    return [table]


def blocked_items(
    scores: Scores, algorithm: str | None = None, suffix: str = ""
) -> list[str | Table | Figure]:
    data = tables.blocked_anova(scores, algorithm)
    if data.empty:
        return ["An ANOVA with the instance as a block needs two instances with every combination."]
    table = Table(
        f"anova-blocked{suffix}",
        "ANOVA with the instance as a block" + _of(algorithm),
        f"On the means of the replicates, over {data['df'].iloc[0] + 1:,} instances. Each term is tested "
        f"against its interaction with the instance.{correction_note(data)}",
        data,
        [*corrected_columns(data), numbers("Partial η²", data["partial_eta_sq"])],
        conditions=scores.conditions.on(blocked_design(scores, algorithm)[0]["instance"]),
    )
    remark, residuals = _residual_items(scores, algorithm, suffix)
    return [f"{_effects(scores, data.iloc[1:])} {remark}", table, *residuals]


def correction_note(data: pd.DataFrame) -> str:
    """The note on the Greenhouse-Geisser correction. Empty if that changes nothing, as with two levels."""
    return GG if ((data["p_corrected"] - data["p"]).abs() > 1e-9 * data["p"]).any() else ""


def corrected_columns(data: pd.DataFrame) -> list[Column]:
    return [
        *_terms(data),
        numbers("Error df", data["error_df"], 0),
        numbers("F", data["F"], 2),
        p_values(data["p"]),
        *([p_values(data["p_corrected"], "p (GG)")] if correction_note(data) else []),
    ]


def _effects(scores: Scores, terms: pd.DataFrame) -> str:
    measure = scores.measure.name
    if terms["F"].isna().all():
        return f"{NO_VARIANCE}: the differences in {measure}, if any, are the same on every instance."
    found = terms[terms["p_corrected"] < scores.alpha].sort_values("partial_eta_sq", ascending=False)
    effects = [
        f"{_term(row.term)} (partial η² {row.partial_eta_sq:.2f}, {p_clause(row.p_corrected)})"
        for row in found.itertuples()
    ]
    text = (
        f"With the instance as a block, the {measure} depends on "
        f"{listed(effects) or 'no factor significantly'}."
    )
    if len(flat := terms[terms["F"].isna()]):
        text += f" {NO_VARIANCE} for {listed(map(_term, flat['term']))}."
    return text


def _residual_items(scores: Scores, algorithm: str | None, suffix: str) -> tuple[str, list[Table | Figure]]:
    data = tables.residual_checks(scores, algorithm)
    if data.empty:
        return "Residual checks need three instances, and residuals that vary.", []
    doubted = listed(data["assumption"][data["p"] < scores.alpha])
    remark = (
        f"The residual checks reject {doubted}, so trust the rank tests before F and Tukey's test."
        if doubted
        else f"The residual checks give no reason to doubt {listed(data['assumption'], 'or')}."
    )
    items: list[Table | Figure] = [
        Table(
            f"residual-checks{suffix}",
            "Residual checks" + _of(algorithm),
            "On per-instance means, less the effects of the instance and the "
            f"{'setting' if algorithm else 'algorithm'}.",
            data,
            [
                words("Assumption", data["assumption"]),
                words("Test", data["test"]),
                numbers("Statistic", data["statistic"]),
                p_values(data["p"]),
            ],
            place=Place.FILED,
        ),
    ]

    def draw(page: figure.Figure) -> None:
        left, right = page.subplots(1, 2, sharey=True)
        plots.residual_quantiles(scores, left)
        plots.residual_spread(scores, right).set_ylabel("")

    if not suffix:
        caption = (
            "Normal residuals follow the line on the left. On the right, a funnel shows unequal variances."
        )
        items.append(Figure("residuals", "Residuals", caption, (TWO_COLUMNS, 2.6), draw, place=Place.FILED))
    return remark, items


def _terms(data: pd.DataFrame) -> list[Column]:
    return [
        words("Term", map(_term, data["term"])),
        numbers("df", data["df"], 0),
        numbers("SS", data["sum_sq"]),
    ]


def _term(term: str) -> str:
    return " × ".join(map(symbol, term.split(":")))


def _of(algorithm: str | None) -> str:
    return f": the parameters of {label(algorithm)}" if algorithm else ""
