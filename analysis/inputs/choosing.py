"""Which columns of a table hold results, and whether those are RPDs. If in doubt, an error asks the user."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.headings import mentions, role_of
from analysis.inputs.measures import BEST, MEAN, RPD, TIME, Measures, preferred
from analysis.inputs.options import Options
from analysis.model.problem import Criterion
from nifsp.errors import InputError

MOST_RPD = 100  # as a column's median


def choose_results(columns: Columns, results: Measures, options: Options) -> Measures:
    """The columns of `results` to use. They have stems if each is for one algorithm or instance."""
    # Where runs are numbered, a mean is over a population, not over runs.
    order = (BEST, MEAN) if numbers_its_runs(columns) else (MEAN, BEST)
    plain = preferred({name: each for name, each in results.items() if not each.stem}, options.rpd, order)
    named = preferred({name: each for name, each in results.items() if each.stem}, options.rpd, order)
    is_long = "algorithm" in columns and "instance" in columns
    if not named or (is_long and plain):
        return plain
    if len(named) == 1 and not plain and (is_long or (_repeats_instances(columns) and columns.worded)):
        return {name: replace(each, stem="") for name, each in named.items()}
    if is_long:
        doubt = f"which of the columns {columns.quoted(named)} holds the results?"
        raise columns.question(doubt, ("value", named))
    if are_instances(named) or ("algorithm" in columns and not plain) or _sums_up(columns, plain, named):
        return named
    if "algorithm" in columns:
        return plain
    if plain and (len(named) == 1 or any(each.quantity or each.replicate for each in plain.values())):
        return _rivals(columns, named, plain) or plain
    if not (options.rpd or Criterion.named(options.objective).can_be_zero):
        named = _on_one_scale(columns, named)
    if len(clocks := _marked_t(named)) > 1:
        doubt = f"the figures in {columns.quoted(clocks)} may be running times. Which columns are results?"
        rest = [name for name in named if name not in clocks]
        raise columns.question(doubt, ("algorithms", rest), ("algorithms", named))
    return named


def _marked_t(named: Measures) -> list[str]:
    """The headings that look like running times: "GA_t" or "tGA" beside "GA", and "tA" beside "CA"."""
    found = ((name, re.fullmatch(r"[tT][\s_(]*(.+?)\)?|(.+?)[\s_(]+[tT]\)?", name)) for name in named)
    return [
        name
        for name, marked in found
        if marked
        and any(re.fullmatch(rf"(?:[CZfz][\s_]?)?{re.escape(marked[1] or marked[2])}", one) for one in named)
    ]


def numbers_its_runs(columns: Columns) -> bool:
    is_long = "algorithm" in columns or _repeats_instances(columns)  # or else a seed is its instance's
    counters = ["replicate", "seed"] if is_long else ["replicate"]
    return any(name in columns and len(columns.filled(name)) > 1 for name in counters)


def _repeats_instances(columns: Columns) -> bool:
    return "instance" in columns and bool(columns.cells["instance"].duplicated().any())


def are_instances(named: Measures) -> bool:
    found = (re.fullmatch(r"([^\W\d_]+)[ _]?\d.*|\d+\s*[x×]\s*\d+", each.stem) for each in named.values())
    return all(name and (not name[1] or role_of(name[1], "instance_prefix")) for name in found)


def _sums_up(columns: Columns, plain: Measures, named: Measures) -> bool:
    means = columns.results(named).mean(axis=1)
    own = (columns.numbers(name, signed=True) for name in plain if len(named) > 1)
    return any(np.allclose(column, means, 0.001, 0.06) for column in own)


def _rivals(columns: Columns, named: Measures, plain: Measures) -> Measures:
    """The `named` columns that are algorithms. Beside one such as "Best Cmax", they may be mere details."""
    name, kind = next(iter(plain.items()))
    named = {other: each for other, each in named.items() if not mentions(other, "aside")}
    own, values = columns.numbers(name, signed=True), columns.results(named)
    vary = len(named) > 1 and (values.nunique() > len(values) / 2).all()
    if kind.quantity == RPD:  # it may be the gap of one rival to another
        return named if vary and (values.max(axis=1) < 1.5 * values.min(axis=1)).all() else {}
    near = _near(named, values, own)
    if len(near) > 1 or (near and not kind.quantity and not kind.replicate):
        if columns.is_fixed(name) or (own == values[list(near)].min(axis=1)).all():
            return near
    elif not kind.statistic or not (near or (vary and _look_like_rpds(values))):
        return {}
    doubt = f"the results may be in {columns.quoted([name])}, or in a column for each algorithm."
    raise columns.question(doubt, ("value", [name]), ("algorithms", near or named))


def _on_one_scale(columns: Columns, named: Measures) -> Measures:
    """`named` without the columns whose numbers are too far from the others' to be results."""
    values = columns.results(named)
    if _look_like_rpds(values) or _is_titled_rpds(columns, values):
        return named
    usual = values.quantile(0.5, axis=1, interpolation="higher")
    near = _near(named, values, usual) or named
    far = [name for name in named if name not in near]
    are_most = len(near) > len(far) and not _look_like_rpds(values[list(near)])
    if not far or are_most or (usual.median() > MOST_RPD and values[far].median().max() < MOST_RPD / 5):
        return near
    doubt = f"the figures in {columns.quoted(far)} are of another size than the rest. Which are results?"
    raise columns.question(doubt, *(("algorithms", group) for group in (near, far, named)))


