"""The starting weights and learning rates."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hebb_core import Settings, prepare, simulate, simulate_many
from hebb_core.arguments import starting_rate, starting_spread
from hebb_core.data.inputs import input_for
from tests.benchmarks.stability import random_settings
from tests.core.strategies import seeded, slider_settings
from tests.core.transcription import assert_same_weights

BURSTY = prepare(np.random.default_rng(0).standard_t(2, (300, 20)))


@pytest.mark.slow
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


@pytest.mark.slow
def test_random_slider_settings_seldom_go_unstable_early():
    """A quick guard. tests/benchmarks/stability.py measures the rate over whole runs."""
    runs = [each.replace(samples=1000) for each in islice(random_settings(0), 100)]
    assert sum(trace.status != "ok" for trace in simulate_many(runs, detail=0.3)) <= 2


@seeded(15)
@given(slider_settings(), st.booleans())
def test_naming_the_usual_rate_and_spread_gives_the_same_start(settings, on_table):
    settings, table = settings.replace(samples=1, changes=()), BURSTY if on_table else None
    start = {"rate": starting_rate(settings, table), "spread": starting_spread(settings, table)}
    named, usual = (simulate(settings, data=table, **values) for values in (start, {}))
    assert_same_weights(named.weights_at(0), usual.weights_at(0), 1e-14)


@pytest.mark.parametrize("table", [None, BURSTY], ids=["Gaussian", "table"])
def test_runs_with_one_rate_spread_and_seed_start_alike(table):
    named = Settings(samples=1, rate=0.004, spread=0.05)
    others = [{"gamma": 3}, {"alpha": 0.1, "rho": 1}, {"network": "whitening", "beta": 9}]
    first = simulate(named, data=table).weights_at(0)
    for values in (*others, {"eigenvalues": [20, 9], "turn": 70}):
        assert_same_weights(simulate(named, data=table, **values).weights_at(0), first, 1e-14)
    pca = simulate(named, data=table, network="pca").weights_at(0)
    np.testing.assert_allclose(pca.w_yx, first.w_yx)
    np.testing.assert_allclose([pca.d_y, first.d_y, first.d_z], 250)
    assert first.w_yx.std() == pytest.approx(0.05, rel=0.15)


def test_from_one_start_more_gamma_is_faster():
    start = {"rate": 0.002, "spread": 0.07, "n": 8, "eigenvalues": (7, 4), "k": 5, "l": 5}
    times = [simulate(gamma=gamma, **start).dropout_time for gamma in (0.5, 1, 2, 3)]
    assert np.all(np.diff(times) < 0)
