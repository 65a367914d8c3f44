"""The quantities that a lesson's checks can name, each read from one frame of a trace."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hebb_core import State, Trace
from hebb_core.arrays import Array, off_diagonal
from hebb_core.measures.cost import cost
from hebb_core.measures.information import information
from hebb_core.measures.similarity import mismatch, optimal_mismatch
from hebb_core.theory.batch_pca import batch_errors
from hebb_core.theory.budget import budget_of
from hebb_core.theory.fading import fading
from hebb_core.trace import chosen_covariance

Measure = Callable[[Trace, int], Any]


def _count(state: State, trace: Trace, frame: int) -> int:
    return int(np.sum(trace.states[frame] == state))


def _recorded(field: str, trace: Trace, frame: int) -> Any:
    return getattr(trace, field)[frame]


def _norms(state: State, trace: Trace, frame: int) -> Array:
    return np.sort(trace.weight_norms[frame][trace.states[frame] == state])[::-1]


def _covariance(trace: Trace, frame: int) -> Array:
    return chosen_covariance(trace)[frame]


def _angles(trace: Trace, frame: int) -> Array:
    """Degrees from the filter of the i-th most responsive neuron to the i-th component."""
    order = np.argsort(-np.diag(trace.present_covariance[frame]))
    components = trace.stages[trace.stage_of_frame[frame]].source.eigenvectors.T
    count = min(len(order), len(components))
    return _degrees_between(trace.filters[frame][order[:count]], components[:count])


def _smallest_angle_between(trace: Trace, frame: int) -> float:
    filters = trace.filters[frame][trace.states[frame] == State.ACTIVE]
    first, second = np.triu_indices(len(filters), 1)
    return _degrees_between(filters[first], filters[second]).min() if len(first) else np.nan


def _wobble(trace: Trace, frame: int) -> float:
    """The root mean square of the first angle over the last quarter of the time so far."""
    start = int(np.searchsorted(trace.samples, 0.75 * trace.samples[frame]))
    angles = [_angles(trace, each)[0] for each in range(start, frame + 1)]
    return float(np.sqrt(np.mean(np.square(angles))))


def _lateral(trace: Trace, frame: int) -> float:
    k = trace.states.shape[1]
    return float(np.abs(trace.lateral_weights[frame, :k, :k]).max())


def _shares(trace: Trace, frame: int) -> Array:
    """(active neurons, n): the share of each one's output variance that each component supplies."""
    source = trace.stages[trace.stage_of_frame[frame]].source
    filters = trace.filters[frame][trace.states[frame] == State.ACTIVE]
    variances = (filters @ source.eigenvectors) ** 2 * source.eigenvalues
    return variances / variances.sum(axis=1, keepdims=True)


def _negative_share(trace: Trace, frame: int) -> float:
    """Among the synapses whose signal is subtracted: all lateral ones but those of W^ZY."""
    k, weights = trace.states.shape[1], trace.lateral_weights[frame]
    subtracted = np.concatenate([weights[:k].ravel(), weights[k:, k:].ravel()])
    return np.mean(subtracted[subtracted != 0] < 0) if subtracted.any() else np.nan


def _fade_exponent(trace: Trace, frame: int) -> float:
    stage = trace.stages[trace.stage_of_frame[frame]]
    law = fading(stage.epoch.settings, stage.source)
    return np.nan if law is None else law.exponent


def _fade_slope(trace: Trace, frame: int) -> float:
    """The log-log slope of the inactive neurons' total variance since a tenth of the samples."""
    start = max(0, int(np.searchsorted(trace.samples, trace.samples[frame] / 10, "right")) - 1)
    is_spare = np.isin(trace.states[frame], (State.SILENT, State.DROPPED))
    before, now = trace.present_variances[[start, frame]][:, is_spare].sum(axis=1)
    if not (start and before > 0 and now > 0):
        return np.nan
    return np.log(now / before) / np.log(trace.samples[frame] / trace.samples[start])


def _budget(term: str, trace: Trace, frame: int) -> Array:
    """One term for each neuron that has a budget, beginning with the one that has most left."""
    budget = budget_of(trace)
    left = budget.left[frame]
    return getattr(budget, term)[frame][np.argsort(-left)[: np.isfinite(left).sum()]]


def _batch_gap(trace: Trace, frame: int) -> float:
    """By how many dB the subspace error exceeds batch PCA's, which has none in a forecast."""
    if not 0 < frame % len(trace.samples) < trace.real_frames:
        return np.nan
    (batch,) = batch_errors(trace.stages, trace.data, trace.samples[[frame]].astype(np.int64))
    return trace.subspace_error_db[frame] - batch


def _degrees_between(first: Array, second: Array) -> Array:
    """The angle between each pair of rows, from 0 to 90 as signs are ignored. Zeros give NaN."""
    first, second = np.asarray(first, float), np.asarray(second, float)
    lengths = np.linalg.norm(first, axis=-1) * np.linalg.norm(second, axis=-1)
    cosines = np.abs(np.vecdot(first, second)) / np.where(lengths > 0, lengths, np.nan)
    return np.degrees(np.arccos(np.minimum(cosines, 1)))


_ERRORS = ("eigenvalue", "subspace", "decorrelation", "interneuron_decorrelation")

MEASURES: dict[str, Measure] = {
    "active": partial(_count, State.ACTIVE),
    "silent": partial(_count, State.SILENT),
    "dropped": partial(_count, State.DROPPED),
    "survivors": lambda trace, frame: np.flatnonzero(trace.states[frame] == State.ACTIVE) + 1,
    "predicted": partial(_recorded, "predicted_active"),
    "variances": lambda trace, frame: np.sort(np.diag(_covariance(trace, frame)))[::-1],
    "total_variance": lambda trace, frame: np.trace(_covariance(trace, frame)),
    "eigenvalues": partial(_recorded, "output_eigenvalues"),
    "interneuron_eigenvalues": lambda trace, frame: np.linalg.eigvalsh(
        trace.interneuron_covariance[frame]
    )[::-1],
    "off_diagonal": lambda trace, frame: np.abs(off_diagonal(_covariance(trace, frame))).max(),
    "active_norms": partial(_norms, State.ACTIVE),
    "silent_norms": partial(_norms, State.SILENT),
    "dropped_norms": partial(_norms, State.DROPPED),
    **{f"{name}_error": partial(_recorded, f"{name}_error_db") for name in _ERRORS},
    "random_projection": partial(_recorded, "random_projection_db"),
    "batch_gap": _batch_gap,
    "fade_exponent": _fade_exponent,
    "fade_slope": _fade_slope,
    "gain_alone": partial(_budget, "alone"),
    "interneurons_take": partial(_budget, "interneurons"),
    "rivals_take": partial(_budget, "rivals"),
    "gain_left": partial(_budget, "left"),
    "negative_share": _negative_share,
    "purities": lambda trace, frame: np.sort(_shares(trace, frame).max(axis=1)),
    "components": lambda trace, frame: np.sort(_shares(trace, frame).argmax(axis=1)) + 1,
    "angles": _angles,
    "angle_between": _smallest_angle_between,
    "wobble": _wobble,
    "lateral": _lateral,
    "learning_rates": lambda trace, frame: np.sort(trace.learning_rates[frame])[::-1],
    "mismatch": lambda trace, frame: 100 * mismatch(trace)[frame],
    "optimal_mismatch": lambda trace, frame: 100 * optimal_mismatch(trace)[frame],
    "cost": lambda trace, frame: cost(trace).total[frame],
    "bits": lambda trace, frame: information(trace).bits[frame],
    "white_bits": lambda trace, frame: information(trace).white_bits[frame],
}
