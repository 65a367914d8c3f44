"""Solves dv/ds = f(v) by Runge-Kutta-Chebyshev steps of second order, with step control.

The averaged rule is stiff: a neuron on a weak component learns up to thousands of times faster
than the run as a whole changes. An ordinary explicit solver must then take tiny steps, and an
implicit one would factorise a Jacobian with thousands of rows. A Chebyshev step with m stages is
stable over a length that grows as m², and needs nothing but f. SciPy has no such method, and
tests/benchmarks/forecast.py compares this one with its RK45.

The method is that of Sommeijer, Shampine and Verwer, "RKC: An explicit solver for parabolic PDEs"
(1998), with more damping than theirs, because interneurons make the weights oscillate.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from hebb_core.arrays import Array

TOLERANCE = 1e-3
"""The error that one step may add to each number, as a fraction of its size."""
DAMPING = 1.0
SHORTEST_STEP = 1e-9


class Solver:
    """Holds `value` at `time`, and counts its `evaluations` of f.

    For the tolerance, each number counts as larger than it is by its entry in `small`.
    """

    def __init__(
        self, f: Callable[[Array], Array], time: float, value: Array, small: Array, most_stages: int
    ) -> None:
        self._f, self._small, self._most_stages = f, small, most_stages
        self.time, self.value, self._slope = time, value, f(value)
        self._before = time, value, self._slope
        self.evaluations = 1
        self._length = 0.1
        self._fastest = np.cos(np.arange(len(value)) ** 2.0)  # an arbitrary starting direction
        self._rate, self._rate_is_due = 0.0, 0

    @property
    def stuck(self) -> bool:
        """Whether no step succeeds, however short: the solution has run away."""
        return self._length < SHORTEST_STEP

    def step(self) -> bool:
        """Try one step. If its error is too large, stay, and try a shorter one next time."""
        if self._rate_is_due <= 0:
            self._measure_fastest_rate()
        stages = _stages_for(self._length * self._rate, self._most_stages)
        length = min(self._length, _reach(stages) / self._rate)
        value = self._chebyshev_step(length, stages)
        slope = self._f(value)
        self.evaluations += stages
        miss = 0.8 * (self.value - value) + 0.4 * length * (self._slope + slope)
        error = float((np.abs(miss) / (self._small + np.abs(value))).max()) / TOLERANCE
        error = error if math.isfinite(error) else 1e9
        self._length = length * min(2.0, max(0.2, 0.8 / (error + 1e-9) ** (1 / 3)))
        if error > 1:
            self._rate_is_due = 0
            return False
        self._before = self.time, self.value, self._slope
        self.time, self.value, self._slope = self.time + length, value, slope
        # Steps stay fairly short even when the error is tiny. A number that is still too small to
        # count toward the error may be growing fast, and a long step would miss its rise.
        self._length = min(self._length, max(1.0, self.time / 10))
        self._rate_is_due -= 1
        return True

    def between(self, time: float) -> Array:
        """The value at a time within the last step, from the cubic that fits its two ends."""
        start, value, slope = self._before
        length = self.time - start
        t = (time - start) / length
        rise = t * t * (3 - 2 * t)
        bend = length * t * (1 - t)
        return (1 - rise) * value + rise * self.value + bend * ((1 - t) * slope - t * self._slope)

    def _chebyshev_step(self, length: float, stages: int) -> Array:
        """Each stage is a weighted sum of five rows, which costs least as one product."""
        first, weights = _weights(stages)
        rows = np.empty((5, len(self.value)))
        rows[0] = rows[1] = self.value
        rows[2] = self.value + first * length * self._slope
        rows[3] = self._slope
        latest = rows[2]
        for stage, row in enumerate(weights * [1, 1, 1, length, length]):
            rows[4] = self._f(latest)
            latest = rows[1 + stage % 2] = row @ rows
        return latest

    def _measure_fastest_rate(self) -> None:
        """The largest eigenvalue of f's Jacobian, by power iteration from the last direction."""
        rate, sizes = self._rate, self._small + np.abs(self.value)
        for _ in range(12):
            nudge = self._fastest * sizes * (1e-6 / np.linalg.norm(self._fastest))
            change = (self._f(self.value + nudge) - self._slope) / sizes
            self.evaluations += 1
            before, rate = rate, 1.2 * float(np.linalg.norm(change)) / 1e-6
            if not 0 < rate < math.inf:
                rate = before
                break
            self._fastest = change
            if abs(rate - before) < 0.05 * rate:
                break
        self._rate, self._rate_is_due = max(rate, 1.0), 10


def _stages_for(reach: float, most: int) -> int:
    stages = min(most, max(2, int(math.sqrt(reach / 0.65))))
    while stages < most and _reach(stages) < reach:
        stages += 1
    return stages


@cache
def _chebyshev(stages: int) -> tuple[float, float, Array, Array]:
    """w₀, w₁, and the polynomials T_j(w₀) with the b_j of the method, for j up to `stages`."""
    w0 = 1 + DAMPING / stages**2
    t, dt, ddt = [1.0, w0], [0.0, 1.0], [0.0, 0.0]
    for _ in range(stages - 1):
        ddt.append(2 * w0 * ddt[-1] - ddt[-2] + 4 * dt[-1])
        dt.append(2 * w0 * dt[-1] - dt[-2] + 2 * t[-1])
        t.append(2 * w0 * t[-1] - t[-2])
    b = np.array(ddt[2:]) / np.array(dt[2:]) ** 2
    return w0, dt[-1] / ddt[-1], np.array(t), np.concatenate([[b[0], b[0]], b])


def _reach(stages: int) -> float:
    """A step is stable while its length times the fastest rate is no more than this."""
    w0, w1, _, _ = _chebyshev(stages)
    return (1 + w0) / w1


@cache
def _weights(stages: int) -> tuple[float, Array]:
    """The first stage's share of the slope, and each later one's weights for the five rows.

    The rows are the starting value, the two latest stages, the starting slope and the latest one.
    """
    w0, w1, t, b = _chebyshev(stages)
    weights = []
    for j in range(2, stages + 1):
        last, older, slope = 2 * w0 * b[j] / b[j - 1], -b[j] / b[j - 2], 2 * w1 * b[j] / b[j - 1]
        pair = (last, older) if j % 2 else (older, last)
        weights.append([1 - last - older, *pair, -(1 - b[j - 1] * t[j - 1]) * slope, slope])
    return b[1] * w1, np.array(weights)
