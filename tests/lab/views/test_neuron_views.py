"""The plots that follow single neurons are true of the run, and give no outcome away."""

import re

import numpy as np
import pytest

from hebb_core import Change, Settings, State, paper, simulate
from hebb_core.forecast.continuation import continued
from hebb_core.trace import joined
from hebb_lab.views import TWINS, VIEWS, with_twins
from hebb_lab.views.machinery.view import Framed, Growing
from hebb_lab.views.parts.time_axis import TimeAxis
from hebb_lab.views.survival.budget import NO_BUDGET, budget_sentence

SMALL = Settings(n=12, k=6, l=6, eigenvalues=(7, 5, 4), samples=4000)


@pytest.fixture(scope="module")
def trace():
    return simulate(SMALL)


@pytest.fixture(scope="module")
def forecast():
    return joined(continued(simulate(SMALL, samples=300), 1e30))


def values(view, trace, source, column):
    return np.asarray(VIEWS[view].draw(trace, None).sources[source][column].values)


def labels(drawing):
    return [key.label for key in drawing.legend]


def test_the_race_draws_each_neurons_present_variance_in_decades(trace):
    variances = np.diagonal(trace.present_covariance, axis1=1, axis2=2)
    assert pytest.approx(variances) == 10 ** values("race", trace, "curves", "ys").T


@pytest.mark.parametrize(
    ("changed", "limit"),
    [({}, "a discarded λ"), ({"eigenvalues": (2,), "gamma": 0.2, "k": 2, "noise": 0.1}, "γ")],
)
def test_the_laws_line_has_the_slope_of_the_formula_and_names_its_limit(changed, limit):
    settings = SMALL.replace(**changed)
    run = joined(continued(simulate(settings), 1e7))
    spectrum, m = run.input_eigenvalues[-1], len(settings.eigenvalues)
    slope = -2 * min(settings.gamma * spectrum[m - 1], 1 - spectrum[m])
    line = values("race", run, "law", "y")
    drawn = np.isfinite(line)
    assert np.diff(line[drawn]) == pytest.approx(slope * np.diff(np.log10(run.samples[drawn])))
    assert (run.active_neurons[drawn] == m).all()
    assert drawn.sum() > 10
    drawing = VIEWS["race"].draw(run, None)
    assert drawing.readouts[-1].endswith(f"theory −{-slope:.2f}")
    assert labels(drawing)[-1] == f"theory: slowest part, set by {limit}"


@pytest.mark.parametrize("changed", [{}, {"gamma": 0.5}, {"noise": 0}, {"memory": 4000}])
def test_the_races_measured_slope_is_that_of_the_curves_and_not_theorys(changed):
    run = simulate(SMALL, samples=30_000, **changed)
    drawing = VIEWS["race"].draw(run, None)
    memory = run.settings.memory
    elapsed = run.samples[1:] / memory if memory else np.log(run.samples[1:])
    late = elapsed > elapsed[-1] - np.log(10)
    spare = run.present_variances[1:, run.states[-1] != State.ACTIVE].sum(axis=1)
    measured, theory = (-float(x) for x in re.findall(r"−(\d\.\d+)", drawing.readouts[-1]))
    assert measured == pytest.approx(np.polyfit(elapsed[late], np.log(spare[late]), 1)[0], abs=0.1)
    assert theory == pytest.approx(-2 * run.fade_exponent, abs=0.005)
    is_bound = run.settings.noise == 0
    assert ("≤" in drawing.readouts[-1]) == ("a bound" in labels(drawing)[-1]) == is_bound


def test_with_jitter_the_race_claims_a_floor_and_no_slope():
    drawing = VIEWS["race"].draw(simulate(SMALL, memory=200, jitter=0.02), None)
    assert np.isnan(drawing.sources["law"]["y"].values).all()
    assert "floor" in drawing.readouts[-1]
    assert not any("theory" in text for text in (*drawing.readouts, *labels(drawing)))


def test_under_memory_the_law_is_a_straight_line_in_linear_time():
    run = simulate(SMALL, memory=1000)
    x, y = (values("race", run, "law", name) for name in "xy")
    slopes = (np.diff(y) / np.diff(x))[np.isfinite(np.diff(y))]
    assert x[-1] == 4000
    assert len(slopes) > 10
    assert slopes == pytest.approx(-2 * run.fade_exponent / 1000 / np.log(10))


