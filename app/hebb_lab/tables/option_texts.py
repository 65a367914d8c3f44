"""How to read a file, as text: for the Data tab's menus. The names are the flags'."""

from typing import Any

from hebb_core.settings import brief
from hebb_lab.tables import ReadOptions
from hebb_lab.tables.options import DECIMAL_MARKS, SEPARATORS
from hebb_lab.tables.ranges import read_ranges, spell_ranges

LONGEST_SHEET = 100
LONGEST_COLUMNS = 1000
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
    if name == "columns":
        return tuple(map(str, read_ranges(text)))
    if name == "sheet":
        return text[:LONGEST_SHEET]
    if text not in _VALUES[name]:
        raise ValueError(f"{name} must be one of {', '.join(_VALUES[name])}, not {brief(text)}")
    return _VALUES[name][text]


def spell_options(options: ReadOptions) -> dict[str, str]:
    """The options that are not at their defaults. Columns go by number, if that is short."""
    texts = {
        name: next((text for text, value in values.items() if value == getattr(options, name)), "")
        for name, values in _VALUES.items()
    }
    texts |= {"sheet": options.sheet or "", "columns": _spell_columns(options.columns or ())}
    return {
        name: text
        for name, text in texts.items()
        if text and getattr(options, name) != getattr(ReadOptions(), name)
    }


def _spell_columns(columns: tuple[str, ...]) -> str:
    if not all(each.isdecimal() and len(each) < 10 and str(int(each)) == each for each in columns):
        return ""
    text = spell_ranges(map(int, columns))
    return text if len(text) <= LONGEST_COLUMNS else ""
