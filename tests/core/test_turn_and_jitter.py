"""Turning the input, jitter under a memory, and runs with frames at chosen times."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hebb_core import Settings, State, inside_sample, paper, prepare, simulate, simulate_many
from hebb_core.engine import learner
from hebb_core.model.rule import ignored
from hebb_core.network_kinds import kind_of
from hebb_core.simulation import simulate_at
from tests.core.strategies import seeded
from tests.core.transcription import BACKENDS, PaperNetwork, assert_same_weights

NETWORKS = ("pca", "adaptive", "whitening")
PLANE = Settings(n=2, eigenvalues=(7, 2), k=3, l=3, samples=170, covariance="present")
JITTERY = Settings(n=5, eigenvalues=(7, 2), k=3, l=2, samples=170, memory=200, jitter=0.02)


def rotation(first, second, degrees):
    """Turns the unit vector `first` toward `second`, and leaves all else where it is."""
    plane = np.outer(first, first) + np.outer(second, second)
    toward = np.outer(second, first) - np.outer(first, second)
    angle = np.radians(degrees)
    return np.eye(len(first)) + (np.cos(angle) - 1) * plane + np.sin(angle) * toward


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("network", NETWORKS)
def test_a_turned_run_is_the_papers_on_rotated_samples(network, backend):
    plain = Settings(network=network, n=5, eigenvalues=(3, 1, 7), k=3, l=3, samples=120)
    straight = simulate(plain)
    seven, three = straight.input_eigenvectors.T[:2]
    rows = straight.inputs()
    rows[:70] = rows[:70] @ rotation(three, seven, 25).T
    rows[70:] = rows[70:] @ rotation(three, seven, -110).T
    weights = straight.weights_at(0)
    for x in rows:
        weights = kind_of(plain).update(weights, x, *paper.fixed_point(weights, x), plain)
    turned = simulate(plain, turn=25, changes="70:turn=-110", backend=backend)
    np.testing.assert_allclose(turned.inputs(), rows, atol=1e-12)
    assert_same_weights(turned.weights, weights)
    assert_same_weights(turned.weights_at(120), weights)
    assert_same_weights(inside_sample(turned.settings, 70).next().before, turned.weights_at(70))


@seeded(20)
@given(st.integers(0, 1000), st.floats(-360, 360))
def test_an_axis_keeps_its_direction_and_its_sense_of_turning_when_the_two_swap(seed, turn):
    short = PLANE.replace(seed=seed, samples=1)
    first, second = simulate(short).input_eigenvectors.T
    expected = rotation(first, second, turn) @ np.stack([first, second], axis=1)
    np.testing.assert_allclose(simulate(short, turn=turn).input_eigenvectors, expected, atol=1e-12)
    swapped = simulate(short, turn=turn, eigenvalues=(2, 7))
    np.testing.assert_allclose(swapped.input_eigenvectors[:, ::-1], expected, atol=1e-12)


def test_batch_pca_and_a_forecast_follow_a_turn_in_mid_run():
    trace = simulate(PLANE, n=4, eigenvalues=(7, 0.6), samples=900, changes="300:turn=60")
    rows, strongest = trace.inputs(), trace.input_eigenvectors[:, 0]
    found = np.linalg.eigh(rows.T @ rows).eigenvectors[:, -1]
    error = np.sum((np.outer(found, found) - np.outer(strongest, strongest)) ** 2)
    assert trace.batch_subspace_error_db[-1] == pytest.approx(10 * np.log10(error))
    filters = simulate(trace.settings, forecast=1e30).forecast.filters[-1]
    np.testing.assert_allclose(filters.T @ filters, np.outer(strongest, strongest), atol=0.01)


def test_a_table_ignores_a_turn_and_no_memory_means_no_jitter():
    table = prepare(simulate(PLANE).inputs())
    assert "own directions" in ignored(PLANE, on_table=True)["turn"]
    unturned = simulate(PLANE, data=table)
    assert_same_weights(simulate(PLANE, data=table, turn=40).weights, unturned.weights, 0)
    idle = simulate(PLANE, jitter=0.1)
    assert_same_weights(idle.weights, simulate(PLANE).weights, 0)
    assert "Jitter does nothing without a memory." in idle.warnings
    assert "jitter" in ignored(PLANE)
    assert "jitter" not in ignored(PLANE.replace(changes="50:memory=100"))


@pytest.mark.parametrize("network", NETWORKS)
def test_jitter_is_added_to_the_papers_weights_after_every_fiftieth_sample(network):
    trace = simulate(JITTERY, network=network)
    literal, rows = PaperNetwork(trace.settings, trace.weights_at(50)), trace.inputs()
    literal.learn(rows[50:99])
    assert_same_weights(trace.weights_at(99), literal)
    literal.learn(rows[99:100])
    kicked = trace.weights_at(100)
    assert np.all(kicked.w_yx != literal.w_yx)
    onto_y = kicked.w_yz - literal.w_yz
    assert np.all(np.abs(onto_y) > 1e-6)
    literal.w_zy += (literal.d_y[:, None] * onto_y).T / literal.d_z[:, None]
    literal.w_yx, literal.w_yz = kicked.w_yx, kicked.w_yz
    assert_same_weights(kicked, literal)


@pytest.mark.parametrize("memory", [100, 400])
def test_a_dead_synapse_hovers_at_the_size_of_the_jitter(memory):
    silent = {"n": 40, "eigenvalues": [0], "noise": 0, "k": 10, "l": 10, "samples": 6000}
    weights = simulate(JITTERY, memory=memory, **silent).weights
    # Each kick adds the variance q, of which the share r is left at the next: q / (1 − r) in all.
    q, r = 0.02**2 * 100 / memory, (1 - 1 / memory) ** 100
    assert weights.w_yx.std() == pytest.approx(np.sqrt(q / (1 - r)), rel=0.1)
    assert weights.w_yz.std() == pytest.approx(np.sqrt(q / (1 - r)), rel=0.2)


@pytest.mark.parametrize("network", NETWORKS)
def test_every_way_of_learning_a_run_gets_the_same_jitter(network):
    changes = "30:turn=50;100:k=4;100:l=3;120:nudge=1x2;140:jitter=0.05"
    settings = JITTERY.replace(network=network, changes=changes)
    trace, own = simulate(settings), kind_of(settings).update
    others = [simulate(settings, backend=backend) for backend in BACKENDS]
    others += [simulate(settings, rule=own), simulate_at(settings, [49, 51, 77])]
    others += [*simulate_many([settings.replace(seed=1), settings], backend="numpy")][1:]
    for other in others:
        assert_same_weights(other.weights, trace.weights)
        np.testing.assert_allclose(other.output_covariance[-1], trace.output_covariance[-1])
    assert_same_weights(trace.weights_at(170), trace.weights)
    assert_same_weights(inside_sample(settings, 100).next().before, trace.weights_at(100))
    unchanged = simulate(settings, changes="30:turn=50")
    np.testing.assert_allclose(trace.weights_at(99).w_yx[:3], unchanged.weights_at(99).w_yx)


def test_jitter_says_that_it_puts_a_floor_under_fading_and_does():
    trace, still = (simulate(JITTERY, samples=9000, jitter=size) for size in (0.02, 0))
    assert still.weight_norms[-1].min() < 1e-6 < 0.02 < trace.weight_norms[-1].min()
    assert State.DROPPED in trace.states[-1]
    assert "floor" in trace.fading.words
    assert any("floor under the law of fading" in text for text in trace.warnings)


def test_jitter_alone_does_not_make_a_spare_neuron_count_as_active():
    values = {"network": "whitening", "eigenvalues": (10, 10), "alpha": 4, "k": 5, "l": 5}
    trace = simulate(PLANE, samples=9000, memory=150, jitter=0.02, **values)
    assert np.mean(trace.active_neurons[trace.samples > 4000] == 2) > 0.9


def test_frames_are_kept_where_they_are_asked_for():
    settings = JITTERY.replace(changes="100:alpha=3;500:k=1")
    trace, whole = simulate_at(settings, [20, 10, 10, 999]), simulate(settings)
    assert trace.samples.tolist() == [0, 10, 20, 100, 170]
    frames = np.isin(whole.samples, trace.samples)
    np.testing.assert_allclose(trace.filters, whole.filters[frames], atol=1e-6)
    np.testing.assert_allclose(trace.subspace_error_db, whole.subspace_error_db[frames])


def test_a_run_that_grows_learns_only_its_new_part_and_is_the_same_run(monkeypatch):
    past, times = "200:turn=30;400:alpha=3", range(0, 900, 100)
    simulate_at(JITTERY.replace(samples=700, changes=past), times)
    learned, learn = [], learner.Learner._with_jitter

    def counted(self, state, inputs, seen, stops):
        learned.append(seen)
        return learn(self, state, inputs, seen, stops)

    monkeypatch.setattr(learner.Learner, "_with_jitter", counted)
    longer = JITTERY.replace(samples=900, changes=past + ";600:eigenvalues=1,9")
    resumed = simulate_at(longer, times)
    assert min(learned) >= 400
    for other in (longer.replace(seed=1), longer.replace(changes="200:nudge=1x2;" + past), longer):
        assert_same_weights(simulate_at(other, times).weights, simulate(other).weights)
    learner._earlier.cache_clear()
    afresh = simulate_at(longer, times)
    np.testing.assert_array_equal(resumed.output_covariance, afresh.output_covariance)
    np.testing.assert_array_equal(resumed.filters, afresh.filters)
