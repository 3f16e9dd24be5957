"""What a study will cost, before it starts."""

import sys

from experiments.display.wording import cpu_hours, duration
from experiments.planning.design import Design
from experiments.planning.plan import Budgets
from experiments.records import Run
from experiments.running.launcher import Launcher
from nifsp.algorithms.catalog import ALGORITHMS
from nifsp.wording import counted

SHORTER = {
    "paper": "scale=fast (1/500 of each budget), scale=quick (a minute), replicates=1, or subset.first=1",
    "fast": "scale=quick (a minute), replicates=1, or subset.first=1 (one instance of each size)",
}


def announce(design: Design, pending: list[Run], reused: int, launcher: Launcher) -> None:
    settings, protocol, plan = design.settings, design.header.protocol, design.plan
    budgets = Budgets.of(settings)
    lines = {
        "Study": f"{settings.name}, scale {settings.scale}, into {design.out}",
        "Instances": f"{len(design.header.instances):,}, from {protocol.instance_label}",
        "Algorithms": ", ".join(settings.algorithms),
        "Budget": f"{_budget(budgets)}; {counted(settings.replicates, 'replicate')}",
        "Plan": _cost(plan.runs),
    }
    if protocol.stand_in:
        lines["Instances"] += f"\n{'':<12}`nifsp instances fetch ruiz` installs the originals for new studies"
    if unlisted := [name for name in settings.algorithm if name not in (*settings.algorithms, *ALGORITHMS)]:
        lines["Algorithms"] += f" (defined, but not in `algorithms`: {', '.join(unlisted)})"
    if settings.shard:
        lines["Shard"] = f"{settings.shard}: {_cost(plan.share)}"
    if len(pending) < len(plan.share):
        stored = len(plan.share) - len(pending) - reused
        borrowed = f", {reused:,} taken from {settings.reuse}" if reused else ""
        lines["To do"] = f"{_cost(pending)} ({stored:,} already stored{borrowed})"
    if pending:
        lines["Wall time"] = _wall_time(pending, launcher)
        lines["Shorter"] = SHORTER.get(settings.scale, "replicates=1, or subset.spread=3 (three sizes)")
    for label, text in lines.items():
        print(f"{label:<12}{text}")
    if pending and not settings.dry_run:
        print("Ctrl-C stops it; the same command goes on from there.")
    sys.stdout.flush()


def _budget(budgets: Budgets) -> str:
    values = ", ".join(f"{value:.15g}" for value in budgets.values)
    if budgets.kind == "t":
        factor = "" if budgets.factor == 1 else f" x {budgets.factor:g}"
        return f"n * m * t / 2 ms{factor} of CPU time, t = {values}"
    return {"seconds": f"{values} s of CPU time", "work": f"{values} units of work"}.get(budgets.kind, "none")


def _cost(runs: list[Run]) -> str:
    seconds = sum(run.budget_seconds or 0 for run in runs)
    return counted(len(runs), "run") + (f", {cpu_hours(seconds)}" if seconds else "")


def _wall_time(pending: list[Run], launcher: Launcher) -> str:
    workers = f"with {counted(launcher.workers, 'worker')} {launcher.place}"
    if launcher.workers > launcher.cores:
        workers += f", sharing {counted(launcher.cores, 'core')}"
    seconds = [run.budget_seconds or 0 for run in pending]
    if not any(seconds):
        return f"not known without a budget of time, {workers}"
    return f"about {duration(max(sum(seconds) / min(launcher.workers, launcher.cores), *seconds))} {workers}"
