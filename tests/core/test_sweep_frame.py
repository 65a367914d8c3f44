"""`sweep`, and the dropout map as its frame."""

import itertools
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import hebb_core
from hebb_core import Change, Settings, dropout_map, paper, simulate, sweep
from hebb_core.experiments.sweep import grid
from hebb_core.experiments.sweep.dropout_map import cell_of
from hebb_core.experiments.sweep.frames import map_frame, row_of
from hebb_core.trace import ERRORS

SMALL = Settings(n=8, k=4, l=4, eigenvalues=(7, 4), samples=200)
OUTCOME = ["active_neurons", "predicted_active", *ERRORS, "interneuron_decorrelation_error_db"]
OUTCOME.append("dropout_time")

pytestmark = pytest.mark.filterwarnings("ignore:The runs start differently")


def assert_row_is(row, trace):
    summary = trace.summary()
    assert row["status"] == summary["status"]
    assert row["warnings"] == " ".join(summary["warnings"])
    expected = np.array([summary[name] for name in OUTCOME], dtype=float)
    np.testing.assert_allclose([row[name] for name in OUTCOME], expected, atol=1e-6)


@hypothesis_settings(max_examples=8, derandomize=True, deadline=None)
@given(
    network=st.lists(st.sampled_from(["pca", "adaptive", "whitening"]), min_size=1, max_size=2),
    k=st.lists(st.integers(1, 5), min_size=1, max_size=2),
    seed=st.lists(st.integers(0, 99), min_size=1, max_size=2),
)
def test_each_row_is_what_simulate_gives_and_the_last_setting_varies_fastest(network, k, seed):
    frame = sweep(SMALL, network=network, gamma=0.5, k=np.array(k), seed=iter(seed))
    assert list(frame) == ["network", "k", "seed", "status", *OUTCOME, "rate", "spread", "warnings"]
    places = list(itertools.product(network, k, seed))
    for row, place in zip(frame.to_dict("records"), places, strict=True):
        values = dict(zip(("network", "k", "seed"), place, strict=True))
        assert values.items() <= row.items()
        assert_row_is(row, simulate(SMALL, gamma=0.5, **values))


def test_an_unstable_run_is_a_row_that_a_mean_leaves_out():
    frame = sweep(l=[2, 10])
    assert frame.status.tolist() == ["unstable", "ok"]
    assert frame.active_neurons.mean() == 4
    assert frame.subspace_error_db.isna().tolist() == [True, False]
    assert "l = 2" in frame.warnings[0]


def test_one_list_of_eigenvalues_is_one_input_and_a_list_of_lists_is_swept():
    assert sweep(SMALL, eigenvalues=[7, 6, 5]).predicted_active.tolist() == [3]
    for several in ([[7], (7, 6)], np.array([[7, 0], [7, 6]])):
        frame = sweep(SMALL, eigenvalues=several)
        assert frame.groupby("eigenvalues").predicted_active.first().tolist() == [1, 2]
    lesion = [Change(100, "lesion", 1)]
    assert len(sweep(SMALL, changes=lesion)) == len(sweep(SMALL, changes=[])) == 1
    assert_row_is(sweep(SMALL, changes=[[], lesion]).iloc[1], simulate(SMALL, changes=lesion))
    spelt = sweep(SMALL, changes=["", "100:lesion=1"])
    assert spelt.changes.tolist() == [(), tuple(lesion)]


def test_data_brings_its_alpha_and_a_rule_is_used():
    rows = np.random.default_rng(0).normal(size=(100, 4)) * [3, 2, 0.1, 0.1]
    assert_row_is(sweep(data=rows, samples=[200]).iloc[0], simulate(data=rows, samples=200))

    def without_lateral(weights, x, y, z, settings):
        return paper.adaptive_update(weights, x, y, z, settings.replace(gamma=0))

    frame = sweep(SMALL, rule=without_lateral, samples=[50])
    assert_row_is(frame.iloc[0], simulate(SMALL, rule=without_lateral, samples=50))
    assert frame.decorrelation_error_db[0] != sweep(SMALL, samples=50).decorrelation_error_db[0]


