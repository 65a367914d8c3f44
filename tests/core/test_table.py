import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core import prepare, simulate

NETWORKS = ["pca", "adaptive", "whitening"]


def gaussian(variances, rows=1000, seed=0):
    rng = np.random.default_rng(seed)
    basis = np.linalg.qr(rng.normal(size=(len(variances),) * 2))[0]
    return (rng.normal(size=(rows, len(variances))) * np.sqrt(variances)) @ basis


THREE_STRONG = gaussian([9, 6, 4, *[0.2] * 9])


def said(table, words):
    return any(words in note for note in table.notes)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    rows=st.integers(2, 40),
    width=st.integers(1, 12),
    power=st.integers(-150, 150),
    standardise=st.booleans(),
    seed=st.integers(0, 1000),
)
def test_any_table_is_centred_scaled_and_can_be_restored(rows, width, power, standardise, seed):
    raw = (gaussian(np.arange(1, width + 1), rows, seed) + 5) * 10.0**power
    table = prepare(raw, standardise=standardise)
    np.testing.assert_allclose(table.samples.mean(axis=0), 0, atol=1e-9)
    np.testing.assert_allclose(table.restore(table.samples), raw, atol=1e-12 * 10.0**power)
    vectors = table.eigenvectors
    covariance = table.samples.T @ table.samples / rows
    np.testing.assert_allclose(vectors * table.eigenvalues @ vectors.T, covariance, atol=1e-9)
    assert table.eigenvalues[0] == 7
    assert 0.6 <= table.alpha < 7


@pytest.mark.parametrize("standardise", [False, True])
def test_eigenvalues_are_those_of_the_covariance_or_correlation_matrix(standardise):
    raw = THREE_STRONG * np.arange(1, 13)
    expected = np.linalg.eigvalsh(np.corrcoef(raw.T) if standardise else np.cov(raw.T))[::-1]
    table = prepare(raw, standardise=standardise)
    np.testing.assert_allclose(table.eigenvalues, 7 * expected / expected[0])


def test_a_large_offset_costs_no_precision():
    whole = np.round(THREE_STRONG * 10)
    np.testing.assert_allclose(prepare(whole + 1e14).samples, prepare(whole).samples, atol=1e-12)


def test_the_callers_array_is_left_as_it_was():
    raw = THREE_STRONG.copy()
    prepare(raw, standardise=True)
    assert (raw == THREE_STRONG).all()


def test_alpha_lies_in_the_gap_and_the_notes_give_it_and_the_scale():
    table = prepare(THREE_STRONG)
    assert table.eigenvalues[2] > table.alpha > table.eigenvalues[3]
    assert said(table, f"α = {table.alpha:g} keeps 3 components")
    assert said(table, f"multiplied by {table.scale:.3g}")


def test_a_spectrum_without_a_gap_is_said_to_have_none():
    assert said(prepare(gaussian([1] * 30)), "no clear gap")
    assert said(prepare(np.eye(30)), "The spectrum is flat")


@pytest.mark.slow
@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("scale", [1e-6, 1e5])
def test_data_of_any_scale_learns_its_principal_subspace_without_tuning(network, scale):
    raw = (THREE_STRONG + 3) * scale
    trace = simulate(data=raw, network=network, k=3 if network == "pca" else 10)
    assert trace.status == "ok"
    assert trace.active_neurons[-1] == 3
    learned = np.linalg.svd(trace.filters[-1])[2][:3]
    batch = np.linalg.svd(raw - raw.mean(axis=0), full_matrices=False)[2][:3]
    assert np.linalg.svd(learned @ batch.T)[1].min() > 0.99


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=20)
@given(width=st.integers(2, 20), decay=st.floats(0.05, 1.5), seed=st.integers(0, 1000))
def test_the_proposed_alpha_keeps_the_adaptive_network_stable(width, decay, seed):
    raw = gaussian(np.exp(-decay * np.arange(width)), rows=300, seed=seed)
    assert simulate(data=raw, samples=2000, seed=seed).status == "ok"


