"""Batch PCA of a table, and the gap in its spectrum where α can go."""

import numpy as np

from hebb_core.arrays import Array
from hebb_core.phrases import counted

TOP_EIGENVALUE = 7.0
MAX_KEPT = 8  # leaves two of the paper's ten neurons to drop out
CLEAR_GAP = 1.4  # least ratio between the eigenvalues on either side of a clear gap
WIDE_GAP = 8  # a larger ratio is no better
EPSILON = float(np.finfo(np.float64).eps)


def components(covariance: Array) -> tuple[Array, Array]:
    """Batch PCA, with each vector's largest entry positive so that pictures are repeatable."""
    values, vectors = np.linalg.eigh(covariance)
    values, vectors = values[::-1], vectors[:, ::-1]
    values = np.where(values > max(len(values), 64) * EPSILON * values[0], values, 0.0)
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(values))])
    return values, np.ascontiguousarray(vectors * signs)


def propose_alpha(eigenvalues: Array) -> tuple[float, str]:
    """A round threshold in the best gap of the spectrum, and a sentence that explains it."""
    spectrum = np.append(eigenvalues, 0.0)
    alphas = np.arange(6, 70) / 10  # any lower, and the adaptive network can go unstable
    best, alpha = 1e-9, TOP_EIGENVALUE / 2
    for kept in range(1, min(MAX_KEPT, int(np.count_nonzero(eigenvalues))) + 1):
        above = spectrum[kept - 1]
        below = max(spectrum[kept], above / WIDE_GAP)
        # A quarter of the way up the gap on a log scale, much as the paper's α = 1 lies between
        # 0.5 and 4. A kept component grows at a rate set by λ/α, so mid-gap learns far more slowly.
        margins = np.minimum(np.log(above / alphas) / 3, np.log(alphas / below))
        score = margins.max()
        if kept in (1, len(eigenvalues)):
            # Keeping one component, or all, shows less than a decent gap between them does.
            score = min(score, np.log(4) / 4) / (2 if kept == 1 else 3)
        if score > best:
            best, alpha = score, float(alphas[margins.argmax()])
    kept = int(np.sum(eigenvalues > alpha))
    proposal = f"α = {alpha:g} keeps {counted(kept, 'component')}"
    if kept > MAX_KEPT:
        return alpha, (
            f"The spectrum is flat, with no clear gap: no direction stands out. {proposal}; "
            "a network with fewer neurons than that cannot settle on any of them."
        )
    if spectrum[kept - 1] < CLEAR_GAP * spectrum[kept]:
        return alpha, (
            f"The spectrum has no clear gap. {proposal}, but lies near an eigenvalue, "
            "so the count of active neurons will settle slowly."
        )
    gap = f"between the eigenvalues {spectrum[kept - 1]:.3g} and {spectrum[kept]:.3g}"
    if kept == len(eigenvalues):
        gap = "below every eigenvalue"
    return alpha, f"The proposed {proposal}: it lies {gap}."
