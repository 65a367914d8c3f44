"""The three errors of Section IV, in dB. An undefined error is NaN. Frames stack in front."""

import numpy as np

from hebb_core.arrays import Array, off_diagonal, squared_norms, transposed


def decibels(power: Array | float) -> Array:
    """10 log10 of `power`. It is NaN where `power` is zero to within rounding."""
    return 10 * np.log10(np.where(power > 1e-26, power, np.nan))


def eigenvalue_error(eigenvalues: Array, optimal: Array) -> Array:
    """Squared distance of the output's eigenvalues from the optimal ones, both descending."""
    return decibels(np.sum((eigenvalues - optimal) ** 2, axis=-1))


def decorrelation_error(covariance: Array) -> Array:
    """Power in the off-diagonal covariances."""
    return decibels(squared_norms(off_diagonal(covariance)))


def random_projection_error(eigenvalues: Array) -> float:
    """The mean decorrelation error of U diag(eigenvalues) Uᵀ over Haar-random rotations U.

    Examples
    --------
    >>> round(random_projection_error(np.array([7, 6, 5, 4, 0, 0, 0, 0, 0, 0])), 1)
    18.1
    """
    # (k Σλ² - (Σλ)²) / (k + 2), written so that equal eigenvalues give exactly zero
    k = len(eigenvalues)
    return float(decibels(k * np.sum((eigenvalues - eigenvalues.mean()) ** 2) / (k + 2)))


def subspace_error(filters: Array, strengths: Array, directions: Array, true: Array) -> Array:
    """Squared distance between the projectors onto the learned and the true subspace.

    The learned subspace is the span of Fᵀ E, where E holds the m strongest output directions.

    Parameters
    ----------
    filters : (..., k, n)
        F, the map from input to output.
    strengths, directions : (..., k), (..., k, k)
        Descending eigenvalues and their eigenvectors: of the output covariance, or of F Fᵀ
        for the paper's ranking by singular value.
    true : (n, m)
        Orthonormal columns.
    """
    m = true.shape[1]
    learned = np.linalg.qr(transposed(filters) @ directions[..., :m])[0]
    # ‖P - Q‖² is twice the part of one basis that lies outside the other subspace.
    outside = learned - true @ (true.T @ learned)
    following = strengths[..., m] if m < strengths.shape[-1] else 0
    has_gap = strengths[..., m - 1] - following > 1e-12 * strengths[..., 0]
    return np.where(has_gap, decibels(2 * squared_norms(outside)), np.nan)
