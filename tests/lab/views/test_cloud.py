import numpy as np
import pytest

from hebb_core import Change, simulate
from hebb_lab.tables import built_in
from hebb_lab.views.in_and_out.cloud import CLOUD


def points(drawing, source, x="x", y="y"):
    columns = drawing.sources[source]
    return np.stack([columns[x].values, columns[y].values], axis=-1)


def stated_shrink(drawing):
    (label,) = (key.label for key in drawing.legend if key.label.startswith("samples"))
    return float(label.partition("÷")[2] or 1)


def cosine(a, b):
    return abs(a @ b) / np.linalg.norm(a) / np.linalg.norm(b)


def long_axis(cloud):
    return np.linalg.svd(cloud, full_matrices=False)[2][0]


def test_the_arrow_is_the_weights_measured_by_the_axes():
    trace = simulate(network="pca", k=1, n=2, eigenvalues=(1, 6), samples=40)
    drawing = CLOUD.draw(trace, None)
    assert points(drawing, "arrows")[-1] == pytest.approx(trace.weights.w_yx, abs=1e-5)


def test_the_large_dot_is_the_sample_that_just_nudged_the_arrow():
    trace = simulate(network="pca", k=1, n=2, samples=20, eigenvalues=(1, 6))
    drawing = CLOUD.draw(trace, None)
    x, w = stated_shrink(drawing) * points(drawing, "latest")[8, 0], trace.filters[7, 0]
    oja = (w @ x) * x - (w @ x) ** 2 * w
    assert trace.filters[8, 0] - w == pytest.approx(trace.learning_rates[8, 0] * oja, abs=1e-6)


def test_the_dashed_line_follows_the_clouds_long_axis_through_a_change():
    swap = Change(50, "eigenvalues", (6, 1))
    drawing = CLOUD.draw(simulate(n=2, eigenvalues=(1, 6), samples=100, changes=[swap]), None)
    clouds, lines = points(drawing, "cloud"), points(drawing, "first", "x1", "y1")[:, 0]
    assert cosine(long_axis(clouds[0]), lines[0]) > 0.99
    assert cosine(long_axis(clouds[-1]), lines[-1]) > 0.99
    assert cosine(lines[0], lines[-1]) < 1e-6


@pytest.mark.parametrize("data", [None, "digits"])
def test_more_dimensions_are_projected_on_the_top_two_components_and_it_says_so(data):
    trace = simulate(data=data and built_in(data), samples=50)
    drawing = CLOUD.draw(trace, None)
    assert "top two of 64 components" in drawing.readouts[0]
    top = trace.input_eigenvalues[0, :2]
    samples = stated_shrink(drawing) * points(drawing, "cloud")
    assert samples.var(axis=0) == pytest.approx(top, rel=0.25)


def test_a_round_cloud_is_given_no_principal_direction():
    drawing = CLOUD.draw(simulate(n=2, eigenvalues=(3, 3), samples=10), None)
    assert not points(drawing, "first", "x1", "y1").any()
    assert "no strongest direction" in drawing.readouts[-1]
