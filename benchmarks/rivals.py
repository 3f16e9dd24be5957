"""`auto` beside its rivals: the seven, raced and as published, and EMILI.

python -m benchmarks.rivals [correlated | problems | beams | emili ...]
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from statistics import median
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import analysis
import nifsp
from benchmarks.measure import MEASURED_OBJECTIVES, SEVEN, verdict, with_any_problem
from benchmarks.parts import Scale, run_parts
from benchmarks.peer_family import PROBLEMS as PEER_SETTINGS
from benchmarks.running import PUBLISHED
from benchmarks.setups import PEER_SECONDS, gain_on_emili
from nifsp import Instance
from nifsp.algorithms.auto.guides import FOR_A_SUM
from nifsp.beam.any_shop import new_shop_beams
from nifsp.choice import BEAMS, best_of
from nifsp.problem.subproblem import Subproblem
from nifsp.search.bidirectional import Stations, run_searcher
from nifsp.search.state import new_search
from nifsp.sets.known import known_values
from nifsp.shops import SHOPS

WANTED_GAIN = 20
BEAM_WIDTH = 256


@cache
def raced() -> dict[str, dict[str, Any]]:
    """On the no-idle makespan, with uniform times."""
    return analysis.chosen_levels(analysis.read_study(PUBLISHED / "rematch_race"))


def entrants(seconds: float) -> dict[str, tuple[str, float, dict[str, Any]]]:
    published = {name: (name, seconds, {}) for name in SEVEN}
    return {"auto": ("auto", seconds, {}), **published} | {
        f"raced {name}": (name, seconds, parameters) for name, parameters in raced().items()
    }


def value(instance: Instance, algorithm: str, seconds: float, parameters: dict[str, Any]) -> int:
    return nifsp.solve(instance, algorithm, time=seconds, parameters=parameters).value


def arpds(instances: Sequence[Instance], field: dict[str, Any]) -> pd.Series:
    """Against the best of the field."""
    found = Parallel(-1)(delayed(value)(one, *entrant) for one in instances for entrant in field.values())
    values = pd.DataFrame(np.reshape(found, (len(instances), -1)), columns=list(field))
    return 100 * (values.div(values.min(axis=1), axis=0) - 1).mean()


def correlated(scale: Scale) -> None:
    """The no-idle makespan, where times follow the jobs."""
    sizes = product((50, 100, 200), (10, 20), range(1, 6))
    instances = scale.instances(nifsp.load("by_job_{}_{}_{}".format(*size)) for size in sizes)
    field = {
        name: one for name, one in entrants(0.5 * scale.factor).items() if name not in set(SEVEN) - {"ig_all"}
    }
    arpd = arpds(instances, field | {"longer": ("ig_all", 2.5 * scale.factor, {})})
    print(arpd.round(3).to_string())
    rival = arpd.filter(like="raced").idxmin()
    verdict(
        "Behind IG_ALL in five times the time", arpd["auto"] - arpd["longer"], 0, at_least=False, unit="%"
    )
    verdict(f"Behind {rival}", arpd["auto"] - arpd[rival], 0, at_least=False, unit="%")


def every_problem(scale: Scale) -> dict[str, list[Instance]]:
    """On ten of Taillard's instances. Weights are from 1 to 9."""
    instances = scale.instances(nifsp.load(f"ta{number:03}") for number in range(25, 95, 7))
    weighted = [one.with_problem(weights=1 + np.arange(one.jobs) * 7 % 9) for one in instances]
    posed = [
        [with_any_problem(one, *pair) for one in instances] for pair in product(SHOPS, MEASURED_OBJECTIVES)
    ]
    posed += [
        [with_any_problem(one, "regular", name) for one in weighted]
        for name in ("weighted-flowtime", "tardiness")
    ]
    return {group[0].problem_label: group for group in posed}


def problems(scale: Scale) -> None:
    for label, instances in every_problem(scale).items():
        arpd = arpds(instances, entrants(0.1 * scale.factor))
        rival = arpd.drop("auto").idxmin()
        verdict(
            f"{label}, where {rival} has {arpd[rival]:.2f}%",
            arpd["auto"],
            arpd[rival] / 2,
            at_least=False,
            unit="%",
        )


def beams(scale: Scale) -> None:
    """Where `auto` has no beam search: what the one for the other sums would reach, with its best guide."""
    for label, instances in every_problem(scale).items():
        if not best_of(BEAMS, Subproblem(instances[0])):
            gaps = [
                beam_value(one, scale) / value(one, "auto", 0.1 * scale.factor, {}) - 1 for one in instances
            ]
            print(f"{label}: the beam ends {100 * np.mean(gaps):.1f}% above auto")


def beam_value(instance: Instance, scale: Scale) -> int:
    search, stations = new_search(Subproblem(instance), 0), Stations(Subproblem(instance))
    values = []
    for guide in FOR_A_SUM:
        run_searcher(search, *new_shop_beams(stations, scale.amount(BEAM_WIDTH), guide, search.generator))
        values.append(search.candidate.value)
    return min(values)


def emili(scale: Scale) -> None:
    """The regular makespan on Taillard's instances: the median of each size's ten."""
    instances = [one.with_problem(shop="regular") for one in nifsp.load_set("taillard").instances]
    for size in dict.fromkeys(one.times.shape for one in scale.instances(instances)):
        group = scale.some(one for one in instances if one.times.shape == size)
        gains = Parallel(-1)(delayed(least_gain)(one, scale.amount(PEER_SECONDS)) for one in group)
        verdict("{} x {}: less time by".format(*size), median(gains), WANTED_GAIN, at_least=True, unit="x")


def least_gain(instance: Instance, seconds: int) -> float:
    """Where `auto` soon has the best known value, EMILI is taken to end there too, and is not run."""
    best = min(row.value for row in known_values() if row.fingerprint == instance.fingerprint)
    result = nifsp.solve(instance, time=seconds / WANTED_GAIN, target=best)
    if result.value <= best:
        return seconds / result.trace[-1].cpu_seconds
    return gain_on_emili(instance, PEER_SETTINGS["regular-makespan"], seconds)


PARTS = correlated, problems, beams, emili

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