def _near(named: Measures, values: pd.DataFrame, usual: pd.Series) -> Measures:
    ratios = values.div(usual, axis=0).median()
    return {name: each for name, each in named.items() if each.quantity or 1 / 3 < ratios[name] < 5}


def refuse_unlike(columns: Columns, chosen: Measures, values: pd.DataFrame) -> None:
    rpds = [name for name, each in chosen.items() if each.quantity == RPD]
    rest = [name for name in chosen if name not in rpds]
    if rpds and any(chosen[name].quantity or values[name].median() > MOST_RPD for name in rest):
        doubt = (
            f"it has RPDs for some algorithms and values for others: the RPDs are in {columns.quoted(rpds)}."
        )
        raise columns.question(doubt, ("algorithms", rest), ("algorithms", rpds))
    if {MEAN, BEST} <= {each.statistic for each in chosen.values()}:
        groups = ([name for name in chosen if chosen[name].statistic != other] for other in (BEST, MEAN, ""))
        doubt = (
            "it has only the mean of some algorithms and only the best run of others, which are not alike."
        )
        raise columns.question(doubt, *(("algorithms", group) for group in groups))


def are_rpds(columns: Columns, chosen: Measures, values: pd.DataFrame, criterion: Criterion) -> bool:
    quantities, doubt = {each.quantity for each in chosen.values()} - {None}, ""
    is_titled = _is_titled_rpds(columns, values)
    is_rpd = (
        RPD in quantities
        if quantities
        else not criterion.can_be_zero and (is_titled or _look_like_rpds(values))
    )
    if quantities == {"value"} and not criterion.can_be_zero and values.abs().max().max() < 1:
        doubt = "are all below 1, as a fitness may be. Lower must be better"
    elif (
        is_rpd
        and not quantities
        and not is_titled
        and (mentions(columns.title, TIME) or any(map(columns.units.get, chosen)))
    ):
        doubt = "may be running times, by their title or unit"
    if doubt:
        raise InputError(
            f"{columns.table.name}: the figures in {columns.quoted(chosen)} {doubt}. "
            "If they are results, say which with --rpd or --no-rpd."
        )
    if not quantities:
        as_values = f"Took each figure for a {criterion.label}; --objective and --rpd say otherwise."
        columns.note("Took the figures for RPDs; --no-rpd says otherwise." if is_rpd else as_values)
    return is_rpd


def _look_like_rpds(values: pd.DataFrame) -> bool:
    """Whether the values look like RPDs. Unlike RPDs, an instance's makespans are close and far from 0."""
    numbers = values.stack().dropna()
    are_counts = (values.min() >= 10) & (values.fillna(0) % 1 == 0).all()
    if numbers.empty or numbers.abs().median() > 50 or (are_counts | (values.median() > MOST_RPD)).any():
        return False
    is_spread = (values.max(axis=1) / values.min(axis=1)).median() > 1.5
    is_small, is_fractional = numbers.median() < 20, (numbers % 1 != 0).any()
    return bool(numbers.min() < 1 or sum(map(bool, (is_spread, is_small, is_fractional))) > 1)


def _is_titled_rpds(columns: Columns, values: pd.DataFrame) -> bool:
    return bool(
        (mentions(columns.title, RPD) or "%" in columns.title) and values.abs().median().max() < MOST_RPD
    )
