"""The verdicts of docs/experiments.md on the paper's Sections IV and V, on the first few seeds."""

import numpy as np
import pytest

from hebb_core import Change, Settings, State, figure_2, inside_sample, simulate, simulate_many

SEEDS = 6
NETWORKS = ("pca", "adaptive", "whitening")
FORGETFUL = Settings(memory=1000, covariance="present")
FIFTH = [Change(5000, "eigenvalues", (7, 6, 5, 4, 3))]


def runs(settings, seeds=SEEDS, **values):
    return list(simulate_many(settings.replace(seed=seed, **values) for seed in range(seeds)))


def count(trace, state, frame=-1):
    return int(np.sum(trace.states[frame] == state))


@pytest.fixture(scope="module")
def mean_error():
    """The mean error in dB at γ = 0, 0.5 and 1, after so many samples."""
    figure = figure_2(runs=SEEDS)

    def at(network, error, samples=10_000):
        frame = np.searchsorted(figure.samples, samples)
        return np.array([curve.mean_db[frame] for curve in figure.panel(network, error).curves])

    at.figure = figure
    return at


@pytest.mark.slow
@pytest.mark.parametrize("network", NETWORKS)
def test_the_eigenvalue_error_falls_and_more_slowly_with_gamma(mean_error, network):
    early, middle, late = (mean_error(network, "eigenvalue", t) for t in (10, 1000, 10_000))
    assert (early > middle).all()
    assert (middle > late).all()
    assert (late[1:] > late[0] + 2).all()


def test_with_gamma_the_adaptive_networks_errors_nearly_stall():
    for trace in runs(Settings(samples=100_000), seeds=3):
        tenth = np.searchsorted(trace.samples, 10_000)
        for error in (trace.eigenvalue_error_db, trace.decorrelation_error_db):
            assert error[-1] > error[tenth] - 4
        assert trace.subspace_error_db[-1] < trace.subspace_error_db[tenth] - 8


@pytest.mark.parametrize("network", NETWORKS)
def test_the_subspace_error_falls_quickly(mean_error, network):
    assert (mean_error(network, "subspace") < -18).all()


def test_the_papers_own_subspace_error_does_not_fall_for_the_pca_network():
    for gamma in (0, 1):
        for trace in runs(Settings(network="pca", subspace="literal"), seeds=3, gamma=gamma):
            assert trace.subspace_error_db[-1] > 3


@pytest.mark.parametrize("network", ["adaptive", "whitening"])
def test_gamma_costs_subspace_accuracy_while_learning(mean_error, network):
    none, *some = mean_error(network, "subspace", 1000)
    assert np.mean(some) > none


def test_the_adaptive_network_makes_up_that_loss_in_the_end(mean_error):
    assert np.ptp(mean_error("adaptive", "subspace")) < 1


@pytest.mark.parametrize("network", NETWORKS)
def test_outputs_decorrelate_faster_with_larger_gamma(mean_error, network):
    for samples in (1000, 10_000):
        none, half, full = mean_error(network, "decorrelation", samples)
        assert none > half > full


@pytest.mark.parametrize("network", NETWORKS)
def test_without_gamma_the_correlation_is_that_of_a_random_projection(mean_error, network):
    line = mean_error.figure.panel(network, "decorrelation").random_projection_db[-1]
    assert mean_error(network, "decorrelation")[0] == pytest.approx(line, abs=0.75)


@pytest.mark.parametrize("network", NETWORKS)
def test_the_jacobi_iteration_converges_at_the_papers_eta(network):
    for seed in range(3):
        for number in (1, 101, 1001):
            sample = inside_sample(Settings(network=network, seed=seed), number)
            assert sample.settle(0.1, lower=False).converged


@pytest.mark.parametrize("network", ["adaptive", "whitening"])
def test_spare_neurons_drop_out_only_with_gamma(network):
    paper = Settings(network=network)
    assert [count(trace, State.ACTIVE) for trace in runs(paper, gamma=0)] == [10] * SEEDS
    dropped = [count(trace, State.DROPPED) for trace in runs(paper)]
    assert set(dropped) <= ({6} if network == "adaptive" else {5, 6})
    assert np.median(dropped) == 6


def test_the_weights_of_dropped_neurons_keep_falling():
    for trace in runs(Settings()):
        dropped = trace.weight_norms[:, trace.states[-1] == State.DROPPED]
        assert (dropped[-1] < dropped[np.searchsorted(trace.samples, 1000)] / 2).all()


def test_new_neurons_take_up_the_missing_components():
    for trace in runs(FORGETFUL, k=2, changes=[Change(5000, "k", 4)]):
        assert (trace.status, trace.active_neurons[-1]) == ("ok", 4)
        assert trace.subspace_error_db[-1] < -15


def test_without_memory_new_neurons_have_not_caught_up_by_the_end():
    traces = runs(Settings(covariance="present"), k=2, changes=[Change(5000, "k", 4)])
    assert np.mean([trace.subspace_error_db[-1] for trace in traces]) > -5


def test_a_dropped_neuron_takes_over_from_a_lesioned_one():
    for before in runs(FORGETFUL, samples=5000):
        strongest = int(np.argmax(np.diag(before.present_covariance[-1])))
        lesion = Change(5000, "lesion", strongest + 1)
        after = simulate(before.settings, samples=10_000, changes=[lesion])
        woken = (before.states[-1] == State.DROPPED) & (after.states[-1] == State.ACTIVE)
        assert (woken.sum(), after.active_neurons[-1]) == (1, 4)
        assert after.subspace_error_db[-1] < -15


def test_the_pca_networks_spare_neurons_fall_silent_but_keep_weights_and_learning_rates():
    for trace in runs(Settings(network="pca", noise=0)):
        silent, rates = trace.states[-1] == State.SILENT, trace.learning_rates[-1]
        assert silent.sum() == 6
        assert trace.weight_norms[-1, silent].min() > 0.9
        assert rates[silent].min() > 50 * rates[~silent].max()


def test_silent_neurons_are_active_in_the_first_cycles_of_the_dynamics():
    for trace in runs(Settings(network="pca", noise=0), seeds=3):
        silent = trace.states[-1] == State.SILENT
        sample = inside_sample(trace.settings, 10_001)
        assert np.abs(sample.settle().y[:, silent]).max() > 20 * np.abs(sample.y[silent]).max()


def test_a_new_eigenvalue_wakes_a_silent_neuron_but_not_a_dropped_one():
    paper = Settings(noise=0, covariance="present", changes=FIFTH)
    assert [trace.active_neurons[-1] for trace in runs(paper, network="pca")] == [5] * SEEDS
    assert [trace.active_neurons[-1] for trace in runs(paper)] == [4] * SEEDS


def test_with_memory_a_new_eigenvalue_wakes_dropped_neurons_too():
    for trace in runs(FORGETFUL, noise=0, changes=FIFTH):
        assert trace.active_neurons[-1] >= 5


def test_with_memory_a_new_eigenvalue_can_upset_the_pca_network():
    traces = runs(FORGETFUL, network="pca", noise=0, changes=FIFTH)
    assert all(trace.active_neurons[-1] >= 5 for trace in traces if trace.status == "ok")
    assert any(trace.status != "ok" or trace.active_neurons[-1] > 5 for trace in traces)
