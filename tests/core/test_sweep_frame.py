"""`sweep`, and the dropout map as its frame."""

import itertools
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import hebb_core
from hebb_core import Change, Settings, dropout_map, paper, simulate, sweep
from hebb_core.experiments.sweep import grid
from hebb_core.experiments.sweep.frames import map_frame
from hebb_core.trace import ERRORS

SMALL = Settings(n=8, k=4, l=4, eigenvalues=(7, 4), samples=200)
OUTCOME = ["active_neurons", "predicted_active", *ERRORS, "interneuron_decorrelation_error_db"]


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
    assert list(frame) == ["network", "k", "seed", "status", *OUTCOME, "warnings"]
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


@pytest.mark.parametrize("samples", [None, 1e6, 1e8])
def test_the_map_as_a_frame_is_the_sweep_of_its_axes(samples):
    laid_out = dropout_map(SMALL.replace(forecast=1e8), y="seed", x_values=[1, 5], y_values=[0, 1])
    frame = map_frame(laid_out, laid_out.cells(), samples)
    pd.testing.assert_frame_equal(frame, sweep(SMALL, seed=[0, 1], alpha=[1, 5], forecast=samples))


def test_a_cell_that_was_pickled_without_errors_opens():
    laid_out = dropout_map(SMALL.replace(forecast=1e6), x_values=[1, 5], y_values=[0, 1])
    cell = next(laid_out.cells())
    del vars(cell)["errors"], vars(cell.forecast)["errors"]
    row = map_frame(laid_out, [pickle.loads(pickle.dumps(cell))], 1e6).iloc[0]
    assert row.forecast_active_neurons == cell.forecast.active[-1]
    assert row[["subspace_error_db", "forecast_subspace_error_db"]].isna().all()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"gama": [0, 1]}, "'gama' is not a setting"),
        ({"alpha": [1, -1]}, "alpha must be a number"),
        ({"alpha": []}, "alpha has no values"),
        ({"alpha": {1: 2}}, "alpha must be a number"),
        ({"eigenvalues": [7, [7, 6]]}, "eigenvalues must be a sequence"),
        ({"n": [8, 2], "eigenvalues": [[7], [7, 6, 5]]}, "3 eigenvalues do not fit in n = 2"),
        ({"seed": itertools.count()}, "too many runs.*seed"),
        ({"seed": range(1000), "alpha": range(1, 1001)}, "100,000, not 1,000 values of seed ×"),
        ({"progress": "yes"}, "progress must be"),
        ({"rule": [print]}, "rule must be one function"),
        ({"backend": "gpu"}, "backend must be"),
    ],
)
def test_bad_arguments_are_named_before_anything_runs(values, words):
    with pytest.raises(ValueError, match=words):
        sweep(**{"progress": lambda done: pytest.fail("a run began")} | values)


def test_sweeping_what_no_network_of_the_sweep_uses_is_warned_of(recwarn):
    sweep(SMALL, network=["pca", "whitening"], beta=[1, 2])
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
