"""Algorithm by problem, where the ranking differs, and what a tuning chose for each problem."""

from typing import Any

import pandas as pd

from analysis.model.phrases import ABSENT, fixed, label, listed, plain, symbol
from analysis.model.problem import RDI
from analysis.model.statuses import PROBLEM
from analysis.plots import by_problem
from analysis.report.column_kinds import algorithms, intervals, numbers, p_values, words
from analysis.report.exhibits import Best, Column, Figure, Place, Section, Table
from analysis.report.sections.control import control_section
from analysis.scoring import racing
from analysis.scoring.control import against_control
from analysis.scoring.problems import STANDINGS, Problems, choices, pair_tests, reversals, standings
from analysis.scoring.scores import Scores
from analysis.stats.pairwise import holm
from nifsp.wording import counted

MOST_NAMED = 2  # reversals in the finding


def problems_sections(problems: Problems) -> list[Section]:
    first, data = next(iter(problems.values())), standings(problems)
    winners = _winners_section(problems)
    is_contest = data.duplicated(PROBLEM).any()
    if data.empty:
        return [winners if winners.items else Section("", findings=["No runs can be compared yet."])]
    place = Place.FIRST if not winners.items else Place.OPEN if is_contest else Place.FILED
    section = Section(
        "Algorithm by problem", decides=not winners.items, items=[_table(problems, data, place)]
    )
    if not is_contest:
        section.findings.append("No problem has two algorithms to compare.")
        return [winners, section] if winners.items else [section]
    section.findings.append(_leaders(data, len(problems)))
    section.items += [_figure(problems, data, place), _details(first, data)]
    differing = _reversals_section(first, pair_tests(problems, first.alpha), decides=section.decides)
    return [winners, section, differing, control_section(problems)]


def _measures(problems: Problems) -> str:
    """Which mean is shown, and for which problems."""
    where: dict[str, list[str]] = {}
    for name, scores in problems.items():
        where.setdefault(scores.measure.spelt_out, []).append(name)
    usual, *others = sorted(where, key=lambda measure: -len(where[measure]))
    exceptions = "".join(f"; for {listed(where[one], most=50)}, the {one}" for one in others)
    return f"The {usual} in percent, taken within each problem{exceptions}."


def _table(problems: Problems, data: pd.DataFrame, place: Place) -> Table:
    names, alpha = list(data[PROBLEM].unique()), next(iter(problems.values())).alpha
    ranks = data.pivot(index=PROBLEM, columns="algorithm", values="rank")
    has_mean = bool(ranks.notna().all(axis=None)) and min(ranks.shape) > 1
    columns = [words("Problem", names + ["Mean rank"] * has_mean)]
    for name, own in data.groupby("algorithm", sort=False):
        cells = {row.problem: _cell(row) for row in own.itertuples()}
        mean = [fixed(ranks[name].mean(), 1)] * has_mean
        columns.append(Column(label(str(name)), [cells.get(problem, ABSENT) for problem in names] + mean))
    caption = (
        f"{_measures(problems)} The rank is in brackets. In bold are the lowest and those that cannot be "
        f"told from it (Wilcoxon's test at {alpha:g}, with Holm's correction within the problem)."
    )
    if (data["untested"] & (data["rank"] > 1)).any():
        caption += " † Too few untied instances for that test."
    main = data[[PROBLEM, "algorithm", "avg", "rank"]]
    return Table("problems", "Algorithm by problem", caption, main, columns, place == Place.FIRST, place)


def _cell(row: Any) -> str:
    text = f"{fixed(row.avg, 1 if row.measure == RDI.name else 3)} ({row.rank})"
    if row.untested and row.rank > 1:
        return f"{text}†"
    return text if row.behind else Best(text)


def _figure(problems: Problems, data: pd.DataFrame, place: Place) -> Figure:
    first = next(iter(problems.values()))
    caption = (
        f"{_measures(problems)} Each panel has its own scale. Beside each mean are its rank and its groups: "
        f"algorithms that share no letter differ by Wilcoxon's test at {first.alpha:g}, with Holm's "
        f"correction. The bars are Tukey's {first.confidence} intervals."
    )
    return Figure(
        "problems-means",
        "Each problem's means and ranks",
        caption,
        by_problem.size_for(data),
        lambda page: by_problem.standings(page, problems, data),
        place,
    )


def _details(scores: Scores, data: pd.DataFrame) -> Table:
    data = pd.concat(own.sort_values("rank", kind="stable") for _, own in data.groupby(PROBLEM, sort=False))
    limit = ""
    if len(small := data[PROBLEM][data["untested"]].unique()):
        limit = f" In {listed(small)}, some share a letter only as too few instances are untied for a test."
    return Table(
        "problems-groups",
        "Which algorithms differ in each problem",
        "Algorithms that share no letter differ significantly in that problem, by Wilcoxon's test at "
        f"{scores.alpha:g} with Holm's correction. The intervals are Tukey's.{limit}",
        data[STANDINGS],
        [
            words("Problem", data[PROBLEM]),
            algorithms(data["algorithm"]),
            numbers("Rank", data["rank"], 0),
            words("Measure", data["measure"]),
            numbers("Mean", data["avg"]),
            intervals(scores, data["low"], data["high"]),
            words("Groups", data["groups"]),
        ],
    )


