"""Gives each result of a table a row, be the table long or wide."""

import re
from dataclasses import replace

import pandas as pd

from analysis.inputs.choosing import are_instances, are_rpds, choose_results, numbers_its_runs, refuse_unlike
from analysis.inputs.columns import Columns
from analysis.inputs.known import settle_best_known
from analysis.inputs.measures import BEST, MEAN, RPD, TIME, Measure, Measures, measures_of, preferred
from analysis.inputs.options import RESULTS, Options
from analysis.model.phrases import listed
from analysis.model.problem import Criterion
from nifsp.errors import InputError
from nifsp.objectives import OBJECTIVES
from nifsp.objectives.objective import Form

_BUDGET = re.compile(r"[\s_,(\[]*(?<![^\W_])t\s*=\s*(\d+(?:\.\d+)?)[)\]]?")


def keep_one_measure(columns: Columns, options: Options) -> Options:
    """Keeps only the rows of results, where Best, Avg and Time each have a row. Returns updated options."""
    for name in [*columns.worded, *({"algorithm"} & {*columns.cells} - {*columns.named})]:
        measures = measures_of(levels := columns.filled(name)[:100])
        if name == "algorithm":  # "GA avg" and "GA best"
            means = {each.stem for each in measures.values() if each.statistic == MEAN}
            is_stacked = any(each.stem in means and each.statistic == BEST for each in measures.values())
        else:
            measures = {level: each for level, each in measures.items() if not (each.stem or each.replicate)}
            is_stacked = len(measures) >= max(2, len(levels) * 0.6)
        objective = options.objective or next(iter(_objectives(measures)), None)
        results = {level: each for level, each in measures.items() if each.is_result(objective)}
        if is_stacked and (kept := preferred(results, options.rpd)):
            rest = columns.quoted(level for level in levels if level not in kept)
            columns.note(f"Took the results from the rows {columns.quoted(kept)}, not {rest}.")
            columns.cells = columns.cells[columns.cells[name].isin(list(kept))].copy()
            columns.drop(*{name} - {"algorithm"})
            is_rpd = any(each.quantity == RPD for each in kept.values())
            return replace(options, objective=objective, rpd=is_rpd or options.rpd)
    return options


def take_results(columns: Columns, options: Options) -> tuple[pd.DataFrame, str | None]:
    """Moves the results out of `columns`, into rows with a `value` or an `rpd`. Also gives the objective."""
    measures, told = _figures(columns), _told(columns)
    objectives = [options.objective] if options.objective else _objectives(told or measures)
    objective = next(iter(objectives), None)
    if objectives[1:]:
        columns.note(f"Compared the runs by their {objective}; --objective takes another.")
    options, criterion = replace(options, objective=objective), Criterion.named(objective)
    noun = criterion.label
    if wrong := [name for name, each in told.items() if not each.is_result(objective)]:
        raise InputError(f"{columns.table.name}: {columns.quoted(wrong[:1])} is no {noun}. See --objective.")
    results = {name: each for name, each in measures.items() if each.is_result(objective)}
    if not (chosen := told or choose_results(columns, results, options)):
        raise InputError(
            f"{columns.table.name} has no column with the {noun} of runs. "
            "Name it with --column value=HEADING, or one for each algorithm with --algorithms."
        )
    values = columns.results(chosen)
    if not told:
        refuse_unlike(columns, chosen, values)
    if is_rpd := are_rpds(columns, chosen, values, criterion) if options.rpd is None else options.rpd:
        small = "; if they are fractions, all are 100 times too small" if values.abs().max().max() < 1 else ""
        columns.note(f"The RPDs are taken as given, in percent, against whatever the table used{small}.")
    if not (is_rpd or criterion.can_be_negative):
        for name, each in chosen.items():
            columns.refuse(values[name] < 0, f"the {each.noun} is negative. Leave it empty")
    settle_best_known(columns, {} if told else results, chosen, None if is_rpd else values)
    summaries = sorted({each.statistic for each in chosen.values() if each.statistic})
    if summaries and not (summaries == [BEST] and numbers_its_runs(columns)):
        columns.note(f"A result that is the {listed(summaries, 'or')} of several runs counts as one run.")
    if len(chosen) > 1 or MEAN in summaries:
        columns.leave_out("sequence")  # it belongs to one run
    rows = _rows(columns, chosen, measures, values).rename(columns={"value": RPD} if is_rpd else {})
    # Under another objective, the makespan is a fact of the run like any other.
    columns.drop(*chosen, "value", RPD, "objective", criterion.column)
    return rows, objective


