"""The sums that an objective is made of: for the weights of each frame, and at the optimum."""

import numpy as np

from hebb_core.arrays import Array, diagonal, off_diagonal, rows_times, transposed
from hebb_core.model.objectives import Moments
from hebb_core.trace import Trace


def present_moments(trace: Trace) -> Moments:
    """As if each frame's weights had answered every sample."""
    xy = np.empty(len(trace.samples))
    for index, stage in enumerate(trace.stages):
        frames, source = trace.stage_of_frame == index, stage.source
        # ‖F C‖² = ‖F V Λ‖², as C = V Λ Vᵀ and a rotation changes no size.
        along = rows_times(trace.filters[frames].astype(np.float64), source.eigenvectors)
        xy[frames] = _squared_size(along * source.eigenvalues)
    outputs, response = trace.present_covariance, _interneuron_response(trace)
    between = response @ outputs
    interneurons = between @ transposed(response)
    return Moments(
        xx=np.sum(trace.input_eigenvalues**2, axis=1),
        xy=xy,
        yy=_squared_size(outputs),
        yz=_squared_size(between),
        zz=_squared_size(interneurons),
        y=diagonal(outputs).sum(axis=1),
        z=diagonal(interneurons).sum(axis=1),
        off_y=_squared_size(off_diagonal(outputs)),
        off_z=_squared_size(off_diagonal(interneurons)),
    )


def aligned_moments(x: Array, y: Array, z: Array) -> Moments:
    """Where each neuron and interneuron carries one component, as at the optimum.

    `x` (..., n) holds the components' variances, and `y` and `z` (..., m) what the neurons and
    the interneurons have of the first m. Outputs beyond the n-th must be zero.
    """
    shared = min(x.shape[-1], y.shape[-1])
    nothing = np.zeros(x.shape[:-1])
    return Moments(
        xx=np.vecdot(x, x),
        xy=np.vecdot(x[..., :shared], y[..., :shared]),
        yy=np.vecdot(y, y),
        yz=np.vecdot(y, z),
        zz=np.vecdot(z, z),
        y=y.sum(axis=-1),
        z=z.sum(axis=-1),
        off_y=nothing,
        off_z=nothing,
    )


def _interneuron_response(trace: Trace) -> Array:
    """(frames, l, k): the map from y to z, which solves z = W^ZY y − W^ZZ z."""
    k = trace.filters.shape[1]
    onto = trace.lateral_weights[:, k:].astype(np.float64)
    return np.linalg.solve(np.eye(onto.shape[1]) + onto[..., k:], onto[..., :k])


def _squared_size(matrices: Array) -> Array:
    return np.einsum("fij,fij->f", matrices, matrices)
