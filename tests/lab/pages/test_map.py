"""The map's measures, its curve over seeds, its file and its ranges, with no browser."""

import io
from base64 import b64decode
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from hebb_core import simulate, sweep
from hebb_lab.pages.map import survey
from tests.lab.headless import Headless

SMALL = "view=map&samples=300&x=gamma:0:1&y=seed:0:2"
GAMMAS = np.linspace(0, 1, 11).round(6).tolist()


def column(lab, place, source, name):
    return np.asarray(lab.dashboard.board[place].drawing.sources[source][name].values)


def saved(lab):
    (file,) = lab.do("save", "csv").state["downloads"]
    return pd.read_csv(io.BytesIO(b64decode(file["content"])))


@pytest.mark.slow
@pytest.mark.parametrize("measure", ["eigenvalue_error", "subspace_error", "decorrelation_error"])
def test_a_cell_shows_the_error_of_the_run_that_it_opens(measure):
    lab = Headless(SMALL).do("measure", measure)
    error = getattr(simulate(samples=300, gamma=0.3, seed=2), f"{measure}_db")[-1]
    assert column(lab, 0, "cells", "count")[2 * 11 + 3] == pytest.approx(error, abs=1e-4)
    assert column(lab, 0, "cells", "text")[2 * 11 + 3] == f"{error:z.0f}".replace("-", "−")
    assert lab.state["cards"][0]["title"].startswith(measure.replace("_", " ").capitalize())
    assert Headless(lab.state["query"]).state["layout"]["board"] == lab.state["layout"]["board"]
    assert "measure" not in lab.do("measure", "active").state["query"]


def test_a_bad_measure_in_a_link_is_named():
    assert "measure must be one of" in Headless(f"{SMALL}&measure=joy").state["notices"][0]


def test_an_undefined_error_is_no_number():
    lab = Headless("view=map&samples=100&x=k:1:2&y=seed:0:1&measure=decorrelation_error")
    assert [text == "–" for text in column(lab, 0, "cells", "text")] == [True, False] * 2
    assert np.isnan(column(lab, 1, "mean", "y")).tolist() == [True, False]
    assert "2 runs with no value left out" in lab.dashboard.board[1].drawing.readouts[0]


def test_a_forecasts_floor_is_not_shown_as_a_result():
    lab = Headless("view=map&samples=1000&x=k:5:6&y=seed:0:1&measure=subspace_error&time=9")
    assert set(column(lab, 0, "cells", "text")) == {"<−60"}
    assert column(lab, 1, "mean", "outcome")[0].startswith("At most −60.0 dB")


@pytest.mark.slow
@pytest.mark.parametrize("axes", ["x=gamma:0:1&y=seed:0:2", "y=gamma:0:1&x=seed:0:2"])
def test_along_the_seed_the_curve_is_the_mean_and_spread_of_the_sweep(axes):
    lab = Headless(f"view=map&samples=300&{axes}&measure=subspace_error")
    errors = sweep(gamma=GAMMAS, seed=range(3), samples=300).groupby("gamma").subspace_error_db
    assert column(lab, 1, "mean", "y") == pytest.approx(errors.mean().to_numpy(), abs=1e-4)
    assert column(lab, 1, "mean", "spread") == pytest.approx(errors.std().to_numpy(), abs=1e-4)
    assert lab.do("x", "k:1:2").do("y", "l:1:2").state["layout"]["board"][1] == "map_theory"


def test_the_file_is_the_frame_of_the_same_sweep_with_a_version_and_a_link():
    lab = Headless(SMALL)
    file, frame = saved(lab), sweep(seed=range(3), gamma=GAMMAS, samples=300)
    assert list(file) == ["version", *frame, "link"]
    assert set(file.version) == {1} and set(file.link) == {lab.state["query"]}
    file["warnings"] = file["warnings"].fillna("")
    pd.testing.assert_frame_equal(file[list(frame)], frame, check_dtype=False, atol=1e-4)


def test_the_file_of_a_later_time_has_the_forecast_that_is_on_screen():
    lab = Headless("view=map&samples=1000&x=k:5:6&y=seed:0:1&time=5")
    file = saved(lab)
    assert set(file.forecast) == {1e12}
    assert file.forecast_active_neurons.tolist() == column(lab, 0, "cells", "count").tolist()


