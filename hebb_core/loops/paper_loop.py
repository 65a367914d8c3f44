"""Runs `paper` as it is written, a sample at a time, or a user's rule in place of its update."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hebb_core import paper
from hebb_core.arrays import Array
from hebb_core.loops.contract import Snapshots
from hebb_core.model.dynamics import ETA, MAX_ITERATIONS, is_small
from hebb_core.model.jitter import kick
from hebb_core.model.rule import Rule
from hebb_core.network_kinds import Update, kind_of
from hebb_core.synapses import Synapses, Weights

RUNAWAY = 1e15
"""Beyond this a weight or an activity has run away, and soon it would overflow."""

Settle = Callable[[Weights, Array], tuple[Array, Array]]


def iterate(weights: Weights, x: Array) -> tuple[Array, Array]:
    """Cycles from rest until y and z stop changing (Section IV), or NaN if they never do."""
    y, z = np.zeros(len(weights.d_y)), np.zeros(len(weights.d_z))
    for _ in range(MAX_ITERATIONS):
        (old_y, old_z), (y, z) = (y, z), paper.cycle(weights, x, y, z, ETA)
        if _has_run_away(y, z):
            break
        if is_small(y - old_y, y) and is_small(z - old_z, z):
            return y, z
    return y * np.nan, z * np.nan


@np.errstate(all="ignore")
def learn(
    synapses: Synapses,
    rule: Rule,
    inputs: Array,
    stops: Array,
    kicks: Array | None = None,
    settle: Settle = paper.fixed_point,
    update: Update | None = None,
) -> Snapshots:
    """An update sees only the neurons that are present. A memory shrinks D just before it."""
    snapshots = Snapshots.room_for(synapses, len(stops))
    for run, settings in enumerate(rule.settings):
        state, keep = synapses[run], rule.keep[run]
        step = update or kind_of(settings).update
        weights = state.among(rule.present).weights
        for index, (start, stop) in enumerate(pairwise([0, *stops])):
            activity = np.zeros((stop - start, len(rule.present)))
            for x, u in zip(inputs[run, start:stop], activity, strict=True):
                y, z = _settled(settle, weights, x)
                u[rule.present] = np.concatenate([y, z])
                if _has_run_away(u):
                    weights = replace(weights, w_yx=weights.w_yx * np.nan)
                    break
                if (root := paper.share(weights, y, z, settings) ** 0.5) < 1:
                    x, y, z = root * x, root * y, root * z
                weights = step(weights.forgotten(keep), x, y, z, settings)
            if _has_run_away(weights.norms, weights.w_zy, weights.w_zz):
                weights = replace(weights, w_yx=weights.w_yx * np.nan)
            state.put(rule.present, Synapses.of(weights))
            if kicks is not None:
                kick(state, kicks[run, index])
                weights = state.among(rule.present).weights
            snapshots.products[run, index] = activity.T @ activity
            snapshots.synapses.feedforward[run, index] = state.feedforward
            snapshots.synapses.recurrent[run, index] = state.recurrent
    return snapshots


def _settled(settle: Settle, weights: Weights, x: Array) -> tuple[Array, Array]:
    try:
        return settle(weights, x)
    except np.linalg.LinAlgError:
        return weights.d_y * np.nan, weights.d_z * np.nan


def _has_run_away(*arrays: Array) -> bool:
    return not all(np.abs(array).max(initial=0) < RUNAWAY for array in arrays)
