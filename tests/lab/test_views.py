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

from hebb_core import Settings, simulate
from hebb_lab.frontend.scene import pack, scene_of
from hebb_lab.tables import built_in
from hebb_lab.views import LIVE, TWINS, VIEWS
from hebb_lab.views.view import Drawing, Fixed, Framed, Growing
from tests.lab.strategies import page_settings

EVERY_VIEW = (*VIEWS.values(), *TWINS.values())


@cache
def named_models(view):
    return {model.name: model for model in view.build().references() if model.name}


def length_of(column, frames):
    shape = np.shape(column.values)
    if isinstance(column, Framed):
        assert shape[0] == frames
        assert column.step is None or np.isfinite(column.values).all()
        return shape[1]
    assert isinstance(column, Fixed) or shape[-1] == frames
    return shape[0]


def check(view, trace, pinned):
    drawing, models, frames = view.draw(trace, pinned), named_models(view), len(trace.samples)
    assert drawing.sources or drawing.message
    assert len(drawing.readouts) in (1, frames)
    assert not any("nan" in text.split() or "inf" in text.split() for text in drawing.readouts)
    for name, columns in drawing.sources.items():
        assert set(columns) == set(models[name].data)
        assert len({length_of(column, frames) for column in columns.values()}) == 1
    for name, values in drawing.properties.items():
        assert set(values) <= set(models[name].properties())
        if "start" in values:
            assert np.isfinite([values["start"], values["end"]]).all()
            assert values["start"] != values["end"]


@hypothesis(derandomize=True, deadline=None, max_examples=50)
@given(page_settings(), st.none() | page_settings(), st.sampled_from([None, None, "digits"]))
@example(Settings(eigenvalues=(0,), noise=0, samples=50), None, None)
@example(Settings(k=1, l=1, n=2, eigenvalues=(3,), samples=1), Settings(network="pca"), None)
@example(Settings(alpha=0.1, gamma=3, l=1, memory=10), Settings(samples=5), None)
def test_every_view_draws_any_run(settings, pinned, data):
    trace = simulate(settings, data=data and built_in(data))
    other = pinned and simulate(pinned)
    for view in EVERY_VIEW:
        check(view, trace, other)
    assert scene_of(trace, other, LIVE)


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
    assert "γ = 0" in twin.readouts[-1]
    assert "ended at 300" in twin.readouts[-1]


def test_values_too_far_apart_for_their_step_travel_whole():
    columns = {"wild": Framed(np.array([[0.0], [1e6]]), 0.001), "gap": Growing([np.nan, 1])}
    raw = zlib.decompress(b64decode(pack({"card": Drawing({"source": columns})})))
    length = int.from_bytes(raw[:4], "little")
    assert (
        "step" not in json.loads(raw[4 : 4 + length])["cards"]["card"]["sources"]["source"]["wild"]
    )
    np.testing.assert_equal(np.frombuffer(raw[4 + length :], "<f4"), [0, 1e6, np.nan, 1])
