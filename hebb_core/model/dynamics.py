"""The activity phase: whether the fixed point is stable, and the paper's iteration toward it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from hebb_core.arrays import Array, diagonal, squared_norms, transposed
from hebb_core.synapses import Synapses

ETA = 0.1
TOLERANCE = 1e-5
MAX_ITERATIONS = 20_000
_GROUP = 32


def is_stable(synapses: Synapses) -> Array:
    """Whether every eigenvalue of the dynamics matrix has a positive real part.

    A linear solve also returns a fixed point that activity would run away from, so this is the
    only way to know that its answer means anything.
    """
    stable = np.array(np.isfinite(synapses.recurrent).all(axis=(-2, -1)))
    stable &= np.isfinite(synapses.feedforward).all(axis=(-2, -1))
    stable &= (diagonal(synapses.recurrent) > 0).all(axis=-1)
    doubtful = np.array(stable)
    doubtful[stable] = ~_dissipates(synapses.recurrent[stable])
    if doubtful.any():
        stable[doubtful] = _settles(synapses[doubtful])
    return stable


@np.errstate(all="ignore")
def _settles(synapses: Synapses) -> Array:
    dynamics = synapses.dynamics
    settles = _surely_settles(dynamics)
    doubtful = ~settles & np.isfinite(dynamics).all(axis=(-2, -1))
    settles[doubtful] = np.linalg.eigvals(dynamics[doubtful]).real.min(axis=-1) > 1e-10
    return settles


@np.errstate(all="ignore")
def _dissipates(recurrent: Array) -> Array:
    """The cheapest proof of stability, which nearly always succeeds.

    If R + Rᵀ is positive definite, with R the `recurrent` matrix, then uᵀ D u can only fall.
    Shrinking the diagonal first keeps the eigenvalues' real parts clear of zero. NumPy does not
    say which matrix of a stack has no Cholesky factor, so they pass or fail in small groups.
    """
    doubled = recurrent + transposed(recurrent)
    np.einsum("...ii->...i", doubled)[...] *= 1 - 1e-9
    proven = np.zeros(len(recurrent), dtype=bool)
    for start in range(0, len(recurrent), _GROUP):
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(doubled[start : start + _GROUP])
            proven[start : start + _GROUP] = True
    return proven


def _surely_settles(dynamics: Array) -> Array:
    """A cheap proof of stability, which succeeds for nearly all stable `dynamics` (count, p, p).

    If some power of I - η J has a norm below 1, then |1 - η μ| < 1 for each eigenvalue μ of J,
    and so its real part is positive. Squaring reaches the millionth power in twenty products.
    """
    eta = 1 / squared_norms(dynamics)
    power = np.eye(dynamics.shape[-1]) - eta[:, None, None] * dynamics
    settles = np.zeros(len(dynamics), dtype=bool)
    for squarings in (8, 2, 2, 4, 4):
        for _ in range(squarings):
            power = power @ power
        shrunk = squared_norms(power) < 0.5
        settles[~settles] = shrunk
        if shrunk.all():
            break
        power = power[~shrunk]
    return settles


def largest_eta(dynamics: Array) -> float:
    """The η above which the iteration diverges: it needs |1 - η μ| < 1 for each eigenvalue μ."""
    mu = np.linalg.eigvals(dynamics)
    return float(np.min(2 * mu.real / np.abs(mu) ** 2))


def jacobi_steps(dynamics: Array, drive: Array, k: int, eta: float = ETA) -> Iterator[Array]:
    """Activity u = (y, z) after each cycle of the weighted Jacobi iteration, starting from rest.

    `drive` is (W^YX x, 0). The steps end once y and z each change by less than `TOLERANCE` of
    their size. An iteration that diverges, or takes `MAX_ITERATIONS`, ends on NaN.
    """
    # u <- (1 - η) u + η (drive - lateral u), and dynamics = I + lateral
    update, push = np.eye(len(drive)) - eta * dynamics, eta * drive
    runaway = 1e24 * (drive @ drive)
    u = np.zeros(len(drive))
    for _ in range(MAX_ITERATIONS):
        previous, u = u, update @ u + push
        if not u @ u <= runaway:
            break
        yield u
        change = u - previous
        if is_small(change[:k], u[:k]) and is_small(change[k:], u[k:]):
            return
    yield np.full(len(drive), np.nan)


def is_small(change: Array, activity: Array) -> bool:
    return bool(change @ change <= TOLERANCE**2 * (activity @ activity))
