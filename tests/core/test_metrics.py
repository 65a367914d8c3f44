"""The errors: their definitions, and their values at the paper's settings."""

import numpy as np
import pytest

from hebb_core import Settings, simulate, simulate_many
from hebb_core.measures import metrics
from hebb_core.model import initialisation

# Mean and standard deviation over 20 seeds at 10,000 samples, from an independent implementation
# that starts W^YZ from N(0, 1/l): the eigenvalue, subspace and decorrelation errors in dB, then
# how many of the runs ended with just four weight norms above a tenth of the largest.
EXPECTED = {
    ("pca", 0): ((-13.7, 1.8), (-25.4, 0.6), (17.3, 0.4), 0),
    ("pca", 0.5): ((-6.1, 1.8), (-20.8, 3.5), (2.1, 1.9), 0),
    ("pca", 1): ((-4.1, 2.5), (-23.3, 2.0), (-1.7, 2.0), 0),
    ("adaptive", 0): ((-17.5, 4.4), (-25.4, 0.5), (18.0, 0.4), 0),
    ("adaptive", 0.5): ((-6.7, 3.5), (-24.8, 1.8), (1.3, 2.1), 19),
    ("adaptive", 1): ((-5.1, 4.1), (-25.3, 0.7), (-2.3, 2.3), 20),
    ("whitening", 0): ((-19.3, 1.5), (-25.2, 0.6), (9.2, 0.4), 0),
    ("whitening", 0.5): ((-14.6, 3.1), (-23.7, 2.0), (-4.4, 4.0), 7),
    ("whitening", 1): ((-15.8, 4.7), (-24.4, 2.0), (-14.9, 3.8), 18),
}


def ends(seeds, **values):
    runs = [Settings(seed=seed, **values) for seed in range(seeds)]
    return [trace.summary() for trace in simulate_many(runs, detail=0.05)]


def mean(summaries, name):
    return np.mean([summary[name] for summary in summaries])


@pytest.mark.slow
@pytest.mark.parametrize(("network", "gamma"), EXPECTED)
def test_the_papers_settings_give_the_expected_errors(network, gamma):
    eigenvalue, subspace, decorrelation, with_four = EXPECTED[network, gamma]
    summaries = ends(20, network=network, gamma=gamma)
    assert mean(summaries, "subspace_error_db") == pytest.approx(subspace[0], abs=subspace[1])
    found = mean(summaries, "decorrelation_error_db")
    assert found == pytest.approx(decorrelation[0], abs=decorrelation[1])
    # This error remembers the start, and the core's may do better: see the next test.
    assert mean(summaries, "eigenvalue_error_db") <= eigenvalue[0] + eigenvalue[1]
    norms = np.array([summary["weight_norms"] for summary in summaries])
    strong = np.sum(norms > norms.max(axis=1, keepdims=True) / 10, axis=1)
    # Two counts out of 20 at even odds differ with a standard deviation of 3.
    assert abs(np.sum(strong == 4) - with_four) <= (6 if with_four else 0)


@pytest.mark.slow
@pytest.mark.parametrize(("network", "gamma"), EXPECTED)
def test_the_same_start_gives_the_expected_eigenvalue_error(network, gamma, monkeypatch):
    monkeypatch.setattr(
        initialisation, "random_orthogonal", lambda l, rng: rng.normal(0, l**-0.5, (l, l))
    )
    centre, spread = EXPECTED[network, gamma][0]
    found = mean(ends(20, network=network, gamma=gamma), "eigenvalue_error_db")
    assert found == pytest.approx(centre, abs=spread)


@pytest.mark.parametrize("network", ["adaptive", "whitening"])
def test_rho_decorrelates_the_interneurons_and_leaves_the_subspace(network):
    without, with_rho = (ends(5, network=network, rho=rho) for rho in (0, 1))
    name = "interneuron_decorrelation_error_db"
    assert mean(with_rho, name) < mean(without, name) - 10
    assert mean(with_rho, "subspace_error_db") < -20


@pytest.mark.parametrize("top", [[7, 6, 5, 4], [2, 2, 2, 2], [9]])
def test_the_random_projection_line_is_the_mean_over_haar_rotations(top):
    eigenvalues = np.pad(np.array(top, dtype=float), (0, 10 - len(top)))
    # The signs that QR leaves on the columns cancel in U Λ Uᵀ.
    u = np.linalg.qr(np.random.default_rng(0).normal(size=(5000, 10, 10)))[0]
    covariances = u * eigenvalues @ u.swapaxes(1, 2)
    power = np.sum((covariances * (1 - np.eye(10))) ** 2, axis=(1, 2)).mean()
    assert metrics.random_projection_error(eigenvalues) == pytest.approx(
        10 * np.log10(power), abs=0.02
    )


def test_ranking_by_singular_value_misses_the_pca_networks_subspace():
    literal, variance = (
        mean(ends(3, network="pca", subspace=ranking), "subspace_error_db")
        for ranking in ("literal", "variance")
    )
    assert literal > 3
    assert variance < -18


@pytest.mark.parametrize("values", [{"network": "pca", "k": 4}, {}], ids=str)
def test_the_two_rankings_agree_when_the_filters_span_just_the_subspace(values):
    literal, variance = (simulate(subspace=each, **values) for each in ("literal", "variance"))
    assert literal.subspace_error_db[-1] == pytest.approx(variance.subspace_error_db[-1], abs=0.2)


def test_the_subspace_error_follows_m():
    trace = simulate(eigenvalues=(7, 5))
    assert trace.stages[0].optimum.subspace.shape == (64, 2)
    assert trace.subspace_error_db[-1] < -20


def test_the_present_covariance_is_what_the_filters_make_of_the_input():
    trace = simulate(samples=300, covariance="present")
    source, filters = trace.stages[0].source, trace.filters[-1]
    true = source.eigenvectors @ np.diag(source.eigenvalues) @ source.eigenvectors.T
    expected = filters @ true @ filters.T
    np.testing.assert_allclose(trace.present_covariance[-1], expected, atol=1e-5)
    np.testing.assert_allclose(
        trace.output_eigenvalues[-1], np.linalg.eigvalsh(expected)[::-1], atol=1e-5
    )
