"""Rows and columns that the user skips or keeps, and those that the reader leaves out itself."""

import lzma
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_lab.tables import MAX_COLUMNS, ReadOptions, TableError, read_table

seeded = settings(derandomize=True, deadline=None, max_examples=40)
generators = st.integers(0, 10**6).map(np.random.default_rng)
MATRIX = np.random.default_rng(0).normal(size=(9, 3)).round(2)


def read(rows, **options):
    text = "\n".join(",".join(map(str, row)) for row in rows)
    return read_table(text.encode(), "file", ReadOptions(**options))


def assert_holds(reading, matrix):
    np.testing.assert_allclose(reading.table.restore(reading.table.samples), matrix, atol=1e-9)


@pytest.mark.slow
@settings(seeded, max_examples=100)
@given(
    rng=generators,
    rows=st.sets(st.integers(0, 11), max_size=8),
    columns=st.sets(st.integers(0, 6), max_size=4),
    margin=st.integers(0, 2),
    named=st.booleans(),
    transpose=st.booleans(),
)
def test_skips_count_the_file_as_it_lies_and_move_no_name(
    rng, rows, columns, margin, named, transpose
):
    matrix = rng.normal(size=(12, 7)).round(2)
    above = [["Title"], [], *[[""] * margin + list("abcdefg")] * named]
    file = [*above, *([""] * margin + row for row in matrix.tolist())]
    skips = {
        "skip_rows": np.array([len(above) + row + 1 for row in rows]),
        "skip_columns": [margin + column + 1 for column in columns],
    }
    options = {"transpose": transpose, "header": named}
    reading = read(file, **skips, **options)
    rest = np.delete(np.delete(matrix, list(rows), 0), list(columns), 1)
    assert_holds(reading, rest.T if transpose else rest)
    names = np.delete(read(file, **options).table.columns, list(rows if transpose else columns))
    assert reading.table.columns == tuple(names)
    assert reading.rows_used + sum(each.count for each in reading.dropped) == reading.rows_read


def test_skipping_a_row_or_column_settles_the_doubt_that_it_raised():
    wavelengths = [[450, 550, 700], *MATRIX.tolist()]
    with pytest.raises(TableError, match="could be column names"):
        read(wavelengths)
    assert_holds(read(wavelengths, skip_rows=1), MATRIX)
    both_marks = [['"1,5"', *row] for row in MATRIX.tolist()]
    with pytest.raises(TableError, match="both decimal marks"):
        read(both_marks)
    assert_holds(read(both_marks, skip_columns=1), MATRIX)


def test_skipping_adds_to_what_the_reader_leaves_out_and_keeping_takes_that_back():
    rows = [["n", *"abc"], *([n, *row] for n, row in enumerate(MATRIX.tolist(), start=1))]
    assert read(rows, skip_columns="3", skip_rows="5").table.columns == ("a", "c")
    assert read(rows, keep_columns="1").table.columns == ("n", "a", "b", "c")
    assert read(rows, keep_columns="1", transpose=True).rows_used == 4
    assert read(rows, columns=["a", "b"], skip_columns="2").table.columns == ("b",)


def test_a_kept_row_above_the_table_joins_the_names_and_a_skipped_header_gives_way():
    rows = [list("abc"), ["kg", "mm", "mV"], *MATRIX.tolist()]
    assert (read(rows).table.columns, read(rows).rows_read) == (("a", "b", "c"), 9)
    assert read(rows, keep_rows="2").table.columns == ("a kg", "b mm", "c mV")
    assert read(rows, skip_rows="1").table.columns == ("kg", "mm", "mV")


def test_skipped_columns_do_not_count_against_the_limit():
    matrix = np.random.default_rng(0).normal(size=(4, MAX_COLUMNS + 9)).round(1)
    assert_holds(read(matrix.tolist(), skip_columns="4-99999", header=False), matrix[:, :3])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"skip_rows": "10"}, "rows are 1 to 9"),
        ({"skip_columns": "0-2"}, "columns are 1 to 3"),
        ({"keep_rows": "3-1"}, "numbers and ranges"),
        ({"skip_columns": "time"}, "numbers and ranges"),
        ({"skip_rows": "1-999999999"}, "Every row is skipped"),
    ],
)
def test_a_bad_list_is_refused_and_its_option_named(options, cause):
    with pytest.raises(TableError, match=cause) as error:
        read(MATRIX.tolist(), **options)
    assert error.value.option in options


