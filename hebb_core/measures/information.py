"""How many bits the output would carry through channels that add Gaussian noise.

Louder outputs carry more, and so do more of them, so codes are compared on equal terms. Each gets
one channel for every component that theory keeps, and is scaled to the same total power.
"""

from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array
from hebb_core.trace import Trace

POWER = 10.0
"""The mean variance of a channel's signal, in units of the variance of its noise."""


@dataclass(frozen=True, eq=False)
class Information:
    """Bits in each sample. They are exact for Gaussian input, and for a table an upper bound.

    Attributes
    ----------
    channels : (frames,)
    powers : (frames, k)
        Of the output's strongest directions, one for each channel, and then zeros.
    bits, white_bits, pca_bits : (frames,)
        Of the output for the weights of the moment, of white outputs, and of the input's
        strongest components at their own relative sizes.
    """

    channels: Array
    powers: Array
    bits: Array
    white_bits: Array
    pca_bits: Array


def channel_bits(power: Array) -> Array:
    """What one channel carries, with `power` in units of the noise's variance.

    Examples
    --------
    >>> channel_bits(np.array([0, 3, 15])).tolist()
    [0.0, 1.0, 2.0]
    """
    return np.log2(1 + power) / 2


def information(trace: Trace) -> Information:
    channels = np.count_nonzero(trace.optimal_eigenvalues, axis=1)
    # ½ log₂ det(I + Σ) is the sum of `channel_bits` over the eigenvalues of Σ.
    variances = np.maximum(np.linalg.eigvalsh(trace.present_covariance)[:, ::-1], 0)
    powers = _shared_out(variances, channels)
    return Information(
        channels=channels,
        powers=powers,
        bits=channel_bits(powers).sum(axis=1),
        white_bits=channels * channel_bits(np.array(POWER)),
        pca_bits=channel_bits(_shared_out(trace.input_eigenvalues, channels)).sum(axis=1),
    )


def _shared_out(variances: Array, channels: Array) -> Array:
    """The first `channels` of each frame's descending `variances`, scaled to a mean of `POWER`."""
    kept = variances * (np.arange(variances.shape[1]) < channels[:, None])
    total = kept.sum(axis=1, keepdims=True)
    return POWER * channels[:, None] * (kept / np.where(total > 0, total, 1))
