"""Takes a `Network`'s synapses through its rows, and spends little on a call that brings one."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from math import isfinite

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import BLOCK
from hebb_core.loops import Method
from hebb_core.loops.contract import Loop
from hebb_core.model.dynamics import is_stable
from hebb_core.model.rule import RESCUE_LIMITS, Rule
from hebb_core.network_kinds import Update, kind_of
from hebb_core.settings import Settings
from hebb_core.settings.timeline import frame_times
from hebb_core.synapses import Synapses

_CHECKS = frame_times(Settings(samples=10 * BLOCK)).tolist()
"""Stability is checked as often as `simulate` checks it, which is most often at the start."""


def attempt(
    start: Synapses, rows: Array, seen: int, settings: Settings, method: Method, limit: float | None
) -> tuple[Synapses | None, int]:
    """The synapses after `rows`, and 0; or else None, and the row by which they were lost."""
    k, update = start.k, kind_of(settings).update
    loop, rule = _learner(settings, method, update, limit, k, len(start.recurrent) - k)
    learned = start.copy()
    state = learned[None]
    for first in range(0, len(rows), BLOCK):
        block, before = rows[first : first + BLOCK], seen + first
        inside = _CHECKS[bisect_right(_CHECKS, before) : bisect_left(_CHECKS, before + len(block))]
        stops = np.array([check - before for check in inside] + [len(block)])
        kept = loop(state, rule, block[None], stops).synapses
        if (inside or not _is_surely_stable(learned)) and not (sound := is_stable(kept[0])).all():
            return None, int(first + stops[np.argmin(sound)])
    return learned, 0


def rescued(
    learn: Callable[[float], tuple[Synapses | None, int]], tried: float | None
) -> tuple[Synapses | None, float | None]:
    """What the loosest step limit that keeps the network stable learns, and that limit."""
    for limit in (each for each in RESCUE_LIMITS if tried is None or each < tried):
        if (learned := learn(limit)[0]) is not None:
            return learned, limit
    return None, None


@lru_cache(maxsize=16)
def _learner(
    settings: Settings, method: Method, update: Update, limit: float | None, k: int, l: int
) -> tuple[Loop, Rule]:
    """`update` is only part of the cache's key, so that an edit of `paper` takes effect."""
    if (k, l) != (settings.k, settings.l * kind_of(settings).has_interneurons):
        raise ValueError(
            f"the network has learned with k = {k} and l = {l}, which no longer match its "
            "settings: call fit to start afresh"
        )
    settings = settings if limit is None else settings.replace(step_limit=limit)
    return method.for_network(settings).loop, Rule.of([settings], k, l)


def _is_surely_stable(synapses: Synapses) -> bool:
    """The first proof that `is_stable` tries, without its bookkeeping for stacks of networks."""
    feedforward, recurrent = synapses.feedforward, synapses.recurrent
    if isfinite(np.vdot(feedforward, feedforward)) and isfinite(np.vdot(recurrent, recurrent)):
        symmetric = recurrent + recurrent.T
        symmetric.ravel()[:: len(symmetric) + 1] *= 1 - 1e-9
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(symmetric)
            return True
    return False
