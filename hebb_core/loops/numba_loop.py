"""The compiled kernel as a `Loop`. Importing this module needs Numba."""

from functools import partial
from typing import Any

import numpy as np
from numba import config, njit, types

from hebb_core.arrays import Array
from hebb_core.loops import kernel
from hebb_core.loops.contract import Loop, Snapshots
from hebb_core.loops.lanes import LANES
from hebb_core.model.rule import Rule
from hebb_core.synapses import Synapses

_NO_KICKS = np.empty((0, 0, 0))


def load(spare_cache: str | None = None) -> Loop:
    """Load the kernel from Numba's cache, or compile it, which takes a few seconds.

    Numba keeps its cache beside the source, or else in the user's home. If it can write to
    neither, `spare_cache` names a folder to use. Failing that, each process compiles for itself.
    """
    usual = config.CACHE_DIR
    for folder in [usual, spare_cache] if spare_cache else [usual]:
        config.CACHE_DIR = folder
        try:
            return partial(_learn, _compiled(cache=True))
        except Exception:
            continue  # the cache is unwritable or damaged; any other error comes again below
        finally:
            config.CACHE_DIR = usual
    return partial(_learn, _compiled(cache=False))


def _compiled(cache: bool) -> Any:
    vector, matrix, stack = (types.Array(types.float64, axes, "C") for axes in (1, 2, 3))
    inputs, stops = matrix.copy(readonly=True), types.Array(types.int64, 1, "C", readonly=True)
    numbers = [types.float64] * 2
    signature = types.void(*[matrix] * 3, vector, *numbers, inputs, stops, *[stack] * 4)
    return njit(signature, nogil=True, cache=cache, **kernel.OPTIONS)(kernel.learn)


def _learn(
    compiled: Any,
    synapses: Synapses,
    rule: Rule,
    inputs: Array,
    stops: Array,
    kicks: Array | None = None,
) -> Snapshots:
    feedforward, recurrent = synapses.feedforward, synapses.recurrent
    runs, count, n = inputs.shape
    stops = np.ascontiguousarray(stops, dtype=np.int64)
    # The kernel checks no bounds.
    if n != feedforward.shape[-1] or rule.hebbian.shape != recurrent.shape:
        raise ValueError("the inputs, the rule and the synapses differ in size")
    if not 0 < count == stops[-1] == stops.max() or stops[0] < 0:
        raise ValueError(f"stops must ascend to the number of samples, {count}")
    if n % LANES:
        inputs = np.concatenate([inputs, np.zeros((runs, count, -n % LANES))], axis=-1)
    snapshots = Snapshots.room_for(synapses, len(stops))
    kept, products = snapshots.synapses, snapshots.products
    for run in range(runs):
        compiled(
            *(feedforward[run], recurrent[run], rule.hebbian[run], rule.decay[run]),
            *(rule.keep[run], rule.limit[run]),
            *(np.ascontiguousarray(inputs[run], dtype=float), stops),
            _NO_KICKS if kicks is None else kicks[run],
            *(kept.feedforward[run], kept.recurrent[run], products[run]),
        )
    return snapshots
