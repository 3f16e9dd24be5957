"""Each algorithm's parameters, where their values come from, and what their tuning took."""

from collections.abc import Iterator

import pandas as pd

from analysis.model.algorithms import Definition, Tuning
from analysis.model.phrases import ABSENT, label, listed, symbol
from analysis.model.runs import in_order
from analysis.report.column_kinds import words
from analysis.report.exhibits import Column, Place, Section, Table
from analysis.report.protocol import duration
from analysis.report.shared_rows import once_for_all, stacked
from analysis.report.spaces import level_text, range_text
from analysis.scoring.problems import Problems
from analysis.scoring.racing import part_of
from analysis.scoring.scores import Scores
from analysis.scoring.tuning import chosen, tunings
from nifsp.algorithms.catalog import ALGORITHMS, resolve_parameters
from nifsp.algorithms.size_laws import is_law, with_levels
from nifsp.errors import InputError

Definitions = dict[str, Definition]  # by algorithm

METHODS = {"grid": "sweep", "race": "race"}
VALUES = ["algorithm", "parameter", "range", "default", "value", "source"]
EFFORT = ["settings", "runs", "instances", "cpu_seconds"]
SOURCES = {
    "default": "“default” is the algorithm's own value",
    "given": "“given” is one that the study sets, with no tuning on record",
    "variant": "“variant” is what a variant changes, while it keeps the other's remaining values",
}


def parameters_section(problems: Problems) -> Section:
    section = Section("Parameters")
    try:
        definitions = {name: _definitions(scores) for name, scores in problems.items()}
    except InputError:
        section.left_out.append("The table of parameters: the tuning has not chosen yet.")
        return section
    every = [one for own in definitions.values() for one in own.values()]
    if not any(every):
        section.left_out.append("The table of parameters: the runs do not record them.")
        return section
    is_one_tuning = len(every) == 1 and any(one.study.race or one.sweeps for one in problems.values())
    section.items.append(_values_table(definitions, Place.FIRST if is_one_tuning else Place.OPEN))
    if any(one.get("tuning") for one in every):
        section.items.append(_effort_table(definitions))
    return section


def _definitions(scores: Scores) -> Definitions:
    """Each algorithm's definition, with the values that the study's own tuning chose, if it has one."""
    study = scores.study
    found = {
        name: study.algorithms.get(name, Definition())
        for name in study.race or in_order(scores.runs["algorithm"])
    }
    for name, tuning in (tunings(study) if study.race or scores.sweeps else {}).items():
        if name in scores.sweeps:  # by this report's best known values
            tuning["chosen"] = chosen(scores, name)
        if name in found:
            fixed = found[name].get("parameters") or study.race.get(name, {}).get("defaults", {})
            found[name] = found[name] | {"parameters": with_levels(fixed, tuning["chosen"]), "tuning": tuning}
    return found


def _value_rows(definitions: Definitions) -> Iterator[tuple]:
    for name, definition in definitions.items():
        rows = list(_parameters(definition))
        if other := definition.get("variant_of"):
            kept = list(_parameters(definitions.get(other, Definition())))
            rows = [
                ("(variant of)", None, None, label(other), None),
                *(row for row in rows if row not in kept),
            ]
        lacking = "(no parameter)" if "base" in definition else "(not recorded)"
        yield from ((name, *row) for row in rows or [(lacking, None, None, None, None)])


def _parameters(definition: Definition) -> Iterator[tuple]:
    """A row for each parameter: its name, range, default and value, and the source of that value."""
    values, changed = definition.get("parameters", {}), definition.get("changed", {})
    base, tuning = definition.get("base"), definition.get("tuning")
    defaults = resolve_parameters(base, {}) if base in ALGORITHMS else {}
    ranges = _ranges(tuning) if tuning else {}
    for key in changed:
        if key.partition(".")[0] not in values:  # such as its base
            yield key, None, None, changed[key], "variant"
    parts = (
        [f"{name}.{part}" for part in value] if is_law(value) else [name] for name, value in values.items()
    )
    for key in dict.fromkeys([*ranges, *(key for keys in parts for key in keys)]):
        default, value = part_of(defaults, key), part_of(values, key)
        if {key, key.partition(".")[0]} & changed.keys():
            yield key, None, default, value, "variant"
        elif tuning and key in ranges:
            is_active = not tuning["chosen"] or key in tuning["chosen"]
            yield key, ranges[key], default, value if is_active else "unused", METHODS[tuning["tuner"]]
        else:
            yield key, None, default, value, "default" if value == default else "given"


