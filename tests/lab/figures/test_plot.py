"""`hebb_lab.plot`."""

import subprocess
import sys

import holoviews as hv
import numpy as np
import pytest

from hebb_core import Change, Settings, figure_2, simulate, simulate_many
from hebb_lab import plot
from hebb_lab.figures import draw
from hebb_lab.frontend import palette

SMALL = Settings(n=8, k=4, l=4, eigenvalues=(7, 4), samples=300)
NAMES = ("covariance", "norms", "spectrum", "errors", "subspace_error", "decorrelation_error")


@pytest.fixture(scope="module")
def traces():
    return list(simulate_many(SMALL.replace(seed=seed) for seed in range(3)))


def layer(overlay, kind, label):
    return next(each for each in overlay if isinstance(each, kind) and each.label == label)


def title(shown):
    return shown.opts.get(backend="bokeh").kwargs["title"]


@pytest.mark.slow
def test_the_slider_opens_at_the_end_and_each_stop_shows_its_own_frame(traces):
    trace = traces[0]
    covariance, norms, spectrum = (plot(trace, name) for name in NAMES[:3])
    assert {0, 1, 10, 100, 300} <= set(covariance.keys()) <= set(trace.samples)
    assert len(covariance) == 10
    assert covariance.kdims[0].default == 300
    frame = trace.samples.tolist().index(100)
    cells = covariance[100].dimension_values("covariance").reshape(4, 4)
    np.testing.assert_array_equal(cells, trace.output_covariance[frame])
    tops = layer(norms[100], hv.Scatter, "active")
    np.testing.assert_array_equal(tops["norm"], trace.weight_norms[frame, tops["neuron"] - 1])
    assert tops.opts.get(backend="bokeh").kwargs["color"] == palette.PRINCIPAL
    learned = layer(spectrum[100], hv.Scatter, "learned")["variance"]
    np.testing.assert_array_equal(learned, trace.output_eigenvalues[frame])
    assert title(plot(trace, "norms", sample=100.5)) == "Weight norms, after 100 samples"


@pytest.mark.slow
def test_several_runs_give_the_mean_and_band_of_figure_2(traces):
    shown, figure = plot(traces, "subspace_error"), figure_2(SMALL, runs=3)
    errors = np.array([trace.subspace_error_db for trace in traces])[:, -20:]
    line, band = layer(shown, hv.Curve, "network"), layer(shown, hv.Spread, "")
    np.testing.assert_allclose(line["error"][-20:], errors.mean(axis=0))
    np.testing.assert_allclose(band["spread"][-20:], errors.std(axis=0, ddof=1))
    in_figure = layer(draw(figure).pictures[4].plot, hv.Curve, "γ = 1")
    for column in ("samples", "error", "spread", "runs"):
        np.testing.assert_allclose(line[column], in_figure[column])
    batch = np.mean([trace.batch_subspace_error_db[-1] for trace in traces])
    assert layer(shown, hv.Curve, "batch PCA")["error"][-1] == pytest.approx(batch)


def test_a_mean_of_neurons_goes_by_rank_because_the_survivors_differ(traces):
    variances = [np.sort(trace.output_covariance[-1].diagonal())[::-1] for trace in traces]
    cells = plot(iter(traces), "covariance", sample=300)["covariance"].reshape(4, 4)
    np.testing.assert_allclose(cells.diagonal(), np.mean(variances, axis=0))
    largest = layer(plot(traces, "norms", sample=300), hv.Scatter, "mean")["norm"][0]
    assert largest == pytest.approx(np.mean([trace.weight_norms[-1].max() for trace in traces]))


def test_an_unstable_run_is_left_out_of_a_mean_and_is_said_to_be_unstable_alone(traces):
    lost = simulate(SMALL, l=1, rate=1)
    assert title(plot([*traces, lost], "errors")).endswith("Mean of 3 runs; 1 unstable left out")
    assert "run became unstable after" in title(plot(lost, "norms").last)
    with pytest.raises(ValueError, match="all 2 runs became unstable"):
        plot([lost, lost], "errors")


