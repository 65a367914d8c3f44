"""When neurons drop out: in whole runs, in those with few frames, and in forecasts."""

import json
import pickle

import numpy as np
import pytest

from hebb_core import Settings, State, Trace, simulate
from hebb_core.simulation import simulate_ends
from hebb_core.trace import joined

SMALL = Settings(n=8, eigenvalues=(7, 4), k=5, l=5, samples=3000)


def by_looking_back(trace):
    found = np.full(trace.states.shape[1], np.nan)
    for neuron, states in enumerate(trace.states.T):
        for sample, state in zip(trace.samples[::-1], states[::-1], strict=True):
            if state != State.DROPPED:
                break
            found[neuron] = sample
    return found


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"network": "whitening", "covariance": "present"},
        {"samples": 40_000},
        {"memory": 100, "changes": "1000:eigenvalues=7,4,6;2200:eigenvalues=7,4"},
        {"changes": "10:k=7;2000:lesion=4"},
        {"gamma": 0.1, "forecast": 1e30},
        {"forecast": 1e6},
    ],
    ids=str,
)
def test_each_neuron_has_the_sample_from_which_it_stays_out_however_few_frames_are_kept(values):
    trace = simulate(SMALL, **values)
    expected = by_looking_back(joined(trace))
    assert np.isfinite(expected).any()
    (sparing,) = simulate_ends([trace.settings], None, None)
    for each in (joined(trace), trace.forecast or trace):
        np.testing.assert_array_equal(each.dropout_samples, expected)
        assert each.dropout_time == np.nanmax(expected)
    np.testing.assert_array_equal(sparing.dropout_samples, by_looking_back(trace))
    # A sparing forecast knows the time only as well as its milestones tell it.
    assert (sparing.forecast or sparing).dropout_time >= np.nanmax(expected)


@pytest.mark.parametrize(
    "values",
    [
        {"k": 2},
        {"gamma": 0},
        {"samples": 50},
        {"network": "pca", "noise": 0},
        {"changes": "2990:alpha=5"},
        {"memory": 100, "changes": "2000:l=1"},
    ],
    ids=["none spare", "shared", "too soon", "only silent", "wrong count", "unstable"],
)
def test_there_is_no_dropout_time_until_the_spare_neurons_have_all_gone(values):
    trace = simulate(SMALL, **values)
    assert np.isnan(trace.dropout_time)
    assert trace.summary()["dropout_time"] is None


def test_the_json_has_none_for_a_neuron_that_stays():
    trace = simulate(SMALL, forecast=1e6)
    summary = json.loads(json.dumps(trace.summary(), allow_nan=False))
    stays = [state == "active" for state in summary["neuron_states"]]
    assert [each is None for each in summary["dropout_samples"]] == stays
    assert summary["dropout_time"] == summary["forecast"]["dropout_time"] == trace.dropout_time


def test_a_trace_pickled_without_the_times_finds_them_from_its_frames():
    trace = simulate(SMALL, forecast=1e6)

    def opened(part, **others):
        state, old = pickle.loads(pickle.dumps(part)).__getstate__(), Trace.__new__(Trace)
        del state["peak_norms"], state["dropped_since"]
        old.__setstate__(state | others)
        return old

    old = opened(trace, forecast=opened(trace.forecast))
    assert old.forecast.dropout_time == old.dropout_time == trace.dropout_time
    np.testing.assert_array_equal(
        old.forecast.interneuron_states, trace.forecast.interneuron_states
    )