def test_a_range_is_typed_one_end_at_a_time_and_its_fault_goes_with_its_cause():
    lab = Headless("view=map&samples=20&y=seed:0:1").do("x-first", "9")
    assert "not from 9 to 7.9" in lab.state["html"] and 'value="9"' in lab.state["html"]
    assert "x=alpha&" in lab.state["query"]
    assert "x=alpha:9:10" in lab.do("x-last", "10").state["query"]
    assert "not from" not in lab.state["html"] and not lab.state["notices"]
    assert "The map keeps 9 to 10" in lab.do("x-last", "ten").state["html"]
    assert "The map keeps" not in lab.do("x", "k:1:2").state["html"]


def test_the_map_says_when_its_cells_start_differently_and_one_click_starts_them_alike():
    lab = Headless("view=map&samples=20&x=gamma:0:2&y=seed:0:1")
    # At γ = 2 the paper's rate is halved, and both it and the spread are divided by √2.
    assert "rate from 0.00354 to 0.01, weights&#39; spread from 0.0884 to" in lab.state["html"]
    assert "start differently" in lab.dashboard.board[0].drawing.origin["line"]
    assert "start differently" not in lab.do("same-start").state["html"]
    file = saved(lab)
    assert (set(file.rate), set(file.spread)) == ({0.00354}, {0.0884})
    assert "rate=0.00354&spread=0.0884" in lab.do("cell", "0,0").state["query"]


@pytest.mark.parametrize(
    ("query", "is_said"),
    [("x=gamma:0:1", False), ("x=gamma:0:2&rate=0.005", True), ("x=rate:0.001:0.01", False)],
)
def test_only_a_start_that_nobody_chose_is_remarked_on(query, is_said):
    html = Headless(f"view=map&samples=20&y=seed:0:1&{query}").state["html"]
    assert ("Start them alike" in html) == is_said


def test_a_dropout_time_is_the_runs_own_and_not_yet_is_no_number():
    lab = Headless("view=map&samples=1000&x=k:4:5&y=gamma:0:1&time=3&measure=dropout_time")
    assert "time=" not in lab.state["query"].replace("dropout_time", "")
    texts, shades = (column(lab, 0, "cells", name).reshape(11, 2) for name in ("text", "count"))
    assert set(texts[:, 0]) == {"–"} and texts[0, 1] == "–"  # no neuron is spare
    assert texts[1, 1] == "not\nyet" and np.isnan(shades[1, 1])
    time = simulate(samples=1000, k=5).dropout_time
    assert texts[10, 1] == f"{time:.0f}"
    times = saved(lab).dropout_time.to_numpy().reshape(11, 2)
    assert times[10, 1] == time and np.array_equal(np.isnan(times), np.isnan(shades))


def test_there_is_no_mean_dropout_time_until_every_seed_has_one():
    lab = Headless("view=map&samples=1500&x=gamma:0:1&y=seed:0:2&measure=dropout_time")
    times = saved(lab).dropout_time.to_numpy().reshape(3, 11)
    assert set(np.isnan(times).sum(axis=0)) > {0, 3}
    assert column(lab, 1, "mean", "y") == pytest.approx(times.mean(axis=0), nan_ok=True)


def test_forecasts_wait_until_they_are_shown_and_no_visitor_repeats_anothers_work(monkeypatch):
    calls = Counter()

    def count(name):
        real = getattr(survey, name)
        monkeypatch.setattr(survey, name, lambda *a, **k: calls.update([name]) or real(*a, **k))

    count("ends_of")
    count("continued")
    first, second = (Headless("view=map&samples=321&x=k:5:6&y=seed:0:1") for _ in range(2))
    assert calls == {"ends_of": 1}
    real = column(first, 0, "cells", "text").tolist()
    for lab in (first, second):
        assert set(column(lab.do("time", "9"), 0, "cells", "text")) == {"4"}
        assert column(lab.do("time", "0"), 0, "cells", "text").tolist() == real
    assert calls == {"ends_of": 1, "continued": 4}


def test_a_removal_that_some_cell_cannot_make_is_left_out_and_can_be_cleared():
    lab = Headless("changes=100:lesion%3D8&view=map&x=k:7:8&y=seed:0:1&samples=120")
    assert column(lab, 0, "cells", "text").tolist() == ["7", "8"] * 2
    assert "neuron 8 at sample 100 is left out" in lab.state["html"]
    assert "neuron 8 removed" not in lab.state["html"]
    assert "changes" not in lab.do("no-changes").state["query"] + lab.state["html"]


def test_jitter_can_be_mapped_against_a_memory():
    lab = Headless("view=map&samples=20&x=jitter&y=memory:10:11")
    assert list(saved(lab))[1:3] == ["memory", "jitter"]
