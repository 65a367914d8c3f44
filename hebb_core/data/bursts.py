"""Whether a table has rare rows so large that they would make the PCA network unstable."""

import numpy as np

from hebb_core.arrays import Array
from hebb_core.model.initialisation import starting_d
from hebb_core.settings import Settings

RISKY = 0.5
"""Of the tables in tests/benchmarks/stability.py, those below this seldom lose a run."""


def largest_burst(samples: Array, eigenvalues: Array, eigenvectors: Array) -> float:
    """The largest ‖x‖² of a bursty table, and 0 for any other.

    A sample is a danger while the ‖y‖² that it evokes is over about three times the smallest D.
    That D grows by the weakest kept eigenvalue with each sample, which tells how long each row
    stays dangerous. The mean over rows is then the number of dangerous samples to expect in a run.
    """
    paper = Settings(network="pca")
    evoked = np.sum((samples @ eigenvectors[:, : paper.k]) ** 2, axis=1)
    excess = np.maximum(evoked - 3 * starting_d(paper, eigenvalues), 0)
    growth = eigenvalues[: paper.k][-1] + 0.1  # a neuron with nothing to carry is no danger
    if excess.mean() / growth < RISKY:
        return 0.0
    return float(np.einsum("ij,ij->i", samples, samples).max())
