"""Forecasts against real runs, the paper's own updates, and closed forms."""

from dataclasses import fields
from math import log

import numpy as np
import pytest
from scipy.integrate import simpson, solve_ivp

from hebb_core import Settings, State, Weights, paper, simulate
from hebb_core.forecast.solver import Solver
from hebb_core.loops.compilation import numba_is_installed
from hebb_core.network_kinds import kind_of
from tests.core.forecast.cases import CHANGING, misses


def variances(trace):
    return np.sort(np.diag(trace.present_covariance[-1]))[::-1]


@pytest.mark.slow
@pytest.mark.skipif(not numba_is_installed(), reason="six million samples take minutes in NumPy")
@pytest.mark.parametrize("name", CHANGING)
def test_a_forecast_foresees_four_fifths_of_what_a_million_real_samples_change(name):
    miss, change = misses(*CHANGING[name]())
    assert change > 0.25
    assert miss < change / 5


def by_the_papers_updates(trace, end):
    """The weights at `end`: SciPy follows the mean step of `paper`, over inputs of covariance C."""
    settings, start, huge = trace.settings, trace.weights, 1e7
    eigenvalues = trace.input_eigenvalues[-1]
    inputs = (trace.input_eigenvectors * np.sqrt(len(eigenvalues) * eigenvalues)).T
    names = [field.name for field in fields(Weights)]
    cuts = np.cumsum([getattr(start, name).size for name in names])[:-1]

    def flat(weights, samples):
        return np.concatenate(
            [getattr(weights, n) / (samples if n[0] == "d" else 1) for n in names], axis=None
        )

    def whole(state, samples):
        parts = zip(names, np.split(state, cuts), strict=True)
        return Weights(
            **{
                n: part.reshape(getattr(start, n).shape) * (samples if n[0] == "d" else 1)
                for n, part in parts
            }
        )

    def slope(_, state):
        w, update = whole(state, huge), kind_of(settings).update
        after = [flat(update(w, x, *paper.fixed_point(w, x), settings), huge + 1) for x in inputs]
        return huge * (np.mean(after, axis=0) - state)

    span = log(settings.samples), log(end)
    solution = solve_ivp(slope, span, flat(start, settings.samples), rtol=1e-5, atol=1e-7)
    return whole(solution.y[:, -1], end)


@pytest.mark.parametrize("network", Settings.param.network.objects)
def test_a_forecast_follows_the_mean_of_the_papers_updates(network):
    small = {"n": 5, "k": 4, "l": 3, "eigenvalues": (6, 3), "rho": 0.4, "gamma": 0.5, "alpha": 2}
    trace = simulate(network=network, samples=500, forecast=1e9, **small)
    expected, forecast = by_the_papers_updates(trace, 1e9), trace.forecast.weights
    assert np.abs(expected.w_yx - trace.weights.w_yx).max() > 0.1
    for name, values in vars(expected).items():
        np.testing.assert_allclose(getattr(forecast, name), values, rtol=0.01, atol=0.01)


@pytest.mark.parametrize(
    ("values", "optimal"),
    [
        ({"alpha": 4.5}, [7, 6, 5]),
        ({"rho": 1}, [7, 6, 5, 4]),
        ({"network": "whitening", "alpha": 5.5, "beta": 3}, [3, 3]),
        ({"network": "pca", "k": 3, "eigenvalues": (9, 6, 4, 2)}, [9, 6, 4]),
        ({"network": "pca", "noise": 0}, [7, 6, 5, 4]),
        ({"alpha": 7.5}, []),
    ],
)
def test_in_the_end_each_neuron_has_its_optimal_variance(values, optimal):
    forecast = simulate(forecast=1e300, **values).forecast
    assert (forecast.status, forecast.active_neurons[-1]) == ("ok", len(optimal))
    expected = np.pad(optimal, (0, forecast.settings.k - len(optimal)))
    np.testing.assert_allclose(variances(forecast), expected, atol=0.02)


