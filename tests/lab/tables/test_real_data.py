"""The three networks against batch PCA, on the built-in sets and on a public table."""

from pathlib import Path

import numpy as np
import pytest

from hebb_core import Settings, simulate_many
from hebb_lab.locations import ASSETS
from hebb_lab.tables import BUILT_IN, ReadOptions, TableError, built_in, read_file

WINE = Path(__file__).with_name("wine.csv")


def table_and_raw(name):
    """The table as the app has it, and the same numbers loaded without the app."""
    if name == "wine":
        raw = np.loadtxt(WINE, delimiter=",", skiprows=1)[:, :13]
        return read_file(WINE, ReadOptions(standardise=True)).table, raw / raw.std(axis=0)
    with np.load(ASSETS / "data" / f"{name}.npz") as archive:
        raw = archive["pictures"].reshape(-1, 64).astype(float)
    return built_in(name), raw - (raw.mean(axis=1, keepdims=True) if name == "patches" else 0)


@pytest.mark.slow
@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
@pytest.mark.parametrize("name", [*BUILT_IN, "wine"])
def test_networks_retain_nearly_the_variance_that_batch_pca_does(name, network):
    table, raw = table_and_raw(name)
    centred = raw - raw.mean(axis=0)
    variances = np.linalg.svd(centred, compute_uv=False) ** 2
    np.testing.assert_allclose(table.eigenvalues, 7 * variances / variances[0], atol=1e-9)

    kept = int(np.sum(table.eigenvalues > table.alpha))
    runs = [Settings(network=network, alpha=table.alpha, seed=seed) for seed in range(5)]
    for trace in simulate_many(runs, data=table, detail=0.1):
        assert trace.status == "ok"
        assert trace.active_neurons[-1] >= kept
        outputs = centred @ trace.filters[-1].T
        strongest = np.linalg.svd(outputs, full_matrices=False)[0][:, :kept]
        assert np.sum((strongest.T @ centred) ** 2) > 0.95 * variances[:kept].sum()


@pytest.mark.parametrize(("name", "rows"), [("digits", 1797), ("patches", 4096)])
def test_built_in_sets_are_pictures_that_no_visitor_can_alter(name, rows):
    table = built_in(name)
    assert (table.samples.shape, table.image_shape) == ((rows, 64), (8, 8))
    with pytest.raises(ValueError, match="read-only"):
        table.samples[0, 0] = 1


def test_an_unknown_set_is_refused_with_the_known_names():
    with pytest.raises(TableError, match="digits and patches"):
        built_in("faces")


def test_wine_loses_its_class_column_and_is_advised_to_be_standardised():
    report = read_file(WINE).report()
    assert report[0] == "Read 'wine.csv': using 178 of 178 rows and 13 of 14 columns."
    assert "Left out 'class': class labels." in report
    variances = np.loadtxt(WINE, delimiter=",", skiprows=1)[:, :13].var(axis=0)
    assert f"'proline' holds {variances[12] / variances.sum():.1%} of the variance" in report[-1]
