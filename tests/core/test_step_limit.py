"""The step limit in each loop, and the runs that are learned again with it."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from hebb_core import Settings, inside_sample, paper, prepare, simulate, simulate_many
from hebb_core.measures.diagnosis import LIMIT_FAILED
from hebb_core.settings.notation import parse
from hebb_core.simulation import helpful_limit, simulate_ends
from tests.core.transcription import BACKENDS, PaperNetwork, assert_same_weights


@cache
def recording(name):
    rows = np.genfromtxt(Path(__file__).parent / "recordings" / f"{name}.csv", delimiter=",")
    return prepare(rows[np.isfinite(rows).all(axis=1)])


@cache
def blinking():
    """The first of the EEG recording's runs that is unstable under the paper's rule."""
    table = recording("eeg_blinks")
    runs = [Settings(alpha=table.alpha, samples=1500, seed=s, step_limit="off") for s in range(9)]
    lost = next(trace for trace in simulate_many(runs, data=table) if trace.status != "ok")
    return lost, lost.settings.replace(step_limit="auto"), table


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
@pytest.mark.parametrize("values", [{"k": 3, "gamma": 2}, {"k": 4, "memory": 30, "rho": 0.5}])
def test_each_loop_weighs_a_sample_as_the_formula_says(backend, network, values):
    settings = Settings(network=network, n=5, l=2, eigenvalues=(7, 4), samples=80, **values)
    trace = simulate(settings, step_limit=0.03, backend=backend)
    literal = PaperNetwork(trace.settings, trace.weights_at(0))
    ys, _ = literal.learn(trace.inputs())
    assert_same_weights(trace.weights, literal)
    np.testing.assert_allclose(trace.output_covariance[-1], ys.T @ ys / 80, atol=1e-9)
    assert np.abs(trace.weights.w_yx - simulate(settings).weights.w_yx).max() > 0.01
    assert "not strictly local" in trace.warnings[0]


def test_a_rule_of_ones_own_is_limited_when_asked_but_never_learned_again():
    _, settings, table = blinking()
    own = simulate(settings, data=table, rule=paper.adaptive_update)
    assert (own.status, own.step_limit, helpful_limit(own)) == ("unstable", None, None)
    asked = settings.replace(step_limit=0.05, samples=100)
    limited = simulate(asked, data=table, rule=paper.adaptive_update)
    assert_same_weights(limited.weights, simulate(asked, data=table).weights)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "network"),
    [("eeg_blinks", "adaptive"), ("eeg_blinks", "whitening"), ("short_one_large_row", "pca")],
)
def test_no_seed_is_unstable_on_a_recording_and_the_stable_ones_are_untouched(name, network):
    table = recording(name)
    runs = [Settings(network=network, alpha=table.alpha, seed=s, samples=1500) for s in range(20)]
    plain = list(simulate_ends([run.replace(step_limit="off") for run in runs], table, None))
    assert any(trace.status == "unstable" for trace in plain)
    for before, trace in zip(plain, simulate_ends(runs, table, None), strict=True):
        assert trace.status == "ok"
        assert (trace.step_limit is None) == (before.status == "ok")
        if before.status == "ok":
            assert_same_weights(trace.weights, before.weights, 0)
            assert trace.warnings == before.warnings


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_run_that_is_learned_again_says_so_and_is_the_run_with_that_limit(backend):
    _, settings, table = blinking()
    done = []
    trace = simulate(settings, data=table, backend=backend, progress=done.append)
    assert (trace.status, trace.settings, trace.summary()["step_limit"]) == ("ok", settings, 0.5)
    assert "learned again with a step limit of 0.5" in trace.summary()["warnings"][0]
    assert (done, done[-1]) == (sorted(done), 1)
    assert_same_weights(trace.weights, simulate(settings, data=table, step_limit=0.5).weights, 1e-6)


def test_one_sample_a_forecast_and_a_replay_all_follow_the_run_that_was_learned_again():
    lost, settings, table = blinking()
    trace = simulate(settings, data=table, forecast=1e8)
    assert trace.forecast.status == "ok"
    assert trace.warnings[0] in trace.forecast.warnings
    assert_same_weights(trace.weights_at(1500), trace.weights)
    sample = inside_sample(settings, 1, data=table)
    while sample.updates["w_yx"].share == 1:
        sample = sample.next()
    assert_same_weights(sample.after, trace.weights_at(sample.number))
    assert_same_weights(inside_sample(settings, sample.number + 1, data=table).before, sample.after)
    assert helpful_limit(lost) == 0.5
    assert "Try a step limit" in lost.warnings[0]


def test_a_tighter_limit_is_tried_and_a_failure_of_all_is_told(monkeypatch):
    lost, settings, table = blinking()
    monkeypatch.setattr("hebb_core.engine.batch.RESCUE_LIMITS", (100, 0.2))
    assert simulate(settings, data=table).step_limit == 0.2
    monkeypatch.setattr("hebb_core.engine.batch.RESCUE_LIMITS", (100,))
    trace = simulate(settings, data=table)
    assert (trace.status, trace.step_limit, trace.warnings[-1]) == ("unstable", None, LIMIT_FAILED)
    np.testing.assert_array_equal(trace.weight_norms, lost.weight_norms)


def test_a_late_change_that_no_limit_survives_does_not_undo_the_earlier_rescue():
    lost, settings, table = blinking()
    changes = parse("changes", "1500:l=1;1500:alpha=0.1")
    trace = simulate(settings, data=table, samples=20_000, changes=changes)
    assert (trace.status, trace.step_limit) == ("unstable", 0.5)
    assert trace.samples[-1] >= 1500 > lost.samples[-1]


def test_too_few_interneurons_stay_unstable_even_on_a_table():
    table = prepare(simulate(samples=500).inputs())
    trace = simulate(data=table, l=2, alpha=1)
    assert (trace.status, trace.step_limit) == ("unstable", None)
    assert LIMIT_FAILED not in trace.warnings


def test_on_gaussian_input_instability_is_a_result_and_only_a_limit_that_works_is_offered():
    trace = simulate(rate=0.5, samples=500)
    assert (trace.status, trace.step_limit) == ("unstable", None)
    assert simulate(trace.settings, step_limit=helpful_limit(trace)).status == "ok"
    assert helpful_limit(simulate(l=2)) is helpful_limit(simulate(samples=9)) is None


def test_the_limit_is_a_word_or_a_number():
    texts = ("Auto", "", "off", "0,5")
    assert [parse("step_limit", text) for text in texts] == ["auto", "auto", "off", 0.5]
    for bad in ("on", 0, -1, None, True, float("nan")):
        with pytest.raises(ValueError, match="step_limit must be auto, off or a number from"):
            Settings(step_limit=bad)


@pytest.mark.parametrize("earlier", ["", "499:gamma=1.01;"])
def test_a_limit_begins_no_earlier_than_the_change_that_needed_it(earlier):
    table = recording("eeg_blinks")
    plain = simulate(data=table, samples=1500, changes=earlier)
    nudged = simulate(plain.settings, data=table, changes=earlier + "500:nudge=1x4")
    assert (plain.step_limit, nudged.status) == (None, "ok")
    assert f"step limit of {nudged.step_limit:g} from sample 500," in nudged.warnings[0]
    assert_same_weights(nudged.weights_at(499), plain.weights_at(499), 0)
    assert_same_weights(nudged.weights_at(1500), nudged.weights)
    for number in (499, 700):
        sample = inside_sample(nudged.settings, number, data=table)
        assert_same_weights(sample.after, nudged.weights_at(number))


@pytest.mark.parametrize("change", ["30:gamma=1.1", "900:nudge=1x30", "900:alpha=0.1", "30:l=1"])
def test_a_run_that_needs_a_limit_anyway_keeps_its_past_under_a_change(change):
    _, settings, table = blinking()
    plain, changed = (simulate(settings, data=table, changes=text) for text in ("", change))
    before = changed.settings.changes[0].at - 1
    assert_same_weights(changed.weights_at(before), plain.weights_at(before), 0)
