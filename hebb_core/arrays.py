"""The array type, and the few matrix operations that the science is written in.

Each acts on the last two axes, so that runs and frames can be stacked in front.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def transposed(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


def diagonal(matrices: Array) -> Array:
    return np.diagonal(matrices, axis1=-2, axis2=-1)


def off_diagonal(matrices: Array) -> Array:
    """The paper's off(): the same matrices with zeros on the diagonal."""
    return matrices * (1 - np.eye(matrices.shape[-1]))


def squared_norms(matrices: Array) -> Array:
    """The sum of the squares of each matrix's entries."""
    return np.einsum("...ij,...ij->...", matrices, matrices)


def rows_times(matrices: Array, matrix: Array) -> Array:
    """``matrices @ matrix`` for a square `matrix`, as one large product in place of many small."""
    return (matrices.reshape(-1, len(matrix)) @ matrix).reshape(matrices.shape)


def stacked(pieces: Sequence[Array]) -> Array:
    """The pieces joined along their first axis. A single one is not copied."""
    return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)


def solved(matrices: Array, right: Array) -> Array:
    """``matrices⁻¹ @ right``, by least squares if any of them is singular."""
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        return np.linalg.pinv(matrices) @ right


def random_orthogonal(size: int, rng: np.random.Generator) -> Array:
    """An orthogonal matrix drawn under the Haar measure."""
    q, r = np.linalg.qr(rng.standard_normal((size, size)))
    return q * np.sign(np.diag(r))
