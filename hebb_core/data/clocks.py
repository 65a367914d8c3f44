"""Which columns only count the rows, as a clock, a frame number or a trial number does.

Such a column has far more variance than any signal, so it would become the first component. It is
known by its steps, which stay the same size. The steps of a noisy signal go both ways, those of a
smooth one grow and shrink, and the gaps between sorted measurements are of every size.
"""

from collections.abc import Iterable

import numpy as np

from hebb_core.arrays import Array

EXACT = 0.02
JITTER = {6: 0.05, 10: 0.15, 20: 0.45}
"""The share by which a clock's steps may vary, for the least number of rows that allows it.

The shorter a column, the likelier its steps are to be even by chance, so the stricter the test.
"""
FEW = 3
"""A table may have this many clocks, or more if they are at most half of its columns."""


@np.errstate(all="ignore")
def find_clocks(columns: Iterable[Array]) -> list[int]:
    """The positions of the clocks and counters among columns, in which NaN marks a gap."""
    exact: list[int] = []
    jittered: list[int] = []
    count = 0
    restarts: set[int] = set()
    counts_at: dict[int, Array] = {}
    for count, column in enumerate(columns, start=1):
        rows = np.flatnonzero(np.isfinite(column))
        steps = np.diff(column[rows])
        if np.sum(steps < 0) > np.sum(steps > 0):
            steps = -steps  # a countdown
        if _ticks(steps, max(JITTER.values())):
            (exact if _ticks(steps, EXACT) else jittered).append(count - 1)
            restarts.update(rows[1:][steps < 0].tolist())
        elif _comes_in_packets(steps):
            jittered.append(count - 1)
        elif steps.any() and ((steps == 0) | (steps == 1)).all():
            counts_at[count - 1] = rows[1:][steps == 1]
    trials = [index for index, rows in counts_at.items() if restarts.issuperset(rows.tolist())]
    # If nearly every column rises steadily, the rise is the signal, so those columns are kept.
    for found in (exact + jittered + trials, exact):
        if len(found) < count and len(found) <= max(FEW, count / 2):
            return sorted(found)
    return []


def _ticks(steps: Array, most_jitter: float) -> bool:
    """Whether these are a clock's steps: regular ones, a few pauses, and jumps back to a start."""
    forward, back = steps[steps > 0], -steps[steps < 0]
    # A few short rises are too little to tell trials from chance.
    if len(steps) + 1 < (max if len(back) else min)(JITTER) or len(forward) < max(5, 4 * len(back)):
        return False
    if np.sum(back < 1.5 * np.median(forward)) > len(steps) / 200:
        return False  # a clock jumps back to a start, but never slips back by about one step
    if np.mean(steps == 0) > 0.05:
        return _is_regular(forward, EXACT) and _dwells_evenly(steps)
    jitter = max(share for rows, share in JITTER.items() if len(forward) + 1 >= rows)
    return _is_regular(forward, min(jitter, most_jitter))


def _comes_in_packets(steps: Array) -> bool:
    """Whether these are the times at which rows arrived, several at once, at even intervals."""
    if len(steps) < 50 or steps.min() < 0 or not steps.any():
        return False
    ordered = np.sort(steps)
    interval = ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
    between, within = (
        steps[steps > interval / 2] / interval,
        steps[steps <= interval / 2] / interval,
    )
    # A sorted measurement such as age also steps by one or not at all, but has far fewer values.
    is_exact = np.mean(np.abs(between - 1) <= EXACT) > 0.8
    if len(between) < (120 if is_exact else 10) or len(within) < len(steps) / 10:
        return False
    drift = np.abs(np.cumsum(steps - steps.mean())).max() / steps.sum()
    is_even = np.mean(np.abs(between - 1) <= 0.3) >= 0.85 and np.mean(within < 0.3) >= 0.9
    return bool(is_even and drift < 0.15)


def _is_regular(steps: Array, jitter: float) -> bool:
    steps = steps / np.median(steps)
    single, double = np.abs(steps - 1) <= EXACT, np.abs(steps - 2) <= 2 * EXACT
    if single.mean() >= 0.85:
        return True
    unpaused = steps[steps < 2.1]
    on_time = np.abs(steps / unpaused.mean() - 1) <= jitter
    if len(steps) + 1 < max(JITTER):
        return bool(on_time.mean() >= 0.85) and _keeps_pace(unpaused)
    # A lost frame makes a double step. So does rounding, as when 0.013 is written 0.01 or 0.02.
    return bool(on_time.mean() >= 0.75 or np.mean(single | double) > 0.9) and _keeps_pace(unpaused)


def _keeps_pace(steps: Array) -> bool:
    """Whether steps of about 1 keep their size over long stretches, as far as jitter allows."""
    jitter = np.sqrt(np.mean(np.diff(steps) ** 2) / 2)
    length = 2
    while (stretches := len(steps) // length) >= 3:
        paces = steps[: stretches * length].reshape(-1, length).mean(axis=1)
        # Independent jitter averages out as 1/√length, and few stretches show that only roughly.
        if paces.std() > EXACT + jitter / np.sqrt(length) * (1.2 + 2.5 / np.sqrt(stretches)):
            return False
        length *= 2
    return True


def _dwells_evenly(steps: Array) -> bool:
    """Whether each value lasts equally long, as with a trial's number or a coarsely written time.

    In a sorted measurement, common values last longer than rare ones.
    """
    changes = np.flatnonzero(steps)
    rising = steps[changes] > 0
    stays = np.diff(changes)[rising[1:] & rising[:-1]]
    slack = 1 if len(stays) >= 30 else 0  # a rate need not be a whole number of rows
    shortest = np.quantile(stays, 0.05, method="higher") if len(stays) else 0
    usual = (stays >= shortest) & (stays <= shortest + slack)
    return len(stays) >= 9 and bool(usual.mean() > 0.9)