@pytest.mark.slow
@seeded
@given(generators, st.sampled_from(["from 0", "from 101", "any", "after a name", "with counts"]))
def test_neurons_numbers_name_them_and_are_no_sample(rng, kind):
    count = rng.integers(6, 30)
    matrix = rng.poisson(3, (count, 40)) if kind == "with counts" else rng.normal(size=(count, 40))
    numbers = rng.choice(900, count, replace=False) if kind == "any" else np.arange(count)
    numbers += 101 * (kind == "from 101")
    rows = [[n, *row] for n, row in zip(numbers, matrix.tolist(), strict=True)]
    rows = [[f"cell{row[0]}", *row] for row in rows] if kind == "after a name" else rows
    reading = read(rows, transpose=True)
    assert_holds(reading, matrix.T)
    assert [name.removeprefix("cell") for name in reading.table.columns] == list(map(str, numbers))
    assert "is not used as a sample" in reading.table.cautions[0]


@pytest.mark.parametrize("gap", [["NaN"] * 9, [""] * 8 + ["NA"], [1.5, 2.5]])
def test_a_lost_neuron_shifts_no_later_ones_number(gap):
    first, *rest = MATRIX.T.tolist()
    reading = read([first, gap, *rest], transpose=True)
    assert reading.table.columns == ("row 1", "row 3", "row 4")
    assert_holds(reading.choose(["3"]), MATRIX[:, 1:2])


def test_a_transposed_table_says_which_column_its_names_are_from():
    report = read([["gene", "s1", "s2"], ["a", 1.5, 4], ["b", 2, 9]], transpose=True).report()
    assert [line for line in report if "names are" in line] == ["The names are from column 1."]


@pytest.mark.parametrize(
    ("labels", "dropped"),
    [
        (["Mean", "SEM", "n"], 3),
        (["N", "Min.", "Max.", "Average", "St. Dev.", "Median"], 6),
        (["mean:", "s.d."], 2),
        (["ND", "SD"], 0),  # the Dakotas
        (["total"] * 6, 0),
    ],
)
def test_closing_statistics_are_left_out_together(labels, dropped):
    rows = [[f"s{n}", *row] for n, row in enumerate(MATRIX.tolist())]
    reading = read([["name", *"abc"], *rows, *([label, 0.5, 1, 2] for label in labels)])
    assert reading.rows_read - reading.rows_used == dropped


def test_a_row_of_means_under_an_unknown_label_gets_a_caution_that_names_its_line():
    rows = [["x", *row] for row in (MATRIX + 5).tolist()]
    closing = [["Keskiarvo", *(MATRIX + 5).mean(axis=0).round(2)], ["Hajonta", 1, 1, 1]]
    caution = read([*rows, *closing]).table.cautions[0]
    assert caution.startswith("Line 10 is the mean") and "skip from line 10 on" in caution


def test_merged_cells_above_repeated_names_tell_them_apart():
    matrix = np.random.default_rng(0).normal(size=(9, 4)).round(2).tolist()
    reading = read([["Trial 3"], ["left", "", "right", ""], list("xyxy"), *matrix])
    assert reading.table.columns == ("left x", "left y", "right x", "right y")


def test_a_header_row_that_tells_no_columns_apart_is_not_in_the_names():
    header = [[*["net"] * 4, "scorer"], ["nose", "nose", "tail", "tail", "part"], [*"xyxy", "axis"]]
    rows = [[*row, row[0] ** 2, n] for n, row in enumerate(MATRIX.tolist())]
    assert read([*header, *rows]).table.columns == ("nose x", "nose y", "tail x", "tail y")
    assert read([list("aab"), ["kg", "mm", "kg"], *MATRIX.tolist()]).table.columns[2] == "b"


def test_a_reading_that_an_earlier_release_pickled_still_reports_and_chooses():
    path = Path(__file__).parents[2] / "compatibility" / "release_2" / "experiments.pickle.xz"
    reading = pickle.loads(lzma.decompress(path.read_bytes()))["reading"]
    assert "Left out 'class': class labels." in reading.report()
    assert reading.preview[0][0] == "14.23" and reading.cell_bytes > 0
    assert reading.choose(["1-3"], standardise=True).table.samples.shape == (178, 3)
