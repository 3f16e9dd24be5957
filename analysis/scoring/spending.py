"""What the runs of a timed study spent, and whether that makes the contest unfair."""

import pandas as pd

from analysis.model.conditions import without_budget
from analysis.model.early_ends import at_optimum
from analysis.model.phrases import label, listed, plain
from analysis.model.runs import in_order, is_start
from analysis.scoring.scores import Scores, once
from nifsp.wording import counted

COLUMNS = [
    "algorithm",
    "runs",
    "budget_seconds",
    "cpu_seconds",
    "used",
    "most_used",
    "overruns",
    "work_per_second",
]
MOST_USED, LEAST_USED = 1.1, 0.5  # shares of the budget
GRACE_SECONDS = 0.05  # one run may lose this much to a clock's ticks, which says nothing of the algorithm
SEVERALFOLD = 3


def cpu_use(scores: Scores) -> pd.DataFrame:
    """Each algorithm's mean budget and CPU time, over the runs that record the time, if any has a budget.

    `used` is the mean share of its budget that a run took, and `overruns` counts those that went well over.

    Example:
        >>> list(analysis.tables.cpu_use(scores))
        ['algorithm', 'runs', 'budget_seconds', 'cpu_seconds', 'used', 'most_used', 'overruns',
         'work_per_second']
    """
    return _by_algorithm(_timed(scores.runs))


def timed_instances(scores: Scores) -> pd.Series:
    """The instances of the runs that `cpu_use` counts."""
    return scores.runs["instance"][_timed(scores.runs).index]


def _by_algorithm(runs: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for name in in_order(runs["algorithm"]):
        own = runs[runs["algorithm"] == name]
        budget, seconds = own["budget_seconds"], own["cpu_seconds"]
        used, overruns = seconds / budget, (seconds > MOST_USED * budget + GRACE_SECONDS).sum()
        counting = own[(own["work"] > 0) & (seconds > 0)]
        rate = (counting["work"] / counting["cpu_seconds"]).median()
        rows.append((name, len(own), budget.mean(), seconds.mean(), used.mean(), used.max(), overruns, rate))
    return pd.DataFrame(rows, columns=COLUMNS)


@once
def unfair_spending(scores: Scores) -> list[str]:
    """A warning for each way in which the algorithms did not have equal chances."""
    table = cpu_use(scores)
    # A start has nothing to spend more time on, and neither has a run that cannot improve.
    runs = _timed(scores.runs[~_settled(scores)])
    searches = _by_algorithm(runs).loc[lambda rows: ~rows["algorithm"].map(is_start).astype(bool)]
    warnings = _unequal_times(scores)
    if len(over := table[(table["used"] > MOST_USED) | (table["overruns"] > 0)]):
        shares = listed(
            f"{label(row.algorithm)} used {row.used:.0%} of its budget on average, and up to "
            f"{row.most_used:.0%}"
            + (
                f" ({row.overruns:,} of {counted(row.runs, 'run')} went well over)"
                if 0 < row.overruns < row.runs
                else ""
            )
            for row in over.itertuples()
        )
        warnings.append(f"Over budget: {shares}. The extra CPU time flatters the results.")
    if len(under := searches[searches["used"] < LEAST_USED]):
        shares = listed(f"{label(row.algorithm)} used {row.used:.0%}" for row in under.itertuples())
        warnings.append(f"Under budget: of the CPU time allowed, {shares} on average.")
    return warnings + _unequal_speeds(runs, searches.set_index("algorithm")["work_per_second"].dropna())


def _unequal_times(scores: Scores) -> list[str]:
    """Warns if algorithms had unequal time at one t, judged by each run's budget, or else by its CPU time."""
    runs = scores.runs[~scores.runs["algorithm"].map(is_start).astype(bool)]
    numbers, warnings = _numbers(runs), []
    if lacking := without_budget(runs):
        warnings.append(
            f"No budget is recorded for {listed(map(label, lacking))}, so nothing shows that the algorithms "
            "had equal time."
        )
    counts_work = {"budget_seconds", "work"} <= set(runs) and numbers["budget_seconds"].isna().all()
    if not lacking and (scores.study.speed or counts_work or (numbers["budget_effort"] > 0).any()):
        return warnings
    allowed = numbers["budget_seconds"].fillna(numbers["cpu_seconds"])
    cells = allowed.groupby([runs["instance"], runs["t"], runs["algorithm"]]).mean().unstack()
    means = cells.dropna(axis=1, how="all").dropna().mean()
    if len(more := means[means > MOST_USED * means.min() + GRACE_SECONDS]):
        least = means.min()
        shares = listed(
            f"{label(name)} had {_seconds(mean)} s"
            + (f" ({mean / least:,.1f} times as much)" if least else "")
            for name, mean in more.items()
        )
        warnings.append(
            f"Unequal time: where {label(means.idxmin())} had {_seconds(least)} s a run on average, "
            f"{shares}. This is no comparison at equal time."
        )
    return warnings


def _seconds(mean: float) -> str:
    return plain(float(f"{mean:.3g}"))


def _settled(scores: Scores) -> pd.Series:
    """Whether each run is optimal. A bare table has no proofs, so there the best known value stands in."""
    if scores.study.fingerprints or scores.study.lower_bounds:
        return at_optimum(scores.study, scores.runs)
    return scores.runs["rpd"] <= 0


def _unequal_speeds(runs: pd.DataFrame, rates: pd.Series) -> list[str]:
    if len(rates) < 2 or rates.max() < SEVERALFOLD * rates.min():
        return []
    fast, slow = rates.idxmax(), rates.idxmin()
    work = float(f"{runs['work'][(runs['algorithm'] == slow) & (runs['work'] > 0)].median():.1g}")
    return [
        f"{label(fast)} does {rates.max() / rates.min():,.1f} times the work per second of {label(slow)} "
        f"({rates.max():,.0f} against {rates.min():,.0f} searches), so a budget of time compares their code "
        f"as well as their methods. The fair budgets are counts: work=[{work:.0f}] gives each about the "
        f"searches that {label(slow)} made here, and effort=[N] also weighs a search by its size."
    ]


def _timed(runs: pd.DataFrame) -> pd.DataFrame:
    numbers = _numbers(runs).assign(algorithm=runs["algorithm"])
    return numbers[numbers["cpu_seconds"].notna() & numbers["budget_seconds"].notna().any()]


def _numbers(runs: pd.DataFrame) -> pd.DataFrame:
    numbers = runs.reindex(columns=["budget_seconds", "budget_effort", "cpu_seconds", "work"])
    numbers = numbers.apply(pd.to_numeric, errors="coerce").astype(float)
    return numbers.assign(budget_seconds=numbers["budget_seconds"].where(numbers["budget_seconds"] > 0))
