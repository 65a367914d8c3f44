"""The starting weights and learning rates."""

from itertools import islice

import numpy as np
import pytest

from hebb_core import Settings, simulate, simulate_many
from hebb_core.data.inputs import input_for
from tests.benchmarks.stability import random_settings


@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
@pytest.mark.parametrize("gamma", [0, 0.5, 1])
def test_learning_rates_start_at_the_papers_value_at_the_papers_settings(network, gamma):
    runs = [Settings(network=network, gamma=gamma, seed=seed, samples=1) for seed in range(20)]
    for trace in simulate_many(runs):
        np.testing.assert_allclose(trace.learning_rates[0], 0.01, rtol=1e-12)


def test_moving_gamma_or_k_keeps_the_input_and_the_first_neurons_directions():
    paper, other = Settings(samples=1), Settings(samples=1, gamma=0.3, k=6, network="pca")
    np.testing.assert_array_equal(input_for(paper).samples(0, 9), input_for(other).samples(0, 9))
    first, second = (simulate(each).feedforward_norms[0] for each in (paper, other))
    np.testing.assert_allclose(first[:6], second)


def test_random_slider_settings_seldom_go_unstable_early():
    """A quick guard. tests/benchmarks/stability.py measures the rate over whole runs."""
    runs = [each.replace(samples=1000) for each in islice(random_settings(0), 100)]
    assert sum(trace.status != "ok" for trace in simulate_many(runs, detail=0.3)) <= 2
