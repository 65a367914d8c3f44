"""The core against the paper's equations and objectives, as `transcription` has them."""

import numpy as np
import pytest

from hebb_core import Change, Settings, simulate
from hebb_core.data.inputs import input_for
from hebb_core.model.initialisation import starting_synapses
from hebb_core.settings.timeline import epochs
from tests.core.transcription import WEIGHTS, PaperNetwork, objective, off

NETWORKS = ("pca", "adaptive", "whitening")
SMALL = Settings(n=6, k=4, l=3, eigenvalues=(5, 3), alpha=1.3, beta=1.7, gamma=0.6, samples=200)


def paper_network(settings):
    """The transcription at the core's starting weights, and the samples that the core sees."""
    source = input_for(settings)
    start = starting_synapses(epochs(settings)[0], source.eigenvalues)
    return PaperNetwork(settings, start.weights), source.samples(0, settings.samples)


def assert_same_weights(trace, paper, tolerance=1e-9):
    for name in WEIGHTS:
        found, expected = getattr(trace.weights, name), getattr(paper, name)
        np.testing.assert_allclose(found, expected, rtol=tolerance, atol=tolerance, err_msg=name)


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("values", [{}, {"gamma": 0}, {"rho": 0.8}, {"memory": 150}], ids=str)
@pytest.mark.parametrize("backend", ["numpy", None])
def test_a_run_follows_the_papers_equations(network, values, backend):
    settings = SMALL.replace(network=network, **values)
    paper, x = paper_network(settings)
    y, z = paper.learn(x)
    trace = simulate(settings, backend=backend)
    assert_same_weights(trace, paper)
    np.testing.assert_allclose(trace.output_covariance[-1], y.T @ y / len(y), atol=1e-9)
    np.testing.assert_allclose(trace.interneuron_covariance[-1], z.T @ z / len(z), atol=1e-9)
    np.testing.assert_allclose(trace.filters[-1], paper.filters(), atol=1e-6)


@pytest.mark.parametrize("network", NETWORKS)
def test_the_errors_and_norms_are_those_that_the_paper_defines(network):
    settings = SMALL.replace(network=network, k=2, subspace="literal")
    paper, x = paper_network(settings)
    y, _ = paper.learn(x)
    trace, covariance = simulate(settings), y.T @ y / len(y)
    optimal = [1.7, 1.7] if network == "whitening" else [5, 3]
    learned, true = np.linalg.svd(paper.filters())[2][:2].T, input_for(settings).eigenvectors[:, :2]
    powers = {
        "eigenvalue": (np.linalg.eigvalsh(covariance)[::-1] - optimal) ** 2,
        "subspace": (learned @ learned.T - true @ true.T) ** 2,
        "decorrelation": off(covariance) ** 2,
    }
    for name, power in powers.items():
        assert getattr(trace, f"{name}_error_db")[-1] == pytest.approx(10 * np.log10(power.sum()))
    incoming = np.hstack([paper.w_yx, paper.w_yz, paper.w_yy])
    np.testing.assert_allclose(trace.weight_norms[-1], np.linalg.norm(incoming, axis=1))


def test_a_change_acts_from_the_next_sample_on_the_same_weights():
    settings = SMALL.replace(changes=[Change(77, "gamma", 0.2), Change(77, "alpha", 2)])
    paper, x = paper_network(settings)
    paper.learn(x[:77])
    paper.gamma, paper.alpha = 0.2, 2
    paper.learn(x[77:])
    assert_same_weights(simulate(settings), paper)


@pytest.mark.parametrize("network", NETWORKS)
def test_the_jacobi_solver_is_the_papers_iteration_and_agrees_with_the_direct_one(network):
    settings = SMALL.replace(network=network, samples=40)
    paper, x = paper_network(settings)
    paper.learn(x, settle=PaperNetwork.iterate)
    assert_same_weights(simulate(settings, solver="jacobi"), paper, 1e-6)
    assert_same_weights(simulate(settings), paper, 1e-3)


@pytest.mark.parametrize("network", NETWORKS)
def test_activity_descends_the_objective_in_y_and_climbs_it_in_z(network):
    """With weights learned from any past, the dynamics are the large-T gradient, ρ included."""
    settings = SMALL.replace(network=network, rho=0.8)
    paper, _ = paper_network(settings)
    for name in WEIGHTS:
        getattr(paper, name)[:] = 0
    k, l = paper.w_yz.shape
    rng = np.random.default_rng(0)
    x, y, z = (rng.normal(size=(size, 30)) for size in (settings.n, k, l))
    # T counts the new sample too. Small activity in it leaves only the terms that grow with T.
    x[:, -1] *= 1e-3
    y[:, -1] *= 1e-3
    z[:, -1] *= 1e-3
    for t in range(29):
        paper.update(x[:, t], y[:, t], z[:, t])
    paper.update(0 * x[:, -1], 0 * y[:, -1], 0 * z[:, -1])

    def slope(matrix, row):
        values = []
        for step in (1e-5, -2e-5):
            matrix[row, -1] += step
            values.append(objective(settings, x, y, z))
        matrix[row, -1] += 1e-5
        return (values[0] - values[1]) / 2e-5

    dy, dz = paper.velocity(x[:, -1], y[:, -1], z[:, -1])
    scale = 2 if network == "whitening" else 4
    np.testing.assert_allclose([slope(y, i) for i in range(k)], -scale * paper.d_y * dy, atol=1e-4)
    np.testing.assert_allclose([slope(z, i) for i in range(l)], scale * paper.d_z * dz, atol=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_with_two_interneurons_the_run_stops_where_activity_truly_runs_away(seed):
    trace = simulate(l=2, seed=seed)
    assert trace.status == "unstable"
    assert np.linalg.eigvalsh(trace.present_covariance[-1])[-1] > 10
    paper, x = paper_network(trace.settings)
    last = trace.samples[-1]
    paper.learn(x[:last])
    assert not paper.runs_away()
    whole = simulate(samples=10_000, seed=seed).samples
    paper.learn(x[last : whole[whole > last][0]])
    assert paper.runs_away()
