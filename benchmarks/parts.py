"""The command line of every benchmark: which of its parts run, and at what size."""

import argparse
import inspect
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple, TypeVar

from nifsp import Instance
from nifsp.problem.instance import MAX_JOBS
from nifsp.sets.generated import Recipe

RESULTS = Path(__file__).parents[1] / "results"

Item = TypeVar("Item")
Sized = TypeVar("Sized", Instance, Recipe)
Part = Callable[..., int | None]


class Scale(NamedTuple):
    jobs: int = MAX_JOBS
    factor: float = 1
    first: int | None = None

    @property
    def is_full(self) -> bool:
        return self == Scale()

    @property
    def results(self) -> Path:
        """A study resumes from its folder, so each scale has its own."""
        return RESULTS if self.is_full else RESULTS / "scaled-{}-{:g}-{}".format(*self)

    def amount(self, full: int) -> int:
        return math.ceil(self.factor * full)

    def some(self, items: Iterable[Item]) -> list[Item]:
        return list(islice(items, self.first))

    def instances(self, instances: Iterable[Sized]) -> list[Sized]:
        """If all are too large, the smallest stay."""
        instances = list(instances)
        most = max(self.jobs, min((one.jobs for one in instances), default=0))
        return self.some(one for one in instances if one.jobs <= most)

    def sizes(self, sizes: Sequence[tuple[int, ...]]) -> list[tuple[int, ...]]:
        """Each begins with its jobs. If all are too large, they get fewer."""
        fitting = [size for size in sizes if size[0] <= self.jobs]
        return self.some(fitting or dict.fromkeys((self.jobs, *size[1:]) for size in sizes))


def on_request(part: Part) -> Part:
    """It runs only when it is named."""
    part.is_on_request = True
    return part


def name_of(part: Part) -> str:
    return part.__name__.replace("_", "-")


def run_parts(usage: str | None, parts: Sequence[Part], arguments: Sequence[str] | None = None) -> None:
    """A part takes the scale and any words that follow the parts' names. It may return an exit status."""
    by_name = {name_of(part): part for part in parts}
    parser = argparse.ArgumentParser(
        usage=f"[{' | '.join(by_name)} ...] [--jobs N] [--factor F] [--first N]",
        description=usage,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--jobs", type=int, default=MAX_JOBS, help="leaves out larger instances")
    parser.add_argument("--factor", type=float, default=1, help="multiplies every budget")
    parser.add_argument("--first", type=int, help="the most instances, sizes, seeds or repeats of a list")
    options, words = parser.parse_known_args(arguments)
    named = [by_name[word] for word in takewhile(by_name.__contains__, words)]
    chosen = named or [part for part in parts if not hasattr(part, "is_on_request")]
    given = Scale(**vars(options)), *words[len(named) :]
    try:
        for part in chosen:
            inspect.signature(part).bind(*given)
    except TypeError as error:
        parser.error(str(error))
    statuses = [part(*given) for part in chosen]
    if any(statuses):
        sys.exit(1)
