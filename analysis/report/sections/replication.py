"""The paper's claims with their verdicts."""

import pandas as pd

from analysis import tables
from analysis.model.phrases import fixed, from_to, listed
from analysis.paper.claims import ABSOLUTE, WHOLE_COMPARISON, Claim, judge_claims
from analysis.paper.verdicts import Part, Verdict
from analysis.report.column_kinds import words
from analysis.report.exhibits import ADDED, Column, Place, Section, Table
from analysis.scoring.scores import Scores

MOST_PARTS = 6
DOI = "10.19734/j.issn.1001-3695.2022.05.0234"
OPENINGS = {
    Verdict.HOLDS: "Of the paper's claims, this study bears out",
    Verdict.FAILS: "Of the paper's claims, this study contradicts",
    Verdict.INCONCLUSIVE: "Of the paper's claims, this study leaves open",
}


def claims_section(scores: Scores) -> Section:
    """The section on the paper's claims, which is empty unless the study tests some claim."""
    section = Section("The paper's claims", ADDED)
    if not (claims := _relevant(judge_claims(scores))):
        return section
    section.items.append(
        f"“The paper” is Li and Li (2022), doi {DOI}. "
        "We have only its prose, and have never seen its tables and figures."
    )
    for verdict, opening in OPENINGS.items():
        if said := [f"“{c.says.rstrip('.')}” ({c.number})" for c in claims if c.verdict == verdict]:
            section.findings.append(f"{opening} {listed(said, most=len(said))}.")
    if not scores.study.problem.stated:
        section.findings.append(
            "The runs do not name their shop: these verdicts assume that it is the no-idle one."
        )
    section.items.append(
        Table(
            "claims",
            "The claims of Li and Li (2022)",
            "Differences are in points of RPD, paired by instance; below zero favours the first. "
            "Intervals are over instances. Where a claim has several, each is widened so that the chance "
            f"of all being right is at least {scores.confidence}.",
            tables.claims(scores),
            [
                words("No.", (claim.number for claim in claims)),
                words("Claim", (claim.says for claim in claims), prose=True),
                words("Verdict", (claim.verdict for claim in claims)),
                words("Measured here", map(evidence, claims), prose=True),
            ],
        )
    )
    if parts := [(claim, part) for claim in claims for part in claim.parts]:
        section.items.append(_parts_table(parts))
    return section


def _relevant(claims: list[Claim]) -> list[Claim]:
    """The judged claims. If the whole comparison was rerun, also those on the paper's absolute figures."""
    judged = [claim for claim in claims if claim.verdict != Verdict.UNTESTABLE]
    if any(claim.number == WHOLE_COMPARISON for claim in judged):
        return [claim for claim in claims if claim in judged or claim.number in ABSOLUTE]
    return judged


def evidence(claim: Claim) -> str:
    if claim.verdict == Verdict.UNTESTABLE:
        return "\n".join([claim.remark, *(f"{part}." for part in claim.parts)])
    if len(claim.parts) <= MOST_PARTS:
        return "\n".join(f"{part}." for part in claim.parts)
    worst = max(claim.parts, key=lambda part: (part.fails, part.interval.mean))
    held, failed = sum(part.holds for part in claim.parts), sum(part.fails for part in claim.parts)
    return (
        f"Of {len(claim.parts)} comparisons, {held} hold and {failed} fail.\nThe least favourable is {worst}."
    )


def _outcome(claim: Claim, part: Part) -> str:
    if claim.verdict == Verdict.UNTESTABLE:
        return "not judged"
    return "holds" if part.holds else "fails" if part.fails else "open"


def _parts_table(parts: list[tuple[Claim, Part]]) -> Table:
    outcomes = [_outcome(claim, part) for claim, part in parts]
    data = pd.DataFrame(
        [(claim.number, part.what, *part.interval) for claim, part in parts],
        columns=["claim", "part", "value", "low", "high"],
    ).assign(outcome=outcomes)
    columns = [
        words("No.", data["claim"]),
        words("Part", data["part"]),
        Column("Value", [fixed(part.interval.mean, part.decimals) for _, part in parts]),
        Column(
            "Interval", [from_to(part.interval.low, part.interval.high, part.decimals) for _, part in parts]
        ),
        words("Outcome", outcomes),
    ]
    caption = "A claim holds if all its parts do, and does not if one fails."
    return Table("claim-parts", "What each verdict rests on", caption, data, columns, place=Place.FILED)
