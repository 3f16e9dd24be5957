"""What a study will cost, before it starts."""

import sys
from collections.abc import Callable
from pathlib import Path
from textwrap import indent
from typing import Any, NamedTuple

from analysis.model.only_if import in_words
from experiments.budgets import Budgets
from experiments.display.advice import shortcuts
from experiments.display.estimate import REPORT_SECONDS, compile_seconds, expected_seconds, wall_seconds
from experiments.display.printing import cpu_hours, duration
from experiments.planning.design import Design
from experiments.planning.space import RACED_DIGITS
from experiments.records import Contestant, Run, as_typed, changed_parameters
from experiments.running.launcher import Launcher
from experiments.store.header import Header
from nifsp.algorithms.catalog import ALGORITHMS, parameter_kinds
from nifsp.wording import counted, listed


class ToDo(NamedTuple):
    """One problem's pending runs, and how many others are already stored or will be reused."""

    design: Design
    pending: list[Run]
    stored: int
    reused: int


Runs = list[tuple[list[Run], Header]]  # each problem's runs and header


def announce(out: Path, problems: list[ToDo], launcher: Launcher) -> None:
    designs = [one.design for one in problems]
    settings, contestants = designs[0].settings, designs[0].header.contestants
    planned = [(one.plan.runs, one.header) for one in designs]
    share = [(one.plan.share, one.header) for one in designs]
    pending = [(one.pending, one.design.header) for one in problems if one.pending]
    lines = {
        "Study": f"{settings.name}, scale {settings.scale}, into {out}",
        **_problem_lines(designs),
        "Algorithms": ", ".join(contestants),
        **_by_problem(designs, _parameter_lines),
        "Budget": f"{_budget(Budgets.of(settings))}; {counted(settings.replicates, 'replicate')}",
        "Plan": ("at most " if settings.tuner == "race" else "") + _cost(planned),
        **_by_problem(designs, _race_lines),
    }
    if unlisted := [name for name in settings.algorithm if name not in (*settings.algorithms, *ALGORITHMS)]:
        lines["Algorithms"] += f" (defined, but not in `algorithms`: {', '.join(unlisted)})"
    if settings.skip:
        lines["Not yet in"] = f"{settings.skip}: {_cost(share)}"
    if settings.shard:
        lines["Shard"] = f"{settings.shard}: {_cost(share)}"
    stored, reused = sum(one.stored for one in problems), sum(one.reused for one in problems)
    if stored or reused:
        borrowed = f", {reused:,} taken from {settings.reuse}" if reused else ""
        lines["To do"] = f"{_cost(pending)} ({stored:,} already stored{borrowed})"
    if pending:
        reported = [len(runs) for runs, _ in share] if settings.report else []
        lines["Wall time"] = _wall_time(pending, launcher, reported)
        if settings.workers and settings.launcher.name != "local":
            lines["Not used"] = f"workers={settings.workers}, which is for launcher=local"
        if advice := shortcuts([one.design for one in problems if one.pending]):
            lines["Shorter"] = "\n".join(advice)
    for label, text in lines.items():
        print(f"{label:<12}" + text.replace("\n", "\n" + " " * 12))
    if pending and not settings.dry_run:
        print("Ctrl-C stops it; the same command goes on from there.")
    sys.stdout.flush()


def _problem_lines(designs: list[Design]) -> dict[str, str]:
    def instances(design: Design) -> dict[str, str]:
        protocol = design.header.protocol
        advice = "\n`nifsp instances fetch ruiz` installs the originals for new studies" * protocol.stand_in
        return {"Instances": f"{len(design.header.instances):,}, from {protocol.instance_label}{advice}"}

    if not designs[0].name:
        return {"Problem": designs[0].header.protocol.problem_text, **instances(designs[0])}
    width = max(len(one.name) for one in designs)
    problems = "\n".join(f"{one.name:<{width}}  {one.header.protocol.problem_text}" for one in designs)
    return {"Problems": problems, **_by_problem(designs, instances)}


