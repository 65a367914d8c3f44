"""A neuron's budget is what its weights really do."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis
from hypothesis import strategies as st

from hebb_core import Change, Settings, State, paper, simulate
from hebb_core.forecast.continuation import continued
from hebb_core.trace import joined

SMALL = Settings(n=12, k=6, l=6, eigenvalues=(7, 5, 4), samples=4000)
NETWORKS = ["pca", "adaptive", "whitening"]


def foretold_and_real(trace, since):
    """Each neuron's change of ln‖W‖, from `left` integrated over ln D and from the weights."""
    frames = trace.samples >= since
    log_d = -np.log(trace.learning_rates[frames])
    if trace.settings.memory:
        log_d += trace.samples[frames, None] / trace.settings.memory
    norms = trace.feedforward_norms[frames]
    return np.trapezoid(trace.budget.left[frames] - 1, log_d, axis=0), np.log(norms[-1] / norms[0])


@pytest.mark.slow
@hypothesis(derandomize=True, deadline=None, max_examples=25)
@given(st.sampled_from(NETWORKS), st.integers(0, 99), st.floats(0, 2), st.floats(0, 1))
def test_left_is_the_mean_step_of_the_papers_update_and_the_terms_are_its_parts(
    network, seed, gamma, rho
):
    trace = simulate(SMALL, network=network, seed=seed, gamma=gamma, rho=rho, samples=200)
    w, source = trace.weights, trace.stages[-1].source
    slow = w.replace(d_y=np.full(6, 1e7), d_z=np.full(len(w.d_z), 1e7))
    # These twelve samples have exactly the input's covariance.
    samples = (source.eigenvectors * np.sqrt(12 * source.eigenvalues)).T
    update = getattr(paper, f"{network}_update")
    growth = steps = np.zeros(6)
    parts = np.zeros((3, 6))
    for x in samples:
        y, z = paper.fixed_point(w, x)
        new = update(slow, x, y, z, trace.settings)
        growth = growth + np.log(np.linalg.norm(new.w_yx, axis=1) / np.linalg.norm(w.w_yx, axis=1))
        steps = steps + np.log(new.d_y / slow.d_y)
        parts += np.array([w.w_yx @ x, w.w_yz @ z, w.w_yy @ y]) * (w.w_yx @ x)
    *terms, left = (each[-1] for each in vars(trace.budget).values())
    assert left - 1 == pytest.approx(growth / steps, abs=2e-3)
    assert terms == pytest.approx(parts / (1e7 * steps * np.sum(w.w_yx**2, axis=1)), abs=2e-3)


@pytest.mark.parametrize("memory", [None, 1000])
@pytest.mark.parametrize("network", ["adaptive", "whitening"])
def test_left_foretells_how_far_the_losers_weights_fall_in_a_real_run(network, memory):
    trace = simulate(SMALL, network=network, memory=memory)
    foretold, real = foretold_and_real(trace, since=300)
    losers = trace.states[-1] == State.DROPPED
    assert losers.sum() == 3
    assert real[losers].max() < -1
    assert foretold[losers] == pytest.approx(real[losers], rel=0.1)


@pytest.mark.parametrize("network", NETWORKS)
def test_in_a_forecast_which_has_no_noise_left_is_the_slope_of_every_neurons_weights(network):
    real = simulate(SMALL, network=network, samples=10)
    before, now, after = (continued(real, samples).forecast for samples in (57, 60, 63))
    growth = np.log(after.feedforward_norms[-1] / before.feedforward_norms[-1])
    slopes = growth / np.log(after.weights.d_y / before.weights.d_y)
    assert np.abs(slopes).max() > 0.1
    assert now.budget.left[-1] - 1 == pytest.approx(slopes, abs=0.01)


def test_interneurons_hold_the_winners_and_only_rivals_push_the_losers_under():
    trace = simulate(SMALL)
    alone, interneurons, rivals, left = (each[-1] for each in vars(trace.budget).values())
    wins = trace.states[-1] == State.ACTIVE
    assert left == pytest.approx(alone - interneurons - rivals)
    assert left[wins] == pytest.approx(1, abs=0.1)
    assert (trace.budget.alone[np.searchsorted(trace.samples, 300)] > 1).all()
    assert (left[~wins] < 0.5).all()
    assert not simulate(SMALL, gamma=0).budget.rivals.any()


def test_a_neuron_that_is_absent_or_lost_in_rounding_has_no_budget():
    changes = [Change(100, "lesion", 2), Change(200, "k", 6)]
    trace = simulate(SMALL, samples=300, changes=changes)
    np.testing.assert_array_equal(np.isnan(trace.budget.left), trace.states == State.ABSENT)
    for faded in (
        joined(simulate(SMALL, forecast=1e30)),
        simulate(SMALL, memory=200, samples=50_000),
    ):
        np.testing.assert_array_equal(
            np.isnan(faded.budget.alone[-1]), faded.states[-1] == State.DROPPED
        )


def test_a_rule_of_ones_own_has_no_budget():
    def mine(w, x, y, z, settings):
        return paper.adaptive_update(w, x, y, z, settings)

    with pytest.raises(ValueError, match="no budget under mine"):
        _ = simulate(SMALL, samples=10, rule=mine).budget
