import datetime
import io
import re
import struct
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from hebb_lab.tables import ReadOptions, TableError, read_file, read_table

ROWS = [["a", "b"], [1.234, 2], [4, 9], [2, 3]]
RECORDINGS = Path(__file__).with_name("recordings")
SHEET = "xl/worksheets/sheet1.xml"
pytestmark = pytest.mark.usefixtures("in_this_process")


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def part(content):
    return zipfile.ZipFile(io.BytesIO(content)).read(SHEET)


def edited(content, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def values(content, **options):
    table = read_table(content, "file", ReadOptions(**options)).table
    return table.restore(table.samples)


def test_the_first_sheet_with_numbers_is_read_and_the_others_are_offered():
    content = workbook(about=[["Notes"]], first=ROWS, second=[["c"], [7], [5]])
    reading = read_table(content, "file")
    assert (reading.table.columns, reading.sheets) == (("a", "b"), ("about", "first", "second"))
    assert "'second' (3×1; one column of numbers), 'about' (1×1; no numbers)" in reading.notes[0]
    for sheet in ("second", "3"):
        np.testing.assert_allclose(values(content, sheet=sheet), [[7], [5]])
    with pytest.raises(TableError, match=r"no sheet 'third'.*'first'.*'second'.*'about'"):
        values(content, sheet="third")


def test_a_stored_number_is_not_changed_by_the_decimal_mark():
    np.testing.assert_allclose(values(workbook(data=ROWS), decimal="comma"), ROWS[1:])


def test_dates_and_truth_values_are_not_taken_for_numbers():
    extra = [["day", "ok"], *([datetime.date(2024, 1, day), day > 2] for day in (1, 9, 4))]
    content = workbook(data=[left + right for left, right in zip(ROWS, extra, strict=True)])
    np.testing.assert_allclose(values(content), ROWS[1:])


def test_a_formula_gives_its_saved_result_and_one_without_is_explained():
    content = workbook(data=[*ROWS, [5, "=A5+1"]])
    assert "no saved result" in "".join(read_table(content, "file").notes)
    saved = edited(
        content, re.search(rb"A5\+1</f>.*?</c>", part(content))[0], b"A5+1</f><v>6</v></c>"
    )
    np.testing.assert_allclose(values(saved)[-1], [5, 6])
    with pytest.raises(TableError, match="no saved result"):
        values(workbook(data=[["=1+1"], ["=2+2"]]))


def test_a_sheet_that_understates_its_size_is_read_whole():
    content = edited(workbook(data=ROWS), b'ref="A1:B4"', b'ref="A1:A2"')
    np.testing.assert_allclose(values(content), ROWS[1:])


@pytest.mark.parametrize("suffix", ["xls", "xlsb", "ods"])
def test_other_kinds_of_workbook_give_the_same_table(suffix):
    reading = read_file(RECORDINGS / f"two_sheets.{suffix}")
    assert (reading.table.columns, reading.sheets) == (("a", "b"), ("about", "data"))
    np.testing.assert_allclose(reading.table.restore(reading.table.samples), ROWS[1:])


def test_strict_open_xml_is_read():
    content, strict = workbook(data=ROWS), b"purl.oclc.org/ooxml/"
    for name in (b"spreadsheetml/2006/main", b"officeDocument/2006/relationships"):
        usual = b"schemas.openxmlformats.org/" + name
        content = edited(content, usual, strict + name.replace(b"2006/", b""))
    np.testing.assert_allclose(values(content), ROWS[1:])


@pytest.mark.parametrize("cell", [b't="n"><v>NaN', b't="n"><v>INF', b't="e"><v>#SPILL!'])
def test_one_cell_that_is_no_number_costs_only_its_row(cell):
    content = edited(workbook(data=[*ROWS, [777, 1]]), b't="n"><v>777', cell)
    np.testing.assert_allclose(values(content), ROWS[1:])


def test_an_empty_fill_style_does_not_matter():
    content = edited(workbook(data=ROWS), b"</fills>", b"<fill/></fills>")
    np.testing.assert_allclose(values(content), ROWS[1:])


def test_a_sheet_that_cannot_be_used_is_listed_and_does_not_block_the_next():
    sheets = {"broken": [[777, 1], [2, 3]], "empty": [], "fixed": [[1, 2]] * 3, "data": ROWS}
    reading = read_table(edited(workbook(**sheets), b"<v>777<", b"<v>seven<"), "file")
    assert reading.table.columns == ("a", "b")
    assert "could also be 'broken'. " in reading.table.cautions[0]
    for about in ("'broken' (damaged", "'empty' (empty)", "'fixed' (3×2; every column is const"):
        assert about in reading.notes[0]


def test_a_second_table_in_a_workbook_is_named_in_a_caution_until_one_is_chosen():
    content = workbook(monday=ROWS, tuesday=ROWS)
    assert "could also be 'tuesday'" in read_table(content, "file").table.cautions[0]
    assert read_table(content, "file", ReadOptions(sheet="monday")).table.cautions == ()


def archive(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name, part in parts.items():
            target.writestr(name, part)
    return file.getvalue()


def recording(suffix):
    return (RECORDINGS / f"two_sheets.{suffix}").read_bytes()


def with_password_record(xls):
    """FILEPASS takes the place of the record that follows the first one."""
    start = xls.index(b"\x09\x08\x10\0") + 20
    return xls[:start] + b"\x2f\0\2\0\1\0" + xls[start + 6 :]


ODS = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": b"\x93\x17"}
ODT = {"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": "<a/>"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ((RECORDINGS / "password.xlsx").read_bytes(), "has a password"),
        (with_password_record(recording("xls")), "has a password"),
        (archive(ODS | {"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "has a password"),
        (archive({"word/document.xml": ""}), "a document, not a workbook"),
        (archive(ODT), "a document, not a workbook"),
        (archive({"Index/Document.iwa": ""}), "from Numbers"),
        (archive({"table.csv": "1,2"}), "ZIP archive but not XLSX"),
        (archive(ODS), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_readable_workbook_is_refused_with_the_cause(content, cause):
    with pytest.raises(TableError, match=cause):
        values(content)


def test_a_chart_sheet_of_an_xlsb_is_listed_and_the_table_is_read():
    with zipfile.ZipFile(io.BytesIO(recording("xlsb"))) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    sheet, chart, index = b"worksheets/sheet1", b"chartsheets/sheet1", "xl/_rels/workbook.bin.rels"
    parts[index] = parts[index].replace(sheet, chart)
    parts[f"xl/{chart.decode()}.bin"] = (
        b"\x81\1\0\x82\1\0"  # a sheet begins and ends, with no cells
    )
    reading = read_table(archive(parts), "file")
    assert "'about' (a chart)" in reading.notes[0]
    assert (reading.rows_used, reading.table.cautions) == (3, ())


def with_stray(suffix, row, column):
    """The table of `ROWS`, and a 7 in that cell."""
    if suffix == "xlsx":
        return workbook(data=[*ROWS, *[[]] * (row - 5), {column: 7}])
    if suffix == "xlsb":
        cell = b"\0\x19" + struct.pack("<I21xBBIId", row - 1, 5, 16, column - 1, 0, 7)
        return edited(recording(suffix), b"\x92\1\0", cell + b"\x92\1\0")
    last = (
        f'"{row - 5}"><table:table-cell/></table:table-row><table:table-row>'
        f'<table:table-cell table:number-columns-repeated="{column - 1}"/>'
        '<table:table-cell office:value-type="float" office:value="7"/>'
    )
    return edited(recording(suffix), b'"1048000">', last.encode())


@pytest.mark.parametrize("suffix", ["xlsx", "xlsb", "ods"])
def test_a_stray_cell_is_named_and_never_makes_the_sheet_large(suffix):
    reading = read_table(with_stray(suffix, 5000, 702), "file")
    assert "'data' (4×2)" in reading.notes[0] and "'ZZ5000'" in reading.notes[1]
    np.testing.assert_allclose(reading.table.restore(reading.table.samples), ROWS[1:])


def test_a_stack_of_pictures_keeps_its_shape():
    stack = np.random.default_rng(0).integers(0, 255, (5, 2, 3), dtype=np.uint8)
    assert read_table(npy(stack), "file").table.image_shape == (2, 3)
    np.testing.assert_allclose(values(npy(stack)), stack.reshape(5, 6), atol=1e-9)


@pytest.mark.filterwarnings("ignore:Stored array in format 3.0")
def test_greek_field_names_survive():
    array = np.array([(1.5, 2), (4, 9)], dtype=[("α", "f4"), ("β", "f4")])
    assert read_table(npy(array), "file").table.columns == ("α", "β")


def test_named_fields_become_columns():
    array = np.array([(1.5, 2), (np.nan, 1), (4, 9)], dtype=[("a", "f4"), ("b", "i2")])
    reading = read_table(npy(array), "file")
    assert (reading.table.columns, reading.rows_used, reading.na_cells) == (("a", "b"), 2, 1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        pytest.param(npy(np.array([[1, None]])), "pickled objects", id="objects"),
        pytest.param(npy(np.eye(2) * 1j), "not just real numbers", id="complex"),
        pytest.param(npy(np.array([["1", "2"]])), "cannot be used: text", id="text"),
        pytest.param(npy(np.ones((0, 2))), "shape", id="no rows"),
        pytest.param(npy(np.eye(3))[:-8], "promises 72 bytes", id="cut short"),
        pytest.param(b"\x93NUMPY\x02\x00\xff\xff\xff\x7f{", "header is damaged", id="huge header"),
    ],
)
def test_an_unusable_npy_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(TableError, match=cause):
        values(content)


@pytest.mark.parametrize("content", [workbook(data=ROWS), b"1,2\n5,3"], ids=["xlsx", "csv"])
def test_progress_rises_to_one_and_can_cancel(content):
    seen = []
    read_table(content, "file", progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1

    def cancel(fraction):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        read_table(content, "file", progress=cancel)
