"""The first page of a study of several problems, each of which has a report of its own."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain

from analysis.model.algorithms import HAS_TUNED
from analysis.model.conditions import Conditions
from analysis.model.phrases import listed
from analysis.model.problem import RDI, RPD
from analysis.model.study import Study
from analysis.report.exhibits import Front, Section
from analysis.report.protocol import caveats, protocol_section, warnings
from analysis.report.sections.parameters import parameters_section
from analysis.report.sections.problems import problems_sections
from analysis.scoring.problems import Problems
from analysis.scoring.scores import Scores
from nifsp.shopfloor.fonts import families_for
from nifsp.wording import counted

DEFINITIONS = {
    RPD: "RPD is a run's percentage above the best known value of its instance in that problem.",
    RDI: "RDI places a run between that best value (0%) and the worst of this study (100%).",
}


def overview(study: Study, problems: Problems) -> tuple[Front, list[Section], list[str]]:
    """The front and the sections of the first page, and the warnings for the terminal."""
    conditions, sections = _conditions(problems), problems_sections(problems)
    if begun := {name: scores for name, scores in problems.items() if len(scores.runs)}:
        sections += [parameters_section(begun), protocol_section(begun)]
    for section in sections:
        section.mark = ""
        section.items = [
            item if isinstance(item, str) else replace(item, conditions=conditions) for item in section.items
        ]
    measures = {scores.measure for scores in problems.values()}
    definition = [text for measure, text in DEFINITIONS.items() if measure == RPD or measure in measures]
    names = chain(problems, *(scores.runs["entrant"].unique() for scores in problems.values()))
    front = Front(
        title=study.name,
        conditions=str(conditions),
        caveats=_by_problem(problems, caveats),
        definition=" ".join([*definition, "Lower is better. Each problem has a report of its own."]),
        protocol=[(name, str(scores.conditions)) for name, scores in problems.items()],
        config=study.config,
        fonts=families_for("".join([str(conditions), *names]))[0],
    )
    return front, sections, _by_problem(problems, warnings)


def _conditions(problems: Problems) -> Conditions:
    """The conditions of all the problems taken together."""
    every = [scores.conditions for scores in problems.values()]
    begun = [scores.conditions for scores in problems.values() if len(scores.runs)] or every

    def shared(values: Iterable[str | None]) -> str | None:
        return distinct.pop() if len(distinct := set(values)) == 1 else None

    sets = dict.fromkeys(one.instance_set for one in every)
    are_several = len(sets) > 1 and all(sets) and not any(one.stand_in for one in every)
    return replace(
        begun[0],
        problem=counted(len(every), "problem").capitalize(),
        scale=shared(one.scale for one in every),
        budget=shared(one.budget for one in begun) or "each problem has its own budget",
        instance_set=f"those in {listed(sets, most=4)}" if are_several else shared(sets),
        instances=tuple(sorted({name for one in every for name in one.instances})),
        stand_in=any(one.stand_in for one in every),
        finished=sum(one.finished for one in every),
        planned=sum(one.planned for one in every),
        stopped=sum(one.stopped for one in every),
    )


def _by_problem(problems: Problems, remarks: Callable[[Scores], list[str]]) -> list[str]:
    """Each remark once, after the names of the problems that it is about, unless it is about all.

    Tuned values are cut: they would take a line for each algorithm and problem, and have their own table.
    """
    about: dict[str, list[str]] = {}
    for name, scores in problems.items():
        brief = (re.sub(f"(?<={HAS_TUNED}): .*", ".", remark) for remark in remarks(scores))
        for remark in dict.fromkeys(brief):
            about.setdefault(remark, []).append(name)
    common = [remark for remark, names in about.items() if len(names) == len(problems)]
    return common + [
        f"In {listed(names)}: {remark}" for remark, names in about.items() if remark not in common
    ]
