"""Tables 1-3 and Figure 4, and whether the chosen levels can be told from the others."""

from functools import partial
from itertools import combinations

import pandas as pd
from matplotlib import figure

from analysis import plots, tables
from analysis.model.phrases import label, listed, listed_budgets, p_clause, plain, symbol
from analysis.plots.canvas import ONE_COLUMN, WITH_LEGEND, panels, panels_size
from analysis.report import paired
from analysis.report.column_kinds import algorithms, intervals, lowest_bold, numbers, words
from analysis.report.exhibits import ADDED, PAPER, Column, Figure, Place, Section, Table
from analysis.report.variance import anova_items, blocked_items
from analysis.scoring.scores import Scores
from analysis.scoring.tuning import chosen
from analysis.stats.pairwise import pairs_with


def tuning_sections(scores: Scores) -> list[Section]:
    parameters = [name for name in scores.study.swept if any(name in own for own in scores.sweeps.values())]
    pairs = pd.concat(
        [tables.level_pairs(scores, name).astype({"first": object, "second": object}) for name in parameters],
        ignore_index=True,
    )
    paper = Section("Tuning", PAPER, decides=True)
    paper.items += [_level_table(scores, name, number) for number, name in enumerate(parameters, 1)]
    paper.items.append(_figure(scores, parameters, blocked=False))
    added = Section("Can the levels be told apart?", ADDED)
    if pairs["p_tukey"].notna().any():
        added.items.append(_figure(scores, parameters, blocked=True))
    added.items += [*paired.disagreement(scores, pairs), _pair_table(scores, pairs)]

    alone = scores.runs["algorithm"].nunique() == 1  # otherwise the plain file names are the comparison's
    for number, algorithm in enumerate(scores.sweeps, 1):
        suffix = "" if alone else f"-sweep{number}"
        paper.items += anova_items(scores, algorithm, f"anova{suffix}")
        paper.findings.append(_finding(scores, algorithm, pairs[pairs["algorithm"] == algorithm]))
        added.items += [*blocked_items(scores, algorithm, suffix), *_interaction(scores, algorithm, suffix)]
    return [paper, added]


def _finding(scores: Scores, algorithm: str, pairs: pd.DataFrame) -> str:
    levels = chosen(scores, algorithm)
    settings = listed(f"{symbol(name)} = {plain(level)}" for name, level in levels.items())
    choice = f"{label(algorithm)} has its lowest {scores.measure.mean} at {settings}."
    if len(scores.conditions.instances) < 2:
        return f"{choice} With one instance, no test can tell the levels apart."
    of = {name: pairs[pairs["parameter"] == name] for name in levels}
    alike: dict[str, list[str]] = {}  # the settings with each outcome, so that it is said once
    for name, level in levels.items():
        alike.setdefault(_separation(scores, level, of[name]), []).append(f"{symbol(name)} = {plain(level)}")
    outcomes = [f"{listed(names, most=len(names))} {outcome}" for outcome, names in alike.items()]
    text = (
        f"Each of these {next(iter(alike))}"
        if len(alike) == 1 < len(levels)
        else f"Of these, {'; '.join(outcomes)}"
    )
    own = [pairs_with(of[name], level) for name, level in levels.items()]
    return f"{choice} {text} ({paired.by_which_test(scores, pd.concat(own))})."


def _separation(scores: Scores, level: object, pairs: pd.DataFrame) -> str:
    if pairs["p_holm"].isna().all():
        return "tied with the other levels on every instance, so there is no variance to test"
    if not paired.can_reject(scores, pairs_with(pairs, level)):
        return "cannot be tested against any other level"
    return paired.separation(scores, pairs, level, "level", plain)


def _meaning(scores: Scores) -> str:
    at = f" at t = {listed_budgets(scores.runs['t'])}" if scores.conditions.budgeted else ""
    others = ", averaged over the other parameters" if max(map(len, scores.sweeps.values())) > 1 else ""
    return (
        f"The {scores.measure.spelt_out} in percent{at}{others}, with {scores.confidence} confidence "
        "intervals over all runs of a level."
    )