def _objectives(measures: Measures) -> list[str]:
    """The objectives that headings name. One such as late jobs does not count beside plain values or RPDs."""
    quantities = {each.quantity for each in measures.values()}
    asides = (Form.OTHER,) if quantities & {"value", RPD} else ()
    return [name for name, rule in OBJECTIVES.items() if name in quantities and rule.form not in asides]


def _figures(columns: Columns) -> Measures:
    """What each column of numbers holds, by its heading and by any % in its cells."""
    measures = measures_of(columns.candidates)
    numbers = list(filter(str.isdecimal, measures))
    if numbers[:2] in (["0", "1"], ["1", "2"]) and "instance" in columns:
        measures |= {name: Measure("", replicate=name) for name in numbers}
    for name, each in list(measures.items()):
        if not columns.is_numeric(name) and (each.stem or each.quantity not in (*OBJECTIVES, RPD)):
            del measures[name]
        elif not each.quantity and "%" in "".join(columns.filled(name)):
            measures[name] = replace(each, quantity=RPD)
    return measures


def _told(columns: Columns) -> Measures:
    """The results that the user has named. A heading may still tell the objective, or that it is of RPDs."""
    told = {name: Measure("", name) for name in RESULTS if name in columns.named}
    for name in columns.named_as("algorithms") + columns.named_as("value"):
        (said,) = measures_of([heading := columns.headings[name]]).values()
        quantity = said.quantity if said.quantity in (*OBJECTIVES, RPD) else None
        told[name] = Measure("", quantity or "value") if name == "value" else Measure(heading, quantity)
    return told


def _rows(columns: Columns, chosen: Measures, measures: Measures, values: pd.DataFrame) -> pd.DataFrame:
    """A row for each value, with what its heading says and its CPU time. The index is the file's line."""
    if are_instances(chosen) and "algorithm" not in columns and "instance" in columns and not columns.named:
        columns.rename("instance", "algorithm")
    role, parts = "instance" if "algorithm" in columns else "algorithm", []
    budgeted = "t" not in columns and all(_BUDGET.search(each.stem) for each in chosen.values())
    clocks = {name: clock for name, each in chosen.items() if (clock := _time_of(columns, each, measures))}
    for name, each in chosen.items():
        part = values[name].to_frame("value")
        if each.stem:
            part[role] = each.stem
        if budgeted and (budget := _BUDGET.search(each.stem)):  # "IG (t=30)"
            part[role], part["t"] = _BUDGET.sub("", each.stem).strip(" :,-") or each.stem, float(budget[1])
        if name in clocks:
            part["cpu_seconds"] = columns.seconds(clocks[name])
        parts.append(part.assign(replicate=each.replicate).dropna(subset="value") if each.replicate else part)
    if not {*chosen} <= {*RESULTS, *columns.named}:
        whose = f" of one {role} each" if role in part else ""
        columns.note(
            f"Took the column{'s' * (len(chosen) > 1)} {columns.quoted(chosen)} for the results{whose}."
        )
    if times := columns.quoted(clocks.values()):
        columns.note(f"Took {times} for CPU time, in seconds unless a unit is given.")
        columns.drop(*clocks.values())
    return pd.concat(parts).sort_index(kind="stable")


def _time_of(columns: Columns, result: Measure, measures: Measures) -> str | None:
    for name, each in measures.items():
        is_its_time = (each.stem, each.quantity, each.replicate) == (result.stem, TIME, result.replicate)
        is_usual = each.statistic in (None, MEAN) or columns.units.get(name) == "minutes"
        if is_its_time and is_usual and columns.is_numeric(name, 1) and "cpu_seconds" not in columns:
            return name
    return None
