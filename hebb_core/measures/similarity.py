"""How alike samples are on the way in and on the way out. A similarity is a dot product."""

from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array, transposed
from hebb_core.measures.moments import aligned_moments, present_moments
from hebb_core.model.objectives import Moments, similarity_mismatch
from hebb_core.trace import Trace

CANDIDATES = 8
"""One sample in this many is shown."""


@dataclass(frozen=True, eq=False)
class Similarities:
    """A few samples of a run's input, and their similarities.

    Attributes
    ----------
    samples : (stages, count, n)
        The same places in the stream throughout. A change of input changes what they hold.
    inputs, outputs : (frames, count, count)
        XᵀX, and YᵀY for the weights of the moment.
    """

    samples: Array
    inputs: Array
    outputs: Array


def similarities(trace: Trace, count: int) -> Similarities:
    """For `count` early samples, in an order that puts like beside like.

    They are taken evenly from around the plane of the two strongest components, so the choice
    depends on the input alone.
    """
    drawn = np.array([stage.source.samples(0, CANDIDATES * count) for stage in trace.stages])
    along = drawn[0] @ trace.stages[0].source.eigenvectors[:, :2]
    order = np.argsort(np.arctan2(along[:, -1], along[:, 0]), kind="stable")
    samples = drawn[:, order[::CANDIDATES]]
    outputs = samples[trace.stage_of_frame] @ transposed(trace.filters)
    inputs = samples @ transposed(samples)
    return Similarities(samples, inputs[trace.stage_of_frame], outputs @ transposed(outputs))


def mismatch(trace: Trace) -> Array:
    """(frames,): ‖XᵀX − YᵀY‖² / ‖XᵀX‖² over all pairs of samples. With no output it is 1."""
    return _relative(present_moments(trace))


def optimal_mismatch(trace: Trace) -> Array:
    """(frames,): the same at the network's optimum. Only for PCA is that the least possible."""
    outputs = trace.optimal_eigenvalues
    return _relative(aligned_moments(trace.input_eigenvalues, outputs, np.zeros_like(outputs)))


def _relative(moments: Moments) -> Array:
    return similarity_mismatch(moments) / np.where(moments.xx > 0, moments.xx, 1)
