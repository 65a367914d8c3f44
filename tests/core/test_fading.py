"""The law of fading against real runs, and the dropout of interneurons."""

import numpy as np
import pytest

from hebb_core import Change, Settings, State, paper, simulate
from hebb_core.loops.compilation import numba_is_installed
from hebb_core.measures.diagnosis import interneuron_counts
from hebb_core.simulation import simulate_ends
from hebb_core.theory.fading import why_no_fading
from hebb_core.trace import joined
from tests.core.transcription import PaperNetwork

SMALL = Settings(n=4, k=3, l=3, noise=0.1)
# Each has the p that the formula gives by hand, and the branch that sets it.
CASES = [
    ({"network": "adaptive", "eigenvalues": (4,), "gamma": 0.15}, 0.6, "gamma"),
    ({"network": "whitening", "eigenvalues": (4,), "gamma": 0.2}, 0.4, "gamma"),
    ({"network": "adaptive", "eigenvalues": (7, 5, 0.5)}, 0.5, "discarded"),
    ({"network": "whitening", "eigenvalues": (7, 5, 1.5), "alpha": 2}, 0.25, "discarded"),
    ({"network": "adaptive", "eigenvalues": (0.5, 0.2)}, 0.5, "discarded"),
]


def spare_variance(trace):
    spare = np.argsort(trace.present_variances[-1])[: trace.settings.k - trace.predicted_active[-1]]
    return trace.present_variances[:, spare].sum(axis=1)


@pytest.mark.slow
@pytest.mark.skipif(not numba_is_installed(), reason="millions of samples take minutes in NumPy")
@pytest.mark.parametrize(("values", "p", "branch"), CASES)
def test_real_runs_fade_as_a_power_of_time_with_the_laws_exponent(values, p, branch):
    for seed in range(3):
        trace = simulate(SMALL, samples=300_000, seed=seed, **values)
        late = trace.samples >= 30_000
        slope = np.polyfit(np.log(trace.samples[late]), np.log(spare_variance(trace)[late]), 1)[0]
        assert slope == pytest.approx(-2 * trace.fade_exponent, abs=0.15)
    assert (trace.fade_exponent, trace.fading.limited_by) == (pytest.approx(p), branch)
    assert trace.summary()["fade_exponent"] == trace.fade_exponent
    assert trace.fading.fall([1e6], 1e5) == pytest.approx(10 ** (-2 * p))
    assert trace.fading.words.startswith("γ limits" if branch == "gamma" else "The strongest")


@pytest.mark.parametrize(("values", "p", "branch"), CASES[:4])
def test_with_a_memory_real_runs_fade_exponentially(values, p, branch):
    trace = simulate(SMALL, samples=30_000, memory=2000, **values)
    late = trace.samples >= 10_000
    slope = np.polyfit(trace.samples[late] / 2000, np.log(spare_variance(trace)[late]), 1)[0]
    assert slope == pytest.approx(-2 * p, abs=0.15)
    assert trace.fading.fall([12_000], 10_000) == pytest.approx(np.exp(-2 * p))
    assert trace.fading.formula == f"exp(−{2 * p:g} t/τ)"


@pytest.mark.parametrize(("values", "p", "branch"), CASES)
def test_a_forecasts_variances_end_before_the_solvers_floor_bends_them(values, p, branch):
    forecast = simulate(SMALL, forecast=1e300, **values).forecast
    variance = np.fmax.reduce(forecast.present_variances[:, forecast.states[-1] != 0], axis=1)
    shown = np.flatnonzero(np.isfinite(variance))
    assert shown.tolist() == list(range(len(shown)))
    assert variance[shown[-1]] < 1e-6
    ends = shown[[-4, -1]]
    slope = np.diff(np.log(variance[ends])) / np.diff(np.log(forecast.samples[ends]))
    assert slope == pytest.approx(-2 * p, abs=0.1)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"network": "pca"}, "no threshold"),
        ({"gamma": 0}, "γ = 0"),
        ({"k": 4}, "none is spare"),
        ({"l": 3}, "too few interneurons"),
        ({"alpha": 4}, "equals α"),
        ({"changes": [Change(1, "gamma", 0)]}, "γ = 0"),
    ],
)
def test_there_is_no_exponent_where_the_law_does_not_hold(values, reason):
    trace = simulate(samples=2, **values)
    assert trace.fade_exponent is trace.summary()["fade_exponent"] is None
    assert reason in why_no_fading(trace.stages[-1].epoch.settings, trace.stages[-1].source)


def test_there_is_no_exponent_under_a_rule_of_ones_own():
    assert simulate(samples=2, rule=paper.adaptive_update).fade_exponent is None


@pytest.mark.parametrize("network", ["adaptive", "whitening"])
@pytest.mark.parametrize("seed", range(3))
def test_spare_interneurons_lose_their_synapses_only_with_rho(network, seed):
    settings = Settings(network=network, seed=seed, rho=1)
    trace = simulate(settings)
    assert interneuron_counts(trace)[-1] == "4 of 10 interneurons active, 6 dropped out"
    assert interneuron_counts(simulate(settings, rho=0))[-1] == "10 of 10 interneurons active"
    literal = PaperNetwork(settings, trace.weights)
    variances = np.sum(
        literal.fixed_point(trace.input_eigenvectors)[1] ** 2 * trace.input_eigenvalues[-1], axis=1
    )
    assert (trace.interneuron_states[-1] == State.ACTIVE).tolist() == (variances > 1).tolist()
    norms = np.linalg.norm(trace.weights.w_zy, axis=1)
    np.testing.assert_allclose(trace.interneuron_norms[-1], norms, rtol=1e-6)


def test_interneurons_keep_their_states_in_a_forecast_and_in_a_sparing_run():
    trace = simulate(rho=1, forecast=1e12, changes=[Change(5000, "l", 9)])
    (end,) = simulate_ends([trace.settings], None, None)
    last = trace.interneuron_states[-1].tolist()
    assert (last[-1], last.count(State.DROPPED)) == (State.ABSENT, 5)
    assert end.interneuron_states[-1].tolist() == last
    assert trace.forecast.interneuron_states[0].tolist() == last
    both = joined(trace).interneuron_states
    np.testing.assert_array_equal(both[: len(trace.samples)], trace.interneuron_states)
    assert interneuron_counts(trace)[0] == "10 interneurons, before any learning"


def test_the_pca_network_has_no_interneurons_to_count():
    summary = simulate(network="pca", samples=5).summary()
    assert (summary["interneuron_states"], summary["active_interneurons"]) == ([], 0)
