"""Each table of the report as a function from `Scores` to a DataFrame.

`scores` is what `analysis.score` returns. `parameter` names a swept parameter, and `algorithm` one that has a
sweep. A function raises `InputError` if the study lacks what it needs.
"""

from itertools import chain
from os import PathLike

import numpy as np
import pandas as pd

from analysis.model.anytime import COLUMNS, PERCENTS
from analysis.model.phrases import listed
from analysis.model.runs import identified
from analysis.model.statuses import PROBLEM, UNVERIFIED
from analysis.model.study import Study
from analysis.paper.claims import judge_claims
from analysis.scoring.control import against_control, control_of
from analysis.scoring.matching import CELL
from analysis.scoring.problems import STANDINGS, choices, score_problems, standings
from analysis.scoring.racing import part_of
from analysis.scoring.ranking import Course
from analysis.scoring.scores import Scores, cell_means, instance_means, rpd
from analysis.scoring.spending import cpu_use
from analysis.scoring.tuning import blocked_design, design, level_arpd, level_means
from analysis.stats import ranks
from analysis.stats.anova import main_effects
from analysis.stats.assumptions import check_residuals
from analysis.stats.blocked import blocked_anova as _blocked_anova
from analysis.stats.blocked import group_interactions
from analysis.stats.intervals import Interval, t_interval
from analysis.stats.pairwise import compare_pairs, tukey_difference
from nifsp.errors import InputError, unknown

__all__ = [
    "anova",
    "anytime",
    "arpd",
    "blocked_anova",
    "by_size",
    "claims",
    "comparison",
    "control",
    "cpu_use",
    "friedman",
    "gaps",
    "level_pairs",
    "levels",
    "means",
    "new_bests",
    "pairs",
    "problems",
    "ranking",
    "residual_checks",
    "size_anova",
    "starts",
    "winners",
]


def levels(scores: Scores, parameter: str) -> pd.DataFrame:
    """Tables 1-3: the ARPD of each level of a swept parameter, with its interval over runs.

    Example:
        >>> list(analysis.tables.levels(tuning, "d_max"))
        ['d_max', 'arpd', 'low', 'high', 'runs', 'algorithm']
    """
    parts = [
        level_arpd(scores, name, parameter).assign(algorithm=name) for name in _sweeping(scores, parameter)
    ]
    return pd.concat(parts, ignore_index=True)


def level_pairs(scores: Scores, parameter: str) -> pd.DataFrame:
    """`pairs` for the levels of a swept parameter.

    Example:
        >>> list(analysis.tables.level_pairs(tuning, "d_max"))
        ['first', 'second', 'difference', 'low', 'high', 'p_tukey', 'p_holm', 'wins', 'ties', 'losses',
         'shift', 'shift_low', 'shift_high', 'shift_level', 'lowest_p_holm', 'parameter', 'algorithm']
    """
    parts = [
        compare_pairs(level_means(scores, name, parameter), scores.alpha).assign(
            parameter=parameter, algorithm=name
        )
        for name in _sweeping(scores, parameter)
    ]
    return pd.concat(parts, ignore_index=True)


def comparison(scores: Scores) -> pd.DataFrame:
    """Table 4: "min" and "avg" of each algorithm at each t, and over all t.

    Example:
        >>> list(analysis.tables.comparison(scores))
        ['algorithm', 't', 'min', 'avg']
    """
    cells = scores.contest.groupby(["algorithm", "t", "instance"], observed=True)["rpd"].agg(["min", "mean"])
    rows = []
    for algorithm, own in cells.groupby("algorithm", observed=True):
        rows += [(algorithm, int(t) if t % 1 == 0 else t, *at.mean()) for t, at in own.groupby("t")]
        rows.append((algorithm, "all", *own.mean()))
    return pd.DataFrame(rows, columns=["algorithm", "t", "min", "avg"])


def arpd(scores: Scores) -> pd.DataFrame:
    """Each algorithm's ARPD with its interval over runs (Figure 6) and over instances, and its mean rank.

    Example:
        >>> list(analysis.tables.arpd(scores))
        ['algorithm', 'arpd', 'low', 'high', 'instance_low', 'instance_high', 'mean_rank']
    """
    mean_ranks = ranks.ranks(scores.means).mean()
    rows = [
        (
            name,
            *scores.interval(runs["rpd"], runs["cell_weight"]),
            *scores.interval(scores.means[name])[1:],
            mean_ranks[name],
        )
        for name, runs in scores.contest.groupby("algorithm", observed=True)
    ]
    columns = ["algorithm", "arpd", "low", "high", "instance_low", "instance_high", "mean_rank"]
    return pd.DataFrame(rows, columns=columns)


