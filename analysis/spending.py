"""What the runs of a timed study spent, and whether that makes the contest unfair."""

import pandas as pd

from analysis.early_ends import at_optimum
from analysis.phrases import label, listed
from analysis.runs import in_order, is_start
from analysis.scores import Scores, once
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
    """Each algorithm's mean budget and CPU time, over the runs that record both.

    `used` is the mean share of its budget that a run took, and `overruns` counts those that went well over.

    Example:
        >>> list(analysis.tables.cpu_use(scores))
        ['algorithm', 'runs', 'budget_seconds', 'cpu_seconds', 'used', 'most_used', 'overruns',
         'work_per_second']
    """
    return _by_algorithm(_timed(scores.runs))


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
    """A warning for each way in which equal budgets were not equal chances."""
    table = cpu_use(scores)
    # A start has nothing to spend more time on, and neither has a run that cannot improve.
    runs = _timed(scores.runs[~_settled(scores)])
    searches = _by_algorithm(runs).loc[lambda rows: ~rows["algorithm"].map(is_start).astype(bool)]
    warnings = []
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


def _settled(scores: Scores) -> pd.Series:
    """A bare table of runs has no proofs, so there the best known value must stand for the optimum."""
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
    numbers = runs.reindex(columns=["budget_seconds", "cpu_seconds", "work"])
    runs = numbers.apply(pd.to_numeric, errors="coerce").astype(float).assign(algorithm=runs["algorithm"])
    return runs[(runs["budget_seconds"] > 0) & runs["cpu_seconds"].notna()]