def _level_table(scores: Scores, parameter: str, position: int) -> Table:
    data = tables.levels(scores, parameter)
    number = str(position) if position <= 3 else f"3_{position - 2}"  # Table 4 is the comparison's
    arpd = [cell for _, own in data.groupby("algorithm", sort=False) for cell in lowest_bold(own["arpd"])]
    names = [label(name) for name in data["algorithm"]]
    several = len(set(names)) > 1
    return Table(
        f"table{number}",
        f"Table {number}. {scores.measure.mean} by {symbol(parameter)}"
        + ("" if several else f" for {names[0]}"),
        f"{_meaning(scores)} The best is in bold.",
        data,
        [
            *([words("Algorithm", names)] if several else []),
            words(symbol(parameter), map(plain, data[parameter])),
            Column(scores.measure.mean, arpd),
            intervals(scores, data["low"], data["high"]),
            numbers("Runs", data["runs"], 0),
        ],
        main=True,
    )


def _figure(scores: Scores, parameters: list[str], *, blocked: bool) -> Figure:
    several = len(scores.sweeps) > 1

    def draw(page: figure.Figure) -> None:
        panels(page, parameters, partial(plots.levels, scores, legend=False, blocked=blocked), legend=several)
        page.suptitle(page.axes[0].get_title(), fontsize="small")
        for ax in page.axes:
            ax.set_title("")

    width, height = panels_size(parameters, list(scores.sweeps))
    size = (width if several or len(parameters) > 1 else ONE_COLUMN, height)
    title = f"{scores.measure.mean} of {listed(map(label, scores.sweeps))} by parameter level"
    if blocked:
        return Figure(
            "level-means",
            f"{title}, with the instance as a block",
            paired.tukey_caption(scores),
            size,
            draw,
            Place.FIRST,
        )
    remark = "But all levels meet the same instances, so judge differences by the next section."
    return Figure("figure4", f"Figure 4. {title}", _meaning(scores), size, draw, remark=remark)


def _interaction(scores: Scores, algorithm: str, suffix: str) -> list[Figure]:
    """A figure of the two parameters that the blocked ANOVA finds likeliest to interact, if any."""
    p = tables.blocked_anova(scores, algorithm).set_index("term")["p_corrected"].dropna()
    tested = {
        pair: p[":".join(pair)] for pair in combinations(scores.sweeps[algorithm], 2) if ":".join(pair) in p
    }
    if not tested:
        return []
    first, second = strongest = min(tested, key=tested.__getitem__)
    choice = f", the lowest of {len(tested)} pairs" if len(tested) > 1 else ""
    return [
        Figure(
            f"level-interaction{suffix}",
            f"Interaction of {symbol(first)} and {symbol(second)} in {label(algorithm)}",
            "Lines that are not parallel suggest that the effect of one depends on the other. With the "
            f"instance as a block, {p_clause(tested[strongest])}{choice}. {paired.tukey_caption(scores)}",
            (WITH_LEGEND, 2.8),
            lambda page: plots.level_interaction(scores, first, second, page.subplots(), algorithm=algorithm),
            place=Place.OPEN if tested[strongest] < scores.alpha else Place.FILED,
        )
    ]


def _pair_table(scores: Scores, pairs: pd.DataFrame) -> Table:
    columns = [
        *([algorithms(pairs["algorithm"])] if len(scores.sweeps) > 1 else []),
        words("Parameter", map(symbol, pairs["parameter"])),
        words("A", map(plain, pairs["first"])),
        words("B", map(plain, pairs["second"])),
        *paired.pair_columns(scores, pairs),
    ]
    return Table(
        "level-pairs",
        "Each pair of levels",
        paired.pairs_caption(scores, pairs),
        pairs,
        columns,
    )
