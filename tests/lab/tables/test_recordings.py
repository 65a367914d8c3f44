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
pytestmark = pytest.mark.usefixtures("in_this_process")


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


@pytest.mark.slow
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


@pytest.mark.slow
def test_pictures_with_too_many_pixels_are_shrunk():
    reading = read_file(FOLDER / "pictures_64x64.npy")
    said, table = " ".join(reading.report()), reading.table
    assert "from 64×64 to 32×32" in said and "transpose" not in said
    blocks = np.load(FOLDER / "pictures_64x64.npy").reshape(10, 32, 2, 32, 2).mean(axis=(2, 4))
    np.testing.assert_allclose(table.restore(table.samples), blocks.reshape(10, -1))


def test_rare_large_bursts_leave_the_pca_network_stable(run):
    results, _ = run("sparse_events.npy", "--network pca --runs 10")
    assert [result["status"] for result in results] == ["ok"] * 10


@pytest.mark.parametrize(
    ("name", "flags", "shape", "eigenvalues"),
    [
        ("neurons_by_time_with_ids.csv", "--transpose", (150, 12), [7, 1.11, 0.02]),
        ("neurons_by_time_with_ids.csv", "--skip-columns 1 --transpose", (150, 12), [7, 1.11]),
        ("neurons_trials_time.npy", "--input-axes 1", (300, 12), [7, 3.05, 2.41]),
        ("image_beats_traces.mat", "--sheet F --transpose", (150, 8), [7, 3.12]),
        ("packet_clock.txt", "", (300, 4), [7, 3.25, 0.13]),
        ("mean_and_sd.xlsx", "", (80, 4), [7, 1.58, 0.51]),
        ("mean_and_sd.xlsx", "--keep-rows 82-83", (82, 4), [7, 4.58]),
        ("settings_sheet_first.xlsx", "", (80, 4), [7, 1.58, 0.51]),
    ],
)
def test_a_recording_gives_its_known_table(run, name, flags, shape, eigenvalues):
    (result,), _ = run(name, f"{flags} --samples 10")
    assert (result["rows"], result["columns"]) == shape
    assert_begins(result, eigenvalues)


@pytest.mark.slow
def test_a_run_on_three_axes_says_how_they_were_read_and_offers_the_other_ways(run):
    (warning, *_) = run("neurons_trials_time.npy", "--samples 10")[0][0]["warnings"]
    assert "12 samples × 300 inputs, with axes 2-3" in warning
    assert "input_axes: 1 gives 300 × 12" in warning


def test_traces_beside_a_larger_image_are_the_first_that_the_warning_names(run):
    (result,), said = run("image_beats_traces.mat", "--samples 10")
    assert "could also be 'F', 'Fneu', " in result["warnings"][0]
    assert "'F' (8×150)" in said and "'ops.fs' (a single number)" in said


def test_colour_pictures_are_read_and_not_their_labels():
    table = read_file(FOLDER / "colour_pictures.npz").table
    pictures = np.load(FOLDER / "colour_pictures.npz")["x_train"]
    shown = table.restore(table.samples).reshape(30, *table.image_shape)
    side_by_side = np.concatenate([pictures[..., colour] for colour in range(3)], axis=2)
    np.testing.assert_allclose(shown, side_by_side, atol=1e-9)


def test_a_file_with_only_a_clock_is_refused(run):
    results, said = run("only_times.mat")
    assert not results and "'rec.times', is a clock" in said and "'rec.data' (text)" in said


@pytest.mark.slow
def test_the_first_advice_on_flattened_pictures_leads_to_pictures(run, tmp_path):
    results, said = run("wide_pictures.npz")
    assert not results and said.index("(count, height, width)") < said.index("transpose")
    pictures = np.load(FOLDER / "wide_pictures.npz")["fea"].reshape(12, 48, 52)
    np.save(tmp_path / "pictures.npy", pictures)
    table = read_file(tmp_path / "pictures.npy").table
    assert (len(table.samples), table.image_shape) == (12, (24, 26))


def test_several_header_rows_make_one_name_and_are_not_dropped_samples():
    reading = read_file(FOLDER / "pose_three_headers.csv")
    assert reading.table.columns[6:9] == ("nose x", "nose y", "nose likelihood")
    assert (reading.rows_used, reading.rows_read, reading.dropped) == (80, 80, ())


def test_a_large_count_gets_only_the_advice_to_standardise(run):
    (result,), said = run("count_not_identifier.csv", "--samples 10")
    assert result["warnings"][0].endswith("If that is due to its units, standardise the columns.")
    assert "an identifier" not in said and "--columns" not in said


def test_a_run_shorter_than_its_table_says_how_many_rows_it_sees(run):
    assert "The run sees 120 of the 300 rows" in run("packet_clock.txt", "--samples 120")[1]
    assert "The run sees" not in run("packet_clock.txt", "--samples 300")[1]


@pytest.mark.parametrize(
    ("name", "options", "lines", "names"),
    [
        ("block_below.csv", {}, (2, 121), [f"unit{n}" for n in range(6)]),
        ("id_with_tally.csv", {}, (2, 61), [f"item{n}" for n in range(1, 7)]),
        ("recorder_short.txt", {}, (7, 306), ["Left arm", "Right arm", "Grip force"]),
        ("recorder_long.txt", {}, (7, 3006), ["Biceps", "Triceps", "Grip"]),
        ("recorder_long.txt", {"separator": "tab"}, (7, 3006), ["Biceps", "Triceps", "Grip"]),
        ("survey_three_headers.csv", {"columns": ["Q1_5", "Q1_6"]}, (4, 83), ["Q1_5", "Q1_6"]),
    ],
)
def test_a_table_is_found_among_what_stands_above_and_below_it(name, options, lines, names):
    table = read_file(FOLDER / name, ReadOptions(**options)).table
    rows = (FOLDER / name).read_text(encoding="utf-8").splitlines()[lines[0] - 1 : lines[1]]
    mark = next(mark for mark in "\t;," if mark in rows[0])
    cells = np.array([row.split(mark)[-len(names) :] for row in rows])
    assert list(table.columns) == names
    expected = np.strings.replace(cells, ",", ".").astype(float)
    np.testing.assert_allclose(table.restore(table.samples), expected, atol=1e-9)
