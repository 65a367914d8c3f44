"""A run on image data, as pictures: what each neuron looks for, and what the output retains."""

from dataclasses import dataclass
from operator import index

import numpy as np

from hebb_core.arrays import Array, squared_norms, transposed
from hebb_core.data.table import Table
from hebb_core.theory.states import State
from hebb_core.trace import Trace


@dataclass(frozen=True, eq=False, repr=False)
class Pictures:
    """Fields and components are signed weights; the sample and its copies are in the raw units.

    Attributes
    ----------
    fields : (frames, k, height, width)
        Each neuron's receptive field: its row of F. A dropped neuron's fades toward zero.
    components : (min(k, n), height, width)
        Batch PCA's, of unit length. A component's sign is arbitrary, so each takes that of the
        neuron that ends nearest to it.
    sample : (height, width)
    dimensions : (frames,)
        How many independent signals the active neurons carry. With γ = 0, ten may share four.
    reconstruction, batch_reconstruction : (frames, height, width)
        From those signals, and from as many principal components. With none, the mean picture.
    explained, batch_explained : (frames,)
        The share of the whole table's variance that each way of reconstructing retains.
    """

    fields: Array
    components: Array
    sample: Array
    dimensions: Array
    reconstruction: Array
    batch_reconstruction: Array
    explained: Array
    batch_explained: Array


def pictures(trace: Trace, row: int = 0) -> Pictures:
    """The pictures of a run whose table has an `image_shape`, with one `row` as the sample."""
    table = trace.data
    if table is None or table.image_shape is None:
        raise ValueError("This run did not learn from pictures; see prepare(image_shape=...).")
    if not 0 <= index(row) < len(table.samples):
        raise ValueError(f"row must be from 0 to {len(table.samples) - 1:,}, not {row}.")
    shape, sample = table.image_shape, table.samples[row]
    frames, k, n = trace.filters.shape
    components = table.eigenvectors[:, :k].T

    # For white signals s = G x, the least-squares estimate of x is E[x sᵀ] s = C Gᵀ G x.
    encoders, dimensions = _white_signals(trace, table)
    decoders = (encoders @ table.eigenvectors * table.eigenvalues) @ table.eigenvectors.T
    reconstruction = np.einsum("fk,fkn->fn", encoders @ sample, decoders)
    partial_sums = np.cumsum((components @ sample)[:, None] * components, axis=0)
    batch = np.vstack([np.zeros(n), partial_sums])[dimensions]
    total = table.eigenvalues.sum()
    return Pictures(
        fields=trace.filters.reshape(frames, k, *shape),
        components=_oriented(components, trace.filters[-1]).reshape(-1, *shape),
        sample=table.restore(sample).reshape(shape),
        dimensions=dimensions,
        reconstruction=table.restore(reconstruction).reshape(frames, *shape),
        batch_reconstruction=table.restore(batch).reshape(frames, *shape),
        explained=squared_norms(decoders) / total,
        batch_explained=np.append(0, np.cumsum(table.eigenvalues))[dimensions] / total,
    )


def _white_signals(trace: Trace, table: Table) -> tuple[Array, Array]:
    """G (frames, k, n), which maps an input to the active outputs made white, and its rank.

    Least squares would amplify the faintest remnant of a signal back to full size, and so credit
    the network with what it has discarded. A direction counts only if a neuron that loud would.
    """
    filters = trace.filters.astype(np.float64) * (trace.states == State.ACTIVE)[..., None]
    coloured = filters @ table.eigenvectors * np.sqrt(table.eigenvalues)
    variances, directions = np.linalg.eigh(coloured @ transposed(coloured))
    quiet = np.array([stage.thresholds.variance for stage in trace.stages])[trace.stage_of_frame]
    # The second bound is rounding error, which a very low threshold would let through.
    is_carried = variances > np.maximum(quiet[:, None], 1e-12 * variances[:, -1:])
    gains = is_carried / np.sqrt(np.where(is_carried, variances, 1.0))
    return gains[..., None] * (transposed(directions) @ filters), is_carried.sum(axis=1)


def _oriented(components: Array, filters: Array) -> Array:
    overlaps = components @ filters.T
    nearest = overlaps[np.arange(len(components)), np.abs(overlaps).argmax(axis=1)]
    return components * np.where(nearest < 0, -1.0, 1.0)[:, None]
