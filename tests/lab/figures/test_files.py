import numpy as np
import pandas as pd
import pytest

from hebb_core import Settings, figure_2, prepare, simulate
from hebb_lab.figures import write_figures

SMALL = Settings(k=5, l=5, samples=200)
TABLE = prepare(
    np.random.default_rng(0).normal(size=(100, 6)) * [5, 4, 1, 1, 1, 1], name="<b>mine</b>.csv"
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, told = tmp_path_factory.mktemp("figures") / "new" / "folder", []
    written = write_figures(folder, SMALL, TABLE, runs=2, progress=told.append)
    assert written == [folder / f"figure-{i}.{kind}" for i in "123" for kind in ("html", "csv")]
    assert told == sorted(told)
    assert told[-1] == 1
    return folder


@pytest.mark.slow
def test_the_csv_files_hold_the_figures_numbers(folder):
    first, second, third = (pd.read_csv(folder / f"figure-{i}.csv") for i in "123")
    assert {*first.version, *second.version, *third.version} == {1}
    np.testing.assert_allclose(first.query("network == 'pca'").input_eigenvalue, TABLE.eigenvalues)

    curve = figure_2(SMALL, data=TABLE, runs=2).panel("whitening", "subspace").curves[1]
    rows = second.query("network == 'whitening' and error == 'subspace' and gamma == 0.5")
    np.testing.assert_allclose(rows.mean_db, curve.mean_db, rtol=1e-6)
    assert "nan" not in (folder / "figure-2.csv").read_text()

    trace, rows = simulate(SMALL, data=TABLE), third.query("gamma == 1")
    np.testing.assert_allclose(rows.weight_norm, trace.weight_norms[-1], rtol=1e-6)
    np.testing.assert_allclose(rows.filter(like="covar"), trace.output_covariance[-1], rtol=1e-6)


@pytest.mark.slow
def test_a_page_names_its_settings_and_data_as_text(folder):
    page = (folder / "figure-2.html").read_text(encoding="utf-8")
    assert "Data: &lt;b&gt;mine&lt;/b&gt;.csv" in page
    assert "k = 5; l = 5; samples = 200" in page


@pytest.mark.slow
def test_a_page_links_to_no_script(folder):
    assert "<script src" not in (folder / "figure-1.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_cancelling_keeps_the_old_files(tmp_path):
    def cancel_late(fraction):
        if fraction > 0.86:
            raise InterruptedError

    (tmp_path / "figure-1.csv").write_text("old")
    with pytest.raises(InterruptedError):
        write_figures(tmp_path, SMALL, runs=1, progress=cancel_late)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(NotADirectoryError, match="taken is a file"):
        write_figures(tmp_path / "taken")
