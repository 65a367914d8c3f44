"""The learning loop for Numba to compile. It gives what `paper.py` does, from running sums.

Negating the interneurons' rows turns `recurrent` into the symmetric [[P, B], [Bᵀ, -Q]], here
called `system`, and leaves the fixed point as it was. Only its upper triangle is kept, in strips
`LANES` columns wide. Neurons are taken in pairs, so an odd count gains one that is never active.
A vector is held as a matrix of one row.
"""

import numpy as np
from numba import njit

from hebb_core.arrays import Array
from hebb_core.loops.lanes import (
    LANES,
    flush_denormals,
    load,
    restore_denormals,
    store,
    total,
    zeros,
)

GROWTH_LIMIT = 1e6
"""The largest sum of squared multipliers for which elimination without row swaps is trusted."""

HISTORY = 32
"""Σ u uᵀ is brought up to date after this many samples."""

OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
# These allocate nothing, so they can do without reference counts (_nrt).
step = njit(**OPTIONS, no_cpython_wrapper=True, forceinline=True, _nrt=False)
routine = njit(**OPTIONS, no_cpython_wrapper=True)


@step
def _strips(columns: int) -> int:
    return (columns + LANES - 1) // LANES


@step
def _feed(weights: Array, keep: float, u: Array, inputs: Array, t: int, drive: Array) -> None:
    """weights = keep * weights + y xᵀ for sample t - 1, and in the same pass sample t's drive."""
    before, after = max(t - 1, 0), min(t, len(inputs) - 1)
    for pair in range(len(weights) // 2):
        i = 2 * pair
        y0, y1, sum0, sum1 = u[0, i], u[0, i + 1], zeros(), zeros()
        for strip in range(inputs.shape[1] // LANES):
            c = strip * LANES
            x, following = load(inputs, before, c), load(inputs, after, c)
            w0, w1 = load(weights, i, c), load(weights, i + 1, c)
            if keep < 1:
                w0, w1 = keep * w0, keep * w1
            w0, w1 = w0 + y0 * x, w1 + y1 * x
            store(weights, i, c, w0)
            store(weights, i + 1, c, w1)
            sum0 += w0 * following
            sum1 += w1 * following
        drive[0, i], drive[0, i + 1] = total(sum0), total(sum1)


@step
def _solve(drive: Array, work: Array, factor: Array, u: Array) -> bool:
    """Solve by L D Lᵀ with 2 x 2 pivots, which halves the chain of dependent divisions.

    `work` holds a copy of the system, which is used up, and a last row for the right-hand side.
    False means that a pivot was too small.
    """
    size, strips = len(factor), _strips(len(factor))
    for strip in range(strips):
        store(work, size, strip * LANES, load(drive, 0, strip * LANES))
    growth = zeros()
    for pair in range(size // 2):
        j = 2 * pair
        a, b, d = work[j, j], work[j, j + 1], work[j + 1, j + 1]
        scale = 1 / (a * d - b * b)
        r0, r1 = work[size, j], work[size, j + 1]
        u[0, j], u[0, j + 1] = (d * r0 - b * r1) * scale, (a * r1 - b * r0) * scale
        for strip in range((j + 2) // LANES, strips):
            c = strip * LANES
            row0, row1 = load(work, j, c), load(work, j + 1, c)
            m0, m1 = (d * row0 - b * row1) * scale, (a * row1 - b * row0) * scale
            for below in range(pair + 1, min(c + LANES, size) // 2):
                i = 2 * below
                new0 = load(work, i, c) - work[j, i] * m0 - work[j + 1, i] * m1
                new1 = load(work, i + 1, c) - work[j, i + 1] * m0 - work[j + 1, i + 1] * m1
                store(work, i, c, new0)
                store(work, i + 1, c, new1)
            store(work, size, c, load(work, size, c) - r0 * m0 - r1 * m1)
            store(factor, j, c, m0)
            store(factor, j + 1, c, m1)
            growth += m0 * m0 + m1 * m1
    for pair in range(size // 2 - 2, -1, -1):
        j = 2 * pair
        u0, u1 = u[0, j], u[0, j + 1]
        # The terms that are known first come first, so that they need not wait for the others.
        for later in range(size // 2 - 1, pair, -1):
            i = 2 * later
            u0 = u0 - factor[j, i + 1] * u[0, i + 1] - factor[j, i] * u[0, i]
            u1 = u1 - factor[j + 1, i + 1] * u[0, i + 1] - factor[j + 1, i] * u[0, i]
        u[0, j], u[0, j + 1] = u0, u1
    return total(growth) < GROWTH_LIMIT and abs(u[0, 0]) < np.inf


@routine
def _solve_with_swaps(system: Array, drive: Array, work: Array, u: Array) -> None:
    """Gaussian elimination with partial pivoting: P or Q can be singular in a stable network."""
    size = len(system)
    for i in range(size):
        u[0, i] = drive[0, i]
        for j in range(size):
            work[i, j] = system[min(i, j), max(i, j)]
    for j in range(size):
        best = j
        for i in range(j + 1, size):
            if abs(work[i, j]) > abs(work[best, j]):
                best = i
        for c in range(j, size):
            work[j, c], work[best, c] = work[best, c], work[j, c]
        u[0, j], u[0, best] = u[0, best], u[0, j]
        for i in range(j + 1, size):
            multiplier = work[i, j] / work[j, j]
            u[0, i] -= multiplier * u[0, j]
            for strip in range(j // LANES, _strips(size)):
                c = strip * LANES
                store(work, i, c, load(work, i, c) - multiplier * load(work, j, c))
    for j in range(size - 1, -1, -1):
        for i in range(j + 1, size):
            u[0, j] -= work[j, i] * u[0, i]
        u[0, j] /= work[j, j]


@step
def _adapt(system: Array, work: Array, keep: float, hebbian: Array, decay: Array, u: Array) -> None:
    """system = keep * system + hebbian * u uᵀ + decay, with a copy in `work`"""
    for strip in range(_strips(len(system))):
        c = strip * LANES
        pre = load(u, 0, c)
        for i in range(min(c + LANES, len(system))):
            change = load(hebbian, i, c) * (u[0, i] * pre) + load(decay, i, c)
            new = keep * load(system, i, c) + change
            store(system, i, c, new)
            store(work, i, c, new)


@step
def _share(system: Array, u: Array, limit: float) -> float:
    """How much of this sample's products the step limit lets through, from 0 to 1."""
    size = 0.0
    for i in range(len(system)):
        size += u[0, i] * u[0, i] / abs(system[i, i])
    return limit / size if size > limit else 1.0


@step
def _recall(history: Array, row: int, factor: float, u: Array, size: int) -> None:
    """u = factor * history[row]"""
    for strip in range(_strips(size)):
        store(u, 0, strip * LANES, factor * load(history, row, strip * LANES))


@step
def _add_products(products: Array, history: Array, count: int) -> None:
    """products += u uᵀ for each of the first `count` rows of `history`"""
    for strip in range(_strips(len(products))):
        c = strip * LANES
        for pair in range(min(c + LANES, len(products)) // 2):
            i = 2 * pair
            sum0, sum1 = load(products, i, c), load(products, i + 1, c)
            for t in range(count):
                u = load(history, t, c)
                sum0 += history[t, i] * u
                sum1 += history[t, i + 1] * u
            store(products, i, c, sum0)
            store(products, i + 1, c, sum1)


@step
def _kick(weights: Array, system: Array, work: Array, kicks: Array, n: int) -> None:
    """As `jitter.kick`, with a copy of the system in `work`."""
    k, columns = kicks.shape
    for i in range(k):
        for j in range(n):
            weights[i, j] += system[i, i] * kicks[i, j]
        for j in range(k, k + columns - n):
            work[i, j] = system[i, j] = system[i, j] + system[i, i] * kicks[i, n + j - k]


@routine
def _padded(rows: int, columns: int) -> Array:
    """Zeros, with each row a whole number of vectors, none of which straddles cache lines.

    That number is odd, because rows a power of two apart would evict each other from the cache.
    """
    width = (_strips(columns) | 1) * LANES
    room = np.zeros(rows * width + LANES)
    skip = -np.intp(room.ctypes.data) // 8 % LANES
    return room[skip : skip + rows * width].reshape(rows, width)


@routine
def _copy(source: Array, target: Array, negated_from: int) -> None:
    """Copy the corner that both have, changing the sign of the rows from `negated_from` on."""
    for i in range(min(len(source), len(target))):
        sign = 1.0 if i < negated_from else -1.0
        for j in range(min(source.shape[1], target.shape[1])):
            target[i, j] = sign * source[i, j]


@routine
def _unfold(upper: Array, target: Array, negated_from: int) -> None:
    """`_copy` for a symmetric matrix of which only the upper triangle is right."""
    for i in range(len(target)):
        sign = 1.0 if i < negated_from else -1.0
        for j in range(len(target)):
            target[i, j] = sign * upper[min(i, j), max(i, j)]


def learn(
    feedforward: Array,
    recurrent: Array,
    rule_hebbian: Array,
    rule_decay: Array,
    keep: float,
    limit: float,
    inputs: Array,
    stops: Array,
    kicks: Array,
    kept_feedforward: Array,
    kept_recurrent: Array,
    kept_products: Array,
) -> None:
    """One run of `contract.Loop`. The rows of `inputs` are padded to a multiple of `LANES`.

    With no jitter, `kicks` is empty.
    """
    (k, n), p = feedforward.shape, len(recurrent)
    size = p + p % 2
    weights, system = _padded(k + k % 2, n), _padded(size, size)
    hebbian, decay = _padded(size, size), _padded(size, size)
    work, factor, products = _padded(size + 1, size), _padded(size, size), _padded(size, size)
    drive, u, history = (
        _padded(np.intp(1), size),
        _padded(np.intp(1), size),
        _padded(np.intp(HISTORY), size),
    )
    system[-1, size - 1] = decay[-1, size - 1] = 1
    _copy(feedforward, weights, k)
    _copy(recurrent, system, k)
    _copy(system, work, size)
    _copy(rule_hebbian, hebbian, k)
    for i in range(p):
        decay[i, i] = rule_decay[i] if i < k else -rule_decay[i]

    mode = flush_denormals()
    _feed(weights, 1.0, u, inputs, 0, drive)  # u is still zero, so this only finds the drive
    start = waiting = 0
    for index, stop in enumerate(stops):
        for t in range(start, stop):
            if k % 2 and k < size:
                drive[0, k] = 0  # the spare row of `weights` belongs to no neuron
            if not _solve(drive, work, factor, u):
                _solve_with_swaps(system, drive, work, u)
            for strip in range(_strips(size)):
                store(history, waiting, strip * LANES, load(u, 0, strip * LANES))
            share = _share(system, u, limit) if limit < np.inf else 1.0
            # u is one factor of y xᵀ but both factors of u uᵀ, so the two need it scaled apart.
            if share < 1:
                _recall(history, waiting, share, u, size)
            _feed(weights, keep, u, inputs, t + 1, drive)
            if share < 1:
                _recall(history, waiting, np.sqrt(share), u, size)
            _adapt(system, work, keep, hebbian, decay, u)
            waiting += 1
            if waiting == HISTORY or t + 1 == stop:
                _add_products(products, history, waiting)
                waiting = 0
        if len(kicks):
            _kick(weights, system, work, kicks[index], n)
            u.fill(0)
            _feed(weights, 1.0, u, inputs, stop, drive)
        _copy(weights, kept_feedforward[index], k)
        _unfold(system, kept_recurrent[index], k)
        _unfold(products, kept_products[index], p)
        products.fill(0)
        start = stop
    _copy(weights, feedforward, k)
    _unfold(system, recurrent, k)
    restore_denormals(mode)
