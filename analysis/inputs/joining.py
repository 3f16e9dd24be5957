"""One study from several sources, such as a results folder and a co-author's table."""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.inputs.aligning import SIZE, aligned, with_tables
from analysis.inputs.grouping import by_problem
from analysis.model.anytime import mean_of_replicates
from analysis.model.conditions import NOT_RECORDED, Conditions, processors
from analysis.model.phrases import label, listed
from analysis.model.runs import checked_runs, identified, in_order, result_column
from analysis.model.statuses import CUT, FURTHER_COLUMNS, OK, PROBLEM, PROBLEM_COLUMNS, SOURCE, UNVERIFIED
from analysis.model.study import Study
from nifsp.errors import InputError


def join_studies(sources: Mapping[str, Study]) -> Study:
    """Joins several studies into one. Each source is called by its key in `sources`.

    Runs of one problem are compared with each other, and those of different problems make a study of several.
    A run that two sources have counts once. If both have other results of one algorithm, the later source's
    get its name.

    Returns:
        The study. Its `notes` say what was assumed, what cannot be checked, and whose budgets differ.

    Raises:
        InputError: If the runs cannot be compared, as when one name stands for instances with other data.

    Example:
        >>> ours = analysis.read_study("runs.csv")
        >>> theirs = analysis.Study(ours.runs.query("algorithm == 'a'").assign(algorithm="GA"))
        >>> sorted(analysis.join_studies({"ours": ours, "theirs": theirs}).runs["algorithm"].unique())
        ['GA', 'a', 'b', 'c']
    """
    parts, named = [], {name for study in sources.values() for name in study.problems}
    for name, study in sources.items():
        for part in _parts(study, named):
            if part.race:
                raise InputError(f"{name} is a race, which is reported alone.")
            checked_runs(part := replace(part, name=name))
            parts.append(part)
    empty = [
        f"{name} has no runs{f' of {problem}' * bool(problem)} yet."
        for name, study in sources.items()
        for problem, part in (study.problems or {"": study}).items()
        if part.runs.empty
    ]
    if not (parts := [part for part in parts if len(part.runs)]):
        raise InputError("None of the sources has a run.")
    joined = {name: _joined(group) for name, group in by_problem(parts).items()}
    if len(joined) > 1:
        return Study.of_problems(joined, name=listed(sources), notes=empty)
    (study,) = joined.values()
    return replace(study, name=listed(sources), notes=[*empty, *study.notes])


def _parts(study: Study, named: set[str]) -> Iterable[Study]:
    """A study for each problem. Sets of instances count as problems if all their names are in `named`."""
    if study.problems or PROBLEM not in study.runs or not {*study.runs[PROBLEM].unique()} <= named:
        return study.problems.values() or [study]
    return [replace(study, runs=runs) for _, runs in study.runs.groupby(PROBLEM, sort=False)]


def _joined(parts: list[Study]) -> Study:
    if len(parts) == 1:
        return parts[0]
    if len({result_column(part) == "rpd" for part in parts}) > 1:
        name = next(part.name for part in parts if result_column(part) == "rpd")
        raise InputError(f"{name} gives only RPDs, which cannot be compared with another source's values.")
    sources = [_prepared(parts[0], parts[0])]
    for part in parts[1:]:
        sources.append(aligned(_prepared(part, parts[0]), _stacked(sources)))
    study = _stacked(sources)
    sizes = study.runs.groupby("instance")[[name for name in SIZE if name in study.runs]].first()

    def sized(runs: pd.DataFrame) -> pd.DataFrame:
        return runs.assign(**{str(name): runs["instance"].map(size) for name, size in sizes.items()})

    sources = [replace(source, runs=sized(source.runs)) for source in sources if len(source.runs)]
    budgets = {source.name: Conditions.of(source, checked_runs(source)).budget for source in sources}
    if len(set(budgets.values())) > 1:
        budget_label = f"budgets by source ({_by_source(budgets)})"
        study = replace(study, budget_label=budget_label, budget_factor=None, speed=None)
    cpus = {source.name: processors(source) or "not recorded" for source in sources}
    if len(set(cpus.values())) > 1:
        study = replace(study, details={**study.details, "CPU": _by_source(cpus)})
    runs = sized(study.runs).assign(**{PROBLEM: named} if (named := parts[0].problem.name) else {})
    notes = [*_coverage(study), *_unequal_budgets(budgets), *_unchecked(sources), *study.notes]
    lacking = sum(max((part.planned_runs or 0) - len(part.runs), 0) for part in parts)
    return replace(study, runs=runs, notes=notes, planned_runs=len(runs) + lacking)


def _prepared(part: Study, first: Study) -> Study:
    """`part` with the key and result columns that all sources share, and with the problem of `first`."""
    problem, result, runs = first.problem, result_column(part), part.runs.reset_index(drop=True)
    runs = runs.assign(
        **{SOURCE: part.name, result if result == "rpd" else problem.criterion.column: runs[result]}
    )
    unwanted = [PROBLEM, *PROBLEM_COLUMNS, *FURTHER_COLUMNS]
    notes = [f"The runs of {part.name} are taken to be of this problem."] * (
        not part.problem.stated and problem.stated
    )
    if first.fingerprints and not part.fingerprints:
        runs["status"] = checked_runs(part)["status"].replace([OK, CUT], UNVERIFIED)
        if "best_known" in runs:
            notes.append(
                f"The best known values in {part.name} are not used. --best-known takes a table of them."
            )
            unwanted.append("best_known")
    part = replace(
        part,
        runs=runs.drop(columns=[name for name in unwanted if name not in part.swept], errors="ignore"),
        problem_keys=dict(problem.further),
        **{key: problem.columns[key] for key in PROBLEM_COLUMNS},
    )
    return with_tables(part, lambda table: identified(table, ()).drop(columns="entrant"), *notes)


