"""An algorithm's settings, with all that it takes from a tuning and from the one that it is a variant of."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from analysis.model.algorithms import Tuning
from analysis.model.only_if import active
from experiments.planning.commands import COMMAND_DEFAULTS
from experiments.planning.only_if import checked_only_if, parents_first
from experiments.planning.racing import space_of
from experiments.planning.space import parameter_of
from experiments.records import KINDS
from experiments.settings import AlgorithmSettings, Settings
from nifsp.algorithms.catalog import ALGORITHMS, KERNELS, resolve_parameters
from nifsp.algorithms.size_laws import with_levels
from nifsp.errors import InputError, unknown

Tuned = Mapping[str, Tuning]  # by algorithm

CODE_DEFAULTS: dict[str, Any] = {**dict.fromkeys(KINDS), "kernel": KERNELS[0], **COMMAND_DEFAULTS}


class Resolved(NamedTuple):
    given: AlgorithmSettings  # every key of CODE_DEFAULTS is filled in
    tuning: Tuning | None
    levels: Mapping[str, Any]  # the tuned values that the algorithm takes

    @property
    def parameters(self) -> dict[str, Any]:
        return with_levels(self.given.parameters, self.levels)


def lineage(name: str, settings: Settings) -> list[str]:
    """The algorithm, the one that it is a variant of, and so on."""
    names = [name]
    while other := settings.algorithm.get(names[-1], AlgorithmSettings()).variant_of:
        if other in names:
            raise InputError(f"variant_of goes round in a circle: {', '.join([*names, other])}.")
        if other not in settings.algorithm and other not in ALGORITHMS:
            known = {**ALGORITHMS, **settings.algorithm}
            raise InputError(f"algorithm.{names[-1]}.variant_of: {unknown('algorithm', other, known)}")
        names.append(other)
    return names


def resolve(name: str, settings: Settings, tuned: Tuned) -> Resolved:
    own = settings.algorithm.get(name, AlgorithmSettings())
    code = {key: getattr(own, key) for key in CODE_DEFAULTS if getattr(own, key) is not None}
    kinds = [kind for kind in KINDS if kind in code]
    if len(kinds) > 1:
        raise InputError(f"Give one of base, function and command, not {' and '.join(kinds)}.")
    if name.lower() in ALGORITHMS and (own.variant_of or (kinds and own.base != name.lower())):
        raise InputError("That name belongs to a built-in algorithm. Choose another for yours.")
    if own.variant_of:
        other = _as_base(resolve(own.variant_of, settings, tuned), own.base)
        if kinds and getattr(other.given, kinds[0]) is None:
            raise InputError(f"{own.variant_of} has no `{kinds[0]}`, so its variant cannot have one.")
    else:
        other = Resolved(replace(AlgorithmSettings(**CODE_DEFAULTS), base=None if kinds else name), None, {})
    inherited = {key: getattr(other.given, key) for key in CODE_DEFAULTS}
    given = replace(own, **inherited | code, parameters=other.given.parameters | own.parameters)
    given.folder = own.folder if kinds else other.given.folder
    kept = {key: level for key, level in other.levels.items() if parameter_of(key) not in own.parameters}
    tuning = tuned.get(name, tuned.get(own.tuned_as or ""))
    levels = tuning["chosen"] if tuning else kept
    stated = {key: entry for key, entry in own.only_if.items() if entry is not None}
    fixed = _with_defaults(given.base, {}) | with_levels(given.parameters, levels) if stated else {}
    given.only_if = {key: entry for key, entry in other.given.only_if.items() if key not in own.only_if}
    given.only_if |= checked_only_if(stated, fixed, space_of(own), given.base)
    parents_first(given.only_if)  # refuses a circle
    return Resolved(given, tuning or other.tuning, levels)


def changes(variant: Resolved, other: Resolved) -> dict[str, Any]:
    """The settings and parameters in which the variant differs from `other`, with the variant's values."""
    new, old = (
        {key: getattr(one.given, key) for key in CODE_DEFAULTS}
        | active(one.given.only_if, _with_defaults(one.given.base, one.parameters))
        for one in (variant, other)
    )
    swept = space_of(variant.given)
    return {key: value for key, value in new.items() if old.get(key) != value and key not in swept}


def _as_base(other: Resolved, base: str | None) -> Resolved:
    """`other` with only the parameters that it shares with `base`, for a variant with another base."""
    if not (base and other.given.base):
        return other
    shared = _with_defaults(base, {}).keys()
    parameters = _with_defaults(other.given.base, {}) | other.given.parameters
    return Resolved(
        replace(other.given, parameters={key: value for key, value in parameters.items() if key in shared}),
        other.tuning,
        {key: level for key, level in other.levels.items() if parameter_of(key) in shared},
    )


def _with_defaults(base: str | None, parameters: dict[str, Any]) -> dict[str, Any]:
    if base and base not in ALGORITHMS:
        raise unknown("base", base, ALGORITHMS)
    return (resolve_parameters(base, {}) if base else {}) | parameters
