"""Derives a run's id and seed from its settings. Stored results rely on the recipe: only add to it."""

from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from typing import Any, NamedTuple

from experiments.budgets import Allowance
from experiments.records import Contestant, Run, canonical
from nifsp.algorithms.catalog import ALGORITHMS, resolve_parameters

SEED_BITS = 48  # exact in a spreadsheet
EXECUTABLE_SEEDS = 2**31 - 1  # a positive C int

_IG = "single_pass d temperature"
_VBIH = "single_pass b_min b_max temperature"
_VIIA = "single_pass d_max b_max temperature raise_d search"
# Ids hold these parameters even at their defaults, as in the store's format 1. Never add to this.
ALWAYS_IN_ID = {
    "frb5": "single_pass",
    "ifrb5": "single_pass",
    "ig_rs": _IG,
    "ig_all": _IG,
    "vbih": _VBIH,
    "gvns": f"{_VBIH} d",
    "vbih_ifrb5": _VBIH,
    "ig_iis": _VIIA,
    "viia": _VIIA,
}


def identifying(contestant: Contestant, parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters in a run's id. Newer ones count only if changed, so adding one changes no id."""
    silent = _silent_defaults(contestant.definition.get("base"))
    return {key: value for key, value in parameters.items() if key not in silent or silent[key] != value}


@cache
def _silent_defaults(base: str | None) -> dict[str, Any]:
    if base not in ALGORITHMS:
        return {}
    always = ALWAYS_IN_ID.get(base, "").split()
    return {key: value for key, value in resolve_parameters(base, {}).items() if key not in always}


class Variant(NamedTuple):
    """An algorithm at one combination of its swept parameters."""

    algorithm: str
    levels: str
    identity: str
    is_executable: bool
    shares_seeds: bool = False  # with the other candidates of its race

    @classmethod
    def of(cls, contestant: Contestant, levels: str) -> "Variant":
        parts: list[object] = [contestant.name, identifying(contestant, contestant.parameters(levels))]
        if contestant.revision > 1:
            parts.append(contestant.revision)
        if contestant.race:
            parts.append(levels)
        return cls(
            contestant.name, levels, canonical(parts), contestant.kind == "command", bool(contestant.race)
        )


class Cell(NamedTuple):
    """An instance, a budget and a replicate: the conditions under which all variants are compared."""

    instance: str
    t: float
    allowance: Allowance
    replicate: int
    study_seed: int

    def runs(self, variants: list[Variant]) -> Iterator[Run]:
        instance, t, (seconds, work, effort), replicate, study_seed = self
        conditions = f"{instance} {seconds} {work} {replicate} {study_seed} "
        if effort is not None:
            conditions += f"{effort} "
        for algorithm, levels, identity, is_executable, shares_seeds in variants:
            digest = sha256((conditions + identity).encode()).hexdigest()
            of_seed = sha256(conditions.encode()).hexdigest() if shares_seeds else digest
            seed = int(of_seed[-SEED_BITS // 4 :], 16)
            if is_executable:
                seed = 1 + seed % (EXECUTABLE_SEEDS - 1)
            yield Run(digest[:20], instance, algorithm, levels, t, replicate, seed, seconds, work, effort)