def _by_problem(designs: list[Design], lines_of: Callable[[Design], dict[str, str]]) -> dict[str, str]:
    """Merges the problems' lines. Text that all share appears once; other text names its problems."""
    names: dict[str, dict[str, list[str]]] = {}  # by label and text
    for design in designs:
        for label, text in lines_of(design).items():
            names.setdefault(label, {}).setdefault(text, []).append(design.name)
    return {
        label: "\n".join(
            text if len(some) == len(designs) else f"for {listed(some)}:\n{indent(text, '  ')}"
            for text, some in by_text.items()
        )
        for label, by_text in names.items()
    }


def _race_lines(design: Design) -> dict[str, str]:
    if not (race := next(iter(design.header.contestants.values())).race):
        return {}
    return {
        "Race": f"{race['runs']:,} runs for each algorithm on {counted(len(race['raced_on']), 'instance')}; "
        f"then the winner meets the defaults on the other {len(race['held_out']):,}"
    }


def _parameter_lines(design: Design) -> dict[str, str]:
    contestants = design.header.contestants.values()
    rows: dict[str, dict[str, Any]] = {
        "Parameters": dict(map(_changes, contestants)),
        "Swept": {one.name: one.sweep for one in contestants},
        "Raced": {one.name: one.race.get("space") for one in contestants},
    }
    lines = {
        label: [f"{name}: {_assignments(values)}" for name, values in by_name.items() if values]
        for label, by_name in rows.items()
    }
    lines["Raced"] += [
        f"{one.name}: {key} only if {in_words(alternatives)}"
        for one in contestants
        for key, alternatives in one.race.get("only_if", {}).items()
    ]
    if any(one.kind == "base" and parameter_kinds(one.definition["base"]) for one in contestants):
        lines["Parameters"].append("all others as published" if any(lines.values()) else "as published")
    spaces = [entry for one in contestants for entry in one.race.get("space", {}).values()]
    if any(isinstance(entry, dict) and isinstance(entry["low"], float) for entry in spaces):
        lines["Raced"].append(f"real values are rounded to {RACED_DIGITS} significant digits")
    return {label: "\n".join(found) for label, found in lines.items() if found}


def _changes(contestant: Contestant) -> tuple[str, dict[str, Any]]:
    """The contestant's heading, and its settings that differ from its `variant_of` or the paper's."""
    definition = contestant.definition
    if other := definition.get("variant_of"):
        return f"{contestant.name}, a variant of {other}", definition["changed"]
    return contestant.name, changed_parameters(definition.get("base"), definition["parameters"])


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


def _cost(problems: Runs) -> str:
    seconds = sum(sum(expected_seconds(runs, header)) for runs, header in problems)
    about = "roughly " if any(runs and not runs[0].budget_seconds for runs, _ in problems) else ""
    count = sum(len(runs) for runs, _ in problems)
    return counted(count, "run") + (f", {about}{cpu_hours(seconds)}" if seconds else "")


def _wall_time(pending: Runs, launcher: Launcher, reported_runs: list[int]) -> str:
    workers = f"with {counted(launcher.workers, 'worker')} {launcher.place}"
    if not launcher.workers:
        return f"depends on the workers {launcher.place}"
    if launcher.workers > launcher.cores:
        workers += f", sharing {counted(launcher.cores, 'core')}"
    seconds = [one for runs, header in pending for one in expected_seconds(runs, header)]
    if not any(seconds):
        return f"not known without a budget of time, {workers}"
    wall = wall_seconds(seconds, min(launcher.workers, launcher.cores), sum(reported_runs))
    wall += REPORT_SECONDS * len(reported_runs[1:])  # each problem has a report of its own
    text = f"about {duration(wall)} {workers}" + (", the report included" if reported_runs else "")
    if (compiling := sum(compile_seconds(runs, header) for runs, header in pending)) > wall / 20:
        text += f"; the first time, {duration(compiling)} more to compile"
    return text
