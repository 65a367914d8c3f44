"""From snapshots of the synapses to the quantities in a trace."""

import numpy as np

from hebb_core.arrays import Array, diagonal, transposed
from hebb_core.data.inputs import Axes
from hebb_core.measures import metrics
from hebb_core.synapses import Synapses
from hebb_core.theory.states import State, neuron_states
from hebb_core.trace import Stage


def measure(
    stage: Stage, times: Array, synapses: Synapses, axes: Axes, sums: Array, peaks: Array
) -> dict[str, Array]:
    """`Trace`'s arrays for stable frames of one stage, whose `synapses` are held along `axes`.

    `sums` (frames, p, p) is Σ u uᵀ so far, and `peaks` (k,) the largest norms of earlier frames.
    """
    settings, optimum, k = stage.epoch.settings, stage.optimum, synapses.k
    weights, gain = synapses.weights, synapses.gain
    # The interneurons' part is needed only if the settings choose the present covariance.
    response = (gain if settings.covariance == "present" else gain[:, :k]) @ weights.w_yx
    filters, coloured = axes.from_axes(response[:, :k]), axes.coloured(response)
    present = coloured @ transposed(coloured)
    average = sums / np.maximum(times, 1)[:, None, None]
    chosen = present if settings.covariance == "present" else average

    # A removed neuron's past output does not count toward the errors.
    here = np.flatnonzero(stage.epoch.principal)
    covariance = chosen[:, here[:, None], here]
    inter = np.outer(stage.epoch.interneurons, stage.epoch.interneurons) * chosen[:, k:, k:]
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

    norms = weights.norms
    peaks = np.maximum(peaks, np.maximum.accumulate(norms))
    states = neuron_states(diagonal(present)[:, :k], norms, peaks, stage.thresholds)
    states[:, ~stage.epoch.principal] = State.ABSENT
    output, optimal = np.zeros((2, len(times), k))
    output[:, : len(here)], optimal[:, : len(here)] = eigenvalues, optimum.eigenvalues
    lateral = np.empty(sums.shape, np.float32)
    lateral[:, :k, :k], lateral[:, :k, k:] = weights.w_yy, weights.w_yz
    lateral[:, k:, :k], lateral[:, k:, k:] = weights.w_zy, weights.w_zz
    return {
        "samples": times,
        "output_covariance": average[:, :k, :k].copy(),
        "present_covariance": present[:, :k, :k].copy(),
        "interneuron_covariance": inter,
        "output_eigenvalues": output,
        "optimal_eigenvalues": optimal,
        "weight_norms": norms,
        "states": states,
        "predicted_active": np.full(len(times), optimum.active),
        "eigenvalue_error_db": eigenvalue,
        "subspace_error_db": subspace,
        "decorrelation_error_db": metrics.decorrelation_error(covariance),
        "interneuron_decorrelation_error_db": metrics.decorrelation_error(inter),
        "random_projection_db": np.full(
            len(times), metrics.random_projection_error(optimum.eigenvalues)
        ),
        "filters": filters.astype(np.float32),
        "learning_rates": stage.epoch.principal / np.maximum(weights.d_y, 1e-300),
        "feedforward_norms": np.sqrt(np.vecdot(weights.w_yx, weights.w_yx)),
        "lateral_weights": lateral,
    }


def _descending(symmetric: Array) -> tuple[Array, Array]:
    values, vectors = np.linalg.eigh(symmetric)
    return np.maximum(values[..., ::-1], 0), vectors[..., ::-1]