def _ranges(tuning: Tuning) -> dict[str, str]:
    conditions = tuning.get("only_if", {})
    return {key: range_text(entry, conditions.get(key, "")) for key, entry in tuning["space"].items()}


def _values_table(problems: dict[str, Definitions], place: Place) -> Table:
    data = stacked({name: _value_rows(own) for name, own in problems.items()}, VALUES)
    shown, where = once_for_all(data.map(level_text), ["algorithm", "parameter"])
    columns = [
        _names(shown),
        words("Parameter", map(symbol, shown["parameter"])),
        *where,
        *([words("Range tried", shown["range"])] if data["range"].notna().any() else []),
        *(words(heading.title(), shown[heading]) for heading in ("default", "value", "source")),
    ]
    meanings = "; ".join(text for source, text in SOURCES.items() if source in {*shown["source"]})
    caption = "The values that each algorithm ran with." + f" As a source, {meanings}." * bool(meanings)
    named = [
        (label(name), one)
        for own in problems.values()
        for name, one in own.items()
        if "variant_of" not in one
    ]
    if unbeaten := {name: None for name, one in named if one.get("tuning", {}).get("chosen") == {}}:
        caption += f" In a race of {listed(unbeaten)}, no candidate beat the values that it began with."
    if foreign := {name: None for name, one in named if one.get("parameters") and "base" not in one}:
        caption += f" The defaults in the code of {listed(foreign)} are not recorded."
    return Table("parameters", "Parameters", caption, data, columns, place=place, manuscript_only=True)


def _effort_rows(definitions: Definitions) -> Iterator[tuple]:
    for name, definition in definitions.items():
        tuning, other = definition.get("tuning"), definition.get("variant_of", "")
        if not tuning:
            yield name, "none on record", *[None] * len(EFFORT)
        elif tuning == definitions.get(other, Definition()).get("tuning"):
            yield name, f"that of {label(other)}", *[None] * len(EFFORT)
        else:
            yield name, f"{METHODS[tuning['tuner']]} in “{tuning['study']}”", *map(tuning.get, EFFORT)


def _effort_table(problems: dict[str, Definitions]) -> Table:
    data = stacked(
        {name: _effort_rows(own) for name, own in problems.items()}, ["algorithm", "tuning", *EFFORT]
    )
    counts = {name: [ABSENT if n is None else f"{n:,}" for n in data[name]] for name in EFFORT[:-1]}
    times = [ABSENT if seconds is None else duration(seconds) for seconds in data["cpu_seconds"]]
    shown, where = once_for_all(data.assign(**counts, cpu_seconds=times), ["algorithm"])
    columns = [
        _names(shown),
        *where,
        words("Tuning", shown["tuning"]),
        *(Column(name.title(), list(shown[name])) for name in counts),
        Column("CPU time", list(shown["cpu_seconds"])),
    ]
    caption = (
        "The settings that were tried, and the runs that this took"
        + " in each problem" * (len(problems) > 1)
        + "."
    )
    if data["tuning"].str.startswith("race").any():
        caption += " A race's settings include the defaults, and the test of its winner is not counted."
    return Table("tuning-effort", "Tuning effort", caption, data, columns, manuscript_only=True)


def _names(shown: pd.DataFrame) -> Column:
    return words("Algorithm", shown["algorithm"].map(label).mask(shown["algorithm"].duplicated(), ""))
