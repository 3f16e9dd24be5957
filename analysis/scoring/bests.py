"""The best known value and the lower bound of each instance."""

import numpy as np
import pandas as pd

from analysis.model.phrases import label, listed, plain
from analysis.model.runs import result_column
from analysis.model.statuses import FAILED, OK, SOURCE, UNVERIFIED
from analysis.scoring.references import applicable, built_in_rows
from analysis.scoring.sequences import AS_GIVEN, Checker, jobs_in
from nifsp.bounds.quick import quick_bound
from nifsp.errors import InputError
from nifsp.wording import counted


def with_sequences_checked(runs: pd.DataFrame, checker: Checker) -> tuple[pd.DataFrame, list[str]]:
    """The runs, valued by their sequences where possible, and notes. Only such runs keep a `sequence`."""
    if "sequence" not in runs or "sequence" in checker.study.swept:
        return runs, []
    claimed = runs["value"].notna() & (runs["sequence"].fillna("").map(str) != "")
    whose = listed(runs[SOURCE][claimed].unique(), "or") if SOURCE in runs else "the runs"
    worth, notes = checker.check(runs, whose)
    if not any(note.endswith(AS_GIVEN) for note in notes):
        notes += checker.unchecked(runs[claimed & worth.isna()])
    results = {name: worth.fillna(runs[name]) for name in ("value", result_column(checker.study))}
    results["status"] = runs["status"].mask((runs["status"] == UNVERIFIED) & worth.notna(), OK)
    return runs.assign(**results, sequence=runs["sequence"].where(worth.notna())), notes


def best_values(runs: pd.DataFrame, checker: Checker) -> tuple[pd.DataFrame, list[str]]:
    """A row for each instance that has a result, and what a reader must know.

    Columns: best (what RPD is against), found and algorithm (the best verified run), reference, source,
    by_name, lower_bound, bound_by_name, new (found is below the reference), checked (nifsp has evaluated
    its sequence), proven, fingerprint, sequence.
    """
    study, reference = checker.study, checker.reference
    usable = runs[runs["status"] != FAILED]
    verified = usable[usable["status"] != UNVERIFIED].sort_values(["value", "entrant"])
    winners = verified.drop_duplicates("instance").set_index("instance")
    lowest = usable.groupby("instance")["value"].min()
    table = pd.DataFrame({"found": winners["value"], "algorithm": winners["entrant"]}, index=lowest.index)
    table["fingerprint"] = [study.fingerprints.get(name, "") for name in table.index]
    shipped = built_in_rows(study, checker.built_in).groupby("instance")["lower_bound"].max()
    own_bounds = np.array([study.lower_bounds.get(name, np.nan) for name in table.index], float)
    table["lower_bound"] = np.fmax(own_bounds, shipped.reindex(table.index))

    _refuse_below_our_bounds(usable, table["lower_bound"])

    given, notes = applicable(study, table, reference)
    if reference.name:
        worth, wrong = checker.check(given.assign(instance=given.index), reference.name)
        given["value"], notes = worth.fillna(given["value"]), notes + wrong
    _refuse_the_impossible(lowest, given, checker)
    table = table.assign(reference=given["value"], source=given["source"], by_name=given["by_name"].eq(True))
    table["best"] = np.fmin(lowest, table["reference"])
    trusted = np.fmin(table["found"], table["reference"])
    if (void := given["lower_bound"] > trusted).any():
        notes.append(f"Reference lower bounds above a known value are ignored: {listed(void.index[void])}.")
    bounds = given["lower_bound"].mask(void)
    table["bound_by_name"] = table["by_name"] & (bounds > table["lower_bound"].fillna(0))
    table["lower_bound"] = np.fmax(table["lower_bound"], bounds)
    if (void := lowest < table["lower_bound"]).any():
        notes.append(f"A reported value is below the lower bound on {listed(void.index[void])}: check it.")
    table["new"] = table["found"] < table["reference"]
    table["proven"] = trusted == table["lower_bound"]

    own = _own_sequences(winners.reindex(table.index), checker)
    table["checked"] = table["found"].notna() & ((own != "") | (table["fingerprint"] != ""))
    theirs = given["sequence"].astype(object).where(table["reference"] == trusted).fillna("")
    table["sequence"] = own.where((table["found"] == trusted) & (own != ""), theirs)
    return table, reference.notes + notes + _unchecked_records(table)


def _own_sequences(winners: pd.DataFrame, checker: Checker) -> pd.Series:
    """The sequence of each instance's best run, with jobs from 1. Empty if none was checked."""
    sequences = dict(checker.study.sequences)
    if "sequence" in winners and "sequence" not in checker.study.swept:
        sequences |= {name: jobs_in(str(text)) for name, text in winners["sequence"].dropna().items()}
    texts = [" ".join(str(job + 1) for job in sequences.get(name, ())) for name in winners.index]
    return pd.Series(texts, winners.index, dtype=object)


def _refuse_the_impossible(lowest: pd.Series, given: pd.DataFrame, checker: Checker) -> None:
    """Refuses runs below the lower bound of a reference row whose fingerprint fixes its problem."""
    problem = checker.study.problem
    pinned = given[given["by_name"].eq(True) & (given["fingerprint"] != "") & (lowest < given["value"])]
    below = []
    for name, row in pinned.iterrows():
        instance = checker.instance(str(name), problem, row["fingerprint"])
        quick = float(instance.value_in_units(quick_bound(instance) or 0)) if instance else np.nan
        if lowest[name] < (bound := np.fmax(row["lower_bound"], quick)):
            below.append(f"{plain(lowest[name])} on {name}, where the bound is {plain(bound)}")
    if below:
        raise InputError(
            f"The runs are below a proven lower bound of the {problem.shop} shop's {problem.objective} on "
            f"{counted(len(below), 'instance')}: {listed(below, most=3)}. So a value is wrong, or the times "
            "or the problem differ. Name the problem with --shop and --objective, or in Python as in "
            "Study(runs, shop=...); or leave out --best-known."
        )


def _refuse_below_our_bounds(runs: pd.DataFrame, bounds: pd.Series) -> None:
    """Refuses another source's unverified value below a lower bound: it would spoil its instance's RPDs."""
    if SOURCE not in runs:
        return
    below = runs[
        (runs["status"] == UNVERIFIED) & (runs["value"] < runs["instance"].map(bounds).astype(float))
    ]
    if len(below):
        cases = (
            f"{plain(row.value)} by {label(row.algorithm)} on {row.instance} "
            f"(at least {plain(bounds[row.instance])})"
            for row in below.itertuples()
        )
        raise InputError(
            f"{listed(below[SOURCE].unique())} has {counted(len(below), 'value')} below a proven optimum "
            f"or lower bound: {listed(cases, most=3)}. So a value is wrong, or the times or the problem "
            "differ. Correct or empty those cells, or name the table's problem with --shop and --objective."
        )


def _unchecked_records(table: pd.DataFrame) -> list[str]:
    trusted = table["checked"] & (table["best"] == table["found"])
    if (below := table[(table["best"] < table["reference"]) & ~trusted]).empty:
        return []
    cases = (f"{plain(row.best)} for {plain(row.reference)} on {row.Index}" for row in below.itertuples())
    return [
        f"Below the reference, with no sequence that could be checked: {listed(cases, most=4)}. "
        "Every RPD there is against that value, so check it."
    ]
