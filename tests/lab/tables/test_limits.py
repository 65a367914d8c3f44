import io
import zipfile

import numpy as np
import pytest

from hebb_lab.tables import MAX_BYTES, MAX_COLUMNS, MAX_ROWS, ReadOptions, TableError, read_table


def text(rows, columns):
    digits = np.random.default_rng(0).integers(0, 10, (rows, columns))
    return "\n".join(",".join(map(str, row)) for row in digits.tolist()).encode()


@pytest.mark.slow
def test_the_last_allowed_row_is_read_and_one_more_is_refused():
    content = b"a,b\n" + text(MAX_ROWS, 2)
    assert read_table(content, "file").rows_used == MAX_ROWS >= 100_000
    with pytest.raises(TableError, match="limit of 200,000 rows"):
        read_table(content + b"\n1,2", "file")


@pytest.mark.slow
def test_a_thousand_columns_are_read_and_too_many_can_be_transposed():
    assert read_table(text(30, 1024), "file").table.samples.shape == (30, 1024)
    wide = text(30, MAX_COLUMNS + 1)
    with pytest.raises(TableError, match=r"limit of 2,048 columns.*transpose"):
        read_table(wide, "file")
    assert read_table(wide, "file", ReadOptions(transpose=True)).rows_used == MAX_COLUMNS + 1


@pytest.mark.slow
def test_a_file_of_the_largest_size_is_read_and_one_byte_more_is_refused():
    row = b"1.5," + b"x" * 1014 + b",2\n"
    content = (b"7,x,9\n" + row * (MAX_BYTES // len(row) - 1)).ljust(MAX_BYTES, b"\n")
    assert read_table(content, "file").rows_used == MAX_BYTES // len(row)
    with pytest.raises(TableError, match="limit of 25 MB"):
        read_table(content + b"\n", "file")


def test_an_npy_header_that_claims_a_vast_array_is_refused_before_allocating():
    file = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12, 10**3)}
    np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(TableError, match="limit of 200,000 rows"):
        read_table(file.getvalue(), "file")


@pytest.mark.slow
def test_a_workbook_that_unpacks_to_something_huge_is_refused():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", "")
        with archive.open("xl/worksheets/sheet1.xml", "w") as stream:
            for _ in range(251):
                stream.write(b" " * 2**20)
    with pytest.raises(TableError, match="250 MB"):
        read_table(file.getvalue(), "file")
