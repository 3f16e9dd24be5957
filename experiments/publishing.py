"""Results folders as the small files that go with a paper."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

import analysis
from analysis.inputs.archive import FACTS
from analysis.model.anytime import mean_of_replicates
from analysis.model.statuses import FAILED, PROBLEM_COLUMNS
from experiments.budgets import COUNTED_KINDS
from experiments.settings import BUDGET_LISTS
from experiments.store.database import STORE_FILE, Planned, has_store, holds_several, reading_study
from experiments.store.header import Unlike
from experiments.store.origins import MIXTURE, joined_details, mixture_notes
from experiments.store.problems import study_folders
from experiments.store.table import CONFIG_FILE, REPORT_FOLDER, withdraw_report
from experiments.store.to_analysis import read_planned
from nifsp.algorithms.catalog import ALGORITHMS, resolve_parameters
from nifsp.errors import InputError
from nifsp.formats import write_text

# Further digits are noise, and would double the size of the file.
DECIMALS = {"wall_seconds": 4, "work_per_second": -2}
SHARED_FACTS = ("scale", "budget_factor", "speed", "instance_set", *PROBLEM_COLUMNS)


def publish_study(folders: Sequence[Path], out: Path) -> analysis.Report:
    """Publishes the study into `out`. The report uses those files alone, so anyone can make it again."""
    for folder in folders:
        if not (has_store(folder) or holds_several(folder) or (folder / FACTS).is_file()):
            raise InputError(f"{folder} is not a results folder: it has no {STORE_FILE}.")
    if has_store(out) or holds_several(out):
        raise InputError(f"{out} is a results folder. Publish into a folder of its own.")
    by_problem = defaultdict(list)
    for folder in folders:
        for name, one in study_folders(folder).items():
            by_problem[name].append(one)
    if "" in by_problem and len(by_problem) > 1:
        raise InputError(f"{by_problem[''][0]} holds one problem, and other folders hold several.")
    studies = {name: _one_problem(parts) for name, parts in by_problem.items()}
    withdraw_report(out)
    analysis.save_study(studies.get("") or analysis.Study.of_problems(studies), out)
    for name, folder in study_folders(out).items():
        write_text(folder / CONFIG_FILE, studies[name].config)
    return analysis.write_report(analysis.read_study(out), out / REPORT_FOLDER)


def _one_problem(folders: Sequence[Path]) -> analysis.Study:
    plan = [planned for folder in filter(has_store, folders) for planned in _plan_of(folder)]
    parts = (read_planned(one, plan) if has_store(one) else analysis.read_study(one) for one in folders)
    try:
        study = reduce(_joined, parts)
    except Unlike as error:
        raise InputError(f"These folders are not parts of one study: {error}.") from None
    if len(folders) > 1 and "run" in study.runs:  # a part that was published before may be of another plan
        wanted = {*study.runs["run"], *(planned.id for planned in plan)}
        study = replace(study, planned_runs=max(study.planned_runs or 0, len(wanted)))
    rounded = {name: decimals for name, decimals in DECIMALS.items() if name in study.runs}
    return replace(study, runs=study.runs.astype(dict.fromkeys(rounded, float)).round(rounded))


def _plan_of(folder: Path) -> list[Planned]:
    """The plan of the folder's latest command, with the runs that were skipped or are in other shards."""
    with reading_study(folder) as (store, _):
        return store.plan()


def _joined(first: analysis.Study, second: analysis.Study) -> analysis.Study:
    """Joins two parts of a study. If both have a result for a run, the first stays, as in a merge."""
    if first.race or second.race:
        raise InputError("A race is published from its one folder.")
    theirs, ours = _conditions(first), _conditions(second)
    for key in theirs.keys() & ours.keys():
        if theirs[key] != ours[key]:
            raise Unlike(key, theirs[key], ours[key])
    keys = ["instance", "algorithm", *first.swept, "t", "replicate"]
    runs = pd.concat([first.runs, second.runs], ignore_index=True)
    runs = runs.sort_values("status", key=lambda status: status == FAILED, kind="stable")
    runs = runs.drop_duplicates(keys).sort_values(keys, ignore_index=True)
    checkpoints = anytime = None
    if first.checkpoints is not None and second.checkpoints is not None:
        known = pd.concat([first.checkpoints, second.checkpoints]).dropna(subset="at_100")
        checkpoints = runs[keys].merge(known.drop_duplicates(keys), "left")
        anytime = None if first.anytime is None else mean_of_replicates(checkpoints, first.swept)
    details = joined_details(first.details, second.details)
    notes = [note for note in dict.fromkeys([*first.notes, *second.notes]) if not note.startswith(MIXTURE)]
    is_counted = second.speed is not None or not COUNTED_KINDS.isdisjoint(ours["the kind of budget"])
    return replace(
        second,
        runs=runs,
        checkpoints=checkpoints,
        anytime=anytime,
        planned_runs=max(first.planned_runs or 0, second.planned_runs or 0, len(runs)),
        fingerprints={**first.fingerprints, **second.fingerprints},
        lower_bounds={**first.lower_bounds, **second.lower_bounds},
        problem_keys={**first.problem_keys, **second.problem_keys},
        algorithms={**first.algorithms, **second.algorithms},
        notes=[*notes, *mixture_notes(details, is_counted)],
        details=details,
    )


def _conditions(study: analysis.Study) -> dict[str, Any]:
    config = yaml.safe_load(study.config) or {}
    return (
        {name: getattr(study, name) for name in SHARED_FACTS}
        | {key: study.problem_keys.get(key) for key in ("setups", "data")}
        | {"the sweep": list(study.swept), "seed": config.get("seed")}
        | {"the kind of budget": [key for key in BUDGET_LISTS if config.get(key)]}
        | {f"algorithm.{name}": _in_full(given) for name, given in config.get("algorithm", {}).items()}
        | {f"the fingerprint of {name}": text for name, text in study.fingerprints.items()}
    )


def _in_full(given: dict[str, Any]) -> dict[str, Any]:
    """An algorithm's settings with all defaults, since older folders do not list newer parameters."""
    defaults = resolve_parameters(given["base"], {}) if given.get("base") in ALGORITHMS else {}
    return given | {"parameters": defaults | given.get("parameters", {})}
