"""The machines and versions that a study's runs come from."""

import json
from collections.abc import Iterator, Mapping

from experiments.records import Finished

Details = Mapping[str, str]

LABELS = {"cpu": "CPU", "system": "System", "python": "Python", "nifsp": "nifsp", "numba": "Numba"}
SEPARATOR = "; "
MIXTURE = "The runs come from"


def details_of(finished: list[Finished]) -> Details:
    environments = [json.loads(text) for text in {outcome.environment for _, outcome in finished}]
    values = {label: {str(one[key]) for one in environments if key in one} for key, label in LABELS.items()}
    return {label: SEPARATOR.join(sorted(found)) for label, found in values.items() if found}


def joined_details(first: Details, second: Details) -> Details:
    return {
        label: SEPARATOR.join(dict.fromkeys([*_values(first, label), *_values(second, label)]))
        for label in {**first, **second}
    }


def mixture_notes(details: Details, is_counted: bool) -> Iterator[str]:
    """Notes that the runs mix versions of nifsp or CPUs. CPUs do not matter under a counted budget."""
    for label, plural in (("CPU", "CPU models"), ("nifsp", "versions of nifsp")):
        if len(values := _values(details, label)) > 1 and not (label == "CPU" and is_counted):
            yield f"{MIXTURE} {len(values)} {plural}: {details[label]}."


def _values(details: Details, label: str) -> list[str]:
    return details[label].split(SEPARATOR) if details.get(label) else []
