"""Each file in recordings/ gives its right result on the command line."""

import json
from pathlib import Path

import numpy as np
import pytest

from hebb_lab.cli import main
from hebb_lab.exports.script import as_python
from hebb_lab.tables import ReadOptions, read_file
from hebb_lab.visit.run import Run

FOLDER = Path(__file__).with_name("recordings")


@pytest.fixture
def run(capsys):
    """The JSON of each seed, and what was said beside it."""

    def run(name, flags=""):
        main(["run", "--json", "--data", str(FOLDER / name), *flags.split()])
        out, said = capsys.readouterr()
        return [json.loads(line) for line in out.splitlines()], said

    return run


def assert_begins(result, eigenvalues):
    top = result["input_eigenvalues"][: len(eigenvalues)]
    np.testing.assert_allclose(top, eigenvalues, atol=0.005)


@pytest.mark.parametrize("name", ["calcium_traces", "timestamps", "unnamed_time_index"])
def test_a_clock_in_the_first_column_is_left_out_with_a_warning(run, name):
    (result,), _ = run(f"{name}.csv")
    assert (result["columns"], result["active_neurons"]) == (3, 2)
    assert_begins(result, [7, 3.98])
    assert "Left out" in result["warnings"][0] and "clock" in result["warnings"][0]


def test_a_clock_can_be_chosen_back_and_positions_still_count_it(run):
    (result,), _ = run("timestamps.csv", "--columns 1,2,3,4 --samples 10")
    assert_begins(result, [7, 0.885])
    assert "looking like a clock or row numbers: 'timestamps'" in result["warnings"][0]


def test_a_python_download_says_that_its_clock_is_left_out(capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    table = read_file("timestamps.csv").table
    run = Run(table=table, uploaded=True, reading_options=ReadOptions()).with_settings(samples=10)
    exec(as_python(run), {})
    assert "Left out 'timestamps'" in capsys.readouterr().out


def test_a_header_of_unit_numbers_is_asked_about(run):
    results, said = run("unit_ids_header.csv")
    assert not results and "could be column names" in said and "--header" in said
    (result,), _ = run("unit_ids_header.csv", "--header yes --samples 10")
    assert result["rows"] == 100
    assert_begins(result, [7, 5.70, 2.77])
    (result,), _ = run("unit_ids_header.csv", "--header no --samples 10")
    assert result["warnings"][0].startswith("Line 1 holds 82.8% of the variance")


def test_years_above_rising_values_are_names(run):
    results = run("rising_years.csv", "--samples 10")[0]
    assert results == run("rising_years.csv", "--samples 10 --header yes")[0]
    assert (results[0]["rows"], results[0]["columns"]) == (8, 10)


def test_a_row_with_no_figures_is_dropped_as_missing(run):
    (result,), said = run("row_without_data.csv", "--samples 10")
    assert (result["rows"], result["columns"]) == (11, 3)
    assert "Dropped 1 row (line 5): all figures are empty or missing" in said
    assert "3 empty cells" in said and "second table" not in said


def test_an_unnamed_identifier_gets_the_advice_to_leave_it_out(run):
    (result,), said = run("headerless_id.data", "--samples 10")
    assert "looks like an identifier. Leave it out" in result["warnings"][0]
    assert "--columns 1-5" in said
    assert_begins(run("headerless_id.data", "--columns 2-5 --samples 10")[0][0], [7, 4.88, 4.52])


def test_columns_can_be_chosen_from_a_table_that_is_too_wide(run):
    assert "set columns" in run("wide_genes.csv")[1]
    (result,), _ = run("wide_genes.csv", "--columns g1,g2,g3 --samples 10")
    assert (result["rows"], result["columns"]) == (6, 3)


def test_pictures_with_too_many_pixels_are_shrunk():
    reading = read_file(FOLDER / "pictures_64x64.npy")
    said, table = " ".join(reading.report()), reading.table
    assert "from 64×64 to 32×32" in said and "transpose" not in said
    blocks = np.load(FOLDER / "pictures_64x64.npy").reshape(10, 32, 2, 32, 2).mean(axis=(2, 4))
    np.testing.assert_allclose(table.restore(table.samples), blocks.reshape(10, -1))


def test_rare_large_bursts_leave_the_pca_network_stable(run):
    results, _ = run("sparse_events.npy", "--network pca --runs 10")
    assert [result["status"] for result in results] == ["ok"] * 10
