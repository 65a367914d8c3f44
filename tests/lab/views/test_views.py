"""Whatever the sliders say, every view has something true to draw, and it survives packing."""

import json
import zlib
from base64 import b64decode
from functools import cache

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import settings as hypothesis
from hypothesis import strategies as st

from hebb_core import Change, Settings, paper, simulate
from hebb_core.forecast.continuation import continued
from hebb_core.trace import joined
from hebb_lab.tables import built_in
from hebb_lab.views import LIVE, TWINS, VIEWS
from hebb_lab.views.machinery.scene import pack, scene_of
from hebb_lab.views.machinery.view import Drawing, Fixed, Framed, Growing
from tests.lab.strategies import page_settings

EVERY_VIEW = (*VIEWS.values(), *TWINS.values())


@cache
def named_models(build):
    return {model.name: model for model in build().references() if model.name}


def length_of(column, frames):
    shape = np.shape(column.values)
    if isinstance(column, Framed):
        assert shape[0] == frames
        assert column.step is None or np.isfinite(column.values).all()
        return shape[1]
    assert isinstance(column, Fixed) or shape[-1] == frames
    return shape[0]


def check(view, trace, pinned):
    drawing, models, frames = view.draw(trace, pinned), named_models(view.build), len(trace.samples)
    assert drawing.sources or drawing.message
    assert len(drawing.readouts) in (1, frames)
    assert not any("nan" in text.split() or "inf" in text.split() for text in drawing.readouts)
    for name, columns in drawing.sources.items():
        assert set(columns) >= set(models[name].data)
        for values in (np.asarray(column.values) for column in columns.values()):
            assert values.dtype.kind != "f" or not (np.abs(values) > 1e38).any()
        assert len({length_of(column, frames) for column in columns.values()}) == 1
    for name, values in drawing.properties.items():
        assert set(values) <= set(models[name].properties())
        if "start" in values:
            assert np.isfinite([values["start"], values["end"]]).all()
            assert values["start"] != values["end"]


@pytest.mark.slow
@hypothesis(derandomize=True, deadline=None, max_examples=50)
@given(page_settings(), st.none() | page_settings(), st.sampled_from([None, None, "digits"]))
@example(Settings(eigenvalues=(0,), noise=0, samples=50), None, None)
@example(Settings(k=1, l=1, n=2, eigenvalues=(3,), samples=1), Settings(network="pca"), None)
@example(Settings(alpha=0.1, gamma=3, l=1, memory=10), Settings(samples=5), None)
def test_every_view_draws_any_run(settings, pinned, data):
    trace = joined(simulate(settings, data=data and built_in(data)))
    other = pinned and joined(simulate(pinned))
    for view in EVERY_VIEW:
        check(view, trace, other)
    assert scene_of(trace, other, LIVE)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "data"),
    [
        (Settings(network="pca", k=1, n=2, eigenvalues=(1, 6)), None),
        (Settings(network="whitening", k=3, l=3, rho=1), "digits"),
        (Settings(n=5, k=3, l=5, changes=[Change(100, "lesion", 2), Change(200, "k", 4)]), None),
    ],
)
def test_every_view_follows_a_forecast_and_every_curve_shows_where_it_begins(settings, data):
    real = simulate(settings, samples=300, data=data and built_in(data))
    trace = joined(continued(real, 1e300))
    assert trace.samples[-1] == 1e300
    for view in EVERY_VIEW:
        for runs in ((trace, None), (trace, real), (real, trace)):
            check(view, *runs)
        sources = view.draw(trace, None).sources
        if any(isinstance(c, Growing) for each in sources.values() for c in each.values()):
            assert len(sources["band"]["x0"].values) == 1
            assert any(isinstance(column, Growing) for column in sources["forecast"].values())


