"""What changes in another study if this study's runs replace its own."""

from dataclasses import replace
from math import isfinite

import pandas as pd

from analysis.model.phrases import ABSENT, fixed, from_to, label, listed, listed_budgets
from analysis.paper.claims import Claim, judge_claims
from analysis.paper.verdicts import Verdict
from analysis.plots.against import before_and_after
from analysis.plots.canvas import WITH_LEGEND, rows_size
from analysis.report import paired
from analysis.report.column_kinds import algorithms, lowest_bold, words
from analysis.report.exhibits import ADDED, Column, Figure, Place, Section, Table
from analysis.report.sections.replication import evidence
from analysis.scoring.against import Replacement, changes, spreads
from nifsp.wording import counted


def against_section(found: Replacement) -> Section:
    scores, data, spread = found.after, changes(found), _spread(found)
    names = "all algorithms" if found.replaced == scores.entrants else listed(map(label, found.replaced))
    budgets = listed_budgets(scores.runs["t"])
    replicates = counted(scores.runs["replicate"].nunique(), "replicate")
    basis = (
        f"“Before” is the study “{found.other}”, and “after” has this study's runs of {names} in their "
        f"place. Both are at t = {budgets}, with {replicates}."
    )
    items: list[Table | Figure] = [_changes_table(found, data, " ".join([basis, *spread]))]
    section = Section(f"Against the study “{found.other}”", ADDED, [_finding(found, data)], decides=True)
    if min(scores.means.shape) > 1:
        section.findings += spread
        items.append(
            Figure(
                "against-means",
                f"{scores.measure.mean} before and after",
                f"{basis} Within each study: {paired.tukey_caption(scores)}",
                (WITH_LEGEND, rows_size(scores)[1] + 0.1 * len(data) + 0.2),
                lambda page: before_and_after(found, page.subplots()),
            )
        )
    if claims := _testable_claims(found):
        section.findings.append(_claims_finding(claims))
        items.append(_claims_table(claims, basis))
    section.items += [replace(item, conditions=scores.conditions) for item in items]
    return section


def _finding(found: Replacement, data: pd.DataFrame) -> str:
    before, after = (label(data["algorithm"][data[side].idxmin()]) for side in ("before", "after"))
    return (
        f"In the study “{found.other}”, {before} has the lowest {found.after.measure.mean}. "
        f"With this study's runs in the place of its own, {after} {'still ' * (after == before)}has."
    )


def _spread(found: Replacement) -> list[str]:
    before, after, gone = spreads(found)
    if not all(map(isfinite, gone)):
        return []
    return [
        f"The standard deviation of the algorithms' {found.after.measure.mean}s goes from {fixed(before)} to "
        f"{fixed(after)}, a change of {fixed(-100 * gone.mean, 0)}% ({found.after.confidence} bootstrap "
        f"interval over the instances: {from_to(-100 * gone.high, -100 * gone.low, 0)})."
    ]


def _changes_table(found: Replacement, data: pd.DataFrame, basis: str) -> Table:
    scores, rows = found.after, list(data.itertuples())
    columns = [
        algorithms(data["algorithm"]),
        Column("Before", lowest_bold(data["before"])),
        Column("After", lowest_bold(data["after"])),
        Column("Change", [fixed(row.change) if row.algorithm in found.replaced else ABSENT for row in rows]),
        Column(
            f"{scores.confidence} interval",
            [from_to(row.low, row.high) if row.algorithm in found.replaced else ABSENT for row in rows],
        ),
    ]
    caption = f"In percent, with t-intervals over the instances. {basis}"
    return Table(
        "against", f"{scores.measure.mean} before and after", caption, data, columns, True, Place.FIRST
    )


def _testable_claims(found: Replacement) -> list[tuple[Claim, Claim]]:
    """Each claim as it is judged before and after, if it can be tested both times."""
    return [
        (before, after)
        for before, after in zip(judge_claims(found.before), judge_claims(found.after), strict=True)
        if Verdict.UNTESTABLE not in (before.verdict, after.verdict)
    ]


def _claims_finding(pairs: list[tuple[Claim, Claim]]) -> str:
    changed = [
        f"claim {after.number} goes from “{before.verdict}” to “{after.verdict}”"
        for before, after in pairs
        if before.verdict != after.verdict
    ]
    return f"Of the paper's claims, {listed(changed, most=len(changed)) or 'no verdict changes'}."


def _claims_table(pairs: list[tuple[Claim, Claim]], basis: str) -> Table:
    data = pd.DataFrame(
        [
            (after.number, after.says, before.verdict, after.verdict, evidence(after))
            for before, after in pairs
        ],
        columns=["claim", "says", "before", "after", "measured_after"],
    )
    columns = [
        words("No.", data["claim"]),
        words("Claim", data["says"], prose=True),
        words("Before", data["before"]),
        words("After", data["after"]),
        words("Measured after", data["measured_after"], prose=True),
    ]
    caption = f"{basis} Differences are in points of RPD, paired by instance; below zero favours the first."
    return Table("against-claims", "The claims of Li and Li (2022) before and after", caption, data, columns)
