"""Everything that is settled before the first run: settings, instances, contestants and plan."""

import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from analysis.model.statuses import FAILED, PROBLEM
from experiments.budgets import Budgets
from experiments.planning.column_names import check_problem_columns
from experiments.planning.config import load_settings
from experiments.planning.contestants import make_contestants, replaced_values
from experiments.planning.earlier import Sets, stored_header, tuning_for
from experiments.planning.overrides import Override
from experiments.planning.own_rules import rule_texts
from experiments.planning.plan import Plan, check_count, make_plan, parse_shard
from experiments.planning.problem import (
    asked_problem,
    check_data_is_read,
    check_roles,
    further_keys,
    pose,
    unused_data,
    whole_problem,
)
from experiments.planning.racing import race_plan
from experiments.planning.selection import distinct, select
from experiments.planning.several import name_of, take_apart, words_for
from experiments.planning.study_files import dumped
from experiments.planning.tuned import read_tuning
from experiments.records import ORIGIN_KEYS, Contestant, PackedInstance
from experiments.settings import Settings
from experiments.store.database import PROBLEMS, check_writable, holds_several
from experiments.store.header import PAPERS_PROBLEM, Header, Problem, Protocol
from experiments.store.paths import from_folder
from nifsp import InputError, Instance
from nifsp.errors import unknown
from nifsp.sets import InstanceSet, proven_optimum

# No folder stores these keys: they concern only one command, and a cluster's settings may be private.
KEYS_OF_ONE_COMMAND = (
    *("out", "retry_failed", "keep_runs", "discard_runs", "dry_run", "report"),
    *("shard", "skip", "launcher"),
)

log = logging.getLogger("nifsp")


@dataclass(frozen=True)
class Design:
    """The settings, folder, header and plan of one problem of a study."""

    settings: Settings
    out: Path
    header: Header
    whole_set: frozenset[str]  # fingerprints of the times, before `subset`
    plan: Plan
    optima: dict[str, int]  # the proven optima, by fingerprint
    name: str = ""  # in a study of several problems

    @property
    def targets(self) -> dict[str, int]:
        """The values at which runs stop."""
        return self.optima if self.settings.stop_at_optimum else {}


def design_study(study: str, overrides: Sequence[Override], config_dir: Path | None = None) -> Design:
    """The design of a study that has one problem."""
    _, [design] = design_problems(study, overrides, config_dir)
    return design


def design_problems(
    study: str, overrides: Sequence[Override], config_dir: Path | None = None
) -> tuple[Path, list[Design]]:
    """The study's folder, and the design of each of its problems."""
    whole, folder = load_settings(study, overrides, config_dir)
    parts = take_apart(study, overrides, config_dir, whole)
    is_several = len(parts) > 1 or bool(whole.problems)
    out = _out(whole, ["problems"] if is_several else _unusual_words(parts[0].settings))
    is_several = is_several or holds_several(out)
    check_writable(out, of_several=is_several)
    check_roles([part.settings for part in parts])
    sets, designs = Sets(out), list[Design]()
    for number, part in enumerate(parts, 1):
        name = part.name or ""
        try:
            if is_several:
                name = name_of(part, _problem_on(sets.of(part.settings), part.settings)[0])
                _check_name(name, designs)
            designs.append(_design(part.settings, folder, out / PROBLEMS / name if name else out, sets, name))
            check_count(sum(len(design.plan.runs) for design in designs))
        except InputError as error:
            if not is_several:
                raise
            raise InputError(f"Problem {name or number}: {error}") from None
    return out, _without_published(designs, whole.skip)


def _problem_on(instance_set: InstanceSet, settings: Settings) -> tuple[Problem, list[Instance]]:
    selected = select(instance_set.instances, settings.subset)
    return whole_problem(asked_problem(settings), selected), selected


def _check_name(name: str, others: list[Design]) -> None:
    if name.casefold() in (other.name.casefold() for other in others):
        raise InputError("Two problems have this name. List each under `problems`, with a `name` of its own.")


