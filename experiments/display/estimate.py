"""The time that a study will take."""

from collections.abc import Iterable

from analysis.model.statuses import CPM_SECONDS
from experiments.records import Run
from experiments.store.header import Header

SEARCH_SECONDS = 120e-9  # the vector kernel, on average over the paper's sizes
# Rough figures, from the machine of docs/speed.md.
RULE_SECONDS = 1e-9  # for one operation, in a user's rule that prices each position in full
START_SECONDS = 1.0  # of a worker
REPORT_SECONDS, REPORT_SECONDS_PER_RUN = 6.0, 3e-4
COMPILE_SECONDS, COMPILE_SECONDS_PER_ALGORITHM = 5.0, 1.0


def expected_seconds(runs: Iterable[Run], header: Header) -> list[float]:
    """Each run's expected CPU seconds: exact for a budget of time, rough for effort, 0 if unknown."""
    kernels = {
        name: one.definition["kernel"] for name, one in header.contestants.items() if one.kind == "base"
    }

    has_rules = bool(header.sources)

    def seconds(run: Run) -> float:
        if not run.budget_effort or run.algorithm not in kernels:
            return run.budget_seconds or 0
        instance = header.instances[run.instance]
        if has_rules:
            return run.budget_effort * instance.jobs * instance.machines * RULE_SECONDS
        if kernels[run.algorithm] == "scalar":
            return run.budget_effort * instance.machines * CPM_SECONDS
        return run.budget_effort / instance.jobs * SEARCH_SECONDS

    return [seconds(run) for run in runs]


def wall_seconds(seconds: list[float], cores: int, reported_runs: int) -> float:
    """The study's expected wall time, including any report. `seconds` has the time of each run."""
    report = REPORT_SECONDS + REPORT_SECONDS_PER_RUN * reported_runs if reported_runs else 0
    return START_SECONDS + max(sum(seconds) / cores, *seconds) + report


def compile_seconds(runs: Iterable[Run], header: Header) -> float:
    """The time to compile with an empty cache. Only one process compiles, so more cores do not help."""
    count = sum(header.contestants[name].kind != "command" for name in {run.algorithm for run in runs})
    return COMPILE_SECONDS + COMPILE_SECONDS_PER_ALGORITHM * count if count else 0
