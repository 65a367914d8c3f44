import numpy as np
import pytest

from hebb_lab.tables import ReadOptions, TableError, read_file, read_table

PLAIN = [[1.5, 2], [4, 9], [2, 3]]


def read(text, **options):
    return read_table(text.encode(), "file.csv", ReadOptions(**options))


def values(reading):
    return reading.table.restore(reading.table.samples)


def report(reading):
    return "\n".join(reading.report())


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("sep=;\na;b\n1,5;2\n4;9\n2;3", id="Excel's separator line"),
        pytest.param("Run 3, 2024\n\na,b\n1.5,2\n4,9\n2,3\nSource: the lab", id="title and footer"),
        pytest.param("a,b\nkg,mm\n1.5,2\n4,9\n2,3", id="units"),
        pytest.param("a,b\n(mass),[depth]\n1.5,2\n4,9\n2,3", id="units in brackets"),
        pytest.param('"a" "b"\n"7" 1.5 2\n"2" 4 9\n"5" 2 3', id="R's row names"),
        pytest.param("a,b\nx,1.5,2\ny,4,9\nz,2,3", id="header one short"),
        pytest.param(",a,b\n0,1.5,2\n1,4,9\n2,2,3", id="pandas' index"),
        pytest.param("a b\n1,5 2,0\n4,0 9,0\n2,0 3,0", id="spaces and decimal commas"),
        pytest.param("# a b\n1.5e+00 2\n4 9\n2 3", id="numpy.savetxt"),
        pytest.param("| a | b |\n|---|---|\n| 1.5 | 2 |\n| 4 | 9 |\n| 2 | 3 |", id="Markdown"),
        pytest.param("n,a,b\nx,1.5,2\ny,4,9\nz,2,3\nTotal,7.5,14", id="total"),
        pytest.param("a,b\n1.5,2\na,b\n4,9\n2,3", id="repeated header"),
        pytest.param('a,b,c\n1.5,2,"x\ny"\n4,9,z\n2,3,w', id="text over two lines"),
        pytest.param("a，b\n１.５，２\n４，９\n２，３", id="full-width characters"),
    ],
)
def test_a_file_as_people_save_it_reads_like_the_clean_one(text):
    reading = read(text)
    assert reading.table.columns == ("a", "b")
    np.testing.assert_allclose(values(reading), PLAIN)


@pytest.mark.parametrize(
    ("cell", "other", "number"),
    [
        ("1,234", "0.5", 1234),
        ("1,234", "0,5", 1.234),
        ("1.234", "0,5", 1234),
        ("1.234,5", "7", 1234.5),
        ("1\u202f234,5", "7", 1234.5),
        ("1'234.5", "7", 1234.5),
        ("12,34,567", "7", 1234567),
        ("12.5%", "7%", 0.125),
        ("($1,200.50)", "7", -1200.5),
        ("1,50 €", "7", 1.5),
        ("−2.5", "7", -2.5),
        ("1.5D+02", "7", 150),
    ],
)
def test_a_dressed_number_has_its_value(cell, other, number):
    assert values(read(f"a;b\n{cell};1\n{other};5"))[0, 0] == pytest.approx(number)


SPECTRA = "\n.1,.2,.15\n.2,.1,.3\n.5,.2,.1"


