"""Which of several sources have runs of the same problem."""

import re
from collections.abc import Callable
from dataclasses import replace

from analysis.model.phrases import listed, plain
from analysis.model.problem import Problem
from analysis.model.problem_columns import kept_apart
from analysis.model.study import Study
from nifsp.errors import InputError


def by_problem(parts: list[Study]) -> dict[str, list[Study]]:
    """Groups parts by problem, best described first. Each has one problem, and is named for its source."""
    groups: list[list[Study]] = []
    for part in sorted(
        parts, key=lambda one: (not one.fingerprints, not one.problem.stated, one.runs["t"].isna().all())
    ):
        _place(part, groups)
    return dict(zip(kept_apart(_name_of(group[0].problem) for group in groups), groups, strict=True))


def _name_of(problem: Problem) -> str:
    keys = {"due": problem.due_factor, **problem.changes}
    further = [f"{key}{plain(value)}" for key, value in keys.items() if value is not None]
    return problem.name or "-".join([problem.shop, problem.objective, *further])


def _place(part: Study, groups: list[list[Study]]) -> None:
    """Adds `part` to the group of its problem, or starts a new group."""
    problem, instances = part.problem, set(part.runs["instance"].astype(str))
    others = [group for group in groups if all(one.name != part.name for one in group)]
    fitting = [group for group in others if _may_be(part, group[0])]
    for first in (group[0] for group in others if group not in fitting and not problem.stated):
        if problem.name and problem.name == first.problem.name:
            raise InputError(
                f"In {first.name}, the problem {problem.name} is: {first.problem}. In {part.name} it is: "
                f"{problem}. Give {part.name} the columns shop and objective."
            )
    preferences: list[Callable[[Study], bool]] = [
        lambda first: first.problem.name == problem.name,
        lambda first: first.problem == problem,
        lambda first: not instances.isdisjoint(first.runs["instance"].astype(str)),
    ]
    for prefers in preferences:
        fitting = [group for group in fitting if prefers(group[0])] or fitting
    stated = [group for group in others if group[0].problem.stated]
    if len(fitting) > 1 or (stated and not fitting and not problem.stated):
        raise InputError(
            f"Which problem are the runs of {part.name} of? They give: {problem}. The other sources have "
            f"{listed(_name_of(group[0].problem) for group in fitting or stated)}. Name it with --shop and "
            "--objective, or in a column problem."
        )
    if fitting:
        fitting[0].append(part)
    else:
        rivals = [group[0].problem for group in others if group[0].problem.changes and not part.fingerprints]
        doubts = [
            f"{part.name} has no column {listed(one.changes)}, so its runs are not taken "
            f"for those of {_name_of(one)}."
            for one in rivals
            if not problem.changes and (one.shop, one.objective) == (problem.shop, problem.objective)
        ]
        groups.append([replace(part, notes=[*part.notes, *doubts])])


def _may_be(part: Study, first: Study) -> bool:
    """Whether `part` may be of the problem of `first`.

    A table may leave its shop, its machines and its due dates open. A results folder says everything.
    """
    ours, theirs = part.problem, first.problem
    if part.fingerprints:
        return ours == theirs
    if not theirs.stated and ours.name and theirs.name:
        return ours.name == theirs.name
    if (ours.stated and ours.shop != theirs.shop) or ours.objective != theirs.objective:
        return False
    # Machines may be given by a pattern, such as "random_25", which shows nothing of their numbers.
    machines = [
        re.findall(r"\d+", str(one.no_idle))
        for one in (ours, theirs)
        if re.fullmatch(r"[\d\W]+", one.no_idle or "")
    ]
    leaves_open = not ours.changes and (not ours.stated or (bool(ours.name) and ours.name == theirs.name))
    return (
        (ours.changes == theirs.changes or leaves_open)
        and (ours.due_factor is None or plain(ours.due_factor) == plain(theirs.due_factor))
        and machines[1:] in ([], machines[:1])
    )
