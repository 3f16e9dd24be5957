"""Every key of a study, with its type and default. docs/studies.md explains them."""

import math
from dataclasses import dataclass, field
from typing import Any

from analysis.stats import ALPHA, check_alpha
from nifsp.errors import InputError, unknown

MAX_WORKERS = 1024
TUNERS = ("grid", "race")
CUSTOM = "custom"  # the scale of a study that sets its own budgets
# A key here reaches the store, the checks on resuming and merging, the plan's lines and the report.
PROBLEM_KEYS = ("shop", "no_idle", "objective", "due_factor", "setups", "without", "data", "constants")
RULE_KEYS = ("shop", "objective")  # each may name a function of the user's
BUDGET_LISTS = ("t", "seconds", "work", "effort")


@dataclass
class AlgorithmSettings:
    parameters: dict[str, Any] = field(default_factory=dict)
    sweep: dict[str, Any] = field(default_factory=dict)
    space: dict[str, Any] = field(default_factory=dict)
    tuned_as: str | None = None
    variant_of: str | None = None
    only_if: dict[str, Any] = field(default_factory=dict)
    # The keys below are None unless set, so that a variant inherits them. See planning/variants.py.
    # A built-in algorithm
    base: str | None = None
    kernel: str | None = None
    folder: str | None = None  # of its function or command, if that is not the study file's
    # A Python function
    function: str | None = None
    # An executable
    command: Any = None
    layout: str | None = None
    sequence: str | None = None
    makespan: str | None = None
    value: str | None = None
    first_job: int | None = None
    answer_in: str | None = None
    stop_signal: str | None = None


@dataclass
class Subset:
    names: list[str] | None = None
    sizes: list[str] | None = None
    nth: int | None = None
    first: int | None = None
    spread: int | None = None


@dataclass
class RaceSettings:
    runs: int = 2500
    held_out: float = 1 / 3
    candidates: int = 8


@dataclass
class Limits:
    grace: float = 2.0
    idle: float = 10.0
    untimed: float = 3600.0


@dataclass
class LauncherSettings:
    name: str = "local"
    address: str | None = None
    wait: float = 60.0
    jobs: int = 1
    cluster: dict[str, Any] = field(default_factory=dict)


@dataclass
class Settings:
    name: str = "study"
    algorithms: list[str] = field(default_factory=list)
    algorithm: dict[str, AlgorithmSettings] = field(default_factory=dict)
    tuner: str = "grid"
    race: RaceSettings = field(default_factory=RaceSettings)
    tuned: str | None = None
    instances: str = "default"
    machines: Any = None
    column: dict[str, str] = field(default_factory=dict)
    subset: Subset = field(default_factory=Subset)
    # These six may each list several values, until planning/several.py has taken the problems apart.
    shop: Any = None
    no_idle: Any = None
    objective: Any = None
    due_factor: Any = None
    setups: Any = None
    without: Any = None
    data: dict[str, Any] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    problems: list[Any] = field(default_factory=list)
    scale: str = "paper"
    t: list[float] = field(default_factory=lambda: [20.0])
    budget_factor: float = 1.0
    speed: float | None = None
    seconds: list[float] | None = None
    work: list[int] | None = None
    effort: list[int] | None = None
    to_completion: bool = False
    stop_at_optimum: bool = False
    replicates: int = 5
    seed: int = 0
    out: str | None = None
    workers: int | None = None
    launcher: LauncherSettings = field(default_factory=LauncherSettings)
    shard: str | None = None
    limits: Limits = field(default_factory=Limits)
    reuse: str | None = None
    skip: str | None = None
    retry_failed: bool = False
    keep_runs: list[str] = field(default_factory=list)
    discard_runs: list[str] = field(default_factory=list)
    dry_run: bool = False
    report: bool = True
    alpha: float = ALPHA
    control: str | None = None


def check_ranges(settings: Settings) -> None:
    positive = {
        key: getattr(settings, key) for key in (*BUDGET_LISTS, "budget_factor", "speed", "replicates")
    }
    positive |= {f"subset.{key}": getattr(settings.subset, key) for key in ("nth", "first", "spread")}
    positive |= {f"limits.{key}": value for key, value in vars(settings.limits).items()}
    positive |= {f"race.{key}": value for key, value in vars(settings.race).items()}
    positive |= {"workers": settings.workers}
    positive |= {"launcher.wait": settings.launcher.wait, "launcher.jobs": settings.launcher.jobs}
    for key, given in positive.items():
        if given == []:
            raise InputError(f"{key} needs at least one value.")
        for value in given if isinstance(given, list) else [] if given is None else [given]:
            if not isinstance(value, int | float) or not 0 < value < math.inf:
                raise InputError(f"{key} must be a number above 0, not {value}.")
            if value > 1e15:
                raise InputError(f"{key}={value} is past the limit of 1e15.")
    for key in ("algorithms", *BUDGET_LISTS):
        check_distinct(key, getattr(settings, key) or [])
    check_alpha(settings.alpha)
    if settings.tuner not in TUNERS:
        raise unknown("tuner", settings.tuner, TUNERS)
    if settings.seed < 0:
        raise InputError(f"seed must be a whole number from 0 up, not {settings.seed}.")
    if (settings.workers or 0) > MAX_WORKERS:
        raise InputError(f"workers={settings.workers} is past the limit of {MAX_WORKERS}.")
    if not settings.algorithms:
        raise InputError("The study names no algorithms. Add, for example, `algorithms: [viia, ig_rs]`.")


def check_distinct(key: str, values: list[Any]) -> None:
    seen = set()
    for value in values:
        if isinstance(value, list | dict):
            raise InputError(f"{key} must list plain values, not {value}.")
        if value in seen:
            raise InputError(f"{key} lists {value} twice.")
        seen.add(value)
