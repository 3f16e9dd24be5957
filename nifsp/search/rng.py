"""Each run's own random numbers: SplitMix64 (Steele, Lea and Flood, 2014)."""

import numpy as np

from nifsp.compiled import jit
from nifsp.compiled.struct import Ints, Struct


class Generator(Struct):
    state: int


@jit(inline=True)
def random_bits(generator: Generator) -> np.uint64:
    bits = np.uint64(generator.state) + np.uint64(0x9E3779B97F4A7C15)
    generator.state = np.int64(bits)  # type: ignore[assignment]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@jit(inline=True)
def below(generator: Generator, count: int) -> int:
    """A random whole number from 0 to count - 1."""
    return int(np.int64(random_bits(generator) >> np.uint64(32))) * count >> 32


@jit(inline=True)
def uniform(generator: Generator) -> float:
    """A number in [0, 1)."""
    return int(np.int64(random_bits(generator) >> np.uint64(11))) / 2.0**53


@jit(inline=True)
def shuffle(generator: Generator, values: Ints, count: int) -> None:
    for at in range(count - 1, 0, -1):
        other = below(generator, at + 1)
        values[at], values[other] = values[other], values[at]
