"""Within a lesson's step, no axis and no colour scale moves."""

import numpy as np
import pytest

from hebb_core import Change, simulate
from hebb_core.forecast.continuation import continued
from hebb_core.trace import joined
from hebb_lab.lessons import built_in_lessons
from hebb_lab.views import VIEWS
from hebb_lab.views.machinery.shared_scales import with_shared_scales
from hebb_lab.visit.run import trace_of


def scales(drawing):
    found = {
        name: values
        for name, values in drawing.properties.items()
        if values.keys() & {"start", "low", "ticks"}
    }
    bounds = {name: list(c.values) for name, c in drawing.sources.get("bounds", {}).items()}
    return found | bounds | dict(drawing.sizes)


def drawn(name, *runs):
    (view,) = with_shared_scales([VIEWS[name]], runs)
    return [view.draw(joined(run), None) for run in runs]


@pytest.mark.parametrize("name", sorted(VIEWS))
def test_every_view_holds_its_scales_between_two_runs(name):
    before = simulate(n=6, k=3, l=3, samples=400)
    after = simulate(n=6, k=5, l=4, samples=900, eigenvalues=(20, 6, 5, 4), gamma=0)
    first, second = drawn(name, before, after)
    assert scales(first) == scales(second)


def test_a_bar_that_doubles_is_seen_to_double():
    runs = (simulate(network="whitening", k=4, eigenvalues=(top, 6, 5, 4)) for top in (7, 14))
    before, after = drawn("spectrum", *runs)
    assert before.properties["y"] == after.properties["y"]
    assert before.properties["y"]["end"] >= 14
    bars = [each.sources["ranks"]["input"].values[-1, 0] for each in (before, after)]
    assert bars == [7, 14]


def test_a_cloud_stretches_while_its_arrow_keeps_the_length_1():
    runs = (simulate(network="pca", k=1, n=2, eigenvalues=(1, top)) for top in (6, 18))
    drawings = drawn("cloud", *runs)
    spreads = []
    for drawing in drawings:
        arrow, cloud = (drawing.sources[name] for name in ("arrows", "cloud"))
        assert np.hypot(arrow["x"].values[-1], arrow["y"].values[-1]) == pytest.approx(1, abs=0.01)
        spreads.append(np.linalg.norm([cloud["x"].values, cloud["y"].values], ord=2))
    assert spreads[1] / spreads[0] == pytest.approx(np.sqrt(3), rel=0.01)


def test_a_logarithmic_and_a_linear_time_axis_are_not_merged():
    runs = simulate(samples=500), simulate(samples=500, changes=[Change(200, "gamma", 0.0)])
    for run, drawing in zip(runs, drawn("norm_history", *runs), strict=True):
        assert drawing.properties["x"] == VIEWS["norm_history"].draw(run, None).properties["x"]


def test_the_samples_keep_their_place_on_the_time_axis_when_a_forecast_follows():
    run = simulate(n=6, k=3, l=3, samples=1000)
    before, after = drawn("norm_history", run, continued(run, 1e30))
    assert before.properties["time"] == after.properties["time"]
    assert scales(before) == scales(after)


def test_another_runs_ticks_never_label_this_runs_samples():
    longer, short = (simulate(n=6, k=3, l=3, samples=count) for count in (10_000, 100))
    drawing, _ = drawn("norm_history", longer, continued(short, 1e30))
    labels = drawing.properties["x_labels"]["args"]["labels"]
    own = VIEWS["norm_history"].draw(longer, None).properties["x_labels"]["args"]["labels"]
    assert {(at, text) for at, text in labels if at <= 4} <= set(own)


@pytest.mark.slow
@pytest.mark.parametrize("lesson", built_in_lessons(), ids=lambda lesson: lesson.name)
def test_no_scale_moves_within_a_step_of_a_built_in_lesson(lesson):
    for step in lesson.steps:
        runs = [trace_of(situation.run) for situation in (step.setup, step.result)]
        for view in step.plots:
            before, after = drawn(view.name, *runs)
            if not (before.message or after.message):
                assert scales(before) == scales(after), f"{step.title}: {view.name}"