def means(scores: Scores, parameter: str | None = None) -> pd.DataFrame:
    """Each algorithm's ARPD, or each level's, with Tukey's comparison interval over instances.

    An interval reaches half the least significant difference each way, so means differ if theirs are apart.

    Example:
        >>> list(analysis.tables.means(scores))
        ['algorithm', 'arpd', 'low', 'high']
    """

    def of(table: pd.DataFrame, key: str) -> pd.DataFrame:
        half = tukey_difference(table.to_numpy(), scores.alpha) / 2
        rows = [
            (name, *Interval(mean, mean - half, mean + half).within(*scores.limits))
            for name, mean in table.mean().items()
        ]
        return pd.DataFrame(rows, columns=[key, "arpd", "low", "high"])

    if parameter is None:
        return of(scores.means, "algorithm")
    parts = [
        of(level_means(scores, name, parameter), parameter).assign(algorithm=name)
        for name in _sweeping(scores, parameter)
    ]
    return pd.concat(parts, ignore_index=True)


def friedman(scores: Scores) -> pd.DataFrame:
    """Friedman's test of the algorithms' ranks: one row, or none without three algorithms that differ.

    Example:
        >>> list(analysis.tables.friedman(scores))
        ['instances', 'algorithms', 'df', 'chi_sq', 'p', 'kendall_w', 'lowest_p', 'exact']
    """
    instances, algorithms = scores.means.shape
    test = ranks.friedman(scores.means)
    rows = [(instances, algorithms, algorithms - 1, *test)] if test else []
    return pd.DataFrame(
        rows, columns=["instances", "algorithms", "df", "chi_sq", "p", "kendall_w", "lowest_p", "exact"]
    )


def anova(scores: Scores, algorithm: str | None = None) -> pd.DataFrame:
    """The main effects of algorithm and t over runs, or those of one algorithm's swept parameters.

    Example:
        >>> list(analysis.tables.anova(scores))
        ['term', 'df', 'sum_sq', 'F', 'p']
    """
    return main_effects(*design(scores, algorithm))


def blocked_anova(scores: Scores, algorithm: str | None = None) -> pd.DataFrame:
    """The ANOVA of the factors of `anova` with the instance as a block, with interactions and effect sizes.

    Example:
        >>> list(analysis.tables.blocked_anova(scores))
        ['term', 'df', 'sum_sq', 'error_df', 'error_sum_sq', 'F', 'p', 'p_corrected', 'partial_eta_sq',
         'eta_sq']
    """
    return _blocked_anova(*blocked_design(scores, algorithm))


def residual_checks(scores: Scores, algorithm: str | None = None) -> pd.DataFrame:
    """Tests of normality and of equal variances, on the residuals of instance + algorithm or setting.

    Example:
        >>> list(analysis.tables.residual_checks(scores))
        ['assumption', 'test', 'statistic', 'p']
    """
    return check_residuals(instance_means(design(scores, algorithm)[0], "entrant"))


def pairs(scores: Scores) -> pd.DataFrame:
    """For each pair of algorithms: Tukey's and Wilcoxon's test, each with its interval, and the wins.

    Example:
        >>> list(analysis.tables.pairs(scores))
        ['first', 'second', 'difference', 'low', 'high', 'p_tukey', 'p_holm', 'wins', 'ties', 'losses',
         'shift', 'shift_low', 'shift_high', 'shift_level', 'lowest_p_holm']
    """
    return scores.pairs.copy()


def control(scores: Scores) -> pd.DataFrame:
    """Each algorithm less the study's `control`, with its t-interval and Wilcoxon's test with Holm's p.

    Example:
        >>> list(analysis.tables.control(analysis.score(analysis.Study(scores.study.runs, control="a"))))
        ['algorithm', 'control', 'arpd', 'difference', 'low', 'high', 'wins', 'ties', 'losses', 'p_holm',
         'lowest_p_holm']
    """
    if not (name := control_of(scores)):
        raise InputError(
            f"The study's `control` must be one of several algorithms: {listed(scores.entrants)}."
        )
    return against_control(scores.means, name, scores.alpha)


