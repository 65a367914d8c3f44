"""The offline solutions of Section II: what each network should learn in the end."""

from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import Input
from hebb_core.network_kinds import kind_of
from hebb_core.settings import Settings


@dataclass(frozen=True)
class Optimum:
    """What theory predicts.

    Attributes
    ----------
    eigenvalues : (k,)
        Of the optimal output covariance, descending.
    m : int
        How many input components deserve a neuron, whether or not there are enough neurons.
        The PCA network has no threshold, and here m counts the components above the noise.
    active : int
        How many neurons carry any output. With γ = 0 the solution is an arbitrary rotation,
        which involves them all.
    subspace : (n, min(k, m)), or None
        The true principal subspace.
    no_subspace : str
        Why there is none, if so.
    """

    eigenvalues: Array
    m: int
    active: int
    subspace: Array | None
    no_subspace: str


def output_variance(settings: Settings, variance: Array) -> Array:
    """The optimal output variance for each input variance (paper, Fig. 1A-C)."""
    return kind_of(settings).output_variance(settings, np.asarray(variance, dtype=float))


def optimum(settings: Settings, source: Input) -> Optimum:
    spectrum, k = source.eigenvalues, settings.k
    passed = output_variance(settings, spectrum)
    m = int(np.count_nonzero(passed))
    rank = min(k, m)
    if not kind_of(settings).has_threshold and source.signal:
        m = source.signal
    reason = _no_subspace(spectrum, min(k, m))
    return Optimum(
        eigenvalues=np.concatenate([passed, np.zeros(k)])[:k],
        m=m,
        active=k if rank and settings.gamma == 0 else rank,
        subspace=None if reason else source.eigenvectors[:, : min(k, m)],
        no_subspace=reason,
    )


def _no_subspace(spectrum: Array, size: int) -> str:
    if size == 0:
        return "no input component is to be kept"
    if size == len(spectrum):
        return "every input dimension is kept, so there is no subspace to find"
    if spectrum[size - 1] - spectrum[size] <= 1e-9 * spectrum[0]:
        return f"eigenvalues {size} and {size + 1} tie, so there is no single best subspace"
    return ""