def test_a_faint_component_grows_as_the_power_that_the_page_names():
    forecast = simulate(eigenvalues=[1.02], noise=0, k=1, l=1, forecast=1e25).forecast
    times, variance = forecast.samples[-7:], forecast.present_covariance[-7:, 0, 0]
    power = np.log(variance[-1] / variance[0]) / np.log(times[-1] / times[0])
    assert power == pytest.approx(2 * (1.02 - 1), rel=0.05)


def test_the_average_covariance_is_the_mean_of_the_present_one_over_all_samples():
    settings = Settings(n=5, k=3, l=3, eigenvalues=(6, 3), gamma=0.1, samples=1000)
    start = simulate(settings).output_covariance[-1]
    ends = np.geomspace(1000, 10_000, 9)
    forecasts = [simulate(settings, forecast=end).forecast for end in ends[1:]]
    present = [forecasts[0].present_covariance[0], *(f.present_covariance[-1] for f in forecasts)]
    expected = (1000 * start + simpson(present, x=ends, axis=0)) / 10_000
    assert np.abs(expected - start).max() > 0.5
    np.testing.assert_allclose(forecasts[-1].output_covariance[-1], expected, atol=0.01)


def test_close_components_do_not_unmix_within_a_lifetime_but_distant_ones_do():
    def purity(eigenvalues):
        trace = simulate(eigenvalues=eigenvalues, forecast=2.5e11)
        active = trace.forecast.filters[-1][trace.forecast.states[-1] == State.ACTIVE]
        shares = (active @ trace.input_eigenvectors) ** 2
        return (shares.max(axis=1) / shares.sum(axis=1)).min()

    assert purity((7, 6, 5, 4)) < 0.8
    assert purity((12, 5, 2)) > 0.99


def test_silent_pca_neurons_keep_their_weights_and_their_learning_rates():
    trace = simulate(network="pca", noise=0, forecast=1e100)
    silent, forecast = trace.states[-1] == State.SILENT, trace.forecast
    assert silent.sum() == 6
    np.testing.assert_array_equal(forecast.states[-1], trace.states[-1])
    for name in ("weight_norms", "learning_rates"):
        before, after = getattr(forecast, name)[[0, -1]][:, silent]
        np.testing.assert_allclose(after, before, rtol=0.05)


def test_with_no_decorrelation_a_singular_limit_is_not_taken_for_instability():
    forecast = simulate(network="pca", noise=0, gamma=0, forecast=1e300).forecast
    assert forecast.status == "ok"
    np.testing.assert_allclose(forecast.output_eigenvalues[-1, :5], [7, 6, 5, 4, 0], atol=0.01)


def test_the_solver_follows_slow_fast_and_swinging_parts_with_few_evaluations():
    rates = np.array([[-0.1, 0, 0, 0], [0, -1e4, 0, 0], [0, 0, -1, 1], [0, 0, -1, -1]])
    solver = Solver(rates.dot, 0, np.ones(4), np.full(4, 0.1), 250)
    for time in np.linspace(0.5, 20, 40):
        while solver.time < time:
            solver.step()
        swing = np.exp(-time) * (np.cos(time) + np.sin(time) * np.array([1, -1]))
        np.testing.assert_allclose(solver.between(time), [np.exp(-time / 10), 0, *swing], atol=5e-3)
    assert solver.evaluations < 20 * 1e4 / 2 / 10  # a tenth of what Euler needs to stay stable


def test_the_solver_takes_a_step_again_that_ran_into_a_sudden_turn():
    def slope(value):
        """The first number is the time t. The second stays 0 until t = 5, and is then t - 5."""
        return np.array([1, (1 + np.tanh(20 * (value[0] - 5))) / 2])

    solver = Solver(slope, 0, np.zeros(2), np.full(2, 0.1), 250)
    refused = 0
    while solver.time < 8:
        refused += not solver.step()
    assert solver.between(8)[1] == pytest.approx(3, abs=2e-3)
    assert refused


def test_the_solver_is_stuck_where_the_solution_runs_away():
    solver = Solver(np.square, 0, np.ones(1), np.ones(1), 250)  # 1 / (1 - t)
    while not solver.stuck:
        solver.step()
    assert solver.time == pytest.approx(1, abs=0.02)
