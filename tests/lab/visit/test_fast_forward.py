"""Fast-forward, the map's time and the downloads, through a dashboard with no browser."""

import csv
import io

import numpy as np
import pytest

from hebb_core import Settings, simulate
from hebb_core.measures.diagnosis import headlines
from hebb_core.trace import joined
from hebb_lab.cli import summary
from hebb_lab.exports.curves import as_csv
from hebb_lab.exports.weights import as_npz
from hebb_lab.views import VIEWS
from hebb_lab.views.machinery.forecast_facts import forecast_facts
from hebb_lab.views.parts.time_axis import REAL_SHARE, TimeAxis
from hebb_lab.visit import run as runs
from hebb_lab.visit.fast_forward import horizon_for
from tests.lab.headless import Headless

MAP = "view=map&samples=2000&x=k:5:6&y=seed:0:1&alpha=4.5"


def test_fast_forward_goes_as_far_as_the_run_needs_and_then_further():
    assert horizon_for(runs.Run(Settings(alpha=4.5)), 0) == 1e30
    assert horizon_for(runs.Run(Settings(alpha=4.85)), 0) == 1e100
    lab = Headless("alpha=4.5")
    for horizon in ("1e30", "1e100", "1e300"):
        assert f"forecast={horizon}" in lab.do("fast-forward").state["query"]
        assert lab.state["cue"] == {"at": None, "play": True}
        assert f"forecast={horizon}" in lab.do("fast-forward").state["query"], "a second tap"
        lab.do("dismiss", playhead=float(horizon))
    assert "no further" in lab.do("fast-forward").state["notices"][0]
    assert "forecast" not in lab.do("no-forecast").state["query"]
    assert lab.state["notices"] == []


def test_fast_forward_does_not_learn_the_run_again(monkeypatch):
    lab = Headless("samples=777")
    monkeypatch.setattr(runs, "simulate", None)
    assert lab.do("fast-forward").dashboard.visit.trace.forecast.samples[-1] == 1e30


def test_with_a_memory_fast_forward_says_why_not_and_changes_nothing():
    lab = Headless("samples=500&memory=100").do("fast-forward")
    assert "no forecast with a memory" in lab.state["notices"][0]
    assert "forecast" not in lab.state["query"]


def test_a_change_in_mid_run_from_within_a_forecast_comes_at_the_last_real_sample():
    lab = Headless("samples=500&forecast=1e30&midrun=1&at=1e30")
    lab.do("set", setting="gamma", value="2", at=1e30)
    assert "500:gamma" in lab.state["query"]


@pytest.mark.parametrize("values", [{}, {"forecast": 1e8}, {"forecast": 1e30}])
def test_fast_forward_is_offered_wherever_the_headline_says_still_learning(values):
    trace = joined(simulate(alpha=4.5, **values))
    lines = headlines(trace)
    assert forecast_facts(trace, lines)["offered"] == ["Still learning" in each for each in lines]


@pytest.mark.parametrize("samples", [1, 10_000])
@pytest.mark.parametrize("forecast", [10_001, 1e30, 1e300])
def test_the_real_samples_keep_their_share_of_the_axis(samples, forecast):
    trace = joined(simulate(samples=samples, forecast=forecast, k=4, l=4, n=4))
    places = TimeAxis(trace).position([0, samples, (samples + forecast) / 2, forecast])
    assert (np.diff(places) > 0).all()
    assert places[1] / places[3] == pytest.approx(REAL_SHARE)


def test_a_pinned_forecast_is_drawn_only_where_the_axis_says_forecast():
    pinned = joined(simulate(samples=500, forecast=1e300))
    real, ahead = TimeAxis(simulate(samples=5000)).of_pinned(pinned, pinned.samples)
    assert np.nanmax(real) == 500 and not len(ahead)


@pytest.mark.parametrize("name", ["eigenvalue_error", "norm_history", "cost", "information"])
def test_a_pinned_forecast_is_never_part_of_a_solid_curve(name):
    trace, pinned = (joined(simulate(samples=500, forecast=1e9, gamma=each)) for each in (1, 2))
    sources = VIEWS[name].draw(trace, pinned).sources
    solid = np.atleast_2d((sources["pinned"].get("ys") or sources["pinned"]["y"]).values)
    dotted = np.array(sources["pinned_forecast"]["ys"].values)
    last = pinned.real_frames - 1
    assert np.isnan(solid[:, last + 1 :]).all() and np.isnan(dotted[:, :last]).all()
    assert np.isfinite(dotted[:, last:]).all() and (dotted[:, last] == solid[:, last]).all()


def test_a_cell_opens_at_the_maps_time():
    lab = Headless(f"{MAP}&time=9")
    assert "Forecast: 3 active at k = 5" in lab.state["html"]
    assert "time=5" in lab.do("time", value="5").state["query"]
    lab.do("cell", value="1,0")
    assert "forecast=1e30" in lab.state["query"] and "k=6" in lab.state["query"]
    assert lab.state["cue"] == {"at": 1e12, "play": False}


def test_the_maps_plots_are_sent_again_only_when_they_change():
    lab = Headless(MAP)
    del lab.state["static_scene"]
    assert "static_scene" not in lab.do("dismiss").state
    assert "static_scene" in lab.do("time", value="3").state


def test_a_map_with_a_memory_shows_no_forecast_and_a_bad_time_is_refused():
    assert "There is no forecast" in Headless(f"{MAP}&memory=500&time=2").state["html"]
    assert (
        "time must be a whole number from 0 to 9" in Headless(f"{MAP}&time=10").state["notices"][0]
    )


def test_downloads_and_the_summary_keep_the_forecast_apart_from_the_run():
    plain, trace = simulate(alpha=4.5), simulate(alpha=4.5, forecast=1e30)
    rows = list(csv.DictReader(io.StringIO(as_csv(trace, "").decode())))
    kinds = [row.pop("is_forecast") for row in rows]
    assert rows[: kinds.index("1")] == list(csv.DictReader(io.StringIO(as_csv(plain, "").decode())))
    assert (kinds[-1], float(rows[-1]["samples"]), rows[-1]["active_neurons"]) == ("1", 1e30, "3")
    arrays = np.load(io.BytesIO(as_npz(trace)))
    np.testing.assert_array_equal(arrays["w_yx"], plain.weights.w_yx)
    assert arrays["forecast_samples"] == 1e30
    assert list(arrays["forecast_neuron_states"]).count("active") == 3
    lines = list(summary.of_one(trace))
    assert lines[1].startswith("6 of 10") and any("Forecast: 3 of 10" in line for line in lines)
    assert "forecast: 3 active at 10³⁰" in "".join(summary.of_many([trace]))