def _stacked(sources: list[Study]) -> Study:
    """The sources as one study. A fact that only some of them give is kept, unless another disagrees."""
    giving = [source for source in sources if len(source.runs)]
    runs = pd.concat([source.runs for source in giving], ignore_index=True)
    swept = list(dict.fromkeys(name for source in giving for name in source.swept))
    facts: dict[str, Any] = {
        fact: found[0] if len(found := _distinct(getattr(one, fact) for one in giving)) == 1 else None
        for fact in ("scale", "instance_set", "budget_factor", "speed")
    }
    for fact in ("fingerprints", "lower_bounds", "instances", "algorithms"):
        facts[fact] = dict(ChainMap(*(dict(getattr(source, fact)) for source in sources)))
    topics = dict.fromkeys(topic for source in giving for topic in source.details)
    facts |= _traces(giving, swept)
    return replace(
        sources[0],
        runs=runs,
        name=listed(source.name for source in sources),
        swept=swept,
        stand_in=any(source.stand_in for source in giving),
        control=next(iter(_distinct(source.control for source in sources)), None),
        notes=_distinct(note for source in sources for note in source.notes),
        details={topic: "; ".join(_distinct(one.details.get(topic) for one in giving)) for topic in topics},
        config="---\n".join(_distinct(source.config for source in giving)),
        sequences=_best_sequences(giving, runs),
        **facts,
    )


def _by_source(facts: Mapping[str, str]) -> str:
    return "; ".join(f"in {name}, {fact}" for name, fact in facts.items())


def _distinct(values: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(filter(None, values)))


def _best_sequences(sources: list[Study], runs: pd.DataFrame) -> dict[str, Sequence[int]]:
    """Each instance's best sequence, from the source that has its best verified run."""
    if not any(source.sequences for source in sources):
        return {}
    verified = runs[runs["status"].isin([OK, CUT])].sort_values(result_column(sources[0]), kind="stable")
    holder = verified.groupby("instance")[SOURCE].first()
    return {
        name: best for one in sources for name, best in one.sequences.items() if holder.get(name) == one.name
    }


def _traces(sources: list[Study], swept: list[str]) -> dict[str, pd.DataFrame | None]:
    """The traces of algorithms that all their sources trace. If one source has only means, all give means."""
    traced = [one for one in sources if one.checkpoints is not None or one.anytime is not None]
    untraced = {name for one in sources if one not in traced for name in one.runs["algorithm"].unique()}

    def stacked(tables: Iterable[pd.DataFrame | None]) -> pd.DataFrame | None:
        if not (present := [table for table in tables if table is not None]):
            return None
        table = pd.concat(present, ignore_index=True)
        table = table.assign(**{name: np.nan for name in swept if name not in table})
        return table[~table["algorithm"].isin(untraced)]

    if any(one.checkpoints is None for one in traced):
        means = stacked(one.anytime for one in traced)
        cell = ["instance", "algorithm", *swept, "t"]
        return {"checkpoints": None, "anytime": None if means is None else means.drop_duplicates(cell)}
    checkpoints = stacked(one.checkpoints for one in traced)
    return {
        "checkpoints": checkpoints,
        "anytime": None if checkpoints is None else mean_of_replicates(checkpoints, swept),
    }


def _coverage(study: Study) -> Iterator[str]:
    """Says whose runs limit the comparison, and refuses where none is left."""
    cells = study.runs.drop_duplicates(["algorithm", "instance", "t"])
    algorithms, present = in_order(cells["algorithm"]), cells.groupby(["instance", "t"]).size()
    if present.max() < len(algorithms):
        held = (
            f"{name} has {listed(map(label, in_order(own['algorithm'])), most=3)} on "
            f"{listed(own['instance'].unique(), most=3)}"
            for name, own in study.runs.groupby(SOURCE, sort=False)
        )
        raise InputError(f"No instance has runs of every algorithm at one t: {'; '.join(held)}.")
    counts = cells.groupby("algorithm")[["instance", "t"]].nunique().loc[algorithms]
    for column, things in ("instance", "instances"), ("t", "budgets t"):
        if len(short := counts[column][counts[column] < (total := cells[column].nunique())]):
            who = listed(f"{label(str(name))} has {count:,}" for name, count in short.items())
            yield f"Of the {total:,} {things} in the sources, {who}."


def _unequal_budgets(budgets: dict[str, str]) -> Iterator[str]:
    if unknown := [name for name, budget in budgets.items() if budget == NOT_RECORDED]:
        yield f"No budget is recorded in {listed(unknown, 'or')}, so nothing shows that all had equal time."
    known = {name: budget for name, budget in budgets.items() if name not in unknown}
    if len(set(known.values())) > 1:
        yield f"The budgets differ: {_by_source(known)}."


def _unchecked(sources: list[Study]) -> Iterator[str]:
    if len(cpus := _distinct(map(processors, sources))) > 1:
        yield f"The sources ran on different CPUs, where one second is not the same work: {'; '.join(cpus)}."
    for source in sources:
        has_sequences = "sequence" in source.runs and (source.runs["sequence"].fillna("") != "").any()
        if not (source.fingerprints or has_sequences):
            yield (
                f"Not checked: {source.name} gives no sequences, so nothing shows that its values are right, "
                "or that its instances have the same data as their namesakes."
            )
