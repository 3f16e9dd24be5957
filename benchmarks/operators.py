"""What a user's own algorithm pays: compiled, against the built-in IG_ALL; and for a call from Python."""

import runpy
import timeit
from functools import partial

import nifsp
from benchmarks.measure import random_instance, verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.running import HERE
from nifsp import operators

PROBLEMS = ((50, 10, "no-idle"), (200, 30, "no-idle"), (100, 20, "regular"), (100, 20, "no-wait"))
REPEATS = 5


def compiled(scale: Scale) -> None:
    """Both make the same run, so the ratio of their times is that of their work per second."""
    mine, ratios = runpy.run_path(str(HERE.parent / "examples" / "my_compiled.py"))["my_compiled"], []
    for jobs, machines, shop in scale.sizes(PROBLEMS):
        solve = partial(nifsp.solve, random_instance(jobs, machines), shop=shop, stop_at_bound=False)
        work = solve("ig_all", time=scale.factor * 0.1).work
        runs = [
            [solve(each, work=work).cpu_seconds for each in ("ig_all", mine)]
            for _ in scale.some(range(REPEATS))
        ]
        built_in, own = map(min, zip(*runs, strict=True))
        ratios.append(built_in / own)
        print(f"{shop}, {jobs} x {machines}: {ratios[-1]:.2f}")
    verdict("Work per second, over the built-in's, at the least", min(ratios), 0.9, at_least=True)


def timed_calls(instance, rng, budget, number):
    whole = operators.neh(budget).insertion_search()
    job, order = whole.sequence[7], list(whole.sequence)
    rest, few = whole.without(job), operators.Solution(budget, order[:2]).insertion_search()
    timed = {
        "spent": budget.spent,
        "without": partial(whole.without, job),
        "without, three jobs": partial(whole.without, order[4:7]),
        "insert": partial(rest.insert, job),
        "insertion_search, two jobs": partial(few.insertion_search, rng),
        "accepts": partial(operators.accepts, budget, rng, 3, 0.7),
    }
    micro = {
        name: min(timeit.repeat(call, number=number, repeat=REPEATS)) * 1e6 / number
        for name, call in timed.items()
    }
    print(", ".join(f"{name} {cost:.2f}" for name, cost in micro.items()))
    verdict("The dearest call", max(micro.values()), 3, at_least=False, unit=" µs")
    return whole


def calls(scale: Scale) -> None:
    parameters = {"number": scale.amount(10_000)}
    nifsp.solve(random_instance(50, 20), timed_calls, time=60, parameters=parameters, stop_at_bound=False)


PARTS = compiled, calls

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
