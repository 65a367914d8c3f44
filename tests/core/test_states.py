"""Which neurons are active, silent and dropped out."""

import numpy as np
import pytest

from hebb_core import Settings, State, simulate_many


def traces(seeds=4, **values):
    return list(simulate_many([Settings(seed=s, **values) for s in range(seeds)], detail=0.2))


def census(trace):
    """How many neurons end active, silent and dropped out."""
    return tuple(np.bincount(trace.states[-1], minlength=3).tolist())


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, (4, 0, 6)),
        ({"network": "whitening"}, (4, 0, 6)),
        ({"network": "pca"}, (10, 0, 0)),
        ({"network": "pca", "noise": 0}, (4, 6, 0)),
        ({"network": "pca", "n": 4}, (4, 6, 0)),
        ({"n": 4}, (4, 0, 6)),
        ({"k": 1}, (1, 0, 0)),
        ({"alpha": 10}, (0, 0, 10)),
        ({"alpha": 10, "gamma": 0}, (0, 0, 10)),
        ({"eigenvalues": [0], "noise": 0}, (0, 0, 10)),
        ({"eigenvalues": [0], "noise": 0, "network": "pca"}, (0, 10, 0)),
        ({"eigenvalues": [5, 5, 5]}, (3, 0, 7)),
        ({"noise": 2}, (10, 0, 0)),
    ],
    ids=str,
)
def test_neurons_end_in_the_states_that_theory_predicts(values, expected):
    for trace in traces(**values):
        assert census(trace) == expected
        assert trace.predicted_active[-1] == expected[0]


@pytest.mark.slow
@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
def test_all_ten_neurons_stay_when_gamma_is_zero(network):
    assert {census(trace) for trace in traces(20, network=network, gamma=0)} == {(10, 0, 0)}


def test_a_weak_component_beside_a_strong_one_keeps_its_neuron():
    for trace in traces(network="pca", eigenvalues=(20, 0.2), noise=0, k=2, n=4):
        assert np.diag(trace.present_covariance[-1]).min() < 0.25
        assert census(trace) == (2, 0, 0)


def test_silent_neurons_keep_their_synapses_and_dropped_ones_lose_them():
    for pca, adaptive in zip(traces(network="pca", noise=0), traces(noise=0), strict=True):
        assert pca.weight_norms[-1, pca.states[-1] == State.SILENT].min() > 0.8
        assert adaptive.weight_norms[-1, adaptive.states[-1] == State.DROPPED].max() < 0.3


def alignment(trace):
    """The mean cosine between each of the m strongest neurons and its nearest eigenvector."""
    true = trace.stages[0].optimum.subspace
    strongest = np.argsort(-np.diag(trace.present_covariance[-1]))[: true.shape[1]]
    filters = trace.filters[-1, strongest]
    return np.mean(np.abs(filters @ true).max(axis=1) / np.linalg.norm(filters, axis=1))


@pytest.mark.parametrize("network", ["pca", "adaptive"])
def test_neurons_find_single_components_only_when_the_eigenvalues_lie_far_apart(network):
    apart = traces(10, network=network, eigenvalues=(12, 5, 2), memory=1000)
    assert np.mean([alignment(trace) for trace in apart]) > 0.98
    assert np.mean([alignment(trace) for trace in traces(10, network=network)]) < 0.9
