"""The claims of Li and Li (2022), and how each is measured."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from analysis.model.phrases import at_t, label, listed, plain, symbol
from analysis.model.statuses import CUT, UNVERIFIED
from analysis.paper import verdicts
from analysis.paper.verdicts import Part, Test, Verdict, at_least, below_zero, near, ratio
from analysis.scoring.scores import Scores, instance_means, once
from analysis.scoring.tuning import level_means

TUNED = {"d_max": 3, "b_max": 2, "temperature": 0.7}
RIVALS = ("ig_rs", "ig_all", "vbih", "gvns", "vbih_ifrb5", "ig_iis")
FIGURES = {"viia": (0.09, 0.23), "ig_iis": (0.14, 0.30), "vbih_ifrb5": (0.16, 0.32)}
IMPROVED = 91
ORIGINAL_NAME = re.compile(r"I_7_\d+_\d+_\d+(\.txt)?")
ORIGINALS, BUDGETS, REPLICATES = 250, {20, 40, 60}, 5


@dataclass(frozen=True)
class Claim:
    number: str
    says: str
    verdict: Verdict
    parts: list[Part]
    remark: str  # why it cannot be tested, or the conditions under which it was


class UntestableError(Exception):
    """The study lacks what a claim needs."""


@once
def judge_claims(scores: Scores) -> list[Claim]:
    return [_judge(scores, *claim) for claim in CLAIMS]


def _judge(scores: Scores, number: str, says: str, tests: Callable[[Scores], list[Test]]) -> Claim:
    try:
        if not scores.study.problem.is_the_papers:
            raise UntestableError("It is about the makespan of the no-idle shop.")
        if len(scores.conditions.instances) < 2:
            raise UntestableError("It needs results on at least two instances.")
        parts = verdicts.measure(tests(scores), scores.alpha)
    except UntestableError as cause:
        return Claim(number, says, Verdict.UNTESTABLE, [], str(cause))
    if number in ABSOLUTE and (differences := _departures(scores)):
        remark = f"It needs Li and Li's own experiment, and this study has {listed(differences)}."
        return Claim(number, says, Verdict.UNTESTABLE, parts, remark)
    return Claim(number, says, verdicts.verdict(parts), parts, str(scores.conditions))


def _departures(scores: Scores) -> list[str]:
    conditions, runs = scores.conditions, scores.runs
    found = []
    if conditions.stand_in:
        found.append("stand-in instances")
    elif sum(bool(ORIGINAL_NAME.fullmatch(name)) for name in conditions.instances) != ORIGINALS or (
        len(conditions.instances) != ORIGINALS
    ):
        found.append(f"other instances than Ruiz's {ORIGINALS}")
    if not conditions.full_budget:
        found.append("another budget" if conditions.budget_factor else "no record of its budget")
    complete = len(runs) == len(conditions.instances) * runs["entrant"].nunique() * len(BUDGETS) * REPLICATES
    if set(runs["t"].unique()) != BUDGETS or not complete:
        found.append("other t or replicates")
    if _published(scores).isna().any():
        found.append("no published reference value for some or all instances")
    return found


def _published(scores: Scores) -> pd.Series:
    """The reference values, if the user gave them. The built-in ones are nifsp's own, not the paper's."""
    values = scores.bests["reference"]
    return values if scores.table_name else pd.Series(index=values.index, dtype=float)


def _means(scores: Scores, *algorithms: str, study: str = "compare") -> pd.DataFrame:
    if missing := [label(name) for name in algorithms if name not in scores.entrants]:
        raise UntestableError(f"It needs {listed(missing)} with fixed parameters, as in the study “{study}”.")
    return scores.means


def _minus(means: pd.DataFrame, first: str, second: str, prefix: str = "") -> tuple[str, pd.Series]:
    return f"{prefix}{label(first)} − {label(second)}", means[first] - means[second]


def _beats(scores: Scores, *pairs: tuple[str, str]) -> list[Test]:
    means = _means(scores, *dict.fromkeys(name for pair in pairs for name in pair))
    return [below_zero(*_minus(means, *pair)) for pair in pairs]


def _tuning(scores: Scores) -> list[Test]:
    tests = []
    for parameter, claimed in TUNED.items():
        swept = parameter in scores.sweeps.get("viia", ())
        if not swept or claimed not in (means := level_means(scores, "viia", parameter)):
            raise UntestableError(
                "It needs a sweep of VIIA that includes these levels, as in the study “tune”."
            )
        for level in means.columns.drop(claimed):
            what = f"{symbol(parameter)} {claimed} − {plain(level)}"
            tests.append(below_zero(what, means[claimed] - means[level], significantly=False))
    return tests


def _cpu_ratios(scores: Scores, first: str, second: str) -> tuple[str, pd.Series]:
    runs = scores.contest[scores.contest["entrant"].isin([first, second])]
    if scores.lacks("cpu_seconds") or (runs["cpu_seconds"] <= 0).any() or (runs["status"] == CUT).any():
        raise UntestableError("It needs the CPU time of each start, run to its end.")
    seconds = instance_means(runs, "entrant", "cpu_seconds")
    return f"CPU time, {label(first)} / {label(second)}", seconds[first] / seconds[second]


def _frb5(scores: Scores) -> list[Test]:
    means = _means(scores, "neh", "frb5", study="starts")
    slower = ratio(*_cpu_ratios(scores, "frb5", "neh"), verdicts.SEVERAL_TIMES, above=True)
    return [below_zero(*_minus(means, "frb5", "neh")), slower]


def _ifrb5(scores: Scores) -> list[Test]:
    means = _means(scores, "neh", "frb5", "ifrb5", study="starts")
    allowed = (1 - verdicts.KEPT_GAIN) * (means["neh"] - means["frb5"])
    return [
        ratio(*_cpu_ratios(scores, "ifrb5", "frb5"), verdicts.FAR_LESS, above=False),
        below_zero(
            "IFRB5 − FRB5, less a tenth of FRB5's gain over NEH", means["ifrb5"] - means["frb5"] - allowed
        ),
    ]


def _alike(scores: Scores) -> list[Test]:
    beaten = _beats(scores, ("ig_all", "ig_rs"), ("vbih", "ig_rs"))
    return [near(*_minus(scores.means, "ig_all", "vbih"), target=0), *beaten]


def _lowest_everywhere(scores: Scores) -> list[Test]:
    _means(scores, "viia", *RIVALS)
    tests = []
    for t, runs in scores.contest.groupby("t"):
        for measure, how in (("avg", "mean"), ("min", "min")):
            means = instance_means(runs, "entrant", how=how)
            for rival in RIVALS:
                what = _minus(means, "viia", rival, f"{at_t(t)}, {measure}: " if t else f"{measure}: ")
                tests.append(below_zero(*what, significantly=False))
    return tests


def _figures(scores: Scores) -> list[Test]:
    means, lowest = _means(scores, *FIGURES), instance_means(scores.contest, "entrant", how="min")
    return [
        near(f"{label(name)} {measure}", values[name], target, scores.limits[0])
        for name, targets in FIGURES.items()
        for measure, values, target in zip(("min", "avg"), (lowest, means), targets, strict=True)
    ]


def _improved(scores: Scores) -> list[Test]:
    _means(scores, "viia")
    runs = scores.contest[(scores.contest["entrant"] == "viia") & (scores.contest["status"] != UNVERIFIED)]
    margins = (_published(scores) - runs.groupby("instance")["value"].min()).dropna()
    if margins.empty:
        return []
    return [at_least(f"Reference values that VIIA improves, of {len(margins):,}", margins > 0, IMPROVED)]


def _beating(*pairs: tuple[str, str]) -> Callable[[Scores], list[Test]]:
    return lambda scores: _beats(scores, *pairs)


CLAIMS = (
    ("1", "The tuning picks d_max = 3, b_max = 2 and T = 0.7.", _tuning),
    ("2a", "FRB5 beats NEH, at several times its CPU time.", _frb5),
    ("2b", "IFRB5 needs far less CPU time than FRB5, and keeps its quality.", _ifrb5),
    ("3", "IG_ALL and VBIH differ little, and both beat IG_RS.", _alike),
    ("4", "GVNS beats IG_RS, IG_ALL and VBIH.", _beating(*(("gvns", rival) for rival in RIVALS[:3]))),
    (
        "5",
        "VBIH_IFRB5 beats VBIH, and IG_IIS beats IG_RS.",
        _beating(("vbih_ifrb5", "vbih"), ("ig_iis", "ig_rs")),
    ),
    ("6a", "At each t, VIIA has the lowest avg and min.", _lowest_everywhere),
    (
        "6b",
        "Over all t, VIIA is significantly better than the other six.",
        _beating(*(("viia", r) for r in RIVALS)),
    ),
    (
        "7",
        "Overall min / avg are 0.09 / 0.23 for VIIA, 0.14 / 0.30 for IG_IIS, 0.16 / 0.32 for VBIH_IFRB5.",
        _figures,
    ),
    ("8", f"VIIA improves the best known makespan of {IMPROVED} of the {ORIGINALS} instances.", _improved),
)
ABSOLUTE = ("7", "8")
WHOLE_COMPARISON = "6b"  # needs all seven algorithms
