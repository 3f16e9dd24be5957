"""Checks a table's values against the sequences beside them, wherever the instance is known."""

import re
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from analysis.model.phrases import label, listed, plain
from analysis.model.problem import Problem
from analysis.model.study import Study
from analysis.scoring.references import BY_NAME, Reference, namesake
from nifsp.errors import InputError
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import evaluate
from nifsp.shops import SHOPS
from nifsp.wording import counted

TRIED_IN_OTHER_SHOPS = 20  # sequences
AS_GIVEN = "They count as given."


@dataclass(frozen=True)
class Checker:
    """Evaluates sequences. With `built_in`, an instance of unknown times may be its built-in namesake."""

    study: Study
    reference: Reference
    built_in: bool

    def check(self, rows: pd.DataFrame, whose: str) -> tuple[pd.Series, list[str]]:
        """The value of each row's sequence, where it can be told, and what a reader must know.

        `rows` has an instance, a value, a sequence, and perhaps a fingerprint.
        """
        problem, every_row = self.study.problem, rows.index
        rows = rows.reindex(columns=["instance", "value", "sequence", "fingerprint"])
        rows = rows.dropna(subset=["value", "sequence"]).astype({"fingerprint": object})
        rows = rows[rows["sequence"].map(str) != ""].fillna({"fingerprint": ""})
        worth = self._values(rows, problem)
        if _differ(rows, worth).any() and not self.study.fingerprints:
            problem = self._problem_solved(rows[worth.notna()], whose)
            worth = worth if problem == self.study.problem else self._values(rows, problem)
        if not (wrong := _differ(rows, worth)).any():
            return worth.reindex(every_row), []
        cases = listed(
            (
                f"{plain(row.value)} on {row.instance} beside a sequence worth {plain(true)}"
                for row, true in zip(rows[wrong].itertuples(), worth[wrong], strict=True)
            ),
            most=3,
        )
        found = f"{counted(wrong.sum(), 'value')} of {whose} cannot be right in the {problem.shop} shop"
        is_ours = self.study.fingerprints or self.reference.by_name or (worth.notna() & ~wrong).any()
        if is_ours:
            return worth.reindex(every_row), [f"{found}: {cases}. The sequence's value counts."]
        doubt = f"If the names mean nifsp's instances, {found}: {cases}."
        if problem.stated or self.reference.name:
            raise InputError(
                f"{doubt} Correct the table, or count the sequences' values with --best-known {BY_NAME}. "
                "If the times or the problem differ, --no-built-in takes the values on trust."
            )
        return pd.Series(np.nan, every_row), [f"{doubt} No other shop fits either. {AS_GIVEN}"]

    def instance(self, name: str, problem: Problem, fingerprint: str = "") -> Instance | None:
        """The named instance, if known. None under a user's rule, since a report never runs their code."""
        if not problem.is_built_in:
            return None
        if found := self.study.instances.get(name):
            return None if found.rules else found
        fingerprint = self.study.fingerprints.get(name, fingerprint)
        if not (fingerprint or self.built_in or self.reference.by_name):
            return None
        found = namesake(name, problem)
        return found if found and fingerprint in ("", found.fingerprint) else None

    def _values(self, rows: pd.DataFrame, problem: Problem) -> pd.Series:
        @cache
        def value(name: str, sequence: str, fingerprint: str) -> float:
            instance, jobs = self.instance(name, problem, fingerprint), jobs_in(sequence)
            if not instance or sorted(jobs) != list(range(instance.jobs)):
                return np.nan
            return float(instance.value_in_units(evaluate(instance, jobs)))

        order = rows.index
        rows = rows.iloc[rows["instance"].argsort().to_numpy()]  # so that each instance is built once
        claims = zip(rows["instance"], rows["sequence"].map(str), rows["fingerprint"], strict=True)
        return pd.Series([value(*claim) for claim in claims], rows.index, float).reindex(order)

    def unchecked(self, runs: pd.DataFrame) -> list[str]:
        """Why the sequences of these runs gave no value."""
        problem = self.study.problem
        is_known = runs["instance"].map(cache(lambda name: bool(self.instance(name, problem)))).astype(bool)
        unknown = (
            "nifsp does not know the data of their instances"
            if problem.is_built_in
            else "a report never runs a shop or an objective of the user's"
        )
        causes = (runs[~is_known], unknown), (runs[is_known], "they do not have each job once")
        return [
            f"Not checked, as {cause}: {counted(len(rows), 'sequence')} of "
            f"{listed(map(label, rows['algorithm'].unique()))} on "
            f"{listed(rows['instance'].unique(), most=3)}. The values count as given."
            for rows, cause in causes
            if len(rows)
        ]

    def _problem_solved(self, rows: pd.DataFrame, whose: str) -> Problem:
        """The problem in whose shop most sequences give their values. That must be the references' shop."""
        ours, rows = self.study.problem, rows[:: 1 + len(rows) // TRIED_IN_OTHER_SHOPS]
        problems = [ours, *(replace(ours, shop=shop, no_idle=None) for shop in SHOPS if shop != ours.shop)]
        solved = max(problems, key=lambda problem: (self._values(rows, problem) == rows["value"]).sum())
        if solved != ours and (ours.stated or self.reference.by_name):
            raise InputError(
                f"The sequences of {whose} give their values in the {solved.shop} shop, not in the "
                f"{ours.shop} shop. If the runs are of that shop, give --shop {solved.shop}."
            )
        return solved


def jobs_in(sequence: str) -> list[int]:
    """Counted from 0, whether the text counts from 0 or from 1."""
    numbers = [int(number) for number in re.findall(r"\d{1,9}", sequence)]
    return numbers if 0 in numbers else [number - 1 for number in numbers]


def _differ(rows: pd.DataFrame, worth: pd.Series) -> pd.Series:
    return worth.notna() & ~np.isclose(worth, rows["value"].astype(float), rtol=1e-13, atol=0)
