"""What a reader must know before the findings, and the protocol after them."""

from analysis.model.algorithms import HAS_TUNED
from analysis.model.conditions import processors
from analysis.model.phrases import label, listed, percent, plain, symbol
from analysis.model.problem import RDI
from analysis.model.runs import in_order
from analysis.model.statuses import FAILED
from analysis.plots.canvas import fonts_for
from analysis.report.column_kinds import words
from analysis.report.exhibits import PROTOCOL, Front, Place, Section, Table
from analysis.report.shared_rows import once_for_all, stacked
from analysis.scoring.problems import Problems
from analysis.scoring.racing import raced_runs
from analysis.scoring.scores import Scores
from analysis.scoring.spending import unfair_spending
from analysis.scoring.tuning import level_arpd
from analysis.stats import ALPHA
from nifsp.wording import counted


def front_of(scores: Scores) -> Front:
    return Front(
        title=scores.study.name,
        conditions=str(scores.conditions),
        caveats=caveats(scores),
        definition=definition(scores),
        protocol=protocol(scores),
        config=scores.study.config,
        fonts=fonts_for(scores)[0],
    )


def warnings(scores: Scores) -> list[str]:
    """The caveats that the line of conditions does not already imply."""
    return [*unfair_spending(scores), *_notes(scores)]


def caveats(scores: Scores) -> list[str]:
    conditions = scores.conditions
    found = []
    if conditions.partial:
        found.append(
            f"This report is partial: {conditions.finished:,} of {conditions.planned:,} runs are done."
        )
    found += unfair_spending(scores)
    if conditions.stand_in:
        found.append(
            "The instances are stand-ins for Ruiz's set, so no figure here compares with a published one."
        )
    if conditions.speed:
        found.append(
            "Budgets count search effort, not CPU time: they stand for a program that prices each move by "
            "the critical path method (CPM). Rankings can change with the budget."
        )
    elif conditions.budgeted and conditions.budget_factor and not conditions.full_budget:
        found.append(
            f"Rankings can change with the budget, and this is not the usual one: {conditions.budget}."
        )
    return [*found, *_notes(scores)]


def _notes(scores: Scores) -> list[str]:
    level = (
        f"Tests and verdicts are at the {percent(scores.alpha)} level, with {scores.confidence} intervals."
    )
    return [*([] if scores.alpha == ALPHA else [level]), *scores.notes, *scores.study.notes]


def definition(scores: Scores) -> str:
    objective = scores.study.problem.objective
    if not scores.has_values:
        return (
            f"The {scores.measure.name}s are as the table of runs gives them, and {scores.measure.mean} "
            "is their mean."
        )
    if scores.measure == RDI:
        return (
            f"RDI, the relative deviation index, places a run between the best known {objective} of its "
            "instance (0%) and the worst of this study (100%). ARDI is its mean: lower is better."
        )
    return (
        f"RPD is a run's percentage above the best known {objective} of its instance, and ARPD is its mean: "
        "lower is better."
    )


def protocol(scores: Scores) -> list[tuple[str, str]]:
    runs, study = scores.runs, scores.study
    lines = [("Runs", f"{len(runs):,} compared, of {len(study.runs):,} recorded")]
    if len(runs):
        lines += [
            ("Algorithms", listed(map(label, in_order(runs["algorithm"])), most=50)),
            ("Replicates", listed(sorted((1 / runs["cell_weight"]).round().unique().tolist()), "or")),
        ]
        lines.append(("Budget", scores.conditions.budget.removeprefix("budget ")))
        if scores.conditions.budgeted:
            lines.append(("Budgets t", listed(sorted(runs["t"].unique().tolist()), most=50)))
        if not scores.lacks("jobs", "machines"):
            lines.append(
                ("Sizes", ", ".join(f"{_extent(scores, name)} {name}" for name in ("jobs", "machines")))
            )
        if not scores.lacks("cpu_seconds"):
            lines.append(("CPU time", duration(runs["cpu_seconds"].sum())))
    for algorithm, race in study.race.items():
        raced_on = counted(raced_runs(study, algorithm)["instance"].nunique(), "instance")
        lines.append(
            (
                f"Race of {label(algorithm)}",
                f"on {raced_on}, with {len(race['held_out']):,} held out for its test",
            )
        )
    if stopped := scores.conditions.stopped:
        lines.append(
            ("Ended early", f"{counted(stopped, 'run')}, at a proven optimum, which changes no value")
        )
    lines.append(("Best known values", _reference(scores)))
    lines.append(("Tests", f"two-sided at {percent(scores.alpha)}, with {scores.confidence} intervals"))
    for algorithm, parameters in scores.sweeps.items():
        levels = [
            f"{symbol(name)} = {listed(level_arpd(scores, algorithm, name)[name], most=50)}"
            for name in parameters
        ]
        lines.append((f"Swept for {label(algorithm)}", "; ".join(levels)))
    if {"reason", "status"} <= set(study.runs):
        reasons = study.runs["reason"][study.runs["status"] == FAILED].value_counts().head(5)
        lines += [(f"Failed, {count:,} ×", str(reason)) for reason, count in reasons.items()]
    return [*lines, *({**study.details} | {"CPU": processors(study) or "not recorded"}).items()]


def protocol_section(problems: Problems) -> Section:
    data = stacked({name: _for_manuscript(scores) for name, scores in problems.items()}, ["item", "value"])
    shown, where = once_for_all(data, ["item"])
    columns = [
        words("Item", shown["item"].mask(shown["item"].duplicated(), "")),
        words("In this study", shown["value"], prose=True),
        *where,
    ]
    caption = f"How the runs {'of each problem ' * (len(problems) > 1)}were made and judged."
    table = Table("protocol", PROTOCOL, caption, data, columns, place=Place.FILED, manuscript_only=True)
    return Section(PROTOCOL, items=[table])


def _for_manuscript(scores: Scores) -> list[tuple[str, str]]:
    """The lines of the protocol table, without the parameters, which have a table of their own."""
    notes = *unfair_spending(scores), *scores.notes, *scores.study.notes
    return [
        ("Problem", scores.conditions.problem),
        *(line for line in protocol(scores) if not line[0].startswith(("Parameters of ", "Defaults of "))),
        ("Measure", definition(scores)),
        *(("Note", note) for note in notes if HAS_TUNED not in note),
    ]


def duration(seconds: float) -> str:
    return f"{seconds / 3600:,.1f} hours" if seconds > 3600 else f"{seconds:,.1f} s"


def _reference(scores: Scores) -> str:
    if not scores.has_values:
        return f"not recorded: the runs give only their {scores.measure.name}"
    if not scores.reference:
        return "the best of this study's own runs"
    known = f"{scores.bests['reference'].count():,} of {counted(len(scores.bests), 'instance')}"
    return f"the better of this study's best and {scores.reference}, which covers {known}"


def _extent(scores: Scores, column: str) -> str:
    ends = (float(scores.runs[column].min()), float(scores.runs[column].max()))
    return " to ".join(dict.fromkeys(map(plain, ends)))
