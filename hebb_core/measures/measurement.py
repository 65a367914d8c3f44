"""From snapshots of the synapses to the quantities in a trace."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise

import numpy as np

from hebb_core.arrays import Array, stacked, transposed
from hebb_core.data.inputs import Axes, Input
from hebb_core.measures import metrics
from hebb_core.measures.diagnosis import runaway_variance
from hebb_core.synapses import Synapses
from hebb_core.theory.states import State, Thresholds, dropped_since, has_decayed, neuron_states
from hebb_core.trace import ERRORS, EXACT_FILTERS, Stage, Trace

AGAINST_THEORY = (
    *("output_eigenvalues", "optimal_eigenvalues", *ERRORS),
    *("interneuron_decorrelation_error_db", "random_projection_db"),
)
"""The arrays that `against_theory` gives. They take half the time, and few plots need them."""


class Meter:
    """Measures a run's frames in order, many at a time, or those that follow an `earlier` trace.

    `axes` gives the coordinates in which the weights are held for each input.
    """

    def __init__(
        self, stages: tuple[Stage, ...], axes: Callable[[Input], Axes], earlier: Trace | None = None
    ) -> None:
        self._stages, self._axes = stages, axes
        self._starts = np.array([stage.epoch.start for stage in stages])
        self._present = np.array([stage.epoch.present for stage in stages])
        self._bars = np.array([(s.thresholds.variance, s.thresholds.norm) for s in stages])
        self._predicted = np.array([stage.optimum.active for stage in stages])
        self._runaway = np.array([runaway_variance(stage) for stage in stages])
        self._peaks = earlier.peak_norms[-1] if earlier else 0.0
        self._since = earlier.dropped_since[-1] if earlier else np.nan

    def runs_away(self, times: Array, synapses: Synapses) -> Array:
        """Whether the outputs of each of these stable frames have grown out of all proportion."""
        index, lost = self._starts.searchsorted(times, "right") - 1, np.zeros(len(times), bool)
        if (risky := np.isfinite(self._runaway[index]) & (times > 0)).any():
            coloured = self._coloured(synapses[risky].response[:, : synapses.k], index[risky])
            lost[risky] = np.vecdot(coloured, coloured).max(axis=1) > self._runaway[index[risky]]
        return lost

    def measure(
        self, times: Array, synapses: Synapses, sums: Array, sparing: bool = False
    ) -> dict[str, Array]:
        """What stable frames hold besides `AGAINST_THEORY`, given their Σ u uᵀ so far in `sums`.

        If `sparing`, only the last is given, but all count toward its peaks and times of dropout.
        """
        k, index = synapses.k, self._starts.searchsorted(times, "right") - 1
        weights, here = synapses.weights, self._present[index]
        norms, bars = weights.norms, Thresholds(*self._bars[index].T[..., None])
        both = np.hstack([norms, np.sqrt(np.vecdot(weights.w_zy, weights.w_zy))])
        peaks = np.maximum(self._peaks, np.maximum.accumulate(both))
        # Only a neuron whose synapses have decayed needs its output to tell that it is still in.
        decayed = has_decayed(norms, peaks[:, :k], bars)[:-1].any(axis=1)
        first = int(np.append(decayed, True).argmax()) if sparing else 0
        # The interneurons' part is needed only if the settings choose the present covariance.
        is_present = self._stages[0].epoch.settings.covariance == "present"
        response = synapses[first:].gain[:, : None if is_present else k] @ weights.w_yx[first:]
        coloured, variances = self._coloured(response, index[first:]), np.zeros_like(norms)
        variances[first:] = np.vecdot(coloured, coloured)[:, :k]
        states = neuron_states(variances, norms, peaks[:, :k], bars)
        states[~here[:, :k]] = State.ABSENT
        since = dropped_since(times, states, self._since)
        self._peaks, self._since = peaks[-1], since[-1]

        kept = slice(-1 if sparing else 0, None)
        index, here, filters = index[kept], here[kept], np.ascontiguousarray(response[kept, :k])
        for stage, frames in _spans(self._stages, index):
            filters[frames] = self._axes(stage.source).from_axes(filters[frames])
        present = coloured[kept] @ transposed(coloured[kept])
        average = sums[kept] / np.maximum(times[kept], 1)[:, None, None]
        inter = (present if is_present else average)[:, k:, k:]
        lateral = np.empty(average.shape, np.float32)
        lateral[:, :k, :k], lateral[:, :k, k:] = weights.w_yy[kept], weights.w_yz[kept]
        lateral[:, k:, :k], lateral[:, k:, k:] = weights.w_zy[kept], weights.w_zz[kept]
        return {
            "samples": times[kept],
            "stage_of_frame": index,
            "output_covariance": average[:, :k, :k].copy(),
            "present_covariance": present[:, :k, :k].copy(),
            "interneuron_covariance": inter * (here[:, k:, None] & here[:, None, k:]),
            "weight_norms": norms[kept].copy(),
            "peak_norms": peaks[kept].copy(),
            "states": states[kept],
            "dropped_since": since[kept].copy(),
            "predicted_active": self._predicted[index],
            "filters": filters.astype(np.float32),
            EXACT_FILTERS: filters,
            "learning_rates": here[:, :k] / np.maximum(weights.d_y[kept], 1e-300),
            "feedforward_norms": np.sqrt(np.vecdot(weights.w_yx[kept], weights.w_yx[kept])),
            "lateral_weights": lateral,
        }

    def _coloured(self, response: Array, index: Array) -> Array:
        spans = _spans(self._stages, index)
        return stacked([self._axes(each.source).coloured(response[span]) for each, span in spans])


def against_theory(stages: tuple[Stage, ...], measured: Mapping[str, Array]) -> dict[str, Array]:
    """The arrays named in `AGAINST_THEORY`, for frames that a `Meter` has measured."""
    spans = _spans(stages, measured["stage_of_frame"])
    parts = [_against_optimum(stage, frames, measured) for stage, frames in spans]
    return dict(zip(AGAINST_THEORY, map(stacked, zip(*parts, strict=True)), strict=False))


def _against_optimum(
    stage: Stage, frames: slice, measured: Mapping[str, Array]
) -> tuple[Array, ...]:
    settings, optimum = stage.epoch.settings, stage.optimum
    times, filters = measured["samples"][frames], measured[EXACT_FILTERS][frames]
    chosen = "present_covariance" if settings.covariance == "present" else "output_covariance"
    # A removed neuron's past output does not count toward the errors.
    here, k = np.flatnonzero(stage.epoch.principal), filters.shape[1]
    covariance = measured[chosen][frames, here[:, None], here]
    eigenvalues, directions = _descending(covariance)
    subspace = np.full(len(times), np.nan)
    if optimum.subspace is not None:
        working = filters if len(here) == k else filters[:, here]
        ranking = eigenvalues, directions
        if settings.subspace == "literal":
            ranking = _descending(working @ transposed(working))
        subspace = metrics.subspace_error(working, *ranking, optimum.subspace)
    eigenvalue = metrics.eigenvalue_error(eigenvalues, optimum.eigenvalues)
    if settings.covariance == "average":
        eigenvalue[times == 0] = np.nan
    output, optimal = np.zeros((2, len(times), k))
    output[:, : len(here)], optimal[:, : len(here)] = eigenvalues, optimum.eigenvalues
    return (
        *(output, optimal, eigenvalue, subspace, metrics.decorrelation_error(covariance)),
        metrics.decorrelation_error(measured["interneuron_covariance"][frames]),
        np.full(len(times), metrics.random_projection_error(optimum.eigenvalues)),
    )


def _spans(stages: tuple[Stage, ...], stage_of_frame: Array) -> Iterator[tuple[Stage, slice]]:
    """Each stage that has some of these frames, and which they are."""
    edges = pairwise(stage_of_frame.searchsorted(range(len(stages) + 1)).tolist())
    return ((stage, slice(a, b)) for stage, (a, b) in zip(stages, edges, strict=True) if a < b)


def _descending(symmetric: Array) -> tuple[Array, Array]:
    values, vectors = np.linalg.eigh(symmetric)
    return np.maximum(values[..., ::-1], 0), vectors[..., ::-1]
