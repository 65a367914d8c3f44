"""What a forecast is to its run, and what it says when it is absent or falls short."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hebb_core import Change, Settings, dropout_map, paper, simulate, simulate_many
from hebb_core.forecast import continuation
from hebb_core.forecast.continuation import FLOOR_DB, continued
from hebb_core.measures.diagnosis import headlines, is_still_learning
from hebb_core.trace import ERRORS, FRAME_FIELDS, joined
from tests.core.strategies import seeded, slider_settings


@pytest.mark.slow
def test_the_runs_own_summary_is_the_same_with_a_forecast():
    plain, asked = simulate(alpha=4.5).summary(), simulate(alpha=4.5, forecast=1e30).summary()
    assert plain.pop("forecast") is None
    forecast = json.loads(json.dumps(asked.pop("forecast"), allow_nan=False))
    assert asked == plain
    assert (forecast["samples"], forecast["status"]) == (1e30, "ok")
    assert forecast["active_neurons"] == forecast["predicted_active"] == 3 < plain["active_neurons"]
    assert {"present_covariance", "output_eigenvalues", *ERRORS} <= forecast.keys()


def test_a_forecast_takes_one_course_however_it_is_asked_for():
    settings = Settings(alpha=4.5, samples=2000)
    whole = simulate(settings, forecast=1e40).forecast
    many = simulate_many([settings, settings.replace(forecast=1e25)])
    assert next(many).forecast is None
    for other in (next(many), continued(simulate(settings), 1e30, sparing=True)):
        frames = np.searchsorted(whole.samples, other.forecast.samples)
        np.testing.assert_allclose(
            other.forecast.present_covariance, whole.present_covariance[frames], atol=1e-9
        )


def test_a_maps_cell_foresees_what_its_run_does():
    sweep = dropout_map(Settings(samples=1000, forecast=1e12), x_values=[1, 4.5], y_values=[0.2, 1])
    for cell in sweep.cells():
        forecast = simulate(cell.settings).forecast
        frames = np.searchsorted(forecast.samples, cell.forecast.samples)
        assert cell.forecast.active == tuple(forecast.active_neurons[frames])
        assert cell.forecast.samples[-1] == 1e12


def test_joined_the_real_frames_come_first_and_the_headlines_tell_them_apart():
    trace = simulate(alpha=4.5, forecast=1e30)
    both, real = joined(trace), len(trace.samples)
    assert both.real_frames == trace.real_frames == real
    assert joined(both) is both
    np.testing.assert_array_equal(both.weight_norms[:real], trace.weight_norms)
    lines = headlines(both)
    assert lines[:real] == headlines(trace)
    assert all(line.startswith("Forecast: ") for line in lines[real:])
    assert is_still_learning(trace) and not is_still_learning(both)
    assert "Still learning" not in " ".join(both.warnings)


@pytest.mark.slow
@seeded(25)
@given(slider_settings(longest=300), st.sampled_from([50, 1e5, 1e12]))
def test_any_settings_give_a_sound_forecast_or_the_reason_for_none(settings, samples):
    trace = simulate(settings, forecast=samples)
    json.dumps(trace.summary(), allow_nan=False)
    if trace.forecast is None:
        assert trace.warnings[-1].startswith("There is no forecast")
        return
    both = joined(trace)
    assert {len(getattr(both, name)) for name in FRAME_FIELDS} == {len(headlines(both))}
    assert (np.diff(both.samples) > 0).all()
    assert (both.samples[-1] == samples) == (both.status == "ok")
    for name in ("present_covariance", "output_covariance", "filters", "weight_norms"):
        assert np.isfinite(getattr(both, name)).all()
    assert (np.diff(trace.forecast.learning_rates, axis=0) <= 1e-12).all()


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"memory": 100}, "with a memory"),
        ({"changes": [Change(100, "memory", 100)]}, "with a memory"),
        ({"rule": lambda *given: paper.adaptive_update(*given)}, "only the paper's rules"),
        ({"forecast": 200}, "beyond the run's 200 samples"),
        ({"l": 1, "samples": 10_000}, "has become unstable"),
    ],
)
def test_a_run_with_no_forecast_says_why(values, reason):
    trace = simulate(**{"samples": 200, "forecast": 1e30} | values)
    assert trace.forecast is None
    assert reason in trace.warnings[-1]


def test_a_memory_that_has_been_switched_off_is_no_obstacle():
    trace = simulate(memory=500, changes=[Change(5000, "memory", None)], forecast=1e30)
    assert trace.forecast.active_neurons[-1] == 4


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"alpha": 4}, "3 active, not 4. An eigenvalue equals α"),
        ({"alpha": 3.96}, "tenfold only once in 49 powers of ten"),
        ({"gamma": 0.01, "forecast": 1e8}, "A small γ"),
        ({}, "close components unmix last"),
        ({"changes": [Change(20_000, "gamma", 0)]}, "leaves out changes"),
    ],
)
def test_a_forecast_that_falls_short_says_why(values, words):
    assert words in " ".join(simulate(**{"forecast": 1e30} | values).forecast.warnings)


def test_a_forecast_turns_unstable_about_when_the_real_run_does():
    real = simulate(l=2, samples=20_000)
    trace = simulate(l=2, samples=int(real.samples[-1]) // 2, forecast=1e30)
    assert (real.status, trace.status, trace.forecast.status) == ("unstable", "ok", "unstable")
    assert trace.forecast.samples[-1] < 10 * real.samples[-1]
    assert "too few interneurons" in trace.forecast.warnings[0]
    assert headlines(joined(trace))[-1].startswith("Forecast: unstable")


def test_outputs_that_grow_for_ever_end_the_forecast_as_unstable():
    forecast = simulate(l=3, gamma=0, samples=200, forecast=1e30).forecast
    assert forecast.status == "unstable"
    assert forecast.output_eigenvalues[-1, 0] > 70


def test_errors_stop_at_the_floor_and_undefined_ones_stay_undefined():
    forecast = simulate(network="whitening", k=1, forecast=1e300).forecast
    assert forecast.eigenvalue_error_db[-1] == forecast.subspace_error_db[-1] == FLOOR_DB
    assert np.isnan(forecast.decorrelation_error_db).all()


def test_a_forecast_ends_early_at_the_limit_of_its_work(monkeypatch):
    monkeypatch.setattr(continuation, "MOST_MICROSECONDS", 10_000)
    forecast = simulate(alpha=4.5, forecast=1e300).forecast
    assert forecast.status == "unfinished"
    assert 1e4 < forecast.samples[-1] < 1e300
    assert "limit of its work" in forecast.warnings[0]


def test_a_forecast_reports_its_progress_and_can_be_cancelled():
    trace, reports = simulate(alpha=4.5), []
    continued(trace, 1e300, reports.append)
    assert len(reports) > 5 and reports == sorted(reports) and reports[-1] == 1
    with pytest.raises(ZeroDivisionError):
        continued(trace, 1e300, lambda done: done > 0.1 and 1 / 0)