def _leaders(data: pd.DataFrame, total: int) -> str:
    leading: dict[tuple[str, ...], list[str]] = {}  # the algorithms that are first in just these problems
    for name, own in data[data["rank"] == 1].groupby("algorithm", sort=False):
        leading.setdefault(tuple(own[PROBLEM]), []).append(label(str(name)))
    clauses = [
        f"{listed(leading[where])} in {listed(where, most=4) if len(where) < total else 'every problem'}"
        for where in sorted(leading, key=len, reverse=True)
    ]
    contests = data.groupby(PROBLEM)["behind"].agg(["sum", "size"])
    alone = int(((contests["sum"] == contests["size"] - 1) & (contests["size"] > 1)).sum())
    return (
        f"The lowest mean deviation is that of {'; '.join(clauses)}. The first can be told from every other "
        f"algorithm in {alone or 'none'} of {counted(total, 'problem')}."
    )


def _reversals_section(scores: Scores, tests: pd.DataFrame, *, decides: bool) -> Section:
    method = f"Wilcoxon's tests at {scores.alpha:g}, with Holm's correction over all {len(tests):,} of them"
    section = Section("Where the ranking differs", decides=decides)
    if (data := reversals(tests)).empty:
        is_powerless = not (tests["lowest_p_holm"] < scores.alpha).any()
        section.findings.append(
            "The instances are too few to show that the ranking differs between the problems"
            if is_powerless
            else "No algorithm is significantly better than another in one problem and worse in another, "
            "which does not prove the rankings equal"
        )
        section.findings[0] += f" ({method})."
        return section
    rows = []
    for (first, second), own in data.groupby(["first", "second"], sort=False):
        sides = [own[own["better"] == name] for name in (first, second)]
        rows.append(
            (
                first,
                second,
                *(list(side[PROBLEM]) for side in sides),
                max(side["p_holm"].min() for side in sides),
            )
        )
    pairs = pd.DataFrame(rows, columns=["first", "second", "ahead", "behind", "p"]).sort_values(
        "p", kind="stable"
    )
    cases = [
        f"{label(row.first)} beats {label(row.second)} in {listed(row.ahead, most=2)}, and loses to it in "
        f"{listed(row.behind, most=2)}"
        for row in pairs.head(MOST_NAMED).itertuples()
    ]
    section.findings.append(
        f"The ranking really differs between the problems for {counted(len(pairs), 'pair')} of algorithms "
        f"({method}). {'The clearest: ' * (len(pairs) > MOST_NAMED)}{'; '.join(cases)}."
    )
    section.items.append(
        Table(
            "problems-reversals",
            "Pairs of algorithms whose order depends on the problem",
            f"Each pair is tested in each problem, by {method}. The p is the lowest level at which each "
            "of the two is better in some problem.",
            data.drop(columns="lowest_p_holm"),
            [
                algorithms(pairs["first"], "A"),
                algorithms(pairs["second"], "B"),
                words("A is better in", map(", ".join, pairs["ahead"]), prose=True),
                words("B is better in", map(", ".join, pairs["behind"]), prose=True),
                p_values(pairs["p"]),
            ],
        )
    )
    return section


def _winners_section(problems: Problems) -> Section:
    rows = [
        {PROBLEM: problem, "algorithm": name, "chosen": _in_words(levels), **_held_out(scores, name)}
        for problem, scores in problems.items()
        for name, levels in choices(scores).items()
    ]
    section = Section("The winners by problem", decides=True)
    if not rows:
        return section
    data, scores = pd.DataFrame(rows), next(iter(problems.values()))
    columns = [
        words("Problem", data[PROBLEM]),
        algorithms(data["algorithm"]),
        words("Chosen", data["chosen"], prose=True),
    ]
    caption = "The values that the tuning chose for each problem."
    section.findings.append(
        " ".join(
            f"For {label(str(name))}, the tuning chose "
            f"{counted(own['chosen'].nunique(), 'distinct setting')} for {counted(len(own), 'problem')}."
            for name, own in data.groupby("algorithm", sort=False)
        )
    )
    if "difference" in data:
        data["p_holm"] = holm(data["p_holm"].to_numpy(float))
        columns += [
            numbers("Difference", data["difference"]),
            intervals(scores, data["low"], data["high"]),
            p_values(data["p_holm"], "Holm's p", bold_below=scores.alpha),
        ]
        caption += (
            " The difference is the winner's mean deviation less that of the defaults, on instances that the "
            "race never saw, with its t-interval and Wilcoxon's test, corrected over the rows."
        )
        better = int(((data["p_holm"] < scores.alpha) & (data["difference"] < 0)).sum())
        section.findings[0] += (
            f" On instances that it never saw, the winner is significantly better than the defaults in "
            f"{better or 'none'} of {counted(len(data), 'race')}."
        )
    section.items.append(
        Table("winners", "The winners by problem", caption, data, columns, True, Place.FIRST)
    )
    return section


def _in_words(levels: dict) -> str:
    return ", ".join(f"{symbol(key)} = {plain(value)}" for key, value in levels.items()) or "the defaults"


def _held_out(scores: Scores, algorithm: str) -> dict[str, float]:
    defaults, raced = sides = racing.side_names(algorithm)
    if not {*sides} <= {*scores.runs["entrant"].unique()}:
        return {}
    test = against_control(scores.means[[raced, defaults]], defaults, scores.alpha)
    return dict(test.iloc[0][["difference", "low", "high", "p_holm"]])
