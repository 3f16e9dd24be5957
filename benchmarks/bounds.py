"""How often `nifsp.bound` proves the optimum, and how wide the gap is where it does not.

python -m benchmarks.bounds [--only TARGET_OR_SET ...] [--time SECONDS] [--workers N] [--table FILE]
"""

import argparse
from collections.abc import Iterable
from pathlib import Path
from statistics import mean
from time import process_time
from typing import NamedTuple

from joblib import Parallel, delayed

import nifsp
from benchmarks.best_known import keep
from benchmarks.parts import Scale, run_parts
from nifsp.bounds.quick import quick_bound
from nifsp.sets import BEST_KNOWN
from nifsp.sets.generated import Recipe, ruiz_like, taillard

TARGET_SECONDS = 60.0


class Group(NamedTuple):
    label: str
    recipes: list[Recipe]
    least_proven: int | None = None
    widest_gap: float | None = None


class Outcome(NamedTuple):
    recipe: Recipe
    found: nifsp.Bound
    quick: int
    quick_seconds: float


def _with(machines: int, recipes: Iterable[Recipe]) -> list[Recipe]:
    return [recipe for recipe in recipes if recipe.machines == machines]


TARGETS = {
    "five": Group("Taillard, 5 machines", _with(5, taillard()), least_proven=30),
    "ten": Group("ruiz_like, 10 machines", _with(10, ruiz_like()), least_proven=45),
    "twenty": Group(
        "ruiz_like, 20 machines, first of each size", _with(20, ruiz_like())[::5], widest_gap=0.5
    ),
}
WHOLE_SETS = {
    name: [
        Group(f"{name}, {machines} machines", _with(machines, recipes))
        for machines in sorted({recipe.machines for recipe in recipes})
    ]
    for name, recipes in (("taillard", taillard()), ("ruiz_like", ruiz_like()))
}


def measure(recipe: Recipe, seconds: float) -> Outcome:
    instance = recipe.build()
    start = process_time()
    quick = quick_bound(instance)
    quick_seconds = process_time() - start
    return Outcome(recipe, nifsp.bound(instance, time=seconds), quick, quick_seconds)


def report(group: Group, outcomes: list[Outcome]) -> bool:
    """Print a group's figures, and return whether they meet its target."""
    found = [outcome.found for outcome in outcomes]
    proven, gap = sum(each.proven_optimal for each in found), mean(each.gap for each in found)
    met, target = True, ""
    if group.least_proven is not None:
        met, target = proven >= group.least_proven, f"at least {group.least_proven} proven"
    if group.widest_gap is not None:
        met, target = gap < group.widest_gap, f"mean gap under {group.widest_gap}%"
    print(group.label + (f" (target: {target}): {'met' if met else 'MISSED'}" if target else ""))
    seconds = [each.cpu_seconds for each in found]
    print(
        f"  bound: {proven} of {len(found)} proven, mean gap {gap:.3f}%, "
        f"{mean(seconds):.2f} CPU seconds on average, {max(seconds):.2f} at most"
    )
    quick_gaps = [100 * (outcome.found.makespan / outcome.quick - 1) for outcome in outcomes]
    print(
        f"  quick bound: {quick_gaps.count(0)} reach the optimum, mean gap {mean(quick_gaps):.3f}%, "
        f"{1000 * mean(outcome.quick_seconds for outcome in outcomes):.0f} ms on average"
    )
    return met


def proofs(scale: Scale, *arguments: str) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", nargs="+", choices=[*TARGETS, *WHOLE_SETS], default=TARGETS, help="targets or whole sets"
    )
    parser.add_argument("--time", type=float, default=TARGET_SECONDS, help="CPU seconds for each instance")
    parser.add_argument("--workers", type=int, default=1, help="processes, each on one instance at a time")
    parser.add_argument("--table", type=Path, default=BEST_KNOWN, help="keeps the bounds and sequences")
    options = parser.parse_args(arguments)
    groups = [group for name in options.only for group in WHOLE_SETS.get(name) or [TARGETS[name]]]
    groups = [group._replace(recipes=scale.instances(group.recipes)) for group in groups]
    seconds = scale.factor * options.time
    recipes = dict.fromkeys(recipe for group in groups for recipe in group.recipes)
    print(f"At most {seconds:g} CPU seconds for each of {len(recipes)} instances.", flush=True)

    outcomes = {}
    parallel = Parallel(options.workers, batch_size=1, return_as="generator_unordered")
    for outcome in parallel(delayed(measure)(recipe, seconds) for recipe in recipes):
        outcomes[outcome.recipe] = outcome
        keep(options.table, outcome.recipe.build(), outcome.found)
    met = [report(group, [outcomes[recipe] for recipe in group.recipes]) for group in groups]
    return 0 if all(met) else 1


PARTS = (proofs,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
