"""Several problems side by side. Each is scored alone, and no deviations of two are ever added up."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import combinations, count
from os import PathLike
from string import ascii_lowercase

import pandas as pd

from analysis.model.spellings import usual_key
from analysis.model.statuses import PROBLEM
from analysis.model.study import Study
from analysis.scoring import racing
from analysis.scoring.references import choose_reference
from analysis.scoring.scores import Scores, cell_means, score
from analysis.scoring.tuning import chosen
from analysis.stats import DECIMALS
from analysis.stats.intervals import Interval
from analysis.stats.pairwise import holm, pairs_with, told_from, tukey_difference
from analysis.stats.ranks import alike_groups
from analysis.stats.signed_ranks import SignedRanks
from nifsp.errors import InputError

Problems = Mapping[str, Scores]  # by the problem's name

STANDINGS = [PROBLEM, "algorithm", "avg", "rank", "measure", "low", "high", "groups", "instances"]


def score_problems(
    study: Study, best_known: str | PathLike | None = None, *, built_in: bool = True
) -> dict[str, Scores]:
    """The scores of each problem, by name. A study of one problem gives one entry, under the study's name."""
    if not study.problems:
        return {study.name: score(study, best_known, built_in=built_in)}
    if best_known is not None:
        _refuse_shared_references(study, best_known)
    scored = {}
    for name, part in study.problems.items():
        with _naming(name):
            scored[name] = score(part, best_known, built_in=built_in)
    return scored


@contextmanager
def _naming(problem: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"In the problem {problem}: {error}") from None


def _refuse_shared_references(study: Study, best_known: str | PathLike) -> None:
    """Refuses best known values that name no problem, if two problems would use them for one instance."""
    taken: dict[str, set[tuple[str, float]]] = {}
    for name, part in study.problems.items():
        with _naming(name):
            rows = choose_reference(part, best_known, built_in=False).rows.dropna(subset="value")
        by_name = rows[(rows["fingerprint"] == "") | (not part.fingerprints)]
        taken[name] = set(zip(by_name["instance"], by_name["value"], strict=True))
    instances = {
        name: set(map(usual_key, part.runs["instance"].astype(str).unique()))
        for name, part in study.problems.items()
    }
    for first, second in combinations(taken, 2):
        named = {usual_key(instance) for instance, _ in taken[first]}
        if taken[first] == taken[second] and named & instances[first] & instances[second]:
            raise InputError(
                f"The best known values of {best_known} could be for {first} or for {second}. "
                "Give the table a column problem with these names, or the columns shop and objective."
            )


def standings(problems: Problems) -> pd.DataFrame:
    """Each algorithm's mean and rank in each problem, with Tukey's interval.

    Two share a letter of `groups` unless Wilcoxon's test tells them apart. One is `behind` if it is told
    from the first, and `untested` if too few instances are untied for that.
    """
    rows = []
    for problem, scores in _compared(problems).items():
        means = cell_means(scores.contest, []).groupby("entrant")["rpd"].mean()[scores.entrants]
        ranks = means.round(DECIMALS).rank(method="min").astype(int)
        order = list(ranks.sort_values(kind="stable").index)
        half = tukey_difference(scores.means.to_numpy(), scores.alpha) / 2
        letters, behind = _letters(scores, order), told_from(scores.pairs, order[0], scores.alpha)
        powerless = scores.pairs[scores.pairs["lowest_p_holm"] >= scores.alpha]
        untested = set(pairs_with(powerless, order[0])["rival"])
        for entrant, name in _names(scores).items():
            mean = means[entrant]
            _, low, high = Interval(mean, mean - half, mean + half).within(*scores.limits)
            tests = low, high, letters[entrant], len(scores.means), entrant in behind, entrant in untested
            rows.append((problem, name, mean, ranks[entrant], scores.measure.name, *tests))
    return pd.DataFrame(rows, columns=[*STANDINGS, "behind", "untested"])


def _compared(problems: Problems) -> Problems:
    return {name: scores for name, scores in problems.items() if len(scores.runs)}


def _names(scores: Scores) -> dict[str, str]:
    """Each entrant's name in the tables: its algorithm's, unless some algorithm has several entrants."""
    algorithm_of = scores.runs.drop_duplicates("entrant").set_index("entrant")["algorithm"][scores.entrants]
    return dict(
        zip(scores.entrants, algorithm_of if algorithm_of.is_unique else scores.entrants, strict=True)
    )


def _letters(scores: Scores, order: list[str]) -> dict[str, str]:
    groups = alike_groups(order, scores.pairs, scores.alpha)
    groups += [[name] for name in order if not any(name in group for group in groups)]
    groups.sort(key=lambda group: order.index(group[0]))
    marks = (letter + "'" * lap for lap in count() for letter in ascii_lowercase)
    marked = list(zip(groups, marks, strict=False))
    return {name: "".join(mark for group, mark in marked if name in group) for name in order}


def pair_tests(problems: Problems, alpha: float) -> pd.DataFrame:
    """Wilcoxon's test of each pair in each problem, with Holm's correction over all of them.

    So the chance of any false `better` is at most alpha, even where the problems share their instances.
    `better` is missing unless the test rejects, and the mean points the same way.
    """
    rows = []
    for problem, scores in _compared(problems).items():
        means = scores.means.rename(columns=_names(scores))
        for first, second in combinations(means, 2):
            test = SignedRanks(gaps := (means[first] - means[second]).round(DECIMALS).to_numpy())
            is_agreed = (test.p_above_zero < 0.5) == (gaps.mean() > 0)
            ahead = (second if gaps.mean() > 0 else first) if is_agreed else None
            rows.append((first, second, problem, gaps.mean(), ahead, test.p, test.lowest_p))
    table = pd.DataFrame(
        rows, columns=["first", "second", PROBLEM, "difference", "better", "p_holm", "lowest_p_holm"]
    )
    for name in ("p_holm", "lowest_p_holm"):
        table[name] = holm(table[name].to_numpy(float))
    return table.assign(better=table["better"].where(table["p_holm"] < alpha))


def reversals(tests: pd.DataFrame) -> pd.DataFrame:
    """The significant tests of the pairs in which each algorithm is the better one in some problem."""
    decided = tests.dropna(subset="better")
    return decided[decided.groupby(["first", "second"])["better"].transform("nunique") == 2]


def choices(scores: Scores) -> dict[str, dict]:
    """The values that a race or a sweep has chosen so far, by algorithm."""
    study = scores.study
    winners = {name: racing.winner(study, name) for name in study.race}
    raced = {name: racing.levels_of(study, name, one) for name, one in winners.items() if one is not None}
    return raced | {name: chosen(scores, name) for name in scores.sweeps}
