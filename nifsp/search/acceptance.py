"""Whether a search goes on from its candidate."""

import math

from nifsp.compiled import jit
from nifsp.search.rng import uniform
from nifsp.search.state import Search, keep_if_best, save

IMPROVED, ACCEPTED, REJECTED = range(3)


@jit(inline=True)
def tolerates(search: Search, increase: int, temperature: float) -> bool:
    """True with probability exp(-increase / (T * unit / 10)). For the makespan, the paper's equation 10."""
    scale = temperature * search.temperature_unit / 10
    return increase <= 0 or (scale > 0 and uniform(search.generator) < math.exp(-increase / scale))


@jit
def judge(search: Search, temperature: float) -> int:
    """Make the candidate the current sequence if it is better, or if the acceptance rule lets it."""
    keep_if_best(search)
    increase = search.candidate.value - search.current.value
    if not tolerates(search, increase, temperature):
        return REJECTED
    save(search.candidate, search.current)
    return IMPROVED if increase < 0 else ACCEPTED
