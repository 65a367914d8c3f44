"""Tables near the limit of an upload, made in a few seconds."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

COLUMNS = 40
SHEET = "xl/worksheets/sheet1.xml"
NAMES = [f"neuron {number}" for number in range(COLUMNS)]


def _samples(rows):
    random = np.random.default_rng(0)
    signals = random.normal(size=(rows, 4)) @ random.normal(size=(4, COLUMNS))
    return (signals + random.normal(size=(rows, COLUMNS))).tolist()


def large_csv():
    """20 MB."""
    line = ",".join(["%.6f"] * COLUMNS)
    return "\n".join([",".join(NAMES), *(line % tuple(row) for row in _samples(53_000))]).encode()


def large_workbooks(rows=33_200):
    """Two of 19 MB. The second does not state its dimensions, as some programs leave them out."""
    letters = [get_column_letter(number + 1) for number in range(COLUMNS)]
    head = "".join(
        f'<c r="{letter}1" t="inlineStr"><is><t>{name}</t></is></c>'
        for letter, name in zip(letters, NAMES, strict=True)
    )
    cells = "".join(f'<c r="{letter}#"><v>%.15g</v></c>' for letter in letters)
    body = "".join(
        (f'<row r="#">{cells}</row>' % tuple(row)).replace("#", str(number))
        for number, row in enumerate(_samples(rows), 2)
    )
    data = f'<sheetData><row r="1">{head}</row>{body}</sheetData>'
    return [_workbook(tag + data) for tag in (f'<dimension ref="A1:{letters[-1]}{rows + 1}"/>', "")]


def _workbook(sheet):
    """An empty workbook of openpyxl's with this sheet in it, since openpyxl would take a minute."""
    empty, full = io.BytesIO(), io.BytesIO()
    Workbook().save(empty)
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    with ZipFile(empty) as source, ZipFile(full, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            ours = name == SHEET and f'<worksheet xmlns="{namespace}">{sheet}</worksheet>'
            target.writestr(name, ours or source.read(name))
    return full.getvalue()
