"""What a trace gives beyond its arrays: samples, weights, a data frame and batch PCA's error."""

import gc
import io
import pickle
import tracemalloc
import weakref

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from hebb_core import Change, Settings, paper, prepare, simulate, simulate_many
from hebb_core.measures.diagnosis import headlines
from hebb_core.settings.notation import parse
from hebb_core.theory.batch_pca import batch_curve
from hebb_core.trace import EXACT_FILTERS, FRAME_FIELDS
from hebb_lab.exports.curves import as_csv
from tests.core.strategies import seeded, slider_settings
from tests.core.transcription import BACKENDS, PaperNetwork, assert_same_weights

SMALL = Settings(n=6, k=4, l=3, eigenvalues=(7, 4), samples=150)
SHIFTING = SMALL.replace(changes=parse("changes", "40:eigenvalues=0.2,6,5,3;90:alpha=4"))
TABLE = prepare(np.random.default_rng(0).normal(size=(40, 5)) * [3, 2.5, 0.5, 0.4, 0.3])
EACH_INPUT = pytest.mark.parametrize(
    ("settings", "data"), [(SMALL, None), (SHIFTING, None), (SMALL, TABLE)]
)


@EACH_INPUT
def test_the_papers_updates_on_the_inputs_give_the_weights_at_every_sample(settings, data):
    trace = simulate(settings, data=data)
    literal, rows = PaperNetwork(settings, trace.weights_at(0)), trace.inputs()
    assert len(rows) == 150
    for seen, row in enumerate(rows, 1):
        literal.learn([row])
        assert_same_weights(trace.weights_at(seen), literal)
        if seen == 90 and settings.changes:
            literal.alpha = 4
    assert_same_weights(trace.weights, literal)


@pytest.mark.slow
@seeded(15)
@given(slider_settings(300))
def test_the_weights_at_any_frame_are_those_that_the_trace_measured(settings):
    trace = simulate(settings)
    size = len(pickle.dumps(trace))
    for frame in (len(trace.samples) // 2, 0, -1):
        weights = trace.weights_at(trace.samples[frame])
        np.testing.assert_allclose(weights.norms, trace.weight_norms[frame], rtol=1e-5, atol=1e-9)
    assert len(pickle.dumps(trace)) == size


def test_the_weights_at_a_forecasts_frame_are_those_of_the_forecast():
    trace = simulate(SMALL, forecast=1e30)
    for asked in (trace, trace.forecast):
        for frame in (0, 5, -1):
            norms = asked.weights_at(trace.forecast.samples[frame]).norms
            np.testing.assert_allclose(norms, trace.forecast.weight_norms[frame], atol=1e-3)


@pytest.mark.parametrize("sample", [-1, 151, 2.5, "end", None])
def test_a_sample_outside_the_run_is_refused(sample):
    with pytest.raises(ValueError, match="sample must be a whole number from 0 to 150"):
        simulate(SMALL).weights_at(sample)


def test_a_rule_of_ones_own_is_replayed_only_where_it_can_be():
    trace = simulate(SMALL, rule=lambda *given: paper.whitening_update(*given))
    assert_same_weights(trace.weights_at(150), trace.weights)
    with pytest.raises(ValueError, match="pickled trace does not keep its rule"):
        pickle.loads(pickle.dumps(trace)).weights_at(5)
    rng = np.random.default_rng(0)
    noisy = simulate(SMALL, rule=lambda w, *_: w.replace(w_yx=w.w_yx * rng.uniform(0.9, 1.1)))
    with pytest.raises(ValueError, match="did not repeat itself"):
        noisy.weights_at(5)


def test_the_inputs_of_a_very_long_run_are_refused_before_they_fill_the_memory(monkeypatch):
    monkeypatch.setattr("hebb_core.trace.MAX_INPUT_BYTES", 1000)
    with pytest.raises(ValueError, match="a shorter run sees the same first samples"):
        simulate(SMALL).inputs()


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("lopsided", [0, 0.2])
def test_a_run_starts_from_given_weights_even_if_they_are_not_symmetric(backend, lopsided):
    start = simulate(SMALL, seed=5).weights
    start.w_yy[0, 1] += lopsided
    trace = simulate(SMALL, weights=start, backend=backend)
    assert trace.backend == ("numpy" if lopsided and backend == "numba" else backend)
    literal = PaperNetwork(SMALL, start)
    start.w_yx[:] = 0  # the run has a copy of its own
    assert_same_weights(trace.weights_at(0), literal)
    literal.learn(trace.inputs())
    assert_same_weights(trace.weights, literal)
    assert_same_weights(pickle.loads(pickle.dumps(trace)).weights_at(150), literal)


def test_given_weights_leave_room_for_neurons_that_come_later():
    grown = SMALL.replace(changes=parse("changes", "20:k=6;30:l=4"))
    trace = simulate(grown, weights=simulate(SMALL).weights_at(0))
    assert_same_weights(trace.weights, simulate(grown).weights)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"w_yx": np.ones((6, 4))}, r"w_yx has the shape \(6, 4\), .* \(k, n\) = \(4, 6\)"),
        ({"w_yz": np.full((4, 3), np.nan)}, "w_yz holds NaN"),
        ({"w_yx": np.full((4, 6), 1e200)}, "w_yx must lie within"),
        ({"w_zy": "random"}, "w_zy must hold real numbers"),
        ({"d_y": np.zeros(4)}, "d_y must be positive"),
        ({"w_yy": np.eye(4)}, "w_yy must have zeros on its diagonal"),
        ({"w_yy": 5 * (np.eye(4) - 1)}, "no stable fixed point"),
    ],
)
def test_weights_that_do_not_fit_are_refused_by_name(arrays, message):
    with pytest.raises(ValueError, match=message):
        simulate(SMALL, weights=simulate(SMALL).weights.replace(**arrays))


