"""`is_stable` tries cheap proofs before it computes eigenvalues, and must agree with those."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core.model.dynamics import is_stable
from hebb_core.synapses import Synapses


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 8), st.floats(0, 1.5), st.integers(1, 3))
def test_the_verdict_is_that_of_the_eigenvalues_for_any_lateral_weights(seed, p, strength, frames):
    rng = np.random.default_rng(seed)
    dynamics = np.eye(p) + strength * rng.normal(size=(frames, p, p)) * (1 - np.eye(p))
    recurrent = 10 ** rng.uniform(3, 4, size=(frames, p, 1)) * dynamics
    expected = np.linalg.eigvals(dynamics).real.min(axis=-1) > 0
    assert is_stable(Synapses(np.zeros((frames, 1, 2)), recurrent)).tolist() == expected.tolist()
