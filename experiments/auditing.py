"""Checks the runs of a published folder, which holds no sequences, instance data or user's code."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

import analysis
from analysis.inputs.archive import FACTS
from analysis.model.statuses import CANDIDATE, FAILED
from analysis.scoring.racing import as_given
from experiments.budgets import Budgets
from experiments.planning.earlier import reading_options
from experiments.planning.own_rules import rule_texts
from experiments.planning.problem import asked_problem, pose
from experiments.planning.several import checked_value
from experiments.records import Contestant, Finished, Outcome, PackedInstance, Run, canonical
from experiments.settings import BUDGET_LISTS, PROBLEM_KEYS, Limits, Settings
from experiments.store.header import Header, Protocol
from experiments.store.paths import located
from experiments.store.verification import Verdict, check_run, identity_faults
from nifsp.algorithms.catalog import ALGORITHMS
from nifsp.bounds.quick import quick_bound
from nifsp.errors import InputError
from nifsp.problem.instance import CONSTRAINTS, Instance
from nifsp.sets import load_set, proven_optimum
from nifsp.sets.published import PUBLISHED

NO_SETTINGS = "the folder's config does not describe its algorithm"


@dataclass(frozen=True)
class Published:
    """A published study. An instance that was not found has no times in `header`; `lacking` says why."""

    study: analysis.Study
    header: Header
    finished: list[Finished]
    instances: dict[str, Instance]  # by fingerprint
    lacking: dict[str, str]

    def obstacle(self, run: Run) -> str | None:
        """Why the run cannot be replayed from this published folder, or None if nothing is missing."""
        if run.algorithm not in self.header.contestants:
            return NO_SETTINGS
        if self.header.contestants[run.algorithm].kind == "function":
            return "a published folder does not hold the function's code"
        return self.lacking.get(run.instance)


def read_published(folder: Path, instances: str | None = None) -> Published:
    """Reads a published folder. `instances` names a set or folder to use in place of the config's."""
    study = analysis.read_study(folder)
    if not (study.config and study.fingerprints and {"run", "seed", "status"} <= set(study.runs)):
        raise InputError(f"{folder} has no config and seeds, so `nifsp run` did not make its runs.")
    try:
        return _published(study, folder, instances)
    except InputError:
        raise
    except (AttributeError, KeyError, StopIteration, TypeError, ValueError, yaml.YAMLError) as error:
        raise InputError(f"The config in {folder / FACTS} does not fit its runs: {error!r}.") from None


def _published(study: analysis.Study, folder: Path, source: str | None) -> Published:
    config = yaml.safe_load(study.config)
    plain_keys = (
        *PROBLEM_KEYS,
        "sources",
        *BUDGET_LISTS,
        "budget_factor",
        "speed",
        "to_completion",
        "seed",
        "instances",
        "machines",
        "column",
    )
    config.setdefault("without", list(CONSTRAINTS))  # older studies ignored setups and releases
    settings = Settings(**{key: config[key] for key in plain_keys if key in config})
    settings.no_idle = checked_value("no_idle", settings.no_idle)  # earlier versions kept it as it was typed
    if isinstance(settings.setups, str):
        settings.setups = located(settings.setups, folder)
    settings.instances = located(settings.instances, folder)
    instances, lacking = _find_instances(study, settings, source)
    packed = {fingerprint: PackedInstance.of(one) for fingerprint, one in instances.items()}
    for name, jobs, machines in study.runs[["instance", "jobs", "machines"]].drop_duplicates().to_numpy():
        fingerprint = study.fingerprints[name]
        packed.setdefault(fingerprint, PackedInstance(fingerprint, name, int(jobs), int(machines), 0, b""))
    contestants = {name: _contestant(name, given, study) for name, given in config["algorithm"].items()}
    header = Header(_protocol(study, settings, config), study.config, packed, contestants)
    rows = study.runs.astype(object).where(study.runs.notna(), None).to_dict("records")
    finished = [_finished(row, study, header, instances) for row in rows]
    for name, run in {run.algorithm: run for run, _ in finished if run.algorithm in contestants}.items():
        contestants[name] = _at_its_revision(run, header)
    return Published(study, header, finished, instances, lacking)


def _find_instances(
    study: analysis.Study, settings: Settings, source: str | None
) -> tuple[dict[str, Instance], dict[str, str]]:
    """The instances found with the published fingerprint, and why each other one is missing."""
    try:
        loaded = load_set(source or settings.instances, **reading_options(settings))
        at_hand = {one.name: one for one in loaded.instances}
    except InputError:
        if source:
            raise
        at_hand = {}
    remedy = "--instances FOLDER gives the files"
    if settings.instances in PUBLISHED:
        remedy = f"`nifsp instances fetch {settings.instances}` installs it, or {remedy}"
    found, lacking, problem = {}, {}, asked_problem(settings)
    texts = rule_texts(settings, {})
    for name, fingerprint in study.fingerprints.items():
        if name not in at_hand:
            lacking[fingerprint] = f"its instance is not here: {remedy}"
        elif (posed := pose(problem, texts, at_hand[name])).fingerprint == fingerprint:
            found[fingerprint] = posed
        else:
            lacking[fingerprint] = "the instance of that name here is not the one that it ran on"
    return found, lacking