def test_the_circuit_draws_a_one_way_synapse_from_end_to_end():
    def one_way(w, x, y, z, settings):
        new = paper.pca_update(w, x, y, z, settings)
        return new.replace(w_yy=np.tril(new.w_yy))

    trace = simulate(network="pca", k=2, n=4, samples=50, rule=one_way)
    for view in EVERY_VIEW:
        check(view, trace, None)
    sources = VIEWS["circuit"].draw(trace, None).sources
    synapses, heights = sources["from_principal"], sources["neurons"]["y"].values
    assert synapses["ends"].values == ["neuron 1 to neuron 2"]
    assert synapses["weight"].values[-1, 0] == pytest.approx(trace.weights.w_yy[1, 0])
    assert synapses["ys"].values[0, [0, -1]] == pytest.approx(heights)
    assert abs(sources["tips"]["y"].values - heights[1]) < abs(heights[0] - heights[1]) / 4


@pytest.mark.parametrize("network", ["pca", "whitening"])
def test_the_output_ellipse_is_that_of_the_dots_and_ends_on_the_dashed_one(network):
    real = simulate(network=network, n=3, eigenvalues=(8, 3), k=2, l=2, samples=30)
    sources = VIEWS["output_cloud"].draw(joined(continued(real, 1e100)), None).sources

    def covariance(name, frame):
        width, height, angle = (column.values[frame, 0] for column in sources[name].values())
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        return turn @ np.diag([width / 4, height / 4]) ** 2 @ turn.T

    dots = [sources["cloud"][axis].values[30] for axis in "xy"]
    assert covariance("learned", 30) == pytest.approx(real.present_covariance[-1])
    assert np.cov(dots) == pytest.approx(real.present_covariance[-1], rel=0.3, abs=0.3)
    assert covariance("learned", -1) == pytest.approx(covariance("optimal", -1), abs=0.01)


def test_theory_draws_no_output_ellipse_where_any_rotation_is_as_good():
    trace = simulate(network="pca", n=2, eigenvalues=(8, 3), k=2, gamma=0, samples=30)
    assert not VIEWS["output_cloud"].draw(trace, None).sources["optimal"]["width"].values.any()


def test_the_costs_lanes_add_up_to_its_total():
    drawing = VIEWS["cost"].draw(simulate(network="whitening", rho=1, samples=500), None)
    signs = [1 if title[0] == "+" else -1 for title in drawing.sources["lanes"]["title"].values]
    texts = drawing.sources["terms"]["value"]
    sizes = [float(texts.labels[index].split()[0]) for index in texts.values[-1]]
    total = float(drawing.readouts[-1].split()[1].rstrip(";").replace("−", "-"))
    assert len(sizes) == 6
    assert np.dot(signs, sizes) == pytest.approx(total, abs=0.35)


@pytest.mark.parametrize(
    ("settings", "view", "reason"),
    [
        (Settings(k=1), "decorrelation_error", "one neuron"),
        (Settings(alpha=10), "subspace_error", "no input component"),
        (Settings(network="pca"), "interneuron_covariance", "no interneurons"),
    ],
)
def test_an_undefined_plot_says_why(settings, view, reason):
    assert reason in VIEWS[view].draw(simulate(settings, samples=100), None).message


def test_a_pinned_twin_shares_the_scale_and_names_the_difference():
    trace, pinned = simulate(samples=900), simulate(samples=300, gamma=0)
    norms = VIEWS["norms"]
    own, twin = norms.draw(trace, pinned), TWINS[norms].draw(trace, pinned)
    assert own.properties["y"] == twin.properties["y"]
    assert np.array_equal(twin.sources["neurons"]["norm"].values[-1], pinned.weight_norms[-1])
    assert twin.legend[0].label.startswith("pinned: γ = 0")
    assert "ended at 300" in twin.readouts[-1]


def test_values_too_far_apart_for_their_step_travel_whole():
    columns = {"wild": Framed(np.array([[0.0], [1e6]]), 0.001), "gap": Growing([np.nan, 1])}
    raw = zlib.decompress(b64decode(pack({"card": Drawing({"source": columns})})))
    length = int.from_bytes(raw[:4], "little")
    assert (
        "step" not in json.loads(raw[4 : 4 + length])["cards"]["card"]["sources"]["source"]["wild"]
    )
    planes = np.frombuffer(raw[4 + length :], np.uint8).reshape(2, 4, 2)  # column, byte, value
    values = planes.transpose(0, 2, 1).copy().view("<f4").ravel()
    np.testing.assert_equal(values, [0, 1e6, np.nan, 1])
