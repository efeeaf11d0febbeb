"""Random numbers that depend only on a seed, a run's number and a purpose.

The generator is Doty-Humphrey's SFC64, and exponentials come from Marsaglia and Tsang's ziggurat.
NumPy has both, but only behind a call that cannot be inlined and a state that is slow to seed.
"""

import math

import numpy as np

from learn_to_admit.compiler.primitives import unsigned
from learn_to_admit.model.stationary import Floats

TAIL_START = 7.69711747013104972  # at which 256 layers of equal area just cover e^−x
ULP = 2.0**-53


def _layer_edges() -> Floats:
    area = (TAIL_START + 1) * math.exp(-TAIL_START)
    edges = [TAIL_START + 1, TAIL_START]  # the lowest layer is widened to stand for the tail too
    while len(edges) < 256:
        edges.append(-math.log(area / edges[-1] + math.exp(-edges[-1])))
    return np.array([*edges, 0.0])


EDGES = _layer_edges()
STEPS = EDGES * ULP
HEIGHTS = np.exp(-EDGES)


class Stream:
    def __init__(self) -> None:
        self.a = self.b = self.c = self.counter = 0

    def start(self, seed: int, run: int, purpose: int) -> None:
        self.a, self.b, self.c, self.counter = seed, run, purpose, 1
        for _ in range(18):  # the generator's own recipe for seeding from three words
            self.bits()

    def bits(self) -> int:
        b, c = unsigned(self.b), unsigned(self.c)
        output = unsigned(self.a + self.b + self.counter)
        self.counter += 1
        self.a = b ^ (b >> 11)
        self.b = unsigned(c + (c << 3))
        self.c = unsigned(((c << 24) | (c >> 40)) + output)
        return output

    def uniform(self) -> float:
        return (self.bits() >> 11) * ULP

    def exponential(self) -> float:
        offset = 0.0
        while True:
            bits = self.bits()
            layer = bits & 255
            x = (bits >> 11) * float(STEPS[layer])
            if x < EDGES[layer + 1]:
                break
            if layer == 0:
                offset += TAIL_START  # the tail is the same law again, shifted
                continue
            low, high = HEIGHTS[layer], HEIGHTS[layer + 1]
            if low + self.uniform() * (high - low) < math.exp(-x):
                break
        return offset + x