@pytest.mark.parametrize(
    ("text", "option", "answer", "first_row"),
    [
        ('a,b\n"1,234",2\n"2,500",3', "decimal", "point", [1234, 2]),
        ("a;b\n1,234;2\n2,500;3", "decimal", "comma", [1.234, 2]),
        ("a;b\n1.234;2\n2.500;3", "decimal", "comma", [1234, 2]),
        ("a;b\n1.5;2,5\n2.5;3,1", "decimal", "point", [1.5]),
        ("x\n1,5\n7,5\n3,25", "decimal", "comma", [1.5]),
        ("1,5\n7,05\n3,25", "decimal", "comma", [1.5]),
        ("x\n1 234\n7 500\n3 250", "separator", "tab", [1234]),
        ("x\n1 234.5\n7 500\n3 250", "separator", "tab", [1234.5]),
        ("0,125 678,5\n7,250 100,5", "separator", "space", [0.125, 678.5]),
        ("2019,2020,2021" + SPECTRA, "header", True, [0.1, 0.2, 0.15]),
        ("450,550,700" + SPECTRA, "header", True, [0.1, 0.2, 0.15]),
        ("450,550,700" + SPECTRA, "header", False, [450, 550, 700]),
    ],
)
def test_an_ambiguous_file_names_the_line_and_the_option_that_settles_it(
    text, option, answer, first_row
):
    with pytest.raises(TableError, match=rf"(?i)line '?\d.*Set {option} to") as error:
        read(text)
    assert error.value.option == option
    np.testing.assert_allclose(values(read(text, **{option: answer}))[0], first_row)


def test_years_beside_a_name_are_a_header():
    reading = read("country,2019,2020\nA,1.5,2\nB,4,9\nC,2,3")
    assert reading.table.columns == ("2019", "2020")


@pytest.mark.parametrize(
    ("name", "cells", "reason"),
    [
        ("n", range(1, 7), "row numbers"),
        ("PatientID", [1043, 2210, 1999, 7, 12, 7], "identifiers"),
        ("area", ["01067", "80331", "10115", "04109", "50667", "20095"], "identifiers"),
        ("label", [0, 1, 1, 0, 2, 2], "class labels"),
        ("day", ["2024-01-02"] * 6, "dates"),
        ("day", ["01.02.2024"] * 6, "dates"),
        ("day", ["2-Jan-24"] * 6, "dates"),
        ("at", ["9:30:05"] * 6, "times"),
        ("mouse", ["Mary 2"] * 6, "text"),
        ("when", [20240130, 20240131, 20240201] * 2, "dates"),
        ("time (s)", [0, 0.1, 0.2, 0.3, 0.4, 0.5], "the time of each row"),
        ("rare", [1, 5, "", "", "", ""], "mostly empty"),
        ("dose", [1, 5, "<2", 3, "<2", 8], "partly text, such as '<2' in line 4"),
    ],
)
def test_a_column_that_is_no_measurement_is_left_out_with_the_reason(name, cells, reason):
    rows = [f"{i * i % 7},{cell},{i % 4}" for i, cell in enumerate(cells)]
    reading = read("\n".join([f"a,{name},b", *rows]))
    assert (reading.table.columns, reading.rows_used) == (("a", "b"), 6)
    assert f"Left out {name!r}: {reason}." in reading.report()


def test_a_measurement_that_the_table_is_sorted_by_is_kept():
    rows = [f"{20 + 2 * i + i % 2},{i * i % 7}" for i in range(25)]
    assert read("\n".join(["age,b", *rows])).table.columns == ("age", "b")


@pytest.mark.parametrize("word", ["NA", "n/a", "NaN", "#N/A", "NULL", "-", "?", "inf", "#DIV/0!"])
def test_missing_and_empty_cells_are_counted_and_their_rows_dropped(word):
    reading = read(f"a,b\n1.5,2\n{word},7\n4,9\n8,\n2,3")
    np.testing.assert_allclose(values(reading), PLAIN)
    assert (reading.rows_read, reading.na_cells, reading.empty_cells) == (5, 1, 1)
    assert "Dropped 2 rows (lines 3, 5)" in report(reading)


def test_ragged_rows_are_dropped_not_shifted():
    reading = read("a,b\n1.5,2\n1,234,5\n4,9\n6\n2,3")
    np.testing.assert_allclose(values(reading), PLAIN)
    assert "(line 3): too many cells" in report(reading)
    assert "(line 5): too few cells" in report(reading)


