"""Optuna proposes a race's candidates, and learns how they did."""

import warnings
from collections.abc import Iterable
from hashlib import sha256
from typing import Any

import optuna
from optuna.samplers import BaseSampler, RandomSampler, TPESampler
from optuna.trial import Trial, TrialState

from analysis.model.only_if import is_active
from analysis.model.statuses import CANDIDATE
from experiments.planning.only_if import parents_first, parents_in
from experiments.planning.space import RACED_DIGITS, fault_of, parameter_of
from experiments.records import Contestant, canonical

RANDOM_START = 10  # candidates
MODELLED_TRIES, BRANCH_TRIES, MOST_TRIES = 4, 16, 200  # to propose a new and valid candidate

Levels = dict[str, Any]  # of the active parameters


class Proposals:
    def __init__(self, contestant: Contestant, seed: int, stored: Iterable[Levels]) -> None:
        self._contestant, self._seed, self._only_if = contestant, seed, contestant.race.get("only_if", {})
        place = {name: at for at, name in enumerate(parents_first(self._only_if))}
        self._space = sorted(
            contestant.race["space"].items(), key=lambda one: place.get(parameter_of(one[0]), -1)
        )
        self._parents = {parent for one in self._only_if.values() for parent in parents_in(one)}
        # A stop can leave a number unused before a stored candidate. Its proposal must not repeat that one.
        self._tried = set(map(canonical, stored))
        self._trials: dict[int, Trial] = {}
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self._study = optuna.create_study()

    def propose(self, number: int) -> Levels | None:
        """Proposes a new, valid candidate and leaves no mark on later ones. None if the space is used up."""
        base = self._contestant.definition.get("base")
        for attempt in range(MOST_TRIES):
            seed = int(sha256(f"{self._seed} {number} {attempt}".encode()).hexdigest()[:8], 16)
            levels = self._draw(self._modelling(seed) if attempt < MODELLED_TRIES else RandomSampler(seed))
            # TPE may insist on a used-up branch of `only_if`. Then draw the branch, and let TPE do the rest.
            if self._parents and MODELLED_TRIES <= attempt < BRANCH_TRIES:
                self._study.enqueue_trial({name: levels[name] for name in self._parents & levels.keys()})
                levels = self._draw(self._modelling(seed))
            parameters = self._contestant.parameters(canonical({CANDIDATE: number, **levels}))
            if canonical(levels) not in self._tried and not fault_of(base, parameters):
                return levels
        return None

    def note_start(self, number: int, levels: Levels) -> None:
        self._tried.add(canonical(levels))
        self._study.enqueue_trial(levels)
        self._study.sampler = RandomSampler(0)  # the enqueued trial leaves it nothing to choose
        self._trials[number] = self._ask()[0]

    def note_end(self, number: int, excess: float) -> None:
        self._study.tell(self._trials.pop(number), excess)

    def _modelling(self, seed: int) -> TPESampler:
        """The TPE sampler. Its `group` option models together the parameters that are active together."""
        with warnings.catch_warnings(action="ignore"):  # Optuna warns that these options are experimental
            return TPESampler(
                seed=seed,
                n_startup_trials=RANDOM_START,
                multivariate=True,
                group=bool(self._only_if),
                constant_liar=True,
            )

    def _draw(self, sampler: BaseSampler) -> Levels:
        self._study.sampler = sampler
        trial, levels = self._ask()
        self._study.tell(trial, state=TrialState.FAIL)
        return levels

    def _ask(self) -> tuple[Trial, Levels]:
        trial, levels = self._study.ask(), Levels()
        for name, entry in self._space:
            if is_active(
                parameter_of(name), self._only_if, self._contestant.definition["parameters"] | levels
            ):
                levels[name] = _rounded(_suggestion(trial, name, entry), entry)
        return trial, levels


def _suggestion(trial: Trial, name: str, entry: Any) -> Any:
    if isinstance(entry, list):
        return trial.suggest_categorical(name, entry)
    return (trial.suggest_int if isinstance(entry["low"], int) else trial.suggest_float)(name, **entry)


def _rounded(value: Any, entry: Any) -> Any:
    if isinstance(entry, list) or isinstance(entry["low"], int):
        return value
    return min(max(float(f"{value:.{RACED_DIGITS}g}"), entry["low"]), entry["high"])
