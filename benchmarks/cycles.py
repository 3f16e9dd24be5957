"""How far the scan's inner step, the pricing of eight positions, is from what the CPU can do."""

from numba import njit, types

from benchmarks.measure import cpu_seconds, random_instance
from benchmarks.parts import Scale, run_parts
from nifsp.compiled.lanes import BATCH, at_most
from nifsp.compiled.struct import StructType
from nifsp.kernel.no_idle.memory import NoIdle
from nifsp.kernel.no_idle.scan import RIGHT, price_positions
from nifsp.kernel.no_idle.vector import choose_layout
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import new_search

REPEATS = 5_000_000
MULTIPLY_LATENCY = 3  # cycles, on every recent x86 core


@njit
def multiply_chain(value: int, count: int) -> int:
    for _ in range(count):
        value = value * value
    return value


@njit(_nrt=False)
def price_often(candidate: NoIdle, count: int) -> int:
    tables, found = candidate.tables, 0
    for turn in range(count):
        job = turn % 32
        changes = price_positions(
            tables, RIGHT, job, tables.after[0], tables.first_time[job], tables.delta[job]
        )
        found += at_most(changes, 0)
    return found


def pricing(scale: Scale) -> None:
    count = scale.amount(10**8)
    multiply_chain(3, 1)
    hertz = MULTIPLY_LATENCY * count / min(cpu_seconds(lambda: multiply_chain(3, count)) for _ in range(3))
    print(
        f"Clock, from a chain of multiplications: {hertz / 1e9:.2f} GHz. For one position, in 256-bit units:"
    )
    print("| lanes | loads | operations | cycles at 2 loads and 4 operations a cycle | cycles measured |")
    print("|---" * 5 + "|")
    for machines in scale.some((17, 33, 65)):
        print(_row(machines, hertz, scale.amount(REPEATS)))


def _row(machines: int, hertz: float, repeats: int) -> str:
    instance = random_instance(48, machines)
    layout, candidate = choose_layout(instance), new_search(Subproblem(instance), seed=0).candidate
    price = price_often.compile((StructType(NoIdle, layout.lanes), types.int64))
    seconds = min(cpu_seconds(lambda: price(candidate, repeats)) for _ in range(3))
    units, register = layout.width // 16, min(2, layout.width // 16)
    # Three rows are read and five operations applied. Then a row's registers are added up, and seven merges
    # of three operations each serve the whole batch.
    loads, operations = 3 * units, 5 * units + (units - register) + register * 21 / BATCH
    limit, measured = max(loads / 2, operations / 4), seconds * hertz / (repeats * BATCH)
    return f"| {layout.width} | {loads} | {operations:.1f} | {limit:.1f} | {measured:.1f} |"


PARTS = (pricing,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
