"""How to read a file, as text: for the Data tab's menus and for links. The names are the flags'."""

import csv
import io
from dataclasses import fields
from typing import Any

from hebb_core.settings import brief
from hebb_lab.tables import ReadOptions
from hebb_lab.tables.options import DECIMAL_MARKS, NUMBER_LISTS, SEPARATORS
from hebb_lab.tables.ranges import as_ranges

OPTION_NAMES = tuple(field.name for field in fields(ReadOptions))
LONGEST_TEXT = 1000
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows)",
    "mac_roman": "Western (Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
}
_SWITCH = {"1": True, "0": False, "true": True, "false": False}
_VALUES: dict[str, dict[str, Any]] = {
    "standardise": _SWITCH,
    "transpose": _SWITCH,
    "header": {"yes": True, "no": False},
    "decimal": DECIMAL_MARKS,
    "separator": SEPARATORS,
    "encoding": {name: name for name in ENCODINGS},
}
MENUS = {
    name: {text: ENCODINGS.get(text, text.capitalize()) for text in _VALUES[name]}
    for name in ("header", "decimal", "separator", "encoding")
}
"""For each option, the label of each of its texts."""


def read_option(name: str, text: str) -> Any:
    """The value for that field of `ReadOptions`. No text gives its default."""
    if not text:
        return getattr(ReadOptions(), name)
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"{name} is longer than {LONGEST_TEXT:,} characters")
    if name in NUMBER_LISTS:
        return as_ranges(text, name)
    if name not in _VALUES:
        return split_columns(text) if name == "columns" else text
    text = text.lower()
    if text not in _VALUES[name]:
        raise ValueError(f"{name} must be one of {', '.join(_VALUES[name])}, not {brief(text)}")
    return _VALUES[name][text]


def spell_options(options: ReadOptions) -> dict[str, str]:
    """The options that are not at their defaults, apart from any too long for a link."""
    texts = {
        name: next((text for text, value in values.items() if value == getattr(options, name)), "")
        for name, values in _VALUES.items()
    }
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(options.columns or ())
    texts |= {"sheet": options.sheet or "", "columns": line.getvalue()}
    texts |= {name: getattr(options, name) for name in NUMBER_LISTS}
    return {
        name: text
        for name, text in texts.items()
        if 0 < len(text) <= LONGEST_TEXT and getattr(options, name) != getattr(ReadOptions(), name)
    }


def split_columns(text: str) -> tuple[str, ...]:
    """As one line of CSV, so that a name with a comma in it can be quoted."""
    return tuple(next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True)))
