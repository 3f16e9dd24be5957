"""The course of a race, the effect of each parameter, and the winner against the defaults."""

from dataclasses import replace
from typing import Any

import pandas as pd
from matplotlib import figure

from analysis.model.conditions import Conditions
from analysis.model.phrases import fixed, label, listed, p_clause, plain, symbol
from analysis.model.statuses import CANDIDATE
from analysis.model.study import Study
from analysis.plots import race as plots
from analysis.plots.canvas import WITH_LEGEND, figure_legend, panels, panels_size
from analysis.report.column_kinds import numbers, p_values, words
from analysis.report.exhibits import Figure, Section, Table
from analysis.report.spaces import level_text, range_text
from analysis.scoring import racing
from analysis.scoring.scores import Scores
from analysis.stats.pairwise import compare_pairs
from nifsp.wording import counted

BEST_SHOWN = 10
OF_THE_RACE = "These are the race's own runs, which flatter the winner. Its test is on other instances."


def race_sections(scores: Scores) -> list[Section]:
    several = len(scores.study.race) > 1
    return [
        _section(scores, algorithm, f"-{number}" if several else "")
        for number, algorithm in enumerate(scores.study.race, 1)
    ]


def _section(scores: Scores, algorithm: str, suffix: str) -> Section:
    study, name = scores.study, label(algorithm)
    table, winner = racing.candidates(study, algorithm), racing.winner(study, algorithm)
    tried, space = table[table[CANDIDATE] > 0].dropna(subset="excess"), study.race[algorithm]["space"]
    finding = _finding(scores, algorithm, tried, winner) + _history(study, algorithm)
    section = Section(f"The race of {name}", findings=[finding], decides=True)
    if tried.empty:
        return section
    varied = [parameter for parameter in space if tried[parameter].nunique() > 1]

    def draw_course(page: figure.Figure) -> None:
        plots.course(table.dropna(subset="excess"), winner, page.subplots())
        figure_legend(page)

    def draw_parameters(page: figure.Figure) -> None:
        panels(
            page,
            varied,
            lambda one, ax: plots.by_parameter(tried, winner, one, space[one], scores.alpha, ax),
            legend=True,
        )

    meaning = (
        "Each candidate's mean percentage above the defaults; lower is better. Its bar is the "
        f"{scores.confidence} interval of its distance from the {'leader' if winner is None else 'winner'}, "
        f"over the instances that both met. {OF_THE_RACE}"
    )
    of_medians = (
        f" The grey band is the {scores.confidence} interval of the median, where enough candidates give one."
    )
    title = f"The course of the race of {name}"
    exhibits: list[Figure | Table] = [
        Figure(f"race-course{suffix}", title, meaning, (WITH_LEGEND, 3), draw_course)
    ]
    if varied:
        title, size = f"The candidates of {name} by each parameter", panels_size(varied, ["mark"] * 6)
        exhibits.append(
            Figure(f"race-parameters{suffix}", title, meaning + of_medians, size, draw_parameters)
        )
    exhibits += [_effects(scores, algorithm, tried, winner, suffix), _best(tried, space, name, suffix)]
    conditions = Conditions.of(study, racing.raced_runs(study, algorithm), scores.measure)
    section.items += [replace(exhibit, conditions=conditions) for exhibit in exhibits]
    return section


def _finding(scores: Scores, algorithm: str, tried: pd.DataFrame, winner: int | None) -> str:
    count, name = counted(len(tried), "candidate"), label(algorithm)
    if winner is None:
        return f"The race of {name} has tried {count} so far, and has no winner yet."
    if winner == 0:
        return f"In the race of {name}, none of {count} beat the defaults."
    levels = racing.levels_of(scores.study, algorithm, winner)
    choice = listed((f"{symbol(key)} = {plain(value)}" for key, value in levels.items()), most=50)
    text = f"Of {count}, the race of {name} chose {choice}."
    defaults, raced = racing.side_names(algorithm)
    if not {defaults, raced} <= set(scores.runs["entrant"]):
        return text
    means = scores.means[[raced, defaults]]
    p, (ours, theirs) = compare_pairs(means, scores.alpha)["p_holm"].iloc[0], means.mean()
    verdict = (
        "no difference shows" if not p < scores.alpha else "it is better" if ours < theirs else "it is worse"
    )
    return (
        f"{text} On {counted(len(means), 'instance')} that the race never saw, its {scores.measure.mean} is "
        f"{fixed(ours)}% against the defaults' {fixed(theirs)}%: {verdict}"
        + (f" (Wilcoxon, {p_clause(p)})." if pd.notna(p) else ".")
    )


def _history(study: Study, algorithm: str) -> str:
    """Says how the user extended or retried the race, and how many runs it took in all. Empty if neither."""
    race = study.race[algorithm]
    history, steps = race.get("history", {}), []
    if earlier := history.get("earlier_runs"):
        steps.append(
            f"was extended from {' to '.join(f'{runs:,}' for runs in (*earlier, race['runs']))} runs"
        )
    if retried := history.get("retried"):
        steps.append(f"had {counted(retried, 'failed run')} tried again")
    if not steps:
        return ""
    spent = counted(len(racing.raced_runs(study, algorithm)), "run")
    text = f" The race {' and '.join(steps)}. Its choice rests on {spent}."
    if history.get("reopened"):
        text += (
            " The race went on after its test began. The test did not choose the winner; but if it "
            "was the reason to go on, its p-value is too low."
        )
    return text


def _effects(scores: Scores, algorithm: str, tried: pd.DataFrame, winner: int | None, suffix: str) -> Table:
    race = scores.study.race[algorithm]
    chosen = racing.levels_of(scores.study, algorithm, winner or 0)
    rows = [
        (
            name,
            range_text(entry, racing.condition(scores.study, algorithm, name)),
            racing.part_of(race["defaults"], name),
            chosen.get(name),
            *racing.effect(tried, name, entry),
        )
        for name, entry in race["space"].items()
    ]
    data = pd.DataFrame(
        rows, columns=["parameter", "space", "default", "winner", "effect", "p"], dtype=object
    )
    data = data.astype({"effect": float, "p": float})
    shown = {name: list(map(level_text, data[name])) for name in ("default", "winner")}
    return Table(
        f"race-effects{suffix}",
        f"The parameters of {label(algorithm)}",
        "The effect is the share of the variation in the candidates' ranks that goes with the parameter, by "
        "Kruskal and Wallis's test, whose p is approximate. It is a rough guide, since the race tries good "
        "values more often.",
        data,
        [
            words("Parameter", map(symbol, data["parameter"])),
            words("Space", data["space"], prose=True),
            words("Default", shown["default"]),
            words("Winner", shown["winner"]),
            numbers("Effect", data["effect"], 2),
            p_values(data["p"]),
        ],
        main=True,
    )


def _best(tried: pd.DataFrame, space: dict[str, Any], name: str, suffix: str) -> Table:
    data = tried.sort_values(["runs", "excess"], ascending=[False, True], kind="stable")
    shown = data.head(BEST_SHOWN)
    return Table(
        f"race-candidates{suffix}",
        f"The best candidates of {name}",
        f"The candidates that lasted longest, with their percentage above the defaults. {OF_THE_RACE}",
        data,
        [
            words("Candidate", map(plain, shown[CANDIDATE])),
            *(words(symbol(parameter), map(level_text, shown[parameter])) for parameter in space),
            numbers("Runs", shown["runs"], 0),
            numbers("Above the defaults (%)", shown["excess"]),
        ],
        remark="The CSV file has every candidate.",
    )
