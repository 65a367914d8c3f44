"""The learning loop in NumPy, for many runs side by side. It must match `hebb_core.paper`."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from hebb_core.arrays import Array, diagonal, transposed
from hebb_core.loops.contract import Snapshots
from hebb_core.model.dynamics import jacobi_steps
from hebb_core.model.jitter import kick
from hebb_core.model.rule import Rule
from hebb_core.synapses import Synapses

# np.linalg.solve spends half of its time on checks, and then calls this. It is private to NumPy,
# so `solve` can do without it.
_unchecked_solve = getattr(getattr(np.linalg, "_umath_linalg", None), "solve", None)

Settle = Callable[[Array, Array, int], Array]


def solve(recurrent: Array, drive: Array, k: int) -> Array:
    """The fixed points (runs, p, 1), by direct solution. A singular system gives NaN."""
    if _unchecked_solve is not None:
        return _unchecked_solve(recurrent, drive)
    activity = np.full_like(drive, np.nan)
    for run, matrix in enumerate(recurrent):
        with suppress(np.linalg.LinAlgError):
            activity[run] = np.linalg.solve(matrix, drive[run])
    return activity


def iterate(recurrent: Array, drive: Array, k: int) -> Array:
    """The fixed points (runs, p, 1), by the paper's weighted Jacobi iteration."""
    activity = np.empty_like(drive)
    for run, matrix in enumerate(recurrent):
        d = np.diag(matrix)
        steps = jacobi_steps(matrix / d[:, None], drive[run, :, 0] / d, k)
        activity[run, :, 0] = deque(steps, maxlen=1)[0]
    return activity


@np.errstate(all="ignore")
def learn(
    synapses: Synapses,
    rule: Rule,
    inputs: Array,
    stops: Array,
    kicks: Array | None = None,
    settle: Settle = solve,
) -> Snapshots:
    feedforward, recurrent, k = synapses.feedforward, synapses.recurrent, synapses.k
    runs, p = rule.decay.shape
    hebbian, decay = rule.hebbian, rule.decay[:, :, None] * np.eye(p)
    keep, forgets = rule.keep[:, None, None], bool(np.any(rule.keep < 1))
    limit, is_limited = rule.limit[:, None, None], bool(np.any(rule.limit < np.inf))
    drive = np.zeros((runs, p, 1))
    principal_drive = drive[:, :k]
    columns = inputs.swapaxes(0, 1)[..., None]  # (samples, runs, n, 1)
    outer = _outer_of_one if runs == 1 else _outer
    snapshots = Snapshots.room_for(synapses, len(stops))
    for index, (start, stop) in enumerate(pairwise([0, *stops])):
        history = []
        for x in columns[start:stop]:
            np.matmul(feedforward, x, principal_drive)
            u = settle(recurrent, drive, k)
            history.append(u)
            if is_limited:
                step = np.sum(u**2 / diagonal(recurrent)[..., None], axis=1, keepdims=True)
                root = np.sqrt(np.fmin(1, limit / step))  # as in `paper.share`
                x, u = root * x, root * u
            if forgets:
                feedforward *= keep
                recurrent *= keep
            feedforward += outer(u[:, :k], x)
            recurrent += hebbian * outer(u, u) + decay
        if kicks is not None:
            kick(synapses, kicks[:, index])
        if forgets:
            _flush_denormals(feedforward)
            _flush_denormals(recurrent)
        activity = np.array(history)[..., 0].swapaxes(0, 1)
        snapshots.products[:, index] = transposed(activity) @ activity
        snapshots.synapses.feedforward[:, index] = feedforward
        snapshots.synapses.recurrent[:, index] = recurrent
    return snapshots


def _outer(post: Array, pre: Array) -> Array:
    """post preᵀ for columns (runs, size, 1). Both forms are quicker than broadcasting."""
    return np.einsum("ria,rja->rij", post, pre)


def _outer_of_one(post: Array, pre: Array) -> Array:
    return post[0].dot(pre[0].T)[None]


def _flush_denormals(sums: Array) -> None:
    """Forgetting takes a dead neuron's synapses below 1e-308, where arithmetic can be very slow."""
    sums[np.abs(sums) < np.finfo(float).smallest_normal] = 0
