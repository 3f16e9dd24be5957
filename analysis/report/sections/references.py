"""What the RPD is measured against: reference values, what is below them, and lower bounds."""

import pandas as pd

from analysis import tables
from analysis.model.phrases import plain
from analysis.model.problem import RDI
from analysis.report.column_kinds import algorithms, estimates, numbers, words
from analysis.report.exhibits import Column, Place, Section, Table
from analysis.scoring.scores import Scores, rpd
from nifsp.wording import counted


def bests_section(scores: Scores) -> Section:
    section = Section("Best known values and bounds")
    if not scores.has_values:
        section.left_out.append(f"Best values and bounds: the runs give only their {scores.measure.name}.")
        return section
    section.findings.append(_basis(scores) + _optima(scores))
    if len(new := tables.new_bests(scores)):
        section.items.append(_new_table(scores, new))
    # A percentage above a bound is as meaningless as an RPD where the optimum may be 0.
    if scores.measure != RDI:
        if len(gaps := tables.gaps(scores)):
            section.items.append(_gap_table(scores, gaps))
        else:
            section.left_out.append("Gaps and proven optima: no lower bounds are known.")
    return section


def _basis(scores: Scores) -> str:
    bests, measure = scores.bests, scores.measure.name
    if not scores.reference:
        cause = f": no value of {scores.table_name} applies to these instances" if scores.table_name else ""
        return (
            f"{measure} is against the best {scores.study.problem.objective} of this study's own runs{cause}."
        )
    known = int(bests["reference"].notna().sum())
    text = (
        f"{measure} is against the better of this study's best and {scores.reference}, which covers "
        f"{known:,} of {counted(len(bests), 'instance')}"
    )
    if by_name := int((bests["by_name"] & bests["reference"].notna()).sum()):
        text += (
            f". For {counted(by_name, 'instance')} the match is by name only, for want of a fingerprint "
            "on one side: nothing shows that the times are the same"
        )
    else:
        text += ", matched by the instance's data"
    equalled = (bests["found"] == bests["reference"]).sum()
    below = f"{bests['new'].sum():,}"
    if unchecked := (bests["new"] & ~bests["checked"]).sum():
        below = f"{below} ({unchecked:,} of them unchecked)"
    return f"{text}. The runs are below the reference table on {below}, and equal it on {equalled:,}."


def _optima(scores: Scores) -> str:
    """Says on how many instances the optimum is known, and on how many of them a run reached it."""
    bests = scores.bests
    if not (known := int(bests["proven"].sum())):
        return ""
    reached = (bests["found"] == bests["lower_bound"]).sum()
    return f" The optimum is known for {counted(known, 'instance')}, and some run reaches it on {reached:,}."


def _new_table(scores: Scores, data: pd.DataFrame) -> Table:
    exported = (data["sequence"] != "").any()
    found = zip(data["makespan" if "makespan" in data else "value"], data["checked"], strict=True)
    return Table(
        "new-bests",
        "Values below the reference table",
        f"Instances on which a run has a lower {scores.study.problem.objective} than {scores.reference}. "
        "Others may have found lower values since."
        + ("" if data["checked"].all() else " A value marked ? is unchecked: no sequence confirms it."),
        data,
        [
            words("Instance", data["instance"]),
            algorithms(data["algorithm"]),
            Column("Reference", list(map(plain, data["reference"]))),
            Column("Found", [plain(value) + " ?" * (not checked) for value, checked in found]),
        ],
        remark="The CSV file has the sequences." if exported else "",
        conditions=scores.conditions.on(scores.bests["reference"].dropna().index),
    )


def _gap_table(scores: Scores, data: pd.DataFrame) -> Table:
    bests = scores.bests[scores.bests.index.isin(scores.contest["instance"])]
    bests = bests[bests["lower_bound"] > 0]
    caption = (
        f"A run's mean percentage above the lower bound, with its {scores.confidence} interval over "
        "instances: at most this far from the optimum."
    )
    columns = estimates(scores, data, "gap", "Gap")
    if not bests["proven"].all():
        slack = rpd(bests["best"], bests["lower_bound"]).mean()
        caption += (
            f" The bound may be loose: no known value meets it on {(~bests['proven']).sum():,} of "
            f"{counted(len(bests), 'instance')}, and the best known values have a gap of {slack:.2f}% "
            "themselves."
        )
    if bests["proven"].any():
        caption += " An optimum is proven when some run meets the bound."
        columns.append(numbers("Proven optima", data["optima"], 0))
    if known := bests["reference"].count():
        caption += f" The reference table has a best known value for {counted(known, 'instance')}."
        columns.append(numbers("Best known reached", data["best_known_reached"], 0))
    reached = data[["optima", "best_known_reached"]].any(axis=None)
    return Table(
        "gaps",
        "Gap to the lower bounds",
        caption,
        data,
        [*columns, numbers("Instances", data["instances"], 0)],
        place=Place.OPEN if reached and len(data) > 1 else Place.FILED,
        conditions=scores.conditions.on(bests.index),
    )
