"""What a study will cost, before it starts."""

import sys
from typing import Any

from experiments.budgets import Budgets
from experiments.display.estimate import compile_seconds, expected_seconds, wall_seconds
from experiments.display.printing import cpu_hours, duration
from experiments.planning.design import Design
from experiments.planning.space import RACED_DIGITS
from experiments.records import Contestant, Run, as_typed
from experiments.running.launcher import Launcher
from experiments.store.header import Header
from nifsp.algorithms.catalog import ALGORITHMS, parameter_kinds, resolve_parameters
from nifsp.wording import counted

SHORTER = {
    "paper": "scale=equivalent (the same search effort), scale=fast (1/500), scale=quick (a minute)",
    "equivalent": "speed=0.1 (a tenth of the effort), stop_at_optimum=true, replicates=1, or subset.first=1",
    "fast": "scale=quick (a minute), replicates=1, or subset.first=1 (one instance of each size)",
}


def announce(design: Design, pending: list[Run], stored: int, reused: int, launcher: Launcher) -> None:
    settings, header, plan = design.settings, design.header, design.plan
    protocol, budgets = header.protocol, Budgets.of(settings)
    lines = {
        "Study": f"{settings.name}, scale {settings.scale}, into {design.out}",
        "Problem": protocol.problem,
        "Instances": f"{len(header.instances):,}, from {protocol.instance_label}",
        "Algorithms": ", ".join(header.contestants),
        **_parameter_lines(list(header.contestants.values())),
        "Budget": f"{_budget(budgets)}; {counted(settings.replicates, 'replicate')}",
        "Plan": _cost(plan.runs, header),
    }
    if protocol.stand_in:
        lines["Instances"] += f"\n{'':<12}`nifsp instances fetch ruiz` installs the originals for new studies"
    if unlisted := [name for name in settings.algorithm if name not in (*settings.algorithms, *ALGORITHMS)]:
        lines["Algorithms"] += f" (defined, but not in `algorithms`: {', '.join(unlisted)})"
    if race := next(iter(header.contestants.values())).race:
        lines["Plan"] = f"at most {lines['Plan']}"
        lines["Race"] = (
            f"{race['runs']:,} runs for each algorithm on {counted(len(race['raced_on']), 'instance')}; "
            f"then the winner meets the defaults on the other {len(race['held_out']):,}"
        )
    if settings.skip:
        lines["Not yet in"] = f"{settings.skip}: {_cost(plan.share, header)}"
    if settings.shard:
        lines["Shard"] = f"{settings.shard}: {_cost(plan.share, header)}"
    if stored or reused:
        borrowed = f", {reused:,} taken from {settings.reuse}" if reused else ""
        lines["To do"] = f"{_cost(pending, header)} ({stored:,} already stored{borrowed})"
    if pending:
        lines["Wall time"] = _wall_time(pending, header, launcher, len(plan.share) * settings.report)
        if settings.workers and settings.launcher.name != "local":
            lines["Not used"] = f"workers={settings.workers}, which is for launcher=local"
        lines["Shorter"] = SHORTER.get(settings.scale, "replicates=1, or subset.spread=3 (three sizes)")
    for label, text in lines.items():
        print(f"{label:<12}{text}")
    if pending and not settings.dry_run:
        print("Ctrl-C stops it; the same command goes on from there.")
    sys.stdout.flush()


def _parameter_lines(contestants: list[Contestant]) -> dict[str, str]:
    rows: dict[str, dict[str, Any]] = {
        "Parameters": {one.name: _changed(one) for one in contestants},
        "Swept": {one.name: one.sweep for one in contestants},
        "Raced": {one.name: one.race.get("space") for one in contestants},
    }
    lines = {
        label: [f"{name}: {_assignments(values)}" for name, values in by_name.items() if values]
        for label, by_name in rows.items()
    }
    if any(one.kind == "base" and parameter_kinds(one.definition["base"]) for one in contestants):
        lines["Parameters"].append("all others as published" if any(lines.values()) else "as published")
    spaces = [entry for one in contestants for entry in one.race.get("space", {}).values()]
    if any(isinstance(entry, dict) and isinstance(entry["low"], float) for entry in spaces):
        lines["Raced"].append(f"real values are rounded to {RACED_DIGITS} significant digits")
    return {label: f"\n{'':<12}".join(found) for label, found in lines.items() if found}


def _changed(contestant: Contestant) -> dict[str, Any]:
    """All parameters of the user's algorithm; of a built-in one, those that differ from the paper's."""
    published = resolve_parameters(contestant.definition["base"], {}) if contestant.kind == "base" else {}
    parameters = contestant.definition["parameters"].items()
    return {key: value for key, value in parameters if key not in published or published[key] != value}


def _assignments(values: dict[str, Any]) -> str:
    return ", ".join(f"{key}={as_typed(value)}" for key, value in values.items())


def _budget(budgets: Budgets) -> str:
    values = ", ".join(f"{value:.15g}" for value in budgets.values)
    factor = "" if budgets.factor in (1, None) else f" x {budgets.factor:g}"
    text = {
        "t": f"n * m * t / 2 ms{factor} of CPU time, t = {values}",
        "seconds": f"{values} s of CPU time",
        "work": f"{values} units of work",
        "effort": f"an effort of {values} positions",
    }.get(budgets.kind, "none")
    return f"the effort of a program of speed {budgets.speed:g} in {text}" if budgets.speed else text


def _cost(runs: list[Run], header: Header) -> str:
    seconds = sum(expected_seconds(runs, header))
    about = "" if not runs or runs[0].budget_seconds else "roughly "
    return counted(len(runs), "run") + (f", {about}{cpu_hours(seconds)}" if seconds else "")


def _wall_time(pending: list[Run], header: Header, launcher: Launcher, reported_runs: int) -> str:
    workers = f"with {counted(launcher.workers, 'worker')} {launcher.place}"
    if not launcher.workers:
        return f"depends on the workers {launcher.place}"
    if launcher.workers > launcher.cores:
        workers += f", sharing {counted(launcher.cores, 'core')}"
    seconds = expected_seconds(pending, header)
    if not any(seconds):
        return f"not known without a budget of time, {workers}"
    wall = wall_seconds(seconds, min(launcher.workers, launcher.cores), reported_runs)
    text = f"about {duration(wall)} {workers}" + (", the report included" if reported_runs else "")
    if (compiling := compile_seconds(pending, header)) > wall / 20:
        text += f"; the first time, {duration(compiling)} more to compile"
    return text
