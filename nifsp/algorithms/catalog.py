"""The built-in algorithms by name. Importing this compiles nothing."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from nifsp.algorithms.parameters import (
    GvnsParameters,
    IgAllParameters,
    IgRsParameters,
    LearningParameters,
    Parameters,
    SearchParameters,
    VbihParameters,
    ViiaParameters,
)
from nifsp.algorithms.size_laws import USUAL_JOBS, USUAL_MACHINES, at_size, is_law
from nifsp.errors import unknown


@dataclass(frozen=True)
class Algorithm:
    """A start, and a main loop that improves it: each is `module:function` in this package.

    Raise `revision` with any change that makes a seed and a count of work give another sequence, so that no
    study mixes the old algorithm with the new. tests/solver/test_revisions.py notices such a change.
    """

    label: str
    parameters: type[Parameters]
    start: str
    loop: str | None = None
    revision: int = 1

    @property
    def constructive(self) -> bool:
        return self.loop is None


ALGORITHMS = {
    "neh": Algorithm("NEH", Parameters, "starts:neh"),
    "frb5": Algorithm("FRB5", SearchParameters, "starts:frb5"),
    "ifrb5": Algorithm("IFRB5", SearchParameters, "starts:ifrb5"),
    "ig_rs": Algorithm("IG_RS", IgRsParameters, "starts:neh_and_search", "iterated_greedy:ig_rs"),
    "ig_all": Algorithm("IG_ALL", IgAllParameters, "starts:frb5", "iterated_greedy:ig_all"),
    "vbih": Algorithm("VBIH", VbihParameters, "starts:frb5", "vbih:vbih"),
    "gvns": Algorithm("GVNS", GvnsParameters, "starts:frb5", "gvns:gvns"),
    "vbih_ifrb5": Algorithm("VBIH_IFRB5", VbihParameters, "starts:ifrb5", "vbih:vbih"),
    "ig_iis": Algorithm("IG_IIS", ViiaParameters, "starts:neh", "viia:viia"),
    "viia": Algorithm("VIIA", ViiaParameters, "starts:ifrb5", "viia:viia"),
    "auto": Algorithm("auto", Parameters, "starts:neh", "auto:plan", revision=4),
    "viia_learn": Algorithm("VIIA_LEARN", LearningParameters, "starts:ifrb5", "viia_learn:viia_learn"),
}
DEFAULT_ALGORITHM = "auto"
KERNELS = ("vector", "scalar")


def find_algorithm(name: str) -> Algorithm:
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    return ALGORITHMS[name]


def parameter_kinds(name: str) -> dict[str, Any]:
    """The type of each of its parameters."""
    return {field.name: field.type for field in fields(find_algorithm(name).parameters)}


def checked_parameters(
    name: str, overrides: Mapping[str, Any], jobs: int = USUAL_JOBS, machines: int = USUAL_MACHINES
) -> Parameters:
    """With size laws worked out for that size."""
    kinds = parameter_kinds(name)
    for key in overrides:
        if key not in kinds:
            raise unknown(f"{name} parameter", key, list(kinds))
    return find_algorithm(name).parameters(**at_size(overrides, jobs, machines, kinds))


def resolve_parameters(name: str, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """All parameters of an algorithm, validated: its defaults with `overrides`. A size law stays one."""
    laws = {key: dict(value) for key, value in overrides.items() if is_law(value)}
    return asdict(checked_parameters(name, overrides)) | laws