def problems(study: Study, best_known: str | PathLike | None = None) -> pd.DataFrame:
    """Each algorithm's mean and rank within each of a study's problems, with Tukey's interval.

    Algorithms differ significantly in a problem if they share no letter of `groups`.

    Example:
        >>> list(analysis.tables.problems(scores.study))
        ['problem', 'algorithm', 'avg', 'rank', 'measure', 'low', 'high', 'groups', 'instances']
    """
    return standings(score_problems(study, best_known))[STANDINGS]


def winners(study: Study) -> pd.DataFrame:
    """The values that a race or a sweep chose: a row for each algorithm, and problem if there are several.

    Where the defaults won, the row has those. A cell is empty where its parameter does not apply.

    Example:
        >>> list(analysis.tables.winners(tuning.study))[:2]
        ['algorithm', 'd_max']
    """
    rows = []
    for problem, scores in score_problems(study).items():
        for name, levels in choices(scores).items():
            race = scores.study.race.get(name, {})
            defaults = {key: part_of(race["defaults"], key) for key in race.get("space", ())}
            rows.append(
                ({PROBLEM: problem} if study.problems else {}) | {"algorithm": name} | (levels or defaults)
            )
    if not rows:
        raise InputError(f"The study {study.name!r} has no race or sweep with a winner.")
    return pd.DataFrame(rows, dtype=object)  # so that 19 stays whole beside an empty cell


def by_size(scores: Scores) -> pd.DataFrame:
    """The ARPD of each algorithm on each size.

    Example:
        >>> list(analysis.tables.by_size(scores))
        ['jobs', 'machines', 'algorithm', 'arpd']
    """
    _require(scores, "jobs", "machines")
    keys = ["jobs", "machines", "algorithm"]
    table = cell_means(scores.contest, keys).groupby(keys, observed=True)["rpd"].mean()
    return table.reset_index(name="arpd").astype({"jobs": int, "machines": int, "algorithm": str})


def size_anova(scores: Scores) -> pd.DataFrame:
    """Whether the differences between the algorithms depend on the size, and on jobs and machines apart.

    Example:
        >>> list(analysis.tables.size_anova(scores))
        ['term', 'df', 'sum_sq', 'error_df', 'error_sum_sq', 'F', 'p', 'p_corrected']
    """
    sizes = scores.sizes
    parts = [group_interactions(scores.means, sizes)]
    if (sizes.nunique() > 1).all():
        whole = sizes.groupby(["jobs", "machines"]).ngroup().to_frame("size")
        parts.insert(0, group_interactions(scores.means, whole))
    table = pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)
    return table.assign(term=[f"algorithm:{term}" for term in table["term"]])


def anytime(scores: Scores) -> pd.DataFrame:
    """The ARPD at fixed percentages of the budget, from where all of an algorithm's runs have a schedule.

    An instance on which some start takes over half the budget is left out for all, or it would erase a curve.

    Example:
        >>> list(analysis.tables.anytime(scores))
        ['algorithm', 't', 'percent', 'arpd', 'instances']
    """
    if scores.study.anytime is None:
        raise InputError("The study has no traces.")
    summary = identified(scores.study.anytime, scores.study.swept)
    cells = scores.contest[[*CELL, "algorithm"]].drop_duplicates().merge(summary[CELL + COLUMNS], how="left")
    traced = cells["at_50"].notna().groupby(cells["entrant"]).transform("any")
    late = cells["instance"].isin(cells["instance"][traced & cells["at_50"].isna()])
    cells = cells if late.all() else cells[~late]
    rows = []
    for percent, column in zip(PERCENTS, COLUMNS, strict=True):
        deviations = scores.deviation(cells[column], cells["instance"])
        groups = deviations.groupby([cells["algorithm"], cells["t"]], observed=True)
        known = groups.agg(["mean", "count"])[groups.count() == groups.size()]
        rows += [(name, t, percent, mean, count) for (name, t), mean, count in known.itertuples()]
    rows.sort(key=lambda row: (scores.entrants.index(row[0]), row[1:3]))
    return pd.DataFrame(rows, columns=["algorithm", "t", "percent", "arpd", "instances"])


def ranking(scores: Scores) -> pd.DataFrame:
    """Each algorithm's ARPD and its rank at percentages of the budget, over all t: overall and by jobs.

    `credited` is the share of its runs that had no schedule yet, and are credited with their first one.

    Example:
        >>> list(analysis.tables.ranking(scores))
        ['jobs', 'algorithm', 'percent', 'arpd', 'rank', 'credited']
    """
    return Course.of(scores).ranking


