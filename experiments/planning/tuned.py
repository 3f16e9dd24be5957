"""The levels that an earlier tuning chose."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from experiments.planning.contestants import Tuned
from experiments.settings import AlgorithmSettings, Settings
from nifsp.errors import InputError
from nifsp.problem.instance import Instance

if TYPE_CHECKING:
    from analysis import Study

log = logging.getLogger("nifsp")


def read_tuning(settings: Settings, instances: list[Instance]) -> tuple[Tuned, list[str]]:
    """The levels by algorithm, and what a reader of the study's report must know of them."""
    if not settings.tuned:
        return {}, []
    from analysis import chosen_levels
    from experiments.store.to_analysis import read_results

    try:
        tuning = read_results(Path(settings.tuned).expanduser())
        if len(tuning.runs) < (tuning.planned_runs or 0):
            raise InputError(f"{settings.tuned} is not finished, so its choice could still change.")
        levels = chosen_levels(tuning)
    except InputError as error:
        raise InputError(f"tuned: {error}") from None
    followed = {settings.algorithm.get(name, AlgorithmSettings()).tuned_as for name in settings.algorithms}
    if not levels.keys() & {*settings.algorithms, *followed}:
        raise InputError(f"tuned: {settings.tuned} tunes {', '.join(levels)}, which this study does not run.")
    for name, chosen in levels.items():
        text = ", ".join(f"{key}={value}" for key, value in chosen.items()) or "its defaults"
        log.info("From %s, %s takes %s.", settings.tuned, name, text)
    caveats = list(_caveats(tuning, instances))
    for caveat in caveats:
        log.warning("%s", caveat)
    return levels, caveats


def _caveats(tuning: "Study", instances: list[Instance]) -> Iterator[str]:
    """A tuning on another problem still saw the same times, so names count where the fingerprints differ."""
    held_out = {name for race in tuning.race.values() for name in race["held_out"]}
    fingerprints = {fingerprint for name, fingerprint in tuning.fingerprints.items() if name not in held_out}
    names = set(tuning.runs["instance"]) - held_out
    is_same_problem = tuning.problem.objective == instances[0].objective and any(
        one.shop == tuning.problem.shop for one in instances
    )
    seen = [
        one.name
        for one in instances
        if {one.fingerprint, one.times_fingerprint} & fingerprints
        or (one.name in names and not (fingerprints and is_same_problem))
    ]
    if seen:
        yield (
            f"The parameters were tuned on {len(seen):,} of this study's {len(instances):,} instances, "
            f"such as {seen[0]}. That favours the tuned algorithms: a fair tuning uses other instances."
        )
    if not is_same_problem:
        yield f"The parameters were tuned for another problem: {tuning.problem}."