@pytest.mark.parametrize(
    ("text", "caution"),
    [
        ("a,b\n1,-999\n5,3\n2,4\n7,2", "-999 is used as a number in 'b'"),
        ("a,b\n5%,1\n10,4\n12,3", "Only some cells have a % sign"),
        ("a,b\n1,2\n5,3\n2,9\n8,14", "The last row is the sum"),
        ("a,b\n1,2\n5,3\n\nc,d\n70,20\n30,10", "Line 5 looks like the header of a second table"),
        ("a\tb\n1.234\t2\n987\t3", "If the point marks thousands"),
    ],
)
def test_a_doubtful_reading_comes_with_a_caution(text, caution):
    assert caution in report(read(text))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\r\n,,\r\n", "empty"),
        (b"a,b\n", "just one row"),
        (b"a,b\n1,2\n", "2 complete rows"),
        (b"a,b\nx,y\nz,w", "no numbers"),
        (b"a,b\n1,2\n1,2", "constant"),
        (b"a,b\n1,5,2\n3,4,1\n5,9,2", "Decimal commas need quotation marks"),
        (b'a,b\n1,2\n"3,4\n5,6', "Line 3 has a quotation mark"),
        (b'[{"a": 1}, {"a": 2}]', "JSON"),
        (bytes(range(256)), "control characters"),
        ("a,b\n1,2\n3,5".encode("utf-16")[:-1], "cut short"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged"),
        (b"\x80\x04\x95", "pickle"),
        (b"{\\rtf1\\ansi\n\\f0 a,b\\\n1,2\\\n4,9\\\n3,5}", "rich text.*Make Plain Text"),
    ],
)
def test_an_unusable_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(TableError, match=cause):
        read_table(content, "file")


@pytest.mark.parametrize(
    ("names", "encoding"), [(("температура", "давление"), "cp1251"), (("été", "€"), "cp1252")]
)
def test_names_in_a_windows_code_page_are_recovered(names, encoding):
    content = (";".join(names) + "\n1,5;2\n4;9").encode(encoding)
    assert read_table(content, "file").table.columns == names


def test_names_stay_text_and_blank_or_repeated_ones_become_distinct():
    reading = read("<b>x</b>,=1+1,a,a,\n1,7,3,4,5\n5,2,1,9,2")
    assert reading.table.columns == ("<b>x</b>", "=1+1", "a", "a (2)", "column 5")
    assert reading.preview[0] == ("1", "7", "3", "4", "5")


def test_columns_can_be_chosen_by_name_or_position_and_chosen_again():
    reading = read("id,name,a,b\n1,x,1.5,2\n2,y,4,\n3,z,2,3", columns=["a", "1"])
    np.testing.assert_allclose(values(reading), [[1.5, 1], [4, 2], [2, 3]])
    assert "Left out 'b': not chosen." in reading.report()
    again = reading.choose(None, standardise=True)
    assert (again.table.columns, again.rows_used, again.table.standardised) == (("a", "b"), 2, True)
    for wrong, cause in [(["c"], "no column 'c'"), (["name"], "text"), ([], "at least one")]:
        with pytest.raises(TableError, match=cause):
            reading.choose(wrong)


def test_transposing_takes_the_names_from_the_first_column():
    reading = read("gene,s1,s2,s3\na,1.5,4,2\nb,2,9,3", transpose=True)
    assert reading.table.columns == ("a", "b")
    np.testing.assert_allclose(values(reading), PLAIN)


@pytest.mark.parametrize(
    "options", [{"header": "maybe"}, {"decimal": ";"}, {"separator": "ab"}, {"encoding": "elvish"}]
)
def test_a_bad_option_is_named(options):
    with pytest.raises(TableError) as error:
        read("a,b\n1,2\n3,5", **options)
    assert error.value.option in options


def test_a_path_that_is_no_file_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(TableError, match="Cannot read"):
            read_file(path)