@pytest.mark.parametrize("changed", [{"gamma": 0}, {"network": "pca"}, {"k": 3}])
def test_no_law_is_drawn_where_none_holds(changed):
    drawing = VIEWS["race"].draw(simulate(SMALL, samples=500, **changed), None)
    assert np.isnan(drawing.sources["law"]["y"].values).all()
    assert not any("theory" in label for label in labels(drawing))


def test_a_forecasts_curves_leave_the_race_before_they_flatten(forecast):
    drawing = VIEWS["race"].draw(forecast, None)
    spare = forecast.states[-1] == State.DROPPED
    for curve in drawing.sources["forecast"]["ys"].values[spare]:
        (frames,) = np.nonzero(np.isfinite(curve))
        assert (np.diff(frames) == 1).all()
        assert frames[-1] < len(curve) - 1
        slopes = np.diff(curve[frames]) / np.diff(np.log10(forecast.samples[frames]))
        assert slopes.max() < -forecast.fade_exponent
    markers = drawing.sources["curves"]["marker"]
    assert {markers.labels[i] for i in markers.values[-1, spare]} == {"inverted_triangle"}


def test_a_neurons_shares_add_up_to_its_variance(trace):
    shares = values("shares", trace, "cells", "value")[-1].reshape(-1, SMALL.k)
    filters, vectors = trace.filters[-1], trace.input_eigenvectors
    assert shares.sum(axis=0) == pytest.approx(np.diag(trace.present_covariance[-1]), abs=1e-5)
    assert shares[1] == pytest.approx(5 * (filters @ vectors[:, 1]) ** 2)


def test_on_gaussian_input_the_weights_lie_along_the_true_components(trace):
    weights = values("weights", trace, "cells", "value")[-1].reshape(SMALL.k, -1)
    assert weights == pytest.approx(trace.filters[-1] @ trace.input_eigenvectors[:, :4])
    assert values("weights", trace, "cells", "column")[0] == "PC 1"


def test_the_lateral_weights_keep_their_signs_and_count_the_negative_ones(trace):
    drawing, w = VIEWS["lateral"].draw(trace, None), trace.weights
    cells = drawing.sources["cells"]
    shown = dict(zip(cells["ends"].values, cells["value"].values[-1], strict=True))
    assert shown["z2 to y1"] == pytest.approx(w.w_yz[0, 1])
    assert shown["y3 to z1"] == pytest.approx(w.w_zy[0, 2])
    negative = sum(np.sum(each < 0) for each in (w.w_yy, w.w_yz, w.w_zz))
    assert drawing.readouts[-1].startswith(f"{negative} of {30 + 36 + 30} ")


def test_runs_that_end_with_other_survivors_look_alike_until_they_part():
    early = simulate(SMALL, samples=40)
    leader = int(np.argmax(np.diag(early.present_covariance[-1]))) + 1
    runs = [simulate(SMALL, changes=[Change(40, "nudge", (leader, f))]) for f in (1, 0)]
    assert (runs[0].states[-1] != runs[1].states[-1]).any()
    names = ("race", "shares", "budget", "lateral", "weights", "norms", "circuit", "covariance")
    for name in (*names, "norm_history", "variance_history", "output_cloud"):
        one, other = (VIEWS[name].draw(run, None) for run in runs)
        assert [one.readouts[f] for f in range(30)] == [other.readouts[f] for f in range(30)]
        for source, columns in one.sources.items():
            for key, column in columns.items():
                pair = column.values, other.sources[source][key].values
                if isinstance(column, Growing):
                    np.testing.assert_array_equal(*(each[..., :30] for each in pair))
                # The circuit's cells all fade on one scale, which is the whole run's.
                elif isinstance(column, Framed) and key != "fade":
                    np.testing.assert_array_equal(*(each[:30] for each in pair))


def test_an_early_change_keeps_the_logarithmic_axis_and_a_late_one_does_not():
    early, late = (simulate(SMALL, changes=[Change(at, "nudge", (1, 2))]) for at in (100, 2000))
    assert not TimeAxis(early).linear
    assert TimeAxis(late).linear


def test_interneurons_that_drop_out_get_crosses_and_a_count():
    run = simulate(rho=1)
    norms = np.linalg.norm(run.weights.w_zy, axis=1)
    lost = norms < norms.max() / 2
    assert lost.sum() == 6
    for view, source in (("circuit", "interneurons"), ("interneuron_norms", "neurons")):
        drawing = VIEWS[view].draw(run, None)
        markers = drawing.sources[source]["marker"]
        assert [markers.labels[i] == "x" for i in markers.values[-1]] == lost.tolist()
        assert "6 dropped out" in drawing.readouts[-1]


