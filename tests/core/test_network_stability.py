"""What `Network` does when the paper's rule goes unstable."""

import re
import warnings

import numpy as np
import pytest

from hebb_core import Network, UnstableError, prepare
from hebb_core.estimator.learning import _is_surely_stable
from hebb_core.synapses import Synapses

NETWORKS = ["pca", "adaptive", "whitening"]
CALM = np.random.default_rng(0).normal(size=(3000, 8)) * [2.6, 2, 1.5, *[0.3] * 5]
BURSTY = CALM.copy()
BURSTY[[30, 31, 900]] *= 25


def learned_subspace_is_right(network, rows):
    """The two strongest outputs carry the two strongest components, as batch PCA finds them."""
    outputs = np.linalg.svd(network.transform(rows), full_matrices=False)[0][:, :3]
    components = np.linalg.svd(rows - rows.mean(axis=0), full_matrices=False)[0][:, :2]
    return np.linalg.norm(outputs.T @ components, axis=0).min() > 0.99


@pytest.mark.slow
@pytest.mark.parametrize("name", NETWORKS)
def test_a_burst_is_learned_again_with_a_limit_that_stays_on_until_a_fresh_fit(name):
    with pytest.raises(UnstableError, match='step_limit="auto"'):
        Network(network=name, step_limit="off").fit(BURSTY)
    with pytest.warns(UserWarning, match="learned again with a step limit") as caught:
        network = Network(network=name).fit(BURSTY)
    limit = float(re.search(r"limit of ([\d.]+),", str(caught[0].message))[1])
    limited = Network(network=name, step_limit=limit).fit(BURSTY)
    assert learned_subspace_is_right(network, CALM)
    with warnings.catch_warnings(action="error"):
        network.partial_fit(BURSTY)
        np.testing.assert_array_equal(network.filters, limited.partial_fit(BURSTY).filters)
        assert network.step_limit == "auto"
        papers = Network(network=name, step_limit="off").fit(CALM)
        np.testing.assert_array_equal(network.fit(CALM).filters, papers.filters)


@pytest.mark.slow
@pytest.mark.parametrize("name", NETWORKS)
@pytest.mark.parametrize("size", [30, 1e6])
def test_rows_far_from_the_papers_scale_get_their_scale_and_two_remedies_that_work(name, size):
    rows = size * (CALM + 3)
    with pytest.raises(UnstableError, match=r"prepare\(X\)") as caught:
        Network(network=name).fit(rows)
    top, factor = re.search(r"eigenvalue is (\S+), .* by (\S+), or", str(caught.value)).groups()
    assert float(top) == pytest.approx(np.linalg.eigvalsh(np.cov(rows.T))[-1], rel=0.01)
    for mended in ((rows - rows.mean(axis=0)) * float(factor), prepare(rows)):
        with warnings.catch_warnings(action="error"):
            network = Network(network=name).fit(mended)
        assert learned_subspace_is_right(network, getattr(mended, "samples", mended))


def test_one_huge_row_is_blamed_on_its_scale_and_not_on_its_mean():
    for size in (1e3, 1e200):
        with pytest.raises(UnstableError, match="far from the paper's scale"):
            Network().partial_fit(size * CALM[:1])


def test_too_few_interneurons_are_named_and_no_limit_hides_them():
    with pytest.raises(UnstableError, match=r"3 of the rows' components .* l = 1"):
        Network(l=1).fit(CALM)


@pytest.mark.parametrize("name", NETWORKS)
def test_one_row_a_call_learns_what_one_call_does_and_follows_a_new_setting(name):
    singly, at_once = Network(network=name), Network(network=name)
    for rows, gamma in ((CALM[:150], 1), (CALM[150:300], 0.3)):
        singly.gamma = at_once.gamma = gamma
        for row in rows:
            singly.partial_fit(row[None])
        np.testing.assert_allclose(singly.filters, at_once.partial_fit(rows).filters, atol=1e-12)
    assert not np.allclose(singly.filters, Network(network=name).fit(CALM[:300]).filters)


@pytest.mark.parametrize("size", [300, 1e200, np.nan])
def test_one_row_that_is_refused_leaves_the_network_as_it_was(size):
    network = Network(step_limit="off", gamma=3).fit(CALM[:100])
    with pytest.raises((UnstableError, ValueError)):
        network.partial_fit(size * CALM[:1])
    network.partial_fit(CALM[100:101])
    unharmed = Network(step_limit="off", gamma=3).fit(CALM[:101])
    np.testing.assert_allclose(network.filters, unharmed.filters, atol=1e-12)
    assert network.samples_seen == 101


def test_the_quick_proof_passes_only_networks_whose_eigenvalues_are_stable():
    rng = np.random.default_rng(0)
    networks = [Synapses(CALM[:2], 2 * np.eye(4) + rng.normal(size=(4, 4))) for _ in range(300)]
    proven = [each for each in networks if _is_surely_stable(each)]
    assert 30 < len(proven) < 270
    assert all(np.linalg.eigvals(each.dynamics).real.min() > 0 for each in proven)
    assert not _is_surely_stable(Synapses(CALM[:2] * np.nan, np.eye(4)))
