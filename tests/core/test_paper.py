"""`hebb_core.paper` against the tests' own transcription, and the fast loops against it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core import Change, Network, Settings, paper, simulate
from hebb_core import network_kinds as networks
from hebb_core.loops.compilation import numba_is_installed
from hebb_core.measures.diagnosis import headlines
from hebb_core.network_kinds import KINDS, kind_of
from tests.core.transcription import WEIGHTS, PaperNetwork, objective

FAST = ["numpy"] + ["numba"] * numba_is_installed()
SMALL = Settings(alpha=0.7, beta=1.9, gamma=0.6, rho=0.4, k=4, l=3, n=6, eigenvalues=(5, 3))
CHANGES = [Change(20, "k", 6), Change(30, "lesion", 2), Change(40, "l", 2), Change(50, "gamma", 1)]
each_network = pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])


def assert_same_weights(one, other, names=WEIGHTS):
    for name in names:
        np.testing.assert_allclose(getattr(one, name), getattr(other, name), atol=1e-9)


@each_network
def test_the_dynamics_and_the_update_are_the_transcriptions(network):
    run = SMALL.replace(network=network, samples=30)
    weights, rng = simulate(run).weights, np.random.default_rng(1)
    literal, x = PaperNetwork(run, weights), rng.normal(size=6)
    y, z = paper.fixed_point(weights, x)
    np.testing.assert_allclose(np.r_[y, z], np.r_[literal.fixed_point(x)])
    dy, dz = literal.velocity(x, y + 1, z + 1)
    cycled = paper.cycle(weights, x, y + 1, z + 1, 0.1)
    np.testing.assert_allclose(np.r_[cycled], np.r_[y + 0.1 * dy, z + 0.1 * dz] + 1)
    literal.update(x, y, z)
    assert_same_weights(kind_of(run).update(weights, x, y, z, run), literal)


@each_network
def test_the_objective_is_the_transcriptions_and_each_term_has_its_words(network):
    run, rng = SMALL.replace(network=network), np.random.default_rng(2)
    x, y, z = (rng.normal(size=(rows, 9)) for rows in (6, 4, 3))
    terms = kind_of(run).objective(x, y, z, run)
    assert sum(terms.values()) == pytest.approx(objective(run, x, y, z))
    assert list(terms) == list(kind_of(run).terms)


@pytest.mark.parametrize("backend", FAST)
@settings(max_examples=15, deadline=None, derandomize=True, database=None)
@given(
    network=st.sampled_from(list(KINDS)),
    gamma=st.floats(0, 2),
    rho=st.floats(0, 1),
    memory=st.sampled_from([None, 200]),
    changes=st.sampled_from([[], CHANGES]),
    seed=st.integers(0, 99),
)
def test_the_fast_loops_learn_as_the_paper_does(backend, **values):
    run = SMALL.replace(samples=60, **values)
    fast, literal = simulate(run, backend=backend), simulate(run, backend="paper")
    assert (fast.backend, literal.backend, literal.rule) == (backend, "paper", None)
    # A removed neuron's D means nothing, so D is compared through the learning rates.
    assert_same_weights(fast.weights, literal.weights, WEIGHTS[:5])
    for name in ("learning_rates", "output_covariance", "interneuron_covariance"):
        np.testing.assert_allclose(getattr(fast, name), getattr(literal, name), atol=1e-9)


def test_the_papers_iteration_lands_where_the_fast_one_does():
    run = SMALL.replace(samples=15)
    fast, literal = (simulate(run, backend=name, solver="jacobi") for name in ("numpy", "paper"))
    assert_same_weights(fast.weights, literal.weights)


def test_a_run_is_lost_at_the_same_sample_on_paper():
    fast, literal = (simulate(l=2, samples=400, backend=name) for name in ("numpy", "paper"))
    assert (literal.status, literal.samples[-1]) == ("unstable", fast.samples[-1])


@pytest.mark.parametrize("backend", [None, *FAST])
def test_an_edit_of_the_paper_runs_whatever_the_backend_and_is_named(backend, monkeypatch):
    def flipped(w, x, y, z, s):
        return paper.adaptive_update(w, -x, y, z, s)

    monkeypatch.setitem(KINDS, "adaptive", replace(networks.ADAPTIVE, update=flipped))
    trace = simulate(samples=300, backend=backend)
    assert (trace.backend, trace.rule, trace.active_neurons[-1]) == ("paper", "flipped", 0)
    assert "under flipped" in headlines(trace)[-1]
    rows = np.random.default_rng(0).normal(size=(300, 4)) * 2
    assert Network(backend=backend).fit_transform(rows).var() < 0.01
    assert simulate(network="pca", samples=5, backend=backend).rule is None


def test_an_unknown_network_has_no_record():
    with pytest.raises(ValueError, match="one of pca, adaptive, whitening, not 'soft'"):
        kind_of("soft")
