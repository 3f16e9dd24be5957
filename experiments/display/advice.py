"""The settings that would make a study shorter."""

from collections import Counter
from collections.abc import Iterator

from experiments.budgets import Budgets
from experiments.planning.design import Design
from experiments.planning.racing import FEWEST_RUNS

FEW_SIZES = 3


def shortcuts(designs: list[Design]) -> list[str]:
    """Settings to suggest, each of which shortens at least one of the study's problems."""
    return list(dict.fromkeys(advice for design in designs for advice in _shortcuts(design)))


def _shortcuts(design: Design) -> Iterator[str]:
    settings, header, budgets = design.settings, design.header, Budgets.of(design.settings)
    kernels = [
        one.definition["kernel"] if one.kind == "base" else None for one in header.contestants.values()
    ]
    if budgets.kind == "t" and settings.scale == "paper":
        if set(kernels) == {"vector"} and not header.sources:  # others gain nothing on the paper's method
            yield "scale=equivalent (the same search effort)"
        yield "scale=fast (1/500 of the time)"
    if budgets.kind == "t" and settings.scale in ("paper", "fast"):
        yield "scale=quick (a miniature)"
    if budgets.speed:
        yield f"speed={budgets.speed / 10:g} (a tenth of the effort)"
    if design.optima and any(kernels) and not settings.stop_at_optimum:
        yield "stop_at_optimum=true"
    if settings.replicates > 1:
        yield "replicates=1"
    if settings.tuner == "race":  # fewer instances would leave it as many runs
        if settings.race.runs // 2 >= FEWEST_RUNS:
            yield f"race.runs={settings.race.runs // 2} (half the runs)"
        return
    sizes = Counter((one.jobs, one.machines) for one in header.instances.values())
    if max(sizes.values()) > 1:
        yield "subset.first=1 (one instance of each size)"
    if len(sizes) > FEW_SIZES:
        yield f"subset.spread={FEW_SIZES} ({FEW_SIZES} of the sizes)"