def test_a_forecast_has_columns_of_its_own_which_are_empty_where_there_is_none():
    frame = sweep(SMALL, forecast=1e8, memory=[None, 100])
    trace = simulate(SMALL, forecast=1e8)
    assert_row_is(frame.iloc[0], trace)
    for name in ("status", "active_neurons", *ERRORS):
        expected = trace.summary()["forecast"][name]
        assert frame[f"forecast_{name}"][0] == pytest.approx(expected, abs=1e-6)
        assert pd.isna(frame[f"forecast_{name}"][1])


def test_a_forecasts_count_is_the_one_at_its_end():
    frame = sweep(SMALL, samples=50, forecast=[None, 100, 1e8])
    counts = simulate(SMALL, samples=50, forecast=100).forecast.active_neurons
    assert frame.forecast_active_neurons[1] == counts[-1] > 2
    assert frame.forecast_active_neurons[2] == 2 < frame.active_neurons[2]


def test_a_forecast_that_ends_early_is_good_up_to_there_and_says_why_after_it():
    trace = simulate(SMALL, forecast=1e6)
    cut = replace(trace.forecast, status="unfinished", warnings=("Out of time.",))
    cell = cell_of(0, 0, replace(trace, forecast=cut))
    assert cell.forecast.warnings == ("Out of time.",)
    reached, beyond = (row_of(cell, [], True, samples) for samples in (1e6, 1e8))
    assert (reached["forecast_status"], reached["forecast_active_neurons"]) == ("ok", 2)
    assert beyond["forecast_status"] == "unfinished"
    assert np.isnan(beyond["forecast_active_neurons"])


def test_a_run_with_no_active_neuron_counts_as_zero_in_a_mean():
    assert sweep(SMALL, alpha=[1000, 2000], samples=2000).active_neurons.tolist() == [0, 0]


def test_the_dropout_time_is_that_of_the_whole_trace():
    frame = sweep(SMALL, samples=3000, gamma=[0, 1], seed=range(3))
    runs = [simulate(SMALL, samples=3000, gamma=1, seed=seed) for seed in range(3)]
    assert frame.dropout_time[:3].isna().all()
    assert frame.dropout_time[3:].tolist() == [run.dropout_time for run in runs]
    assert frame.dropout_time.max() < 3000


def test_a_measure_sees_each_whole_trace_and_adds_its_columns():
    def measure(trace):
        own = {"odd": True} if trace.settings.seed == 1 else {}
        return {"norm_at_20": trace.weight_norms[trace.samples == 20].max(), **own}

    frame, plain = sweep(SMALL, seed=range(3), measure=measure), sweep(SMALL, seed=range(3))
    assert list(frame) == [*plain, "norm_at_20", "odd"]
    pd.testing.assert_frame_equal(frame[list(plain)], plain, atol=1e-6)
    assert frame.norm_at_20[2] == measure(simulate(SMALL, seed=2))["norm_at_20"]
    assert frame.odd.isna().tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("result", "words"), [(1.5, "must return a dict"), ({"seed": 1}, "'seed', which is already")]
)
def test_a_measure_that_returns_no_new_columns_is_refused(result, words):
    with pytest.raises(ValueError, match=words):
        sweep(SMALL, seed=range(3), measure=lambda trace: result)


def test_a_change_that_overrides_a_swept_setting_from_the_start_is_warned_of(recwarn):
    sweep(SMALL, gamma=[0, 1], changes=[Change(1, "alpha", 2), Change(100, "gamma", 1)])
    assert not recwarn
    for changes in ([Change(1, "gamma", 1)], [[], [Change(1, "gamma", 1), Change(2, "gamma", 0)]]):
        with pytest.warns(UserWarning, match="gamma .* overrides it from sample 1 on") as w:
            sweep(SMALL, gamma=[0, 1], changes=changes)
        assert [each.filename for each in w] == [__file__]


def test_the_limit_itself_is_allowed(monkeypatch):
    monkeypatch.setattr(grid, "MAX_RUNS", 3)
    assert len(sweep(SMALL, seed=range(3))) == 3


