"""What stands around the samples: comments, names that are numbers, and rows with no figures."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_lab.tables import MAX_COLUMNS, ReadOptions, TableError, read_table

seeded = settings(derandomize=True, deadline=None, max_examples=40)
generators = st.integers(0, 10**6).map(np.random.default_rng)
separators = st.sampled_from(",;\t ")
COMMENTS = [
    *("", " Recorded on rig 2, by day", " rate: 30", "gain = 2, 5", " 1 2 3", " 1,2,3", " -----"),
    *(' a 5" screen, "unclosed', " mouse 7; session 2; left", " Columns: time, x, y", "% Part 2"),
]


def read(rows, separator=",", **options):
    lines = [row if isinstance(row, str) else separator.join(map(str, row)) for row in rows]
    return read_table("\n".join(lines).encode(), "file", ReadOptions(**options))


def assert_holds(reading, matrix):
    np.testing.assert_allclose(reading.table.restore(reading.table.samples), matrix, atol=1e-9)


@pytest.mark.slow
@settings(seeded, max_examples=200)
@given(
    rng=generators,
    separator=separators,
    mark=st.sampled_from("#%"),
    above=st.lists(st.sampled_from(COMMENTS), min_size=1, max_size=6),
    among=st.sampled_from(COMMENTS),
    names=st.sampled_from([None, ("a", "b", "c"), ("rate", "x")]),
)
def test_comment_lines_change_neither_the_samples_nor_the_header(
    rng, separator, mark, above, among, names
):
    matrix = rng.normal(size=(12, len(names or "abc"))).round(2)
    rows = [*(mark + line for line in above), *[names] * bool(names), *matrix.tolist()]
    rows.insert(-3, mark + among)
    reading = read(rows, separator)
    assert_holds(reading, matrix)
    assert names is None or reading.table.columns == names


@pytest.mark.parametrize(
    ("above", "names"),
    [
        (["% Model: membrane", "% x,y"], ("% x", "y")),
        (["% rate: 30, gain: 2"], ("column 1", "column 2")),
        (["# written by the rig, version two, today"], ("column 1", "column 2")),
        (["# x,y", "# mm,kg"], ("x", "y")),
        (["# of cells,mass", "(n),(kg)"], ("of cells", "mass")),
        (["#x,y"], ("#x", "y")),
    ],
)
def test_a_comment_gives_the_names_only_if_it_has_one_for_each_column(above, names):
    assert read([*above, "1.5,2", "4,9", "2,3"]).table.columns == names


def test_a_row_of_statuses_below_the_names_is_not_the_header():
    rows = [" ,C0,C1", "Time(s)/Cell Status,accepted,accepted", "0,1.5,2", "0.1,4,9", "0.2,2,3"]
    assert read(rows).table.columns[-2:] == ("C0", "C1")


def test_a_marked_first_cell_does_not_make_a_comment():
    assert read(["cell,a,b", "#1,1.5,2", "#2,4,9", "#3,2,3"]).rows_used == 3
    assert read(["a,b", "1.5,2", "#N/A,7", "4,9", "2,3"]).na_cells == 1
    assert read(["a,b,c", '1.5,2,"x', '# y"', "4,9,z", "2,3,w"]).rows_used == 3


@pytest.mark.slow
@seeded
@given(generators, st.integers(5, 30), st.sampled_from(["counts", "rates", "traces"]))
def test_unit_numbers_are_never_learned_as_a_sample_unasked(rng, width, kind):
    shape = (rng.integers(20, 400), width)
    matrix = {
        "counts": rng.poisson(1, shape),
        "rates": rng.uniform(0, 200, shape).round(2),
        "traces": rng.normal(size=shape).round(2),
    }[kind]
    rows = [rng.choice(200, width, replace=False).tolist(), *matrix.tolist()]
    with pytest.raises(TableError, match="could be column names"):
        read(rows)
    assert_holds(read(rows, header=True), matrix)
    assert_holds(read(rows[1:]), matrix)


@seeded
@given(generators, st.integers(2, 25), st.sampled_from([1, 5, -1]), st.sampled_from([1, 2000, 1e6]))
def test_years_are_names_whatever_the_values_below_them_do(rng, width, step, size):
    matrix = (size * (rng.normal(size=(15, 1)) + np.cumsum(rng.random((15, width)), 1))).round(2)
    years = [str(1960 + step * index) for index in range(width)]
    rows = [[f"Land{index}", *row] for index, row in enumerate(matrix.tolist())]
    reading = read(["# From the census, 2020", ["Country", *years], *rows])
    assert list(reading.table.columns) == years
    assert_holds(reading, matrix)


@seeded
@given(
    rng=generators,
    at=st.integers(0, 9),
    gap=st.sampled_from(["", "NA"]),
    labels=st.integers(1, 5),
    names=st.sampled_from([["2000", "2001", "2002"], ["a", "b", "c"]]),
)
def test_a_row_with_no_figures_is_missing_wherever_it_stands(rng, at, gap, labels, names):
    matrix = rng.normal(size=(9, 3)).round(2)
    rows = [["text"] * labels + row for row in matrix.tolist()]
    rows.insert(at, ["other"] * labels + [gap] * 3)
    reading = read([["label"] * labels + names, *rows])
    assert_holds(reading, matrix)
    ((dropped,), gaps) = reading.dropped, reading.empty_cells + reading.na_cells
    assert (dropped.first, gaps, reading.table.cautions) == (f"line {at + 2}", 3, ())


@pytest.mark.parametrize("transpose", [False, True])
def test_names_positions_and_ranges_choose_among_more_columns_than_the_limit(transpose):
    matrix = np.random.default_rng(0).integers(0, 99, (6, 3 * MAX_COLUMNS))
    cells = np.vstack([[f"g{n}" for n in range(matrix.shape[1])], matrix])
    rows = (cells.T if transpose else cells).tolist()
    options = {"transpose": transpose, "header": not transpose}
    reading = read(rows, columns=["g5000", "2", "7-9"], **options)
    assert_holds(reading, matrix[:, [5000, 1, 6, 7, 8]])
    for columns, cause in [(None, "2,048"), (["1-3000"], "at most"), (["9-7"], "must rise")]:
        with pytest.raises(TableError, match=cause):
            reading.choose(columns)


def test_positions_keep_their_meaning_when_a_table_with_a_clock_is_transposed():
    matrix = np.random.default_rng(0).normal(size=(12, 4)).round(2)
    rows = ["Zeitpunkt,a,b,c,d", *([index / 2, *row] for index, row in enumerate(matrix.tolist()))]
    assert_holds(read(rows, transpose=True, columns=["1", "2"]), matrix[:2].T)
