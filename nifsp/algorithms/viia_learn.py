"""VIIA that learns its block count, block size and temperature as it runs.

Each of the three is a bandit, whose choice stands for an episode of a few iterations. An episode earns for
what it gains on the current sequence, and more for what it gains on the best (after Karimi-Mamaghan et
al., 2023).
"""

from nifsp.algorithms.parameters import MOST_ARMS
from nifsp.algorithms.viia import viia_step
from nifsp.compiled import jit
from nifsp.search.rng import below, uniform
from nifsp.search.state import Search, running

EPISODE = 6  # iterations
TEMPERATURES = 5  # in equal ratios
LOCAL_SHARE = 0.3  # of the reward
LEARNING_RATE = 0.1


@jit
def viia_learn(
    search: Search, d_max: int, b_max: int, coldest: float, hottest: float, explore: float
) -> None:
    while running(search):
        d, b = choose(search, 0, d_max, explore), choose(search, 1, b_max, explore)
        level = choose(search, 2, TEMPERATURES, explore)
        temperature = coldest * (hottest / coldest) ** (level / (TEMPERATURES - 1))

        work, current, best = search.meter.work, search.current.value, search.best.value
        lowest = current
        for _ in range(EPISODE):
            if running(search):
                viia_step(search, 1 + d, 1 + b, temperature, True, True)
                lowest = min(lowest, search.current.value)
        gain = LOCAL_SHARE * (current - lowest) + (1 - LOCAL_SHARE) * (best - search.best.value)
        reward = gain / max(1, search.meter.work - work)
        for arm in (d, MOST_ARMS + b, 2 * MOST_ARMS + level):
            search.learned[arm] += LEARNING_RATE * (reward - search.learned[arm])


@jit(inline=True)
def choose(search: Search, bandit: int, arms: int, explore: float) -> int:
    """The arm with the best recent reward or, with probability `explore`, any arm. Ties are random."""
    chosen = below(search.generator, arms)
    if uniform(search.generator) >= explore:
        for arm in range(arms):
            if search.learned[bandit * MOST_ARMS + arm] > search.learned[bandit * MOST_ARMS + chosen]:
                chosen = arm
    return chosen
