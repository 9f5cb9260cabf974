"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood), which gives the same stream on every machine."""

import numpy as np
from numpy.typing import NDArray

from majorant.engines.jit import step

RandomState = NDArray[np.uint64]  # a generator's state, which every draw advances

_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)
_CACHE_LINE_WORDS = 16


def seeded(seed: int, stream: int = 0) -> RandomState:
    """A generator for one thread or run. Any integers will do."""
    # The padding keeps two threads' states off one cache line.
    return np.full(_CACHE_LINE_WORDS, (seed * 0xD1342543DE82EF95 + stream * 0xA0761D6478BD642F) % 2**64, np.uint64)


@step
def _draw(rng: RandomState) -> int:
    """32 random bits."""
    rng[0] += _GAMMA
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return np.int64(bits >> np.uint64(32))  # type: ignore[return-value]


@step
def below(rng: RandomState, limit: int) -> int:
    """A whole number from 0 to `limit - 1`, for a limit of up to 2**31."""
    return (_draw(rng) * limit) >> 32


@step
def uniform(rng: RandomState) -> float:
    """A number from 0 up to, but not including, 1."""
    return _draw(rng) / 2.0**32
