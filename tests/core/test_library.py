"""The library as a user meets it: Network, the summary, the imports and the manual's examples."""

import doctest
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from hebb_core import Change, Network, Settings, UnstableError, simulate
from hebb_core.data.inputs import input_for
from hebb_core.settings import NAMES

MANUAL = Path(__file__).parents[2] / "docs" / "library.md"


@pytest.fixture(scope="module")
def rows():
    return input_for(Settings()).samples(0, 1500)


@pytest.mark.parametrize("name", ["pca", "adaptive", "whitening"])
def test_a_network_learns_what_simulate_does_from_the_same_rows(name, rows):
    network, trace = Network(network=name).partial_fit(rows), simulate(network=name, samples=1500)
    np.testing.assert_allclose(network.weights.w_yx, trace.weights.w_yx, atol=1e-9)
    np.testing.assert_allclose(network.transform(rows), rows @ trace.filters[-1].T, atol=1e-4)


def test_how_the_rows_are_split_changes_nothing(rows):
    whole, pieces = Network(memory=500).partial_fit(rows), Network(memory=500)
    for piece in np.split(rows, [1, 1, 8, 1100]):
        pieces.partial_fit(piece)
    assert pieces.samples_seen == 1500
    np.testing.assert_allclose(pieces.filters, whole.filters, atol=1e-11)


def test_a_network_finds_the_subspace_that_batch_pca_finds():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(20_000, 5)) * [2.6, 1.7, 0.5, 0.4, 0.3]
    rows = rows @ np.linalg.qr(rng.normal(size=(5, 5)))[0]
    network = Network(network="pca", k=2).partial_fit(rows)
    learned = np.linalg.qr(network.filters.T)[0]
    batch = np.linalg.svd(rows, full_matrices=False)[2][:2].T
    np.testing.assert_allclose(learned @ learned.T, batch @ batch.T, atol=0.01)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (np.zeros(64), r"shape \(samples, n\)"),
        (np.zeros((2, 5)), "64 columns, as before, not 5"),
        ([[0] * 64, [np.nan] * 64], "row 1 holds NaN"),
        ([["a"] * 64], "table of numbers"),
        ([[1, 2], [3]], "table of numbers"),
        (np.zeros((2, 64), dtype=complex), "not complex"),
    ],
)
def test_bad_rows_are_refused_and_lose_nothing(bad, words, rows):
    network = Network().partial_fit(rows[:50])
    before = network.filters
    for call in (network.partial_fit, network.transform):
        with pytest.raises(ValueError, match=words):
            call(bad)
    np.testing.assert_array_equal(network.filters, before)


def test_an_unstable_network_raises_and_stays_as_it_was(rows):
    network = Network().partial_fit(rows[:50])
    before = network.filters
    with pytest.raises(UnstableError, match="prepare"):
        network.partial_fit(rows * 1000)
    assert network.samples_seen == 50
    np.testing.assert_array_equal(network.filters, before)


def test_a_network_refuses_what_it_cannot_do(rows):
    with pytest.raises(ValueError, match="call partial_fit first"):
        Network().transform(rows)
    with pytest.raises(ValueError, match="use simulate"):
        Network(changes=[Change(5, "k", 3)])
    with pytest.raises(TypeError, match="network='pca'"):
        Network("pca")


def test_the_summary_is_strict_json_with_null_for_what_is_undefined():
    summary = json.loads(json.dumps(simulate(k=1, alpha=10).summary(), allow_nan=False))
    assert summary["subspace_error_db"] is None
    assert summary["decorrelation_error_db"] is None
    assert summary["eigenvalue_error_db"] < 0
    assert (summary["version"], summary["status"], summary["samples"]) == (1, "ok", 10_000)
    assert (summary["active_neurons"], summary["predicted_active"]) == (0, 0)
    assert summary["input_eigenvalues"][:4] == [7, 6, 5, 4]
    assert np.shape(summary["output_covariance"]) == (1, 1)
    assert len(summary["weight_norms"]) == 1
    assert summary["warnings"]


@pytest.mark.slow
def test_the_core_imports_no_plotting_library():
    script = """
import importlib, pkgutil, sys, hebb_core
for module in pkgutil.walk_packages(hebb_core.__path__, "hebb_core."):
    if not module.name.startswith("hebb_core.loops."):  # some need Numba
        importlib.import_module(module.name)
hebb_core.simulate(samples=5, backend="numpy")
print(*{"panel", "bokeh", "holoviews", "hebb_lab", "pandas"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.split() == []


def test_the_manuals_examples_run():
    text = MANUAL.read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, MANUAL.name, str(MANUAL), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted > 10
    assert not failed


def test_the_manual_lists_every_setting_and_summary_key():
    text = MANUAL.read_text(encoding="utf-8")
    assert [
        name for name in (*NAMES, *simulate(samples=1).summary()) if f"`{name}`" not in text
    ] == []
