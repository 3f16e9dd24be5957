"""A study as a few small files, from which its whole report can be made again."""

import json
from collections.abc import Callable, Collection
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from analysis.inputs.options import Options
from analysis.inputs.own_table import read_exactly
from analysis.inputs.run_table import read_runs
from analysis.model.algorithms import Definition
from analysis.model.anytime import CHECKPOINT_COLUMNS, COLUMNS
from analysis.model.csv_export import write_csv
from analysis.model.keys import KEY_COLUMNS
from analysis.model.problem import MAKESPAN, PAPERS_SHOP
from analysis.model.problem_columns import folder_names
from analysis.model.runs import NUMBERS
from analysis.model.study import Study
from nifsp.errors import InputError
from nifsp.formats import write_text

Facts = dict[str, Any]

RUNS, FACTS, PROBLEMS = "runs.csv.gz", "study.json", "problems"
# The fields of a Study that are tables, each in a file of its name, and their columns of numbers.
TRACE_TABLES = {"anytime": ["t", *COLUMNS], "checkpoints": ["t", "replicate", *CHECKPOINT_COLUMNS]}
# Step N leads from format N to N + 1. It works on what was read, so a folder is never changed.
UPGRADES: list[Callable[[Facts], Facts]] = [
    lambda facts: facts | {"shop": PAPERS_SHOP, "objective": MAKESPAN},
    lambda facts: facts | {"race": {}},
    lambda facts: facts | {"alpha": 0.05},
    lambda facts: facts | {"algorithms": _algorithms_in(facts.get("config"))},
]
FORMAT = 1 + len(UPGRADES)
NOTHING = type(None)
NUMBER, TEXT = (int, float, NOTHING), (str, NOTHING)
# The type of each fact, and of what it holds.
FACT_TYPES: dict[str, tuple[Any, Any]] = {
    "name": (str, None),
    "swept": (list, str),
    "scale": (TEXT, None),
    "budget_factor": (NUMBER, None),
    "speed": (NUMBER, None),
    "shop": (TEXT, None),
    "objective": (TEXT, None),
    "no_idle": (TEXT, None),
    "due_factor": (NUMBER, None),
    "instance_set": (TEXT, None),
    "stand_in": (bool, None),
    "planned_runs": ((int, NOTHING), None),
    "fingerprints": (dict, str),
    "lower_bounds": (dict, (int, float)),
    "notes": (list, str),
    "details": (dict, str),
    "config": (str, None),
    "race": (dict, dict),
    "alpha": (float, None),
    "problem_keys": (dict, str),
    "control": (TEXT, None),
    "algorithms": (dict, dict),
    "budget_label": (TEXT, None),
    "parts": (list, str),  # their names
}
RACE_TYPES = {"space": dict, "defaults": dict, "held_out": list}


def save_study(study: Study, folder: str | PathLike) -> None:
    """Writes runs.csv.gz, study.json and, if there are traces, their summaries. Sequences are left out.

    Each of several problems is also saved as a study of its own, in problems/NAME.

    Raises:
        InputError: If the folder cannot be written.

    Example:
        >>> analysis.save_study(analysis.read_study("runs.csv"), "supplement")
    """
    folder = Path(folder)
    for name, place in problem_places(study.parts).items():
        save_study(study.problems[name], folder / place)
    for name in TRACE_TABLES:
        if (table := getattr(study, name)) is None:
            (folder / f"{name}.csv.gz").unlink(missing_ok=True)
        else:
            write_csv(table, folder / f"{name}.csv.gz")
    facts = {
        name: kind(getattr(study, name)) if held else getattr(study, name)
        for name, (kind, held) in FACT_TYPES.items()
    }
    write_text(folder / FACTS, json.dumps({"format": FORMAT, **facts}, indent=1, default=float) + "\n")
    write_csv(study.runs, folder / RUNS)  # last, so that a kill leaves no run without its facts and traces


