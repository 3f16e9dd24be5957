"""The levels that an earlier tuning chose."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.model.statuses import BY_INSTANCE
from experiments.planning.variants import Tuned, lineage
from experiments.settings import AlgorithmSettings, Settings
from experiments.store.header import Problem
from nifsp.errors import InputError
from nifsp.problem.instance import CONSTRAINTS, Instance

if TYPE_CHECKING:
    from analysis import Study

LEVELLED_KEYS = ("no_idle", "due_factor", "setups", "data")

log = logging.getLogger("nifsp")


def read_tuning(settings: Settings, instances: list[Instance], keys: Problem) -> tuple[Tuned, list[str]]:
    """The tuning's choice for each algorithm, and caveats for the report. `keys` state the problem."""
    if not settings.tuned:
        return {}, []
    from analysis.scoring.tuning import tunings
    from experiments.store.to_analysis import read_results

    try:
        tuning = read_results(Path(settings.tuned).expanduser())
        if len(tuning.runs) < (tuning.planned_runs or 0):
            raise InputError(f"{settings.tuned} is not finished, so its choice could still change.")
        tuned = tunings(tuning)
    except InputError as error:
        raise InputError(f"tuned: {error}") from None
    sources = {_source(name, settings, tuned) for name in settings.algorithms}
    if not (used := [name for name in tuned if name in sources]):
        raise InputError(f"tuned: {settings.tuned} tunes {', '.join(tuned)}, which this study does not run.")
    for name in used:
        text = ", ".join(f"{key}={value}" for key, value in tuned[name]["chosen"].items()) or "its defaults"
        log.info("From %s, %s takes %s.", settings.tuned, name, text)
    caveats = list(_caveats(tuning, instances, keys))
    for caveat in caveats:
        log.warning("%s", caveat)
    return tuned, caveats


def _source(name: str, settings: Settings, tuned: Tuned) -> str | None:
    """The algorithm whose tuned values this one takes."""
    for one in lineage(name, settings):
        for source in (one, settings.algorithm.get(one, AlgorithmSettings()).tuned_as):
            if source in tuned:
                return source
    return None


def _caveats(tuning: "Study", instances: list[Instance], keys: Problem) -> Iterator[str]:
    """Warns of a tuning on these instances or on another problem (whose instances match by name too)."""
    held_out = {name for race in tuning.race.values() for name in race["held_out"]}
    fingerprints = {fingerprint for name, fingerprint in tuning.fingerprints.items() if name not in held_out}
    fingerprints |= {one.times_fingerprint for name, one in tuning.instances.items() if name not in held_out}
    names = set(tuning.runs["instance"]) - held_out
    constraints = {key for one in instances for key in one.fields_in_force if key in CONSTRAINTS}
    is_same_problem = (
        tuning.problem.objective == instances[0].objective
        and any(one.shop == tuning.problem.shop for one in instances)
        and constraints == {key for key, _ in tuning.problem.further if key in CONSTRAINTS}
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
    if not is_same_problem or _has_other_levels(tuning, keys):
        yield f"The parameters were tuned for another problem: {tuning.problem}."


def _has_other_levels(tuning: "Study", keys: Problem) -> bool:
    """Whether the tuning had other levels, as setups=10 against 100. Instances' own levels are unknown."""
    from analysis.model.phrases import plain

    pairs = [(tuning.problem.columns.get(key), keys.get(key)) for key in LEVELLED_KEYS]
    return any(plain(one) != plain(other) for one, other in pairs if not {one, other} & {None, BY_INSTANCE})
