"""What passes between the plan, the workers and the store."""

import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.model.only_if import active
from analysis.model.statuses import CANDIDATE
from nifsp.algorithms.catalog import ALGORITHMS, resolve_parameters
from nifsp.algorithms.size_laws import with_levels
from nifsp.problem.instance import Instance
from nifsp.sets.sdst import LEVELS, with_drawn_setups

# The columns of runs.csv; those of swept parameters stand between the two groups.
MAIN_COLUMNS = (
    *("instance", "jobs", "machines", "algorithm", "t", "replicate", "seed", "makespan"),
    *("budget_seconds", "cpu_seconds", "work", "status"),
)
EXTRA_COLUMNS = ("run", "work_per_second", "wall_seconds", "cpu_model", "reason")
# Format 1 lacks these columns. They stand last, and a swept parameter of the same name replaces one.
LATER_COLUMNS = ("shop", "objective", "value", "no_idle", "due_factor", "budget_effort", "effort")

FROM_PYTHON = "python"  # in place of the file of a function that was handed over in Python
KINDS = ("base", "function", "command")
# Keys of a definition that say where its values come from, and change no run.
ORIGIN_KEYS = ("tuned", "tuning", "variant_of", "changed")

SEQUENCE = np.dtype("<u2")
TRACE = np.dtype([("cpu_seconds", "<f8"), ("work", "<i8"), ("value", "<i8")])
TRACE_EFFORT = np.dtype("<i8")


def canonical(value: object) -> str:
    """The value as JSON, in the same text for the same value on every machine."""
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def as_typed(value: object) -> str:
    """A setting as one would write it in a study file."""
    return json.dumps(value, ensure_ascii=False).replace('"', "")


def plain_number(value: float) -> float:
    """20 in place of 20.0."""
    return int(value) if value == int(value) else value


def changed_parameters(base: str | None, parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters that differ from the paper's, or all of them if the algorithm is not built in."""
    published = resolve_parameters(base, {}) if base in ALGORITHMS else {}
    same = [(key, value, type(value)) for key, value in published.items()]
    return {key: value for key, value in parameters.items() if (key, value, type(value)) not in same}


class PackedInstance(NamedTuple):
    """An instance as stored. `times` goes by job, in little-endian unsigned ints of 1, 2, 4 or 8 bytes."""

    fingerprint: str
    name: str
    jobs: int
    machines: int
    decimals: int
    times: bytes
    # `Instance.problem_data`, as JSON. For drawn setups (millions in a set), only their level is kept.
    problem: str = "{}"

    @classmethod
    def of(cls, instance: Instance) -> "PackedInstance":
        narrowest = np.min_scalar_type(instance.times.max()).newbyteorder("<")
        times = instance.times.astype(narrowest).tobytes()
        shape = instance.jobs, instance.machines, instance.decimals
        if level := _drawn_level(instance):
            problem = instance.with_problem(without=["setups"]).problem_data() | {"setups": level}
        else:
            problem = instance.problem_data()
        return cls(instance.fingerprint, instance.name, *shape, times, canonical(problem))

    def unpack(self) -> Instance:
        width = len(self.times) // (self.jobs * self.machines)
        times = np.frombuffer(self.times, f"<u{width}").reshape(self.jobs, self.machines)
        plain, problem = Instance(times, self.name, decimals=self.decimals), json.loads(self.problem)
        if isinstance(problem.get("setups"), int):
            plain = with_drawn_setups(plain, problem.pop("setups"))
        return plain.with_problem(**problem)


def _drawn_level(instance: Instance) -> int | None:
    """The level at which the instance's times give exactly its setups, if there is one."""
    if not (table := instance.setup_table) or not table.by_job:
        return None
    plain, longest = (
        Instance(instance.times, decimals=instance.decimals),
        table.times.max() / 10**table.decimals,
    )
    level = next((level for level in LEVELS if longest < level), None)
    drawn = level and with_drawn_setups(plain, level).setup_table
    return level if drawn and np.array_equal(drawn.times, table.times) else None


@dataclass(frozen=True)
class Contestant:
    """An algorithm under its name in a study.

    `definition` holds all that must stay the same for its runs to be alike: `parameters` (the fixed ones),
    `swept` (the names of the others), and the keys of one kind: `base`, `function` or `command`.
    In a study with `tuned=`, `tuned` names what the `tuning` chose. A variant has what it `changed`.
    """

    name: str
    definition: dict[str, Any]
    folder: str = "."
    sweep: dict[str, list[Any]] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if kind in self.definition)

    @property
    def own_file(self) -> str:
        """A file that must be in `folder`: the function's, or the program. Empty if none is known."""
        file = self.definition.get("function", "").rpartition(":")[0]
        return "" if file == FROM_PYTHON else str(file or next(iter(self.definition.get("files", ())), ""))

    @property
    def race(self) -> dict[str, Any]:
        """The race's settings, with the algorithm's `space`. Empty unless the algorithm is raced."""
        race: dict[str, Any] = self.definition.get("race", {})
        return race

    @property
    def revision(self) -> int:
        """The revision of a built-in algorithm's code. It is 1 in a store of format 1, which has none."""
        return int(self.definition.get("revision", 1))

    def parameters(self, levels: str) -> dict[str, Any]:
        chosen = json.loads(levels)
        if self.race:
            del chosen[CANDIDATE]
        return active(self.race.get("only_if", {}), with_levels(self.definition["parameters"], chosen))


class Run(NamedTuple):
    id: str
    instance: str  # its fingerprint
    algorithm: str
    levels: str  # the swept parameters, as JSON
    t: float
    replicate: int
    seed: int
    budget_seconds: float | None
    budget_work: int | None
    budget_effort: int | None = None


class Outcome(NamedTuple):
    status: str
    reason: str | None = None
    makespan: int | None = None
    cpu_seconds: float | None = None
    wall_seconds: float | None = None
    work: int | None = None
    sequence: bytes | None = None  # of SEQUENCE; jobs count from 0
    trace: bytes | None = None  # of TRACE
    value: int | None = None  # of the objective. Every run that did not fail has one
    effort: int | None = None
    trace_effort: bytes | None = None  # of TRACE_EFFORT, one for each entry of `trace`
    environment: str = "{}"  # the CPU and the versions, as JSON


Finished = tuple[Run, Outcome]


def pack_sequence(sequence: ArrayLike) -> bytes:
    return np.asarray(sequence, SEQUENCE).tobytes()


def unpack_sequence(packed: bytes) -> NDArray[np.uint16]:
    return np.frombuffer(packed, SEQUENCE)
