"""Whatever is written in a supported form reads back equal."""

import csv
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hebb_lab.tables import MAX_COLUMNS, ReadOptions, TableError, read_table
from hebb_lab.tables.npy import read_npy

pytestmark = pytest.mark.usefixtures("in_this_process")
seeded = settings(derandomize=True, deadline=None, max_examples=300)
NAMES = ["größe", "width", "café", "depth_2", "µ-rate", "x1", "Höhe", "y"]


@st.composite
def matrices(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = draw(st.integers(5, 25)), draw(st.integers(2, len(NAMES)))
    sizes = 10.0 ** rng.integers(1, 7, shape[1])
    return np.round(rng.normal(size=shape) * sizes, draw(st.sampled_from([0, 1, 2, 4])))


def assert_equal(reading, matrix, names=None):
    table = reading.table
    np.testing.assert_allclose(table.restore(table.samples), matrix, rtol=1e-9, atol=1e-6)
    assert names is None or list(table.columns) == names


@pytest.mark.slow
@seeded
@given(
    matrix=matrices(),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|.", " .", " ,", ",,"]),
    style=st.sampled_from(["{:.4f}", "{:,.4f}", "{:.12e}", "{:+.12g}"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    extras=st.sets(st.sampled_from(["header", "title", "gaps", "trailing", "labels", "index"])),
)
def test_text_reads_back_equal(matrix, marks, style, encoding, ending, quoting, extras):
    separator, decimal = marks
    swap = str.maketrans(".,", ",." if decimal == "," else ".,")
    rows = [[style.format(value).translate(swap) for value in row] for row in matrix]
    names = NAMES[: matrix.shape[1]]
    header = list(names)
    if "labels" in extras:
        rows, header = [[*row, "red"] for row in rows], [*header, "colour"]
    if "index" in extras:
        rows, header = [[str(i + 1), *row] for i, row in enumerate(rows)], ["id", *header]
    if "gaps" in extras:
        rows[2:2] = [[], []]
    if "header" in extras:
        rows.insert(0, header)
    if "trailing" in extras and separator != " ":
        rows = [[*row, ""] for row in rows]
    text = io.StringIO()
    if "title" in extras:
        text.write(f"Measurements{ending}{ending}")
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    content = text.getvalue().encode(encoding)
    try:
        reading = read_table(content, "table")
    except TableError as error:  # "1,250 300,5" has two readings
        assert (separator, error.option) == (" ", "separator")
        reading = read_table(content, "table", ReadOptions(separator="space"))
    assert_equal(reading, matrix, names if "header" in extras else None)


@pytest.mark.slow
@seeded
@given(matrix=matrices(), decimal=st.sampled_from(".,"), places=st.sampled_from([0, 3]))
def test_three_digit_groups_are_read_rightly_or_asked_about(matrix, decimal, places):
    matrix = np.round(matrix / 1000, places)
    assume(np.ptp(matrix, axis=0).all())
    swap = str.maketrans(".,", ",." if decimal == "," else ".,")
    rows = [[f"{value:,.{places}f}".translate(swap) for value in row] for row in matrix]
    content = "\n".join(map(";".join, [NAMES[: matrix.shape[1]], *rows])).encode()
    try:
        reading = read_table(content, "table")
    except TableError as error:
        assert error.option == "decimal"
        reading = read_table(content, "table", ReadOptions(decimal=decimal))
    assert_equal(reading, matrix)


@pytest.mark.slow
@settings(seeded, max_examples=25)
@given(matrix=matrices(), top=st.integers(0, 3), left=st.integers(0, 3), header=st.booleans())
def test_a_workbook_reads_back_equal_wherever_the_table_stands(matrix, top, left, header):
    names = NAMES[: matrix.shape[1]]
    book, file = openpyxl.Workbook(), io.BytesIO()
    for y, row in enumerate([names] * header + matrix.tolist()):
        for x, value in enumerate(row):
            book.active.cell(top + y + 1, left + x + 1, value)
    book.save(file)
    assert_equal(read_table(file.getvalue(), "table"), matrix, names if header else None)


@pytest.mark.slow
@settings(seeded, max_examples=50)
@given(
    matrix=matrices(),
    dtype=st.sampled_from(["<f8", ">f8", "f4", "i4", ">i8"]),
    order=st.sampled_from("CF"),
    transpose=st.booleans(),
)
def test_an_npy_file_reads_back_equal(matrix, dtype, order, transpose):
    matrix, file = matrix.astype(dtype), io.BytesIO()
    np.save(file, np.array(matrix.T if transpose else matrix, order=order))
    assert_equal(read_table(file.getvalue(), "table", ReadOptions(transpose=transpose)), matrix)


@settings(seeded, max_examples=30)
@given(st.integers(46, 300), st.integers(46, 300))
def test_shrunk_pictures_fit_the_limit_and_an_even_grey_stays_even(height, width):
    file, greys = io.BytesIO(), np.array([250, 3, 90], np.uint8)
    np.save(file, np.broadcast_to(greys[:, None, None], (3, height, width)))
    grid = read_npy(file.getvalue(), ReadOptions())
    pixels = np.prod(grid.image_shape)
    assert MAX_COLUMNS / 4 < pixels <= MAX_COLUMNS
    np.testing.assert_allclose(grid.values, np.repeat(greys, pixels))


@pytest.mark.slow
@settings(seeded, max_examples=1000)
@given(
    pieces=st.lists(
        st.sampled_from([*'0127,,;;..\n\n\n\t "-e%#x\r', "NA", "1.5", "2,500", "sep=;\n", "Total"]),
        max_size=40,
    ),
    options=st.builds(
        ReadOptions, transpose=st.booleans(), header=st.sampled_from([None, True, False])
    ),
)
def test_any_text_gives_a_finite_table_or_a_one_line_error(pieces, options):
    try:
        reading = read_table("".join(pieces).encode(), "table", options)
    except TableError as error:
        assert str(error) and "\n" not in str(error)
    else:
        assert np.isfinite(reading.table.samples).all()
        assert reading.rows_used + sum(rows.count for rows in reading.dropped) == reading.rows_read
