"""Nudges, and the settings that part the starting weights from the input."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hebb_core import Change, Settings, State, inside_sample, paper, simulate, simulate_many
from hebb_core.arguments import starting_rate
from hebb_core.settings.notation import parse, spell
from tests.benchmarks.stability import bursty_tables
from tests.core.strategies import seeded, slider_settings
from tests.core.transcription import BACKENDS, PaperNetwork, assert_same_weights

SMALL = Settings(n=6, k=4, l=3, eigenvalues=(7, 4), samples=60)


@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
@pytest.mark.parametrize("how", [*({"backend": b} for b in BACKENDS), "own rule"], ids=str)
def test_a_nudge_multiplies_one_row_of_the_feedforward_weights_and_nothing_else(network, how):
    how = {"rule": getattr(paper, f"{network}_update")} if how == "own rule" else how
    changes = parse("changes", "20:nudge=3x2;20:nudge=1x0;20:nudge=3x1.5")
    trace = simulate(SMALL, network=network, changes=changes, **how)
    literal, rows = PaperNetwork(trace.settings, trace.weights_at(0)), trace.inputs()
    literal.learn(rows[:20])
    literal.w_yx *= np.array([[0], [1], [3], [1]])
    assert_same_weights(trace.weights_at(20), literal)
    literal.learn(rows[20:])
    assert_same_weights(trace.weights, literal)


def test_a_new_neuron_can_be_nudged_as_it_is_added():
    plain = simulate(SMALL, changes=parse("changes", "60:k=5")).weights.w_yx
    nudged = simulate(SMALL, changes=parse("changes", "60:k=5;60:nudge=5x4")).weights.w_yx
    np.testing.assert_allclose(nudged, plain * [[1], [1], [1], [1], [4]], atol=1e-12)


def test_one_sample_sees_a_nudge_whether_it_steps_over_it_or_starts_after_it():
    settings = SMALL.replace(changes=[Change(20, "nudge", (2, 5))])
    expected = simulate(settings).weights_at(20)
    assert_same_weights(inside_sample(settings, 20).next().before, expected)
    assert_same_weights(inside_sample(settings, 21).before, expected)


@pytest.mark.parametrize("seed", range(3))
def test_an_early_nudge_saves_the_best_loser_at_another_neurons_cost(seed):
    plain = simulate(seed=seed, forecast=1e8)
    lost = plain.forecast.states[-1] != State.ACTIVE
    loser = int(np.argmax(plain.present_variances[-1] * lost))
    nudged = simulate(plain.settings, changes=[Change(100, "nudge", (loser + 1, 4))]).forecast
    assert nudged.states[-1, loser] == State.ACTIVE
    assert nudged.active_neurons[-1] == plain.forecast.active_neurons[-1] == 4


def test_only_a_late_nudge_brings_the_warning_about_the_average_covariance():
    for at, is_warned in ((6, False), (7, True)):
        warnings = simulate(SMALL, changes=[Change(at, "nudge", (1, 2))]).warnings
        assert any("averages the whole past" in text for text in warnings) == is_warned


@seeded(30)
@given(st.integers(1, 10), st.floats(0, 100))
def test_a_nudge_survives_its_spelling_and_a_pickle(neuron, factor):
    settings = Settings(changes=[Change(100, "nudge", [neuron, factor])])
    assert parse("changes", spell(settings.changes)) == settings.changes
    assert {pickle.loads(pickle.dumps(settings)), settings} == {settings}
    assert settings.changes[0].neuron == neuron


def test_a_nudge_is_spelt_as_a_neuron_times_a_factor():
    assert spell(Settings(changes=[Change(100, "nudge", (3, 2))]).changes) == "100:nudge=3x2"
    assert parse("changes", "100:nudge= 3 × 0,5") == (Change(100, "nudge", (3, 0.5)),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9:nudge=3", "takes a neuron and a factor"),
        ("9:nudge=3x2x1", "takes a neuron and a factor"),
        ("9:nudge=3x101", "factor must be a number from 0 to 100, not 101"),
        ("9:nudge=3x-1", "factor must be a number from 0 to 100"),
        ("9:nudge=3xnan", "factor must be a number"),
        ("9:nudge=0x2", "neuron must be a whole number"),
        ("9:nudge=11x2", "no neuron 11 to nudge at sample 9: the last is 10"),
        ("9:nudge=11x2;10:k=11", "no neuron 11 to nudge"),
        ("9:lesion=3;9:nudge=3x2", "no neuron 3 to nudge at sample 9: it has been removed"),
        ("5:k=2;9:nudge=3x2", "it has been removed"),
    ],
)
def test_a_bad_nudge_is_refused_with_its_cause(text, message):
    with pytest.raises(ValueError, match=message):
        Settings(changes=parse("changes", text))


def test_the_weight_seed_chooses_all_random_weights_and_leaves_the_input():
    grown = SMALL.replace(changes=parse("changes", "60:k=5;60:l=4"))
    one, two = simulate(grown, seed=1), simulate(grown, seed=2)
    mixed = simulate(grown, seed=1, weight_seed=2)
    np.testing.assert_array_equal(mixed.inputs(), one.inputs())
    assert_same_weights(mixed.weights_at(0), two.weights_at(0))
    np.testing.assert_allclose(mixed.weights.w_yx[4], two.weights.w_yx[4])
    np.testing.assert_allclose(mixed.weights.w_zy[3], two.weights.w_zy[3])
    assert_same_weights(simulate(grown, seed=1, weight_seed=1).weights, one.weights, 0)
    assert_same_weights(
        simulate(grown, seed=1, weight_seed=0).weights_at(0), simulate(grown).weights_at(0)
    )


def test_the_rate_is_every_neurons_first_learning_rate_and_leaves_the_weights():
    usual, fast = simulate_many([SMALL, SMALL.replace(rate=0.05)], backend="numpy")
    start = usual.weights_at(0)
    expected = start.replace(d_y=np.full(4, 20.0), d_z=np.full(3, 20.0))
    assert_same_weights(fast.weights_at(0), expected)
    assert (starting_rate(Settings()), starting_rate(fast.settings)) == (0.01, 0.05)


@seeded(15)
@given(slider_settings(5))
def test_the_rate_that_is_shown_is_the_one_that_a_run_starts_with(settings):
    assert simulate(settings).learning_rates[0, 0] == pytest.approx(starting_rate(settings))


@pytest.mark.slow
def test_typing_in_the_shown_rate_gives_the_same_run_on_a_bursty_table():
    table = bursty_tables(0)["one artefact"]
    settings = Settings(network="pca", samples=50)
    rate = starting_rate(settings, table)
    assert table.burst
    assert_same_weights(
        simulate(settings, data=table, rate=rate).weights, simulate(settings, data=table).weights
    )
