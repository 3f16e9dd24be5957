"""What a report says of the algorithms' parameters."""

from collections.abc import Iterator, Mapping
from typing import Any

from analysis.model.algorithms import HAS_TUNED
from analysis.model.phrases import label
from experiments.records import Contestant, as_typed, changed_parameters
from experiments.store.header import Header
from nifsp.algorithms.catalog import ALGORITHMS


def parameter_lines(header: Header) -> dict[str, str]:
    """For the protocol: the fixed parameters of each algorithm."""
    lines = {}
    for name, contestant in header.contestants.items():
        tuned = _tuned(contestant)
        values = [
            f"{key}={as_typed(value)}" + (" (tuned)" if key in tuned else "")
            for key, value in contestant.definition["parameters"].items()
        ]
        if values:
            lines[f"{'Defaults' if contestant.race else 'Parameters'} of {label(name)}"] = ", ".join(values)
    return lines


def parameter_notes(header: Header) -> Iterator[str]:
    """For a reader of the findings: what was tuned, and what else is not a built-in algorithm's default."""
    contestants = header.contestants.values()
    if header.settings.get("tuned") and not any("tuned" in one.definition for one in contestants):
        yield "Some parameters come from a tuning, but the store does not record which."
    for contestant in contestants:
        name, tuned = contestant.name, _tuned(contestant)
        if other := contestant.definition.get("variant_of"):
            changed = ", ".join(
                f"{key}={as_typed(value)}" for key, value in contestant.definition["changed"].items()
            )
            if not (changed or contestant.definition["swept"]):
                changed = "nothing changed"
            yield f"{name} is a variant of {label(other)}{f', with {changed}' if changed else ''}."
        elif (base := contestant.definition.get("base")) in ALGORITHMS:
            given = changed_parameters(base, contestant.definition["parameters"])
            if (kernel := contestant.definition["kernel"]) != "vector":
                given["kernel"] = kernel
            changed = ", ".join(f"{key}={value}" for key, value in given.items() if key not in tuned)
            if name != base:
                yield f"{name} is {label(base)}{f' with {changed}' if changed else ''}."
            elif changed:
                yield f"{label(base)} ran with {changed}, which is not its default."
        if tuned:
            values = ", ".join(f"{key}={as_typed(value)}" for key, value in tuned.items())
            yield f"{label(name)}{HAS_TUNED}: {values}."


def _tuned(contestant: Contestant) -> Mapping[str, Any]:
    """The tuned parameters, including a size law of which a part was tuned, as "temperature.factor"."""
    chosen = contestant.definition.get("tuned", ())
    names = {*chosen, *(name.rpartition(".")[0] for name in chosen)}
    return {key: value for key, value in contestant.definition["parameters"].items() if key in names}