@pytest.mark.slow
def test_a_forecast_says_that_it_is_one_and_real_frames_do_not():
    trace = simulate(SMALL, forecast=1e8)
    for name in NAMES[:3]:
        shown = plot(trace, name)
        assert title(shown.last).endswith("forecast for 10⁸ samples")
        stops = [shown.kdims[0].pprint_value(stop) for stop in (300, 1e8)]
        assert stops == ["300", "10⁸ (forecast)"]
        assert title(shown[300]).endswith("after 300 samples")
    for given in (trace, trace.forecast):
        curves = plot(given, "subspace_error")
        assert "forecast after 300 samples" in title(curves)
        assert layer(curves, hv.Curve, "network").range("samples")[1] == 300
        assert layer(curves, hv.Curve, "network, forecast").range("samples") == (300, 1e8)
    assert "forecast" not in title(plot(trace, "errors", sample=300))


@pytest.mark.slow
def test_plots_compose_and_take_options(traces):
    one, other = (
        plot(trace, "subspace_error", label=label, color=colour)
        for trace, label, colour in zip(traces, "AB", ("#111111", "#222222"), strict=False)
    )
    both = hv.render((one * other).opts(title="Mine", width=333), backend="bokeh")
    assert (both.title.text, both.width) == ("Mine", 333)
    assert type(both.x_scale).__name__ == "LogScale"
    assert {"#111111", "#222222"} <= {each.glyph.line_color for each in both.renderers}
    side_by_side = one + plot(traces[0], "covariance").opts(cmap="gray")
    assert len(hv.render(side_by_side, backend="bokeh").children) == 2


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", NAMES[:4])
def test_matplotlib_saves_a_pdf(name, traces, tmp_path):
    shown = plot(traces[0], name, sample=300) + plot(traces, name, sample=300)
    hv.save(shown, tmp_path / "plot.pdf", backend="matplotlib")
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
@pytest.mark.parametrize(
    "values",
    [
        {"k": 1, "alpha": 50, "samples": 1},
        {"network": "pca", "k": 9, "samples": 5},
        {"eigenvalues": [0], "noise": 0, "samples": 5},
        {"samples": 5, "changes": [Change(2, "k", 6), Change(3, "lesion", 1)]},
    ],
)
def test_awkward_runs_still_render(values):
    trace = simulate(SMALL, **values)
    for name in NAMES:
        figure = hv.render(plot(trace, name, sample=trace.samples[-1]), backend="bokeh")
        assert np.isfinite([figure.y_range.start, figure.y_range.end]).all(), name


def test_bad_arguments_are_named(traces):
    trace = traces[0]
    for arguments, named, words in [
        ((trace, "cost"), {}, "name must be one of covariance"),
        (("norms", "norms"), {}, "trace must be"),
        (([], "norms"), {}, "trace must be"),
        ((trace, "norms"), {"sample": 301}, "sample must be a number from 0 to 300"),
        ((trace, "norms"), {"label": "mine"}, "label"),
        (([trace, simulate(SMALL, samples=9)], "errors"), {}, "same frames"),
        (([trace, simulate(SMALL, k=3)], "norms"), {}, "same k"),
    ]:
        with pytest.raises(ValueError, match=words):
            plot(*arguments, **named)


@pytest.mark.slow
def test_holoviews_is_imported_only_for_a_plot_and_matplotlib_is_optional():
    script = """
import sys
sys.modules["matplotlib"] = None
import hebb_core, hebb_lab
print("holoviews" in sys.modules)
trace = hebb_core.simulate(samples=5, backend="numpy")
print(type(hebb_lab.plot(trace, "errors").opts(width=300)).__name__)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.split() == [b"False", b"Overlay"]
