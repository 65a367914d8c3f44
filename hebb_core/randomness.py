"""Separate seeded streams, so that changing one setting leaves the other draws as they were."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    """The numbers are part of what a seed means: stored links depend on them."""

    BASIS = 0
    NOISE_FLOOR = 1
    SAMPLES = 2
    FEEDFORWARD = 3
    RECURRENT = 4
    NEW_PRINCIPAL = 5
    NEW_INTERNEURON = 6
    SHUFFLE = 7
    JITTER = 8


def generator(seed: int, stream: Stream, index: int = 0) -> np.random.Generator:
    sequence = np.random.SeedSequence(seed, spawn_key=(int(stream), index))
    return np.random.Generator(np.random.SFC64(sequence))
