"""Whether a table has rare rows so large that they would make the PCA network unstable."""

import numpy as np

from hebb_core.arrays import Array
from hebb_core.model.initialisation import starting_d
from hebb_core.settings import Settings

RISKY = 0.6
"""A table is bursty if a run can expect this many dangerous samples.

The standardised digits, which need no slower start, come to 0.55.
The other numbers here were fitted to synthetic tables; tests/benchmarks/stability.py checks them.
"""


def largest_burst(samples: Array, eigenvalues: Array, eigenvectors: Array) -> float:
    """The largest ‖x‖² of a bursty table, and 0 for any other.

    A sample is a danger while the ‖y‖² that it evokes is a few times the smallest D. That D grows
    by the weakest kept eigenvalue with each sample, which tells how long each row stays dangerous.
    The mean over rows is then the number of dangerous samples to expect in a run.
    """
    paper = Settings(network="pca")
    k, n = paper.k, len(eigenvalues)
    evoked = np.sum((samples @ eigenvectors[:, :k]) ** 2, axis=1)
    excess = np.maximum(evoked - 2.3 * starting_d(paper, eigenvalues), 0)
    growth = 0.1 + (eigenvalues[k - 1] if k <= n else 0)  # spare neurons still take a small share
    if excess.mean() / growth < RISKY:
        return 0.0
    return float(np.einsum("ij,ij->i", samples, samples).max())
