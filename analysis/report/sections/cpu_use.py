"""The CPU time that each algorithm took, against its budget."""

from dataclasses import replace

from analysis import tables
from analysis.model.phrases import ABSENT, label, listed
from analysis.report.column_kinds import algorithms, numbers
from analysis.report.exhibits import ADDED, Column, Place, Section, Table
from analysis.scoring.scores import Scores
from analysis.scoring.spending import timed_instances, unfair_spending


def cpu_section(scores: Scores) -> Section:
    section = Section("CPU time against the budget", ADDED)
    if (data := tables.cpu_use(scores))["used"].isna().all():
        return section
    columns = [
        algorithms(data["algorithm"]),
        numbers("Budget (s)", data["budget_seconds"]),
        numbers("CPU (s)", data["cpu_seconds"]),
        numbers("Used (%)", 100 * data["used"], 1),
        numbers("At most (%)", 100 * data["most_used"], 1),
    ]
    if (rates := data["work_per_second"]).notna().any():
        columns.append(
            Column("Searches a second", [f"{rate:,.0f}" if rate > 0 else ABSENT for rate in rates])
        )
    caption = "A run's mean budget and CPU time, and the mean and the highest share of its budget used."
    conditions = scores.conditions.on(timed_instances(scores))
    table = Table("cpu-use", "CPU time used", caption, data, columns, conditions=conditions)
    if unfair_spending(scores):
        section.items.append(table)
    else:
        shares = " to ".join(
            dict.fromkeys(f"{share:.0%}" for share in (data["used"].min(), data["used"].max()))
        )
        sentence = f"Each algorithm used {shares} of its budget on average."
        if unknown := sorted(set(scores.runs["algorithm"]) - set(data["algorithm"][data["used"].notna()])):
            sentence = f"{sentence[:-1]}, except that this is not known of {listed(map(label, unknown))}."
        section.items += [sentence, replace(table, place=Place.FILED)]
    return section
