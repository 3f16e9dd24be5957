"""A table of runs, from any CSV or xlsx file."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.failures import blank_placeholders, settle_outliers, settle_statuses
from analysis.inputs.instances import complete_names, name_instances, skip_remarks, skip_summaries
from analysis.inputs.known import name_best_known, without_reference_rows
from analysis.inputs.measures import RPD
from analysis.inputs.options import COLUMN_ROLES, PARAMETERS, Options
from analysis.inputs.problems import Told, split_problems
from analysis.inputs.replicates import settle_replicates, telling_apart
from analysis.inputs.results import keep_one_measure, take_results
from analysis.model.keys import KEY_COLUMNS
from analysis.model.phrases import listed
from analysis.model.problem import MAKESPAN, Criterion
from analysis.model.problem_columns import problem_of_each
from analysis.model.runs import NUMBERS
from analysis.model.statuses import CANDIDATE, PROBLEM_COLUMNS
from nifsp.errors import InputError

ROLES = (
    *(*COLUMN_ROLES, *PROBLEM_COLUMNS, *PARAMETERS, "size", "time_limit", "lower_bound"),
    *("work", "effort", "budget_effort", "reason", "work_per_second", "wall_seconds", "cpu_model"),
)
TEXTS = ("instance", "algorithm", "status", "reason", "run", "cpu_model", "shop", "no_idle", "sequence")


Read = tuple[pd.DataFrame, list[str], list[str]]  # the runs, their swept columns, and what was assumed


def read_runs(path: str | PathLike, options: Options) -> Read:
    if not options.pick or isinstance(options.pick, str | int):
        return _read_table(path, options)
    parts = {pick: _read_table(path, replace(options, pick=pick)) for pick in options.pick}
    runs, swept, notes = _stacked(parts.values())
    sheets = np.repeat(list(map(str, parts)), [len(table) for table, _, _ in parts.values()])
    problems = problem_of_each(runs.drop(columns=swept))
    if problems is None and len({("rpd" in table, MAKESPAN in table) for table, _, _ in parts.values()}) > 1:
        raise InputError(f"The sheets {listed(parts)} do not hold one kind of result. Report on each alone.")
    if (again := runs.assign(of=problems).duplicated([*KEY_COLUMNS, *swept, "of"])).any():
        run, sheet = runs[again].iloc[0], str(sheets[again.idxmax()])
        raise InputError(
            f"The sheet {sheet!r} has {run['algorithm']!r} on {run['instance']!r} again. Give each sheet a "
            "column that tells its runs apart, such as t, replicate or size."
        )
    return runs, swept, notes


def _stacked(parts: Iterable[Read]) -> Read:
    tables, swept, notes = zip(*parts, strict=True)
    return (
        pd.concat(tables, ignore_index=True),
        list(dict.fromkeys(chain(*swept))),
        list(dict.fromkeys(chain(*notes))),
    )


def _read_table(path: str | PathLike, options: Options) -> Read:
    columns = Columns(path, ROLES, TEXTS, options)
    if is_ours := set(KEY_COLUMNS) <= set(columns.headings.values()):
        columns.named.setdefault("algorithm", "algorithm")
    name_instances(columns)
    skip_summaries(columns)
    sections = skip_remarks(columns)
    problems = split_problems(columns, Told(options.shop, options.objective))
    return _stacked(_read_problem(rows, keys, options, sections, is_ours) for rows, keys in problems)


def _read_problem(
    columns: Columns, keys: dict[str, str], options: Options, sections: pd.Series, is_ours: bool
) -> Read:
    complete_names(columns)
    _settle_budgets(columns)
    options = keep_one_measure(columns, replace(options, objective=keys.get("objective")))
    name_best_known(columns)
    if not Criterion.named(options.objective).can_be_negative:
        blank_placeholders(columns)
    results, objective = take_results(columns, options)

    criterion = Criterion.named(objective)
    result = RPD if RPD in results else criterion.column
    runs = _joined(columns, results.rename(columns={"value": result}), criterion)
    runs = runs.assign(**keys | ({"objective": objective} if objective and not criterion.is_makespan else {}))
    _settle_names(columns, runs)
    if not {"algorithm", "algorithms"} & {*columns.named.values()}:
        runs = without_reference_rows(columns, runs, result)
    settle_statuses(columns, runs)
    if lacks_t := "t" not in runs:
        runs["t"] = np.nan
    swept = settle_replicates(columns, runs, result, sections)
    if lacks_t and runs["t"].isna().all():
        columns.note("No column gives the budget t. Whether the algorithms had equal time is not known.")
    if result != RPD and not criterion.can_be_zero:
        settle_outliers(columns, runs, result)
    if is_ours and CANDIDATE in runs:
        columns.note(
            "If these are a race's runs, report on its folder. As a table they pass for a sweep, whose "
            "choice is not the race's."
        )
    if not is_ours:
        columns.leave_out(*(name for name in columns.others if name not in (*swept, "column 1")))
    return runs.reset_index(drop=True), swept, columns.notes


def _settle_budgets(columns: Columns) -> None:
    cells = columns.cells
    if "t" in columns and "t" not in columns.named:
        heading = columns.headings["t"]
        if "budget_seconds" not in columns and len(columns.filled("t")) > max(3, len(cells) / 2):
            columns.note(f"Nearly every run has its own {heading!r}, so it is no budget; see --column.")
            columns.rename("t", "elapsed time")
        elif heading == "T" and "temperature" not in columns:
            levels = columns.numbers("t").dropna()
            if (levels % 1 != 0).any() and levels.max() <= 5:
                columns.note("Took 'T' for the temperature, since its values are small fractions.")
                columns.rename("t", "temperature")
    if "time_limit" in columns and "instance" in columns:
        keys = [name for name in ("instance", "algorithm", "t") if name in columns]
        varies = cells.groupby(keys)["time_limit"].nunique().max() > 1
        heading = columns.quoted(["time_limit"])
        if varies and "t" not in columns:
            columns.note(f"Took {heading} for t.")
            columns.rename("time_limit", "t")
        elif not (varies or "budget_seconds" in columns):  # it may as well be a count, or a flag
            columns.note(
                f"{heading} is not used. If it is in seconds, give --column budget_seconds={heading}."
            )


def _joined(columns: Columns, results: pd.DataFrame, criterion: Criterion) -> pd.DataFrame:
    """The results, each joined with the other cells of its line in the file."""
    rest = columns.frame((*NUMBERS, "best_known"), signed=criterion.can_be_negative)
    for name in ("cpu_seconds", "budget_seconds"):
        if name in rest and (unit := columns.units[name]) not in (None, "seconds"):
            rest[name] = columns.seconds(name)
            columns.note(f"Converted {name} from {unit}.")
    return rest.loc[results.index].assign(**{name: results[name].to_numpy() for name in results})


def _settle_names(columns: Columns, runs: pd.DataFrame) -> None:
    file, _, sheet = columns.table.name.partition(", sheet ")
    source = sheet[1:-1] or Path(file).name.split(".")[0] or "runs"
    for name in ("instance", "algorithm"):
        if name in runs:
            columns.refuse(runs[name] == "", f"the {name} is empty")
        # A column of words whose levels come back on every instance is the algorithm under another name.
        elif name == "algorithm" and (found := telling_apart(runs, ["instance"], columns.worded)):
            runs[name] = runs.pop(found[-1]).astype(str)
            columns.note(f"Took the column {columns.quoted(found[-1:])} for the algorithms.")
            columns.drop(found[-1])
        elif name == "instance" and runs.index.has_duplicates and not {"replicate", "seed"} & set(runs):
            runs[name] = [f"{columns.table.row_word} {line}" for line in runs.index]
            columns.note("No column names the instances, so each row counts as one.")
        else:
            runs[name] = source
            columns.note(f"No column names the {name}, so all runs count as of one, {source!r}.")
