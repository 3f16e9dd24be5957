"""A race: candidates meet on the same cells, and the clearly worse drop out.

All decisions follow from the seed and the stored runs, so a race resumes by playing those again.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.model.statuses import CANDIDATE
from analysis.scoring.racing import excess
from analysis.stats.signed_ranks import SignedRanks
from experiments.planning.proposals import Proposals
from experiments.planning.racing import Course, depth_for
from experiments.records import Run

STEP = 5  # runs between two tests of a candidate
DROP_BELOW = 0.1  # the p of Wilcoxon's one-sided test against the leader

Values = Mapping[str, int | None]  # by run id; None for a run that failed


@dataclass
class Candidate:
    levels: dict[str, Any]  # including the candidate's number
    results: list[float] = field(default_factory=list)  # on the first cells; infinite for a failure


class Race:
    def __init__(self, course: Course, seed: int, values: Values, stored: Iterable[tuple[str, str]]) -> None:
        """`values` grows as the runs end. `stored` has the levels and the instance of each stored run.

        A stored candidate is taken over, whatever Optuna would say now.
        """
        self._course, self._values = course, values
        self._settings = course.contestant.race
        self._history = self._settings.get("history", {})
        self._stored: dict[int, dict[str, Any]] = {}
        self._tested: set[int] = set()
        for text, instance in stored:
            levels = json.loads(text)
            self._stored[number := levels.pop(CANDIDATE)] = levels
            self._tested |= {number} if instance in self._settings["held_out"] else set()
        self._proposals = Proposals(course.contestant, seed, self._stored.values())
        self._newcomers = self._spent = self._depth = 0
        self.winner: int | None = None  # the winner's number, once the test begins
        self._defaults = self._leader = Candidate({CANDIDATE: 0})
        self._rounds, self._round = self._play(), list[Run]()

    def next_runs(self) -> list[Run]:
        """The runs that must be stored before the race can go on. Empty at the end."""
        while not (missing := [run for run in self._round if run.id not in self._values]):
            self._round = next(self._rounds, [])
            if not self._round:
                break
        return missing

    def forecast(self) -> list[Run]:
        """Placeholders for the most runs that can follow the current round."""
        return self._course.forecast(self._settings["runs"] - self._spent) if self.winner is None else []

    def _play(self) -> Iterator[list[Run]]:
        """Yields each round's runs, then the test's. Once the test has begun, even a newer nifsp keeps

        the winner. Only the user can reopen a race; then its history names the winner, not the test's runs.
        """
        if "winner" in self._history:
            self._leader = self._from_store(self._history["winner"])
        elif self._history.get("reopened") or not self._tested:
            yield from self._heats()
        elif self._tested == {0}:  # the defaults won, or the stop came before the winner's first test
            for runs in self._heats():
                if any(run.id not in self._values for run in runs):
                    self._leader = self._defaults
                    break
        else:
            self._leader = self._from_store(max(self._tested))
        self.winner = self._leader.levels[CANDIDATE]
        sides = [
            self._course.runs(candidate.levels, self._course.test_cells) for candidate in self._finalists()
        ]
        yield [run for on_one_cell in zip(*sides, strict=True) for run in on_one_cell]

    def _finalists(self) -> list[Candidate]:
        return [self._defaults] if self._leader is self._defaults else [self._defaults, self._leader]

    def _from_store(self, number: int) -> Candidate:
        return Candidate({CANDIDATE: number, **self._stored[number]}) if number else self._defaults

    def _heats(self) -> Iterator[list[Run]]:
        """Yields the rounds before the test. A race given more runs first repeats its shorter course."""
        for runs in [*self._history.get("earlier_runs", ()), self._settings["runs"]]:
            added = depth_for(runs) - self._depth
            if self._spent + added * len(self._finalists()) + depth_for(runs) <= runs:
                yield from self._deepen(added)
                yield from self._spend(runs)
        self._recall_finishers()

    def _deepen(self, added: int) -> Iterator[list[Run]]:
        """Adds cells for the leader and the defaults. The defaults lead again unless they are beaten."""
        if added:
            self._depth += added
            yield from self._advance(self._finalists(), added)
            if self._excess(self._leader, self._defaults).mean() >= 0:
                self._leader = self._defaults

    def _recall_finishers(self) -> None:
        """Finds a better leader among finished candidates that the budget did not reach after retries."""
        for number in sorted(self._stored.keys() - range(self._newcomers + 1)):
            candidate = self._from_store(number)
            candidate.results = self._stored_results(candidate)
            if len(candidate.results) == self._depth and self._excess(candidate, self._leader).mean() < 0:
                self._leader = candidate

    def _spend(self, runs: int) -> Iterator[list[Run]]:
        running: list[Candidate] = []
        has_more = True
        while True:
            while (
                has_more and len(running) < self._settings["candidates"] and self._can_afford(running, runs)
            ):
                newcomer = self._newcomer()
                has_more = newcomer is not None
                running += [newcomer] if newcomer else []
            if not running:
                break
            yield from self._advance(running, STEP)
            running = [candidate for candidate in running if not self._ends(candidate)]

    def _advance(self, candidates: list[Candidate], step: int) -> Iterator[list[Run]]:
        turns = [
            (candidate, run)
            for candidate in candidates
            for run in self._course.runs(
                candidate.levels, self._course.cells[len(candidate.results) : self._depth][:step]
            )
        ]
        self._spent += len(turns)
        yield [run for _, run in turns]
        for candidate, run in turns:
            candidate.results.append(self._result(run))

    def _stored_results(self, candidate: Candidate) -> list[float]:
        runs = self._course.runs(candidate.levels, self._course.cells[: self._depth])
        return [self._result(run) for run in runs if run.id in self._values]

    def _result(self, run: Run) -> float:
        value = self._values[run.id]
        return np.inf if value is None else value

    def _can_afford(self, running: list[Candidate], runs: int) -> bool:
        """Whether the budget allows one more candidate, even if no candidate is dropped."""
        promised = sum(self._depth - len(candidate.results) for candidate in running)
        return self._spent + promised + self._depth <= runs

    def _ends(self, candidate: Candidate) -> bool:
        """Whether the candidate has dropped out or finished. If so, tells the sampler; it may now lead."""
        behind, is_through = self._excess(candidate, self._leader), len(candidate.results) == self._depth
        if not (is_through or is_clearly_behind(behind)):
            return False
        # The candidate may have gone further before its failed runs were retried. Those runs count too.
        self._spent += len(self._stored_results(candidate)) - len(candidate.results)
        # Measuring through the leader, which has run on all cells, makes all candidates comparable.
        above_defaults = behind.mean() + self._excess(self._leader, self._defaults).mean()
        self._proposals.note_end(candidate.levels[CANDIDATE], above_defaults)
        if is_through and behind.mean() < 0:
            self._leader = candidate
        return True

    @staticmethod
    def _excess(candidate: Candidate, other: Candidate) -> Any:
        return excess(np.array(candidate.results), np.array(other.results[: len(candidate.results)]))

    def _newcomer(self) -> Candidate | None:
        number = self._newcomers + 1
        levels = self._stored[number] if number in self._stored else self._proposals.propose(number)
        if levels is None:
            return None
        self._newcomers = number
        self._proposals.note_start(number, levels)
        return Candidate({CANDIDATE: number, **levels})


def is_clearly_behind(excesses: NDArray[np.float64]) -> bool:
    return bool(excesses.mean() > 0 and SignedRanks(excesses).p_above_zero < DROP_BELOW)