@pytest.mark.parametrize("samples", [None, 1e6, 1e8])
def test_the_map_as_a_frame_is_the_sweep_of_its_axes(samples):
    laid_out = dropout_map(SMALL.replace(forecast=1e8), y="seed", x_values=[1, 5], y_values=[0, 1])
    frame = map_frame(laid_out, laid_out.cells(), samples)
    pd.testing.assert_frame_equal(frame, sweep(SMALL, seed=[0, 1], alpha=[1, 5], forecast=samples))


def test_a_cell_that_was_pickled_without_errors_opens():
    laid_out = dropout_map(SMALL.replace(forecast=1e6), x_values=[1, 5], y_values=[0, 1])
    cell = next(laid_out.cells())
    del vars(cell.forecast)["errors"]
    for name in ("errors", "dropout_time", "rate", "spread"):
        del vars(cell)[name]
    row = map_frame(laid_out, [pickle.loads(pickle.dumps(cell))], 1e6).iloc[0]
    assert row.forecast_active_neurons == cell.forecast.active[-1]
    assert (
        row[["subspace_error_db", "forecast_subspace_error_db", "dropout_time", "rate"]]
        .isna()
        .all()
    )


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"gama": [0, 1]}, "'gama' is not a setting"),
        ({"alpha": [1, -1]}, "alpha must be a number"),
        ({"alpha": []}, "alpha has no values"),
        ({"alpha": {1: 2}}, "alpha must be a number"),
        ({"eigenvalues": [7, [7, 6]]}, "eigenvalues must be a sequence"),
        ({"n": [8, 2], "eigenvalues": [[7], [7, 6, 5]]}, "3 eigenvalues do not fit in n = 2"),
        ({"seed": itertools.count()}, "at most 100,000, and this has over 100,000 values of seed$"),
        ({"seed": range(1000), "alpha": range(1, 1001)}, "has 1,000 values of seed ×"),
        ({"progress": "yes"}, "progress must be"),
        ({"rule": [print]}, "rule must be one function"),
        ({"measure": "dropout_time"}, "measure must be one function"),
        ({"same_start": [True, False]}, "same_start must be True or False"),
        ({"backend": "gpu"}, "backend must be"),
    ],
)
def test_bad_arguments_are_named_before_anything_runs(values, words):
    with pytest.raises(ValueError, match=words):
        sweep(**{"progress": lambda done: pytest.fail("a run began")} | values)


def test_sweeping_what_no_network_of_the_sweep_uses_is_warned_of(recwarn):
    sweep(SMALL, network=["pca", "whitening"], beta=[1, 2])
    sweep(SMALL, memory=[None, 100], jitter=[0, 0.02])
    assert not recwarn
    with pytest.warns(UserWarning, match="sweeping beta changes nothing"):
        sweep(SMALL, beta=[1, 2])


def test_progress_rises_to_one_across_the_parts_of_a_long_sweep(monkeypatch):
    whole, told = sweep(SMALL, seed=range(7)), []
    monkeypatch.setattr(grid, "RUNS_AT_ONCE", 3)
    pd.testing.assert_frame_equal(sweep(SMALL, seed=range(7), progress=told.append), whole)
    assert told == sorted(told)
    assert told[-1] == 1


def test_only_long_work_shows_a_bar_and_false_hides_it(monkeypatch, capsys):
    monkeypatch.setattr(grid, "QUIET_SECONDS", 1e6)
    sweep(SMALL, seed=range(3))
    monkeypatch.setattr(grid, "QUIET_SECONDS", 0)
    sweep(SMALL, seed=range(3), progress=False)
    assert capsys.readouterr() == ("", "")
    sweep(SMALL, seed=range(3))
    assert "100% of 3 runs" in capsys.readouterr().err


def test_the_function_and_the_old_module_of_its_name_both_work():
    from hebb_core.sweep import Cell

    assert pickle.loads(b"chebb_core.sweep\nCell\n.") is Cell
    assert pickle.loads(pickle.dumps(sweep)) is hebb_core.sweep is grid.sweep


@pytest.mark.slow
def test_without_pandas_the_core_runs_and_sweep_says_what_it_needs():
    script = """
import sys
sys.modules["pandas"] = None
import hebb_core
print(hebb_core.simulate(samples=5, backend="numpy").status)
hebb_core.sweep(seed=[0, 1])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "ok\n"
    assert "ImportError: sweep returns a pandas frame" in done.stderr
