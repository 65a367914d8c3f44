"""Why a neuron grows or fades. This is Hebb Lab's own result, derived in docs/science.md.

Averaged over an input of covariance C, neuron i's row of W^YX follows

    d ln‖W_i‖ / d ln D_i = left_i − 1,        left_i = W_i C F_iᵀ / (d_i ‖W_i‖²)

The fixed point splits the filters F in three, and with them `left`:

    F = W^YX − W^YZ (I + W^ZZ)⁻¹ W^ZY F − W^YY F
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hebb_core.arrays import Array, solved
from hebb_core.model.rule import populations

if TYPE_CHECKING:
    from hebb_core.trace import Trace

MOST_ROUNDING = 0.01
"""A neuron has no budget in a frame where rounding could move its terms by more than this."""
_SINGLE = np.finfo(np.float32)


@dataclass(frozen=True, eq=False)
class Budget:
    """The Hebbian growth of each neuron's input weights, as a multiple of their decay.

    Each array is (frames, k), and ``left = alone - interneurons - rivals``. Any term can be
    negative. All four are NaN for a neuron that is absent, or too faint to measure.

    Attributes
    ----------
    alone : what the neuron would gain if no other cell inhibited it
    interneurons, rivals : what the interneurons take of that, and the other principal neurons
    left : on average the weights grow if this is above 1, and fade if it is below
    """

    alone: Array
    interneurons: Array
    rivals: Array
    left: Array


def budget_of(trace: "Trace") -> Budget:
    """With M = I + (interneurons' part) + W^YY, W^YX is M F. So F C Fᵀ is all it needs of C."""
    if trace.rule:
        raise ValueError(
            f"there is no budget under {trace.rule}: it is derived from the paper's rules alone"
        )
    lateral, variances = trace.lateral_weights.astype(float), trace.present_variances
    k, covariance, norms = variances.shape[1], trace.present_covariance, trace.feedforward_norms
    z_from_y = solved(np.eye(lateral.shape[1] - k) + lateral[:, k:, k:], lateral[:, k:, :k])
    through_z, direct = lateral[:, :k, k:] @ z_from_y, lateral[:, :k, :k]
    whole = np.eye(k) + through_z + direct
    with_outputs = whole @ covariance  # W^YX C Fᵀ
    rules = [populations(stage.epoch.settings)[0] for stage in trace.stages]
    a, b = np.array([(rule.a, rule.b) for rule in rules])[trace.stage_of_frame].T[..., None]
    # The lateral weights are kept in single precision, which the faintest ones fall out of.
    sizes = np.eye(k) + np.abs(through_z) + np.abs(direct)
    rounding = _SINGLE.eps * np.vecdot(sizes @ np.abs(covariance), sizes)
    decay = (a + b * variances) * norms**2
    is_known = (rounding < MOST_ROUNDING * decay) & (norms > _SINGLE.tiny / _SINGLE.eps)
    decay[~is_known] = np.nan
    parts = (whole, through_z, direct, np.eye(k))
    return Budget(*(np.vecdot(with_outputs, part) / decay for part in parts))