def _design(settings: Settings, folder: Path, out: Path, sets: Sets, name: str) -> Design:
    stored = stored_header(out)
    settings = replace(settings, without=sets.left_out(settings, stored))
    instance_set = sets.of(settings)
    problem, selected = _problem_on(instance_set, settings)
    sources = rule_texts(settings, stored.sources if stored else {})
    if not sources:
        check_data_is_read([*problem.get("data", ()), *problem.get("constants", ())])
    instances = distinct([pose(asked_problem(settings), sources, one) for one in selected])
    further = further_keys(problem, instances)
    settings = replace(settings, tuned=tuning_for(settings.tuned, name, problem, further))
    tuned, caveats = read_tuning(settings, instances, problem | further)
    caveats += unused_data(problem, instance_set, instances)
    contestants = make_contestants(settings, folder, instances, tuned)
    for replacement in replaced_values(settings, tuned):
        log.warning("%s", replacement)
        caveats.append(replacement)
    _check_control(settings, stored)
    planner = race_plan if settings.tuner == "race" else make_plan
    budgets = Budgets.of(settings)
    protocol = Protocol(
        name=settings.name,
        seed=settings.seed,
        scale=settings.scale,
        budget_kind=budgets.kind,
        budget_factor=budgets.factor,
        grace=settings.limits.grace,
        instance_source=instance_set.name,
        instance_label=instance_set.label,
        stand_in=instance_set.stand_in,
        speed=budgets.speed,
        caveats=caveats,
        problem=problem,
        further=further,
    )
    named = asked_problem(settings) | {"setups": settings.setups}  # a rule by name; `sources` has its text
    resolved = replace(settings, **named, sources=settings.sources | sources)
    header = Header(
        protocol,
        _resolved_config(resolved, instance_set.name, contestants, out),
        {instance.fingerprint: PackedInstance.of(instance) for instance in instances},
        {contestant.name: contestant for contestant in contestants},
    )
    check_problem_columns(header, [*further, *[PROBLEM] * bool(name)])
    # Due dates with more decimals than the times rescale the times, so add the posed instances too.
    whole_set = frozenset(one.times_fingerprint for one in (*instance_set.instances, *instances))
    plan = planner(settings, contestants, instances)
    return Design(settings, out, header, whole_set, plan, _proven_optima(instances), name)


def _check_control(settings: Settings, stored: Header | None) -> None:
    """Refuses an unknown `control` before the runs, not at the report. A race's report uses no control."""
    running = [*settings.algorithms, *(stored.contestants if stored else ())]
    if settings.control not in (None, *running) and settings.tuner != "race":
        raise InputError(
            f"control: {unknown('algorithm', str(settings.control), running)} Or set it to null."
        )


def _proven_optima(instances: Iterable[Instance]) -> dict[str, int]:
    return {one.fingerprint: optimum for one in instances if (optimum := proven_optimum(one)) is not None}


def _without_published(designs: list[Design], folder: str | None) -> list[Design]:
    if not folder:
        return designs
    from experiments.store.to_analysis import read_results

    runs = read_results(Path(folder).expanduser()).runs
    done = set(runs["run"][runs["status"] != FAILED]) if {"run", "status"} <= set(runs) else set()
    if done.isdisjoint(run.id for design in designs for run in design.plan.runs):
        raise InputError(f"skip: {folder} has none of this study's runs.")
    return [
        replace(one, plan=Plan(one.plan.runs, [run for run in one.plan.share if run.id not in done]))
        for one in designs
    ]


def _out(settings: Settings, words: list[str]) -> Path:
    if settings.out:
        return Path(settings.out).expanduser()
    name = re.sub(r"[^\w.-]+", "_", "-".join([settings.name, settings.scale, *words]))
    shard, shards = parse_shard(settings.shard)
    return Path("results", f"{name}-{shard}of{shards}" if shards > 1 else name)


def _unusual_words(settings: Settings) -> list[str]:
    asked = asked_problem(settings).items()
    return words_for({key: value for key, value in asked if value != PAPERS_PROBLEM.get(key)})


def _resolved_config(settings: Settings, source: str, contestants: list[Contestant], out: Path) -> str:
    config = asdict(settings) | {"instances": source}
    paths = [key for key in ("instances", "tuned", "reuse", "setups") if isinstance(config[key], str)]
    config |= {key: from_folder(config[key], out) for key in paths}
    config["algorithm"] = {one.name: _resolved_algorithm(one, settings) for one in contestants}
    for key in KEYS_OF_ONE_COMMAND:
        del config[key]
    for key in ("machines", "column", "setups", "data", "constants", "sources", "problems", "control"):
        if not config[key]:
            del config[key]
    if settings.tuner != "race":
        del config["tuner"], config["race"]
    budgets = Budgets.of(settings)
    config["speed"] = budgets.speed
    if budgets.kind != "t":
        del config["t"], config["budget_factor"]
    return dumped(config, default_flow_style=None)


def _resolved_algorithm(contestant: Contestant, settings: Settings) -> dict[str, Any]:
    derived = ("source", "files", "swept", "revision", "race", *ORIGIN_KEYS)
    shown = {key: value for key, value in contestant.definition.items() if key not in derived}
    if contestant.race:
        given = settings.algorithm[contestant.name]
        only_if = {key: value for key, value in contestant.race.items() if key == "only_if"}
        return shown | {"space": given.sweep | given.space} | only_if
    return shown | ({"sweep": contestant.sweep} if contestant.sweep else {})
