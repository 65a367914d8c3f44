"""The moments at which a forecast keeps a frame, and how long they would take in life."""

import numpy as np

from hebb_core.arrays import Array
from hebb_core.phrases import sample_count

SAMPLES_A_SECOND = 100
YEAR = 365.25 * 24 * 3600
LIFETIME = 80 * YEAR * SAMPLES_A_SECOND
"""The samples of eighty years, about 2.5e11."""

FARTHEST = 1e300
MILESTONES = (1e6, 1e7, 1e8, 1e10, 1e12, 1e15, 1e20, 1e25, 1e30, 1e50, 1e100, 1e200, 1e300)
"""The frames of a forecast of which only an outline is wanted."""

_FRAMES = (
    *(float(f"{digit}e{power}") for power in range(30) for digit in (1, 2, 5)),
    *(float(f"1e{power}") for power in (*range(30, 100, 2), *range(100, 301, 5))),
)
_UNITS = {"years": YEAR, "days": 24 * 3600, "hours": 3600, "minutes": 60, "seconds": 1}


def forecast_times(start: float, end: float, sparing: bool = False) -> Array:
    """Round numbers of samples after `start`, and then `end`.

    Examples
    --------
    >>> forecast_times(10_000, 300_000).tolist()
    [20000.0, 50000.0, 100000.0, 200000.0, 300000.0]
    """
    return np.array([*(t for t in (MILESTONES if sparing else _FRAMES) if start < t < end), end])


def duration(samples: float) -> str:
    """How long they take at `SAMPLES_A_SECOND`, roughly.

    Examples
    --------
    >>> duration(20_000), duration(LIFETIME), duration(1e30)
    ('3 minutes', '80 years', '3×10²⁰ years')
    """
    seconds = samples / SAMPLES_A_SECOND
    if seconds >= 1e6 * YEAR:
        return f"{sample_count(float(f'{seconds / YEAR:.0e}'))} years"
    unit, length = next((u, s) for u, s in _UNITS.items() if seconds >= 1.5 * s or s == 1)
    return f"{float(f'{seconds / length:.2g}'):,.{0 if seconds >= 1 else 2}f} {unit}"