@pytest.mark.parametrize("values", [{}, {"forecast": 1e30, "changes": [Change(9, "lesion", 2)]}])
def test_the_data_frame_is_the_csv_download_without_its_link(values):
    trace = simulate(SMALL, **values)
    download = pd.read_csv(io.BytesIO(as_csv(trace, "v=1"))).drop(columns="link")
    pd.testing.assert_frame_equal(trace.to_frame(), download)
    np.testing.assert_array_equal(
        trace.to_frame()["weight_norm_1"][: len(trace.samples)], trace.weight_norms[:, 0]
    )


@EACH_INPUT
def test_batch_pcas_error_is_that_of_an_svd_of_the_samples_so_far(settings, data):
    trace = simulate(settings, data=data)
    rows, errors = trace.inputs(), trace.batch_subspace_error_db

    def by_svd(seen):
        true = [s for s in trace.stages if s.epoch.start <= seen][-1].optimum.subspace
        if seen < true.shape[1] or (data and seen % 40 == 0):
            return np.nan  # too few samples, or whole passes, which leave no error at all
        found = np.linalg.svd(rows[:seen], full_matrices=False)[2][: true.shape[1]]
        return 10 * np.log10(np.sum((found.T @ found - true @ true.T) ** 2))

    np.testing.assert_allclose(errors, [by_svd(seen) for seen in trace.samples], atol=1e-6)
    times, curve = batch_curve(trace.stages, data, 150)
    assert len(times) <= 25
    assert times[-1] == 150
    np.testing.assert_allclose(curve, [by_svd(seen) for seen in times], atol=1e-6)


def test_batch_pca_has_no_error_in_a_forecast_or_without_a_subspace():
    forecast = simulate(SMALL, forecast=1e6).forecast
    assert np.isnan(forecast.batch_subspace_error_db).tolist()[:3] == [False, True, True]
    assert np.isnan(simulate(SMALL, alpha=9).batch_subspace_error_db).all()


def test_the_batch_curve_is_worked_out_once_for_an_input_and_keeps_no_table_alive(monkeypatch):
    table = prepare(TABLE.samples)
    batch_curve(simulate(SMALL, data=table).stages, table, 150)
    stages = simulate(SMALL, data=table, network="whitening", gamma=0, alpha=6, k=2).stages
    monkeypatch.delattr(np.linalg, "eigh")
    assert np.isfinite(batch_curve(stages, table, 150)[1][-1])
    reference = weakref.ref(table)
    del table
    gc.collect()
    assert reference() is None


def test_a_notebook_shows_how_a_run_ended_with_the_users_text_as_text():
    trace = simulate(SMALL, data=prepare(TABLE.samples, name="<b>mine"), forecast=1e6)
    html = trace._repr_html_()
    assert "&lt;b&gt;mine" in html
    assert f"{trace.subspace_error_db[-1]:.1f}" in html
    assert "active after 10⁶ samples: 2 of 4" in html
    assert "0.5 (default: 1.0)" in Settings(gamma=0.5)._repr_html_()


def test_before_any_learning_the_headline_gives_no_count_away():
    trace = simulate(eigenvalues=(12, 9, 0.3), samples=5)
    assert headlines(trace)[0] == "10 neurons, before any learning."


def test_the_inputs_need_little_more_memory_than_they_fill():
    trace = simulate(k=1, l=1, n=32, samples=40_000, changes="700:turn=9")
    tracemalloc.start()
    rows = trace.inputs()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * rows.nbytes


def test_errors_are_measured_when_first_read_and_are_what_they_would_have_been():
    settings = Settings(samples=300, changes="100:lesion=2")
    trace, (eager, _) = simulate(settings), simulate_many([settings] * 2)
    assert trace.active_neurons[-1] == eager.active_neurons[-1]
    assert not {"subspace_error_db", "warnings"} & vars(trace).keys()
    for whole in (pickle.loads(pickle.dumps(simulate(settings))), trace):
        assert whole.warnings == eager.warnings
        for name in FRAME_FIELDS:
            np.testing.assert_array_equal(getattr(whole, name), getattr(eager, name), name)
        assert EXACT_FILTERS not in vars(whole)
    with pytest.raises(AttributeError, match="no attribute 'subspace_error'"):
        _ = trace.subspace_error
