"""The limits that decide a neuron's state, and the starting D, against values worked by hand."""

import numpy as np
import pytest

from hebb_core import Settings, simulate
from hebb_core.data.inputs import input_for
from hebb_core.theory.states import thresholds


@pytest.mark.parametrize(
    ("network", "alpha", "working_norm"),
    [("adaptive", 2, 4 / 2), ("adaptive", 0.8, 4 / 0.8), ("whitening", 2, (2 * 4) ** 0.5 / 2)],
)
def test_a_dropped_neuron_has_under_half_the_norm_of_a_working_one(network, alpha, working_norm):
    settings = Settings(network=network, alpha=alpha, eigenvalues=[4], noise=0, k=1, l=1, n=3)
    assert thresholds(settings, input_for(settings)).norm == pytest.approx(working_norm / 2)
    learned = np.linalg.norm(simulate(settings, memory=1000).weights.w_yx)
    assert learned == pytest.approx(working_norm, rel=0.15)


@pytest.mark.parametrize(("network", "d"), [("pca", 100 * 4), ("adaptive", 100 * 4 * 4**0.5)])
def test_a_gamma_above_one_lowers_the_first_learning_rate(network, d):
    trace = simulate(network=network, gamma=4, samples=1)
    np.testing.assert_allclose(trace.learning_rates[0], 1 / d)
