"""The seven algorithms' time for the same runs, here and in another installation of nifsp.

python -m benchmarks.against OTHER/.venv/bin/python
"""

import json
from functools import partial

import numpy as np

from benchmarks import processes
from benchmarks.measure import SEVEN, SIZES, geometric_mean, verdict
from benchmarks.parts import Scale, run_parts

ROUNDS = 5
WORK = 1_000_000
# Only released names, so that any version can run it. By algorithm and size: CPU seconds and makespan.
MEASURE = f"""
import json, sys, numpy, nifsp
sizes, work = json.loads(sys.argv[1])
shops = [nifsp.Instance(numpy.random.default_rng(n + m).integers(1, 100, (n, m))) for n, m in sizes]
results = [[nifsp.solve(one, name, work=work, stop_at_bound=False) for one in shops] for name in {SEVEN}]
print(json.dumps([[(one.cpu_seconds, one.makespan) for one in row] for row in results]))
"""


def times(scale: Scale, other: str) -> None:
    measured = partial(processes.answer_of, MEASURE, json.dumps([scale.sizes(SIZES), scale.amount(WORK)]))
    rounds = np.array([[measured(), measured(python=other)] for _ in scale.some(range(ROUNDS))])
    ours, theirs = rounds.min(axis=0)
    if not np.array_equal(ours[..., 1], theirs[..., 1]):
        raise SystemExit("The two versions search differently, so their times cannot be compared.")
    ratios = ours[..., 0] / theirs[..., 0]
    for name, by_size in zip(SEVEN, ratios, strict=True):
        print(f"{name:12}", *(f"{ratio:.3f}" for ratio in by_size), f" mean {geometric_mean(by_size):.3f}")
    verdict("Our time over theirs", geometric_mean(ratios.flat), 1.02, at_least=False)


PARTS = (times,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
