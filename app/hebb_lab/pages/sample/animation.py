"""The numbers from which scripts/sample/ draws and plays a sample, with no further help."""

import json
from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.experiments.sample.one_sample import Sample
from hebb_core.experiments.sample.settling import Settling
from hebb_lab.frontend import palette
from hebb_lab.pages.sample.inspection import Inspection

MOST_CYCLES = 150
MOST_LINES = 60
"""For each pathway. More would be a fog in which no synapse could be picked out."""
FAINTEST = 0.04
RESIDUAL_DECADES = (-6, 2)
COLOURS = {
    "x": palette.INPUT,
    "y": palette.PRINCIPAL,
    "z": palette.INTERNEURON,
    "dropped": palette.DROPPED,
    "failed": palette.NEGATIVE,
}


def kept_cycles(count: int) -> Array:
    """Every cycle from 0 to `count`, or if they are too many the first ones and ever fewer."""
    if count < MOST_CYCLES:
        return np.arange(count + 1)
    steps = np.arange(MOST_CYCLES)
    return steps + np.rint((count - steps[-1]) * (steps / steps[-1]) ** 3).astype(int)


def animation(inspection: Inspection) -> str:
    sample, settling = inspection.sample, inspection.settling
    cycles = kept_cycles(settling.cycles)
    activity = {"y": settling.y[cycles], "z": settling.z[cycles]}
    updates = sample.updates.items()
    numbers = {
        "colours": COLOURS,
        "x": np.round(sample.x, 3).tolist(),
        **{name: np.round(values, 3).tolist() for name, values in activity.items()},
        "fixed": {"y": np.round(sample.y, 3).tolist(), "z": np.round(sample.z, 3).tolist()},
        "tops": {"x": float(np.abs(sample.x).max()) or 1, "u": _top(sample, settling)},
        "present": {
            "y": sample.epoch.principal.tolist(),
            "z": sample.epoch.interneurons.tolist(),
        },
        "dropped": inspection.dropped,
        "anti": [name for name, update in updates if update.anti_hebbian],
        "weights": _lines({name: update.w_before for name, update in updates}),
        "changes": _lines({name: update.hebbian + update.decay for name, update in updates}),
        "decades": RESIDUAL_DECADES,
        "residual": _residual(settling),
        "failed": inspection.failed and _residual(inspection.failed),
    }
    return json.dumps(numbers, separators=(",", ":"), allow_nan=False)


def _top(sample: Sample, settling: Settling) -> float:
    """The activity that fills a neuron. Faint activity looks faint, and a runaway overflows."""
    reached = np.abs(np.hstack([settling.y, settling.z])).max()
    usual = max(np.abs(sample.x).max(), np.abs(sample.before.w_yx @ sample.x).max())
    return float(np.clip(reached, np.abs(sample.x).max() / 4, 4 * usual)) or 1


def _lines(matrices: dict[str, Array]) -> dict[str, list[tuple[int, int, float]]]:
    """Each pathway's largest entries as (i, j, share), largest last.

    The share is signed, and of the pathway's largest, unless the whole pathway is weak.
    """
    tops = {name: np.abs(matrix).max(initial=0) for name, matrix in matrices.items()}
    lines = {}
    for name, matrix in matrices.items():
        shares = matrix / (max(tops[name], max(tops.values()) / 5) or 1)
        order = np.argsort(np.abs(shares), axis=None)[-MOST_LINES:]
        places = zip(*np.divmod(order, shares.shape[1]), strict=True)
        lines[name] = [
            (int(i), int(j), round(float(shares[i, j]), 2))
            for i, j in places
            if abs(shares[i, j]) >= FAINTEST
        ]
    return lines


def _residual(settling: Settling) -> dict[str, Any]:
    cycles = kept_cycles(settling.cycles)
    decades = np.log10(np.maximum(settling.residual[cycles], 1e-30))
    return {
        "eta": settling.eta,
        "cycles": cycles.tolist(),
        "decades": np.round(decades, 2).tolist(),
    }