def starts(scores: Scores) -> pd.DataFrame:
    """ARPD beside CPU time. The ratio is to the fastest algorithm, as a geometric mean over instances.

    Example:
        >>> list(analysis.tables.starts(scores))
        ['algorithm', 'arpd', 'low', 'high', 'cpu_seconds', 'cpu_ratio', 'ratio_low', 'ratio_high']
    """
    _require(scores, "cpu_seconds")
    seconds = instance_means(scores.contest, "entrant", "cpu_seconds")
    logs = np.log(seconds[(seconds > 0).all(axis=1)])
    rows = []
    for name in scores.entrants:
        ratio = np.full(3, np.nan)
        if len(logs):
            ratio = np.exp(t_interval(logs[name] - logs[logs.mean().idxmin()], alpha=scores.alpha))
        rows.append((name, *scores.interval(scores.means[name]), seconds[name].mean(), *ratio))
    columns = ["algorithm", "arpd", "low", "high", "cpu_seconds", "cpu_ratio", "ratio_low", "ratio_high"]
    return pd.DataFrame(rows, columns=columns)


def gaps(scores: Scores) -> pd.DataFrame:
    """Each algorithm's mean percentage above the lower bounds, and the instances that it provably solves.

    `best_known_reached` counts those on which it is no worse than the reference value.

    Example:
        >>> list(analysis.tables.gaps(scores))
        ['algorithm', 'gap', 'low', 'high', 'optima', 'instances', 'best_known_reached']
    """
    bounds = scores.contest["instance"].map(scores.bests["lower_bound"]).astype(float)
    runs = scores.contest.assign(gap=rpd(scores.contest["value"], bounds))[bounds > 0]
    rows = []
    for name, own in runs.groupby("algorithm", observed=True):
        verified = own[own["status"] != UNVERIFIED]
        solved = verified["instance"][verified["gap"] == 0].nunique()
        reached = verified["value"] <= verified["instance"].map(scores.bests["reference"]).astype(float)
        gap = t_interval(instance_means(own, "entrant", "gap")[name], alpha=scores.alpha)
        gap = gap.within(min(own["gap"].min(), 0))
        rows.append((name, *gap, solved, own["instance"].nunique(), verified["instance"][reached].nunique()))
    columns = ["algorithm", "gap", "low", "high", "optima", "instances", "best_known_reached"]
    return pd.DataFrame(rows, columns=columns)


def new_bests(scores: Scores) -> pd.DataFrame:
    """The instances on which a run beats the reference value, with its sequence (jobs from 1).

    `checked` says whether nifsp has evaluated that run's sequence.

    Example:
        >>> list(analysis.tables.new_bests(scores))
        ['instance', 'fingerprint', 'makespan', 'reference', 'lower_bound', 'algorithm', 'sequence',
         'checked']
    """
    new = scores.bests[scores.bests["new"]].rename(columns={"found": "makespan"}).reset_index()
    columns = ["instance", "fingerprint", "makespan", "reference", "lower_bound", "algorithm", "sequence"]
    return with_problem(scores, new[[*columns, "checked"]])


def with_problem(scores: Scores, bests: pd.DataFrame) -> pd.DataFrame:
    """The table of best values, with columns that name its problem unless that is the paper's."""
    problem = scores.study.problem
    return (
        bests
        if problem.is_the_papers
        else bests.rename(columns={"makespan": "value"}).assign(**problem.columns)
    )


def claims(scores: Scores) -> pd.DataFrame:
    """The paper's claims: what each says, what the study measures, and the verdict.

    Example:
        >>> list(analysis.tables.claims(scores))
        ['claim', 'says', 'verdict', 'measured', 'remark']
    """
    rows = [
        (claim.number, claim.says, claim.verdict, "; ".join(map(str, claim.parts)), claim.remark)
        for claim in judge_claims(scores)
    ]
    return pd.DataFrame(rows, columns=["claim", "says", "verdict", "measured", "remark"])


def _sweeping(scores: Scores, parameter: str) -> list[str]:
    if names := [name for name, parameters in scores.sweeps.items() if parameter in parameters]:
        return names
    raise unknown("swept parameter", parameter, dict.fromkeys(chain(*scores.sweeps.values())))


def _require(scores: Scores, *columns: str) -> None:
    if missing := scores.lacks(*columns):
        raise InputError(f"The runs do not all give {listed(missing)}.")