def _protocol(study: analysis.Study, settings: Settings, config: dict[str, Any]) -> Protocol:
    budgets = Budgets.of(settings)
    return Protocol(
        name=study.name,
        seed=settings.seed,
        scale=study.scale or "",
        budget_kind=budgets.kind,
        budget_factor=budgets.factor,
        speed=budgets.speed,
        grace=Limits(**config.get("limits", {})).grace,
        instance_source=settings.instances,
        instance_label=study.instance_set or "",
        stand_in=study.stand_in,
        problem={"shop": study.problem.shop, "objective": study.problem.objective},
    )


def _contestant(name: str, given: dict[str, Any], study: analysis.Study) -> Contestant:
    sweep, race = given.get("sweep", {}), study.race.get(name)
    swept = [CANDIDATE, *race["space"]] if race else list(sweep)
    return Contestant(name, given | {"swept": swept} | ({"race": race} if race else {}), sweep=sweep)


def _at_its_revision(run: Run, header: Header) -> Contestant:
    """The run's contestant at the revision that fits the run's id. The config names no revision."""
    contestant = header.contestants[run.algorithm]
    built_in = ALGORITHMS.get(contestant.definition.get("base", ""))
    revisions = [
        replace(contestant, definition=contestant.definition | {"revision": revision})
        for revision in range(built_in.revision if built_in else 1, 0, -1)
    ]
    fitting = (
        one
        for one in revisions
        if not any(identity_faults(run, replace(header, contestants={one.name: one})))
    )
    return next(fitting, revisions[0])


def _finished(
    row: Mapping[str, Any], study: analysis.Study, header: Header, instances: Mapping[str, Instance]
) -> Finished:
    def whole(column: str, decimals: int = 0) -> int | None:
        cell = None if column in study.swept else row.get(column)
        return None if cell is None else round(cell * 10**decimals)

    fingerprint, contestant = study.fingerprints[row["instance"]], header.contestants.get(row["algorithm"])
    run = Run(
        *(str(row["run"]), fingerprint, row["algorithm"], _levels(row, contestant), row["t"]),
        *(row["replicate"], row["seed"], row["budget_seconds"]),
        budget_work=int(row["t"]) if header.protocol.budget_kind == "work" else None,
        budget_effort=whole("budget_effort"),
    )
    decimals = instances[fingerprint].value_decimals if fingerprint in instances else 0
    value = whole("value", decimals)
    return run, Outcome(
        row["status"],
        cpu_seconds=row["cpu_seconds"],
        work=whole("work"),
        effort=whole("effort"),
        value=whole("makespan", decimals) if value is None else value,
    )


def _levels(row: Mapping[str, Any], contestant: Contestant | None) -> str:
    """The run's swept values as JSON, in their original types, which a table of runs does not keep."""
    if contestant is None:
        return "{}"
    if not contestant.race:
        return canonical({name: as_given(row[name], levels) for name, levels in contestant.sweep.items()})
    space = contestant.race["space"] if row[CANDIDATE] else {}
    levels = {name: as_given(row[name], entry) for name, entry in space.items() if row[name] is not None}
    return canonical(levels | {CANDIDATE: int(row[CANDIDATE])})


def verify_published(published: Published) -> Verdict:
    verdict, header = Verdict(), published.header
    lowest = {key: proven_optimum(one) or quick_bound(one) for key, one in published.instances.items()}
    for run, outcome in published.finished:
        verdict.statuses[outcome.status] += 1
        if run.algorithm in header.contestants:
            check_run(run, outcome, header, _bound_faults(outcome, lowest.get(run.instance)), verdict)
    ids = Counter(run.id for run, _ in published.finished)
    verdict.faults += [f"run {run_id} is there {count} times" for run_id, count in ids.items() if count > 1]
    verdict.faults += _checkpoint_faults(published.study)
    return verdict


def _bound_faults(outcome: Outcome, lowest: int | None) -> Iterator[str]:
    if outcome.status != FAILED and outcome.value is None:
        yield "it has no value"
    elif outcome.value is not None and lowest is not None and outcome.value < lowest:
        yield f"its value is {outcome.value}, but no sequence has less than {lowest}"


def _checkpoint_faults(study: analysis.Study) -> Iterator[str]:
    if study.checkpoints is None:
        return
    keys = ["instance", "algorithm", *study.swept, "t", "replicate"]
    column = "value" if "value" in study.runs and "value" not in study.swept else "makespan"
    both = study.runs[study.runs["status"] != FAILED].merge(study.checkpoints[[*keys, "at_100"]], on=keys)
    ends = zip(both["run"], pd.to_numeric(both[column]), both["at_100"], strict=True)
    for run_id, value, last in ends:
        if value != last:
            yield f"run {run_id}: its value is {value:.15g}, but its checkpoints end at {last:.15g}"


def unchecked(published: Published) -> Counter[str]:
    """Counts the runs for which `verify_published` skipped more than the sequence, by reason."""
    found = Counter[str]()
    for run, _ in published.finished:
        if run.algorithm not in published.header.contestants:
            found[f"not checked, since {NO_SETTINGS}"] += 1
        elif reason := published.lacking.get(run.instance):
            found[f"not held against a bound, since {reason}"] += 1
        elif published.header.sources:
            found["not held against a bound, since none holds for a rule of the user's"] += 1
    return found
