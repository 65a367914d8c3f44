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
"""From this many rows on, a step may be off by this share. A few rows can be even by chance."""
FEW = 3  # a table has no more clocks than this, unless most of its columns are something else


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
        elif steps.any() and ((steps == 0) | (steps == 1)).all():
            counts_at[count - 1] = rows[1:][steps == 1]
    trials = [index for index, rows in counts_at.items() if restarts.issuperset(rows.tolist())]
    # Where nearly everything rises steadily, that is what was measured.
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
        return False  # it wavers
    if np.mean(steps == 0) > 0.05:
        return _is_regular(forward, EXACT) and _dwells_evenly(steps)
    jitter = max(share for rows, share in JITTER.items() if len(forward) + 1 >= rows)
    return _is_regular(forward, min(jitter, most_jitter))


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
    """Whether stretches of steps, of about 1, differ no more than their jitter explains."""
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
