import numpy as np
import pytest

from hebb_core import State, prepare, simulate
from hebb_core.measures.pictures import pictures

NETWORKS = ["pca", "adaptive", "whitening"]


@pytest.fixture(scope="module")
def raw():
    rng = np.random.default_rng(0)
    basis = np.linalg.qr(rng.normal(size=(12, 12)))[0]
    deviations = np.sqrt([7, 5, 3.5, *np.linspace(0.3, 0.05, 9)])
    return 100 + 20 * (rng.normal(size=(600, 12)) * deviations) @ basis


@pytest.fixture(scope="module")
def table(raw):
    return prepare(raw, image_shape=(3, 4))


@pytest.mark.parametrize("network", NETWORKS)
def test_reconstruction_is_the_regression_of_the_raw_data_on_the_active_outputs(
    raw, table, network
):
    trace = simulate(data=table, network=network, k=6, alpha=1)
    active = trace.states[-1] == State.ACTIVE
    assert active.sum() == (6 if network == "pca" else 3)
    outputs = np.column_stack([table.samples @ trace.filters[-1, active].T, np.ones(len(raw))])
    fitted = outputs @ np.linalg.lstsq(outputs, raw)[0]

    shown = pictures(trace, row=17)
    np.testing.assert_allclose(shown.sample, raw[17].reshape(3, 4))
    np.testing.assert_allclose(shown.reconstruction[-1], fitted[17].reshape(3, 4))
    assert shown.explained[-1] == pytest.approx(fitted.var(axis=0).sum() / raw.var(axis=0).sum())


@pytest.mark.parametrize("network", NETWORKS)
def test_batch_pca_is_never_beaten_and_is_nearly_reached(raw, table, network):
    shown = pictures(simulate(data=table, network=network, k=6, alpha=1), row=3)
    assert (shown.explained <= shown.batch_explained + 1e-9).all()
    assert shown.explained[-1] > 0.99 * shown.batch_explained[-1]

    mean = raw.mean(axis=0)
    top = np.linalg.svd(raw - mean, full_matrices=False)[2][: shown.dimensions[-1]]
    expected = mean + (raw[3] - mean) @ top.T @ top
    np.testing.assert_allclose(shown.batch_reconstruction[-1].ravel(), expected)


def test_ten_neurons_that_share_three_components_are_credited_with_three(table):
    trace = simulate(data=table, gamma=0, alpha=1)
    assert trace.active_neurons[-1] == 10
    assert pictures(trace).dimensions[-1] == 3


def test_a_network_with_no_active_neuron_reconstructs_the_mean(raw, table):
    shown = pictures(simulate(data=table, alpha=50))
    assert shown.dimensions[-1] == shown.explained[-1] == shown.batch_explained[-1] == 0
    np.testing.assert_allclose(shown.reconstruction[-1].ravel(), raw.mean(axis=0))
    np.testing.assert_allclose(shown.batch_reconstruction[-1].ravel(), raw.mean(axis=0))


def test_fields_are_the_filters_and_components_are_batch_pcas_with_a_neurons_sign(raw, table):
    trace = simulate(data=table, alpha=1)
    shown = pictures(trace)
    assert shown.fields.shape == (len(trace.samples), 10, 3, 4)
    assert (shown.fields[:, :, 1, 2] == trace.filters[:, :, 6]).all()
    components = shown.components.reshape(10, 12)
    batch = np.linalg.svd(raw - raw.mean(axis=0), full_matrices=False)[2][:10]
    np.testing.assert_allclose(np.abs(components @ batch.T), np.eye(10), atol=1e-9)
    overlaps = components @ trace.filters[-1].T
    assert (overlaps.max(axis=1) == np.abs(overlaps).max(axis=1)).all()


def test_more_neurons_than_pixels_reconstruct_a_sample_exactly(raw):
    table = prepare(raw[:, :4], image_shape=(2, 2), standardise=True)
    shown = pictures(simulate(data=table, network="pca", samples=2000), row=5)
    assert shown.components.shape == (4, 2, 2)
    np.testing.assert_allclose(shown.reconstruction[-1].ravel(), raw[5, :4])


def test_a_run_without_pictures_or_a_row_outside_the_table_is_refused(raw, table):
    for data in (None, raw):
        with pytest.raises(ValueError, match="did not learn from pictures"):
            pictures(simulate(data=data, samples=10))
    with pytest.raises(ValueError, match="from 0 to 599"):
        pictures(simulate(data=table, samples=10), row=600)