def read_study(path: str | PathLike, **options: Any) -> Study:
    """Reads a CSV or xlsx file of runs from anywhere, or a folder that `save_study` wrote.

    The options are for such a file. `shop` and `objective` name its problem, or choose among several;
    `columns` gives the heading of each role, as {"instance": "Case", "value": "Z"}; `algorithms` lists the
    columns that each hold an algorithm's results, and `swept` those of swept parameters;
    `rpd` says whether its figures are RPDs; `ignore` lists headings of columns to leave out;
    `pick` names a sheet, or lists several; `decimal` and `encoding` are as for `nifsp.load`.

    Returns:
        The study. Its `notes` say what was assumed.

    Raises:
        InputError: For a table that cannot be understood.

    Example:
        >>> analysis.read_study("runs.csv").runs["algorithm"].nunique()
        3
    """
    path = Path(path)
    if path.is_dir():
        found = [path / name for name in (RUNS, "runs.csv") if (path / name).exists()]
        if not found:
            raise InputError(f"{path} has neither {RUNS} nor runs.csv.")
        path = found[0]
    if path.name == RUNS and path.with_name(FACTS).exists():
        if options:
            raise InputError(f"{path.parent} is a saved study, so options for reading do not apply.")
        return _saved_study(path.parent)
    runs, swept, notes = read_runs(path, Options(**options))
    stem = path.name.split(".")[0]
    return Study(runs, path.resolve().parent.name if stem == "runs" else stem, swept, notes=notes)


def problem_places(names: Collection[str]) -> dict[str, str]:
    """Where each problem's files are, within the folder of a study or a report."""
    return {name: f"{PROBLEMS}/{folder}" for name, folder in zip(names, folder_names(names), strict=True)}


def saved_problems(folder: Path) -> dict[str, Path]:
    """The folder of each problem of a saved study. Empty if it has one problem."""
    return {
        name: folder / at for name, at in problem_places(_read_facts(folder / FACTS).get("parts", ())).items()
    }


def _saved_study(folder: Path) -> Study:
    facts = _read_facts(folder / FACTS)
    if facts.pop("parts", ()):
        return Study.of_problems(
            {name: _saved_study(at) for name, at in saved_problems(folder).items()}, **facts
        )
    swept = facts.get("swept", ())
    for name, numbers in TRACE_TABLES.items():
        if (path := folder / f"{name}.csv.gz").exists():
            facts[name] = read_exactly(path, swept, numbers, ["instance", "algorithm", *numbers])
    return Study(read_exactly(folder / RUNS, swept, NUMBERS, KEY_COLUMNS), **facts)


def _algorithms_in(config: Any) -> dict[str, Definition]:
    """The algorithms' definitions in a configuration, which is the only record of them before format 5."""
    try:
        given = yaml.safe_load(config)["algorithm"].items()
        found = {
            name: {key: one[key] for key in ("base", "parameters") if one.get(key)} for name, one in given
        }
        return json.loads(json.dumps(found))
    except (yaml.YAMLError, AttributeError, KeyError, TypeError, ValueError):  # config may be any text
        return {}


def _read_facts(path: Path) -> Facts:
    try:
        facts = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"Cannot read {path}: {error}.") from error
    found = facts.pop("format", None) if isinstance(facts, dict) else None
    if not isinstance(found, int) or found < 1:
        raise InputError(f"{path} has no format number, so nifsp did not write it.")
    if found > FORMAT:
        raise InputError(
            f"{path} has format {found}, newer than this nifsp reads (up to {FORMAT}). Upgrade nifsp."
        )
    for upgrade in UPGRADES[found - 1 :]:
        facts = upgrade(facts)
    for name, value in facts.items():
        kind, held = FACT_TYPES.get(name, ((), None))
        if not isinstance(value, kind) or (
            held and not all(isinstance(item, held) for item in (value.values() if kind is dict else value))
        ):
            raise InputError(f"{path}: {name!r} is unknown, or holds the wrong kind of value.")
    for race in facts.get("race", {}).values():
        if not all(isinstance(race.get(key), kind) for key, kind in RACE_TYPES.items()):
            raise InputError(f"{path}: a race needs its {', '.join(RACE_TYPES)}.")
    return facts
