"""How alike samples are on the way in and on the way out. A similarity is a dot product."""

from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array, rows_times, squared_norms, transposed
from hebb_core.trace import Trace

CANDIDATES = 8
"""This many samples are drawn for each one that is shown."""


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
    # Divided by T², the mismatch is ‖C‖² − 2 ‖F C‖² + ‖F C Fᵀ‖², and ‖F C‖ = ‖F V Λ‖.
    inputs = trace.input_eigenvalues
    errors = np.sum(inputs**2, axis=1) + squared_norms(trace.present_covariance)
    for index, stage in enumerate(trace.stages):
        frames, source = trace.stage_of_frame == index, stage.source
        along = rows_times(trace.filters[frames].astype(np.float64), source.eigenvectors)
        errors[frames] -= 2 * squared_norms(along * source.eigenvalues)
    return _share(np.maximum(errors, 0), inputs)


def optimal_mismatch(trace: Trace) -> Array:
    """(frames,): the same at the network's optimum. Only PCA's optimum minimises it."""
    inputs = trace.input_eigenvalues
    outputs = trace.optimal_eigenvalues[:, : inputs.shape[1]]
    outputs = np.pad(outputs, ((0, 0), (0, inputs.shape[1] - outputs.shape[1])))
    return _share(np.sum((inputs - outputs) ** 2, axis=1), inputs)


def _share(errors: Array, eigenvalues: Array) -> Array:
    whole = np.sum(eigenvalues**2, axis=1)
    return errors / np.where(whole > 0, whole, 1)