def test_the_subspace_error_has_batch_pca_of_the_same_samples_beside_it(trace):
    samples, errors = (values("subspace_error", trace, "reference", c) for c in ("samples", "y"))
    seen, truth = trace.inputs(), trace.input_eigenvectors[:, :3]
    found = np.linalg.svd(seen, full_matrices=False)[2][:3].T
    assert samples[-1] == len(seen)
    error = 10 * np.log10(np.sum((found @ found.T - truth @ truth.T) ** 2))
    assert errors[-1] == pytest.approx(error, abs=0.01)


def test_in_a_forecast_no_legend_speaks_of_samples_and_the_band_is_named_in_it(forecast):
    for view in VIEWS.values():
        drawing = view.draw(forecast, None)
        assert not any("samples so far" in label for label in labels(drawing))
        if "band" in drawing.sources and not drawing.message:
            assert {"forecast", "a lifetime"} <= set(labels(drawing))
    assert values("subspace_error", forecast, "reference", "samples")[-1] == 300


def test_a_pinned_card_says_forecast_only_where_it_draws_one(forecast):
    real, twin = simulate(SMALL, samples=300), TWINS[VIEWS["norms"]]
    removed = twin.draw(real, forecast)
    assert not any("forecast" in text for text in (*removed.readouts, *labels(removed)))
    assert not any("forecast" in text for text in labels(VIEWS["race"].draw(real, forecast)))
    said = [text.startswith("forecast") for text in twin.draw(forecast, forecast).readouts]
    assert said == (forecast.samples > 300).tolist()


def test_pinned_pairs_come_before_the_other_plots():
    board = with_twins(tuple(VIEWS[name] for name in ("race", "norms", "circuit", "shares")))
    names = ["norms", "pinned_norms", "shares", "pinned_shares", "race", "circuit"]
    assert [view.name for view in board] == names


def test_the_budgets_bars_step_down_from_alone_to_what_is_left(trace):
    alone, between, left = (
        values("budget", trace, "terms", name) for name in ("top", "step", "end")
    )
    assert (alone - between)[-1] == pytest.approx(trace.budget.interneurons[-1])
    assert (between - left)[-1] == pytest.approx(trace.budget.rivals[-1])
    assert (
        VIEWS["budget"].draw(trace, None).readouts[-1] == "expected: 0 growing, 3 steady, 3 fading"
    )


def test_a_neurons_sentence_has_its_budget_at_that_moment(trace):
    frame = np.searchsorted(trace.samples, 1000, side="right") - 1
    for neuron, state in enumerate(trace.states[frame]):
        said = budget_sentence(trace, neuron + 1, 1000)
        terms = [each[frame, neuron] for each in vars(trace.budget).values()]
        numbers = [float(each) for each in re.findall(r"\d+\.\d+", said)]
        assert numbers == pytest.approx(np.abs(terms), abs=0.0051)
        assert said.endswith("fades.") == (state != State.ACTIVE)
    assert budget_sentence(trace, 0, 1000) == budget_sentence(trace, 7, 1000) == ""


def test_where_there_is_no_budget_the_plot_and_the_sentence_say_why(forecast):
    faded = forecast.states[-1] == State.DROPPED
    assert np.isnan(values("budget", forecast, "terms", "x")[-1, faded]).all()
    assert "no bar: too faint" in labels(VIEWS["budget"].draw(forecast, None))
    assert "too faint" in budget_sentence(forecast, int(faded.argmax()) + 1, 1e30)
    own = simulate(SMALL, samples=5, rule=lambda *given: paper.adaptive_update(*given))
    assert VIEWS["budget"].draw(own, forecast).message == budget_sentence(own, 1, 5) == NO_BUDGET
    assert VIEWS["budget"].draw(forecast, own).sources


def test_a_neuron_that_only_jitter_moves_has_no_bar_until_it_wakes():
    plane = Settings(n=2, k=5, l=5, eigenvalues=(7, 0.3), memory=200, jitter=0.02, samples=4000)
    run = simulate(plane, changes=[Change(3000, "eigenvalues", (7, 3))])
    bars = np.sum(values("budget", run, "terms", "x") > 0, axis=1)
    assert set(bars[(run.samples > 2000) & (run.samples <= 3000)]) == {1}
    assert bars[0] > 2
    assert bars[-1] >= 2
