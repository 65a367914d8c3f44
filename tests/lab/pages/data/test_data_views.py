import numpy as np
import pytest

from hebb_core import Change, Settings, State, prepare, simulate
from hebb_lab.tables import built_in
from hebb_lab.views import VIEWS
from hebb_lab.views.machinery.scene import scene_of
from hebb_lab.views.pictures.reconstruction import CHOICES, reconstruction

PICTURES = ("fields", "components", "reconstruction")
ALL = [VIEWS[name] for name in (*PICTURES, "weights", "loadings")]


def rows(count, *deviations):
    return np.random.default_rng(0).normal(size=(count, len(deviations))) * deviations


def values(view, trace, source, column):
    drawn = view.draw(trace, None).sources[source][column]
    labels = getattr(drawn, "labels", None)
    return np.asarray(drawn.values) if labels is None else np.array(labels)[drawn.values]


@pytest.fixture(scope="module")
def digits():
    return simulate(data=built_in("digits"))


def test_the_pictures_are_the_filters_and_batch_pca_s_components(digits):
    np.testing.assert_array_equal(
        values(VIEWS["fields"], digits, "pixels", "value")[-1], digits.filters[-1].ravel()
    )
    batch = np.linalg.svd(digits.data.samples, full_matrices=False)[2][:10]
    shown = values(VIEWS["components"], digits, "pixels", "value").reshape(10, 64)
    np.testing.assert_allclose(np.abs(shown @ batch.T), np.eye(10), atol=1e-8)


def test_a_caption_says_what_its_neuron_is(digits):
    batch = np.linalg.svd(digits.data.samples, full_matrices=False)[2]
    captions = values(VIEWS["fields"], digits, "captions", "text")[-1]
    for number, (caption, field) in enumerate(zip(captions, digits.filters[-1], strict=True), 1):
        cosines = np.abs(batch @ field) / np.linalg.norm(field)
        if digits.states[-1, number - 1] == State.DROPPED:
            assert caption == f"{number} dropped"
        elif cosines.max() > 0.9:
            assert caption == f"{number} ≈ PC {cosines.argmax() + 1}"
        else:
            assert caption == f"{number} mixed"


def test_other_samples_are_other_rows_and_only_so_many_views_are_made(digits):
    table = digits.data
    shown = values(reconstruction(3), digits, "pixels", "value")[-1].reshape(2, 3, 64)
    np.testing.assert_allclose(shown[:, 0], table.restore(table.samples[6:8]))
    assert reconstruction(CHOICES + 3) is reconstruction(3)


def test_pictures_keep_their_proportions_and_do_not_overlap():
    table = prepare(rows(30, *[1] * 12), image_shape=(2, 6))
    trace = simulate(data=table, samples=20)
    x, y, dw, dh = (values(VIEWS["fields"], trace, "places", n) for n in ("x", "y", "dw", "dh"))
    np.testing.assert_allclose(dw / dh, 3)
    apart = (np.abs(x - x[:, None]) > dw) | (np.abs(y - y[:, None]) > dh)
    assert (apart == ~np.eye(10, dtype=bool)).all()


def test_a_wide_table_shows_the_columns_that_carry_its_components_by_name():
    deviations = np.full(200, 0.1)
    deviations[[150, 20]] = 3, 2
    trace = simulate(data=prepare(rows(500, *deviations)), samples=3000)
    names, neurons = (values(VIEWS["weights"], trace, "cells", name) for name in ("column", "x"))
    weights = np.abs(values(VIEWS["weights"], trace, "cells", "value")[-1])
    heads = values(VIEWS["weights"], trace, "heads", "text")[-1].tolist()
    for head, name in (("1", "column 151"), ("2", "column 21")):
        own = neurons == heads.index(head) + 1
        assert names[own][weights[own].argmax()] == name


def test_the_true_components_follow_a_change_of_the_input():
    settings = Settings(n=4, samples=100, changes=[Change(50, "eigenvalues", (1, 2, 3, 9))])
    heads = values(VIEWS["loadings"], simulate(settings), "heads", "text")
    assert heads[0].tolist() == ["7.0", "6.0", "5.0", "4.0"]
    assert heads[-1].tolist() == ["9.0", "3.0", "2.0", "1.0"]


def test_input_that_is_not_pictures_says_so():
    trace = simulate(samples=10)
    assert all("not pictures" in VIEWS[name].draw(trace, None).message for name in PICTURES)


@pytest.mark.slow
@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
@pytest.mark.parametrize(
    ("table", "changed"),
    [
        (prepare(rows(9, 1), image_shape=(1, 1)), {}),
        (prepare(rows(2, *[1] * 20), image_shape=(4, 5)), {"k": 32}),
        (built_in("patches"), {"alpha": 10.0, "k": 1}),
        (built_in("digits"), {"changes": [Change(50, "k", 14), Change(90, "lesion", 2)]}),
        (built_in("digits"), {"alpha": 0.1, "gamma": 3.0, "memory": 10}),
        (None, {"eigenvalues": (0.0,), "noise": 0.0}),
    ],
)
def test_every_number_drawn_is_finite_at_the_edges(network, table, changed):
    trace = simulate(data=table, network=network, samples=300, **changed)
    assert scene_of(trace, None, ALL)
    for view in ALL:
        for columns in view.draw(trace, None).sources.values():
            numbers = [np.asarray(column.values) for column in columns.values()]
            assert all(np.isfinite(each).all() for each in numbers if each.dtype.kind != "U")