AWKWARD = {
    "constant column": (np.column_stack([THREE_STRONG, np.full(1000, 0.1)]), 12, "Constant"),
    "duplicate column": (np.column_stack([THREE_STRONG, -2 * THREE_STRONG[:, 0]]), 12, "Duplic"),
    "fewer rows than columns": (THREE_STRONG[:4], 3, "fewer rows (4) than columns (12)"),
    "two rows": (THREE_STRONG[:2], 1, "at most 1 component"),
    "more neurons than columns": (THREE_STRONG[:, :3], 3, "Centred"),
    "one column": (THREE_STRONG[:, :1], 1, "keeps 1 component"),
}


@pytest.mark.slow
@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_tables_are_explained_and_learn(case, network):
    raw, rank, note = AWKWARD[case]
    table = prepare(raw)
    assert np.count_nonzero(table.eigenvalues) == rank
    assert said(table, note)
    trace = simulate(data=table, network=network)
    assert trace.status == "ok"
    assert (trace.summary()["rows"], trace.summary()["columns"]) == raw.shape
    assert trace.output_eigenvalues[-1, 0] == pytest.approx(
        2 if network == "whitening" else 7, rel=0.25
    )


def test_standardising_leaves_a_constant_column_at_zero():
    table = prepare(AWKWARD["constant column"][0], standardise=True)
    assert not table.samples[:, -1].any()
    np.testing.assert_allclose(table.restore(table.samples)[:, -1], 0.1)


def test_standardising_is_suggested_only_when_one_column_dominates():
    raw = THREE_STRONG * [1000, *[1] * 11]
    assert said(prepare(raw), "Column 'column 1' holds")
    assert not said(prepare(raw, standardise=True), "holds")
    assert not said(prepare(THREE_STRONG), "holds")


def test_a_data_frame_a_list_and_an_array_give_the_same_run():
    frame = pd.DataFrame(THREE_STRONG).assign(name="x", day=pd.Timestamp("2024-01-01"))
    expected = simulate(data=THREE_STRONG, samples=300).filters
    for data in (frame, THREE_STRONG.tolist(), np.asfortranarray(THREE_STRONG)):
        assert (simulate(data=data, samples=300).filters == expected).all()


def test_a_frames_text_categories_and_incomplete_rows_are_left_out_and_reported():
    frame = pd.DataFrame(
        {
            "a": pd.array([1, None, 4, 9], dtype="Int64"),
            "zip": ["01", "02", "03", "04"],
            "group": pd.Categorical([1, 2, 1, 2]),
            "b": [0.5, 1.0, np.inf, 2.0],
        }
    )
    table = prepare(frame)
    assert table.columns == ("a", "b")
    np.testing.assert_allclose(table.restore(table.samples), [[1, 0.5], [9, 2]])
    assert said(table, "not numbers: 'zip', 'group'")
    assert said(table, "Dropped 2 rows")


def test_masked_values_count_as_missing():
    assert len(prepare(np.ma.masked_equal([[1, 2], [-999, 3], [4, 1]], -999)).samples) == 2


def test_row_numbers_in_an_array_are_pointed_out():
    table = prepare(np.column_stack([np.arange(1000), THREE_STRONG]))
    assert said(table, "row numbers: 'column 1'")


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ([1, 2, 3], {}, "rows and columns"),
        ([[1, 2], [3]], {}, "rows of one length"),
        ([["1", "2"], ["3", "4"]], {}, "real numbers"),
        ([[1j, 2], [3, 4]], {}, "real numbers"),
        ([[1, 2], [np.nan, 4]], {}, "2 complete rows"),
        ([[1, 2], [1, 2]], {}, "Every column is constant"),
        (np.eye(2, 2049), {}, "1 to 2,048"),
        (pd.DataFrame({"a": ["x", "y"]}), {}, "no column of numbers"),
        (np.eye(3), {"columns": ["a"]}, "1 names for 3 columns"),
        (np.eye(3), {"image_shape": (2, 2)}, "does not fit 3 columns"),
    ],
)
def test_unusable_data_is_refused_with_the_cause(data, options, cause):
    with pytest.raises(ValueError, match=cause):
        prepare(data, **options)
