"""What one cell holds, judged before the file's decimal mark is known."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hebb_core.arrays import Array

Kinds = NDArray[np.uint8]
Mask = NDArray[np.bool_]

# Every kind from PLAIN on is a number.
EMPTY, MISSING, TEXT = 0, 1, 2
PLAIN = 3  # 12 or 1e5, or stored as a number: the same under either decimal mark
POINT, COMMA = 4, 5  # 1.5 or 1,234.5, and 1,5 or 1.234,5: a number under that mark only
POINT_OR_THOUSANDS, COMMA_OR_THOUSANDS = 6, 7  # 1.234 and 1,234; the value given is 1.234

_MISSING = re.compile(
    r"(?i)n/?a|n\.a\.|<na>|null|none|nil|missing|\\n|[-–—.?]|--+|[-+]*(nan|inf|infinity)|"
    r"#n/a|#nv|#(div/0|value|ref|num)!"
)
_MONTH = r"(jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}\.?"
_DATE = re.compile(
    rf"(?i)(\d{{4}}|\d\d?)([-/.])\d\d?\2\d|(19|20)\d\d-\d\d$|\d+\.?[- ]{_MONTH}([- ]\d|$)|"
    rf"{_MONTH}[- ](\d\d?,? )?(19|20)\d\d"
)
_DIGIT = re.compile(r"\d")
# Typographic minus signs, full-width characters and invisible marks.
_TO_ASCII = str.maketrans(
    {"−": "-", "–": "-"}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F) if chr(code) != ","}
    | dict.fromkeys("\ufeff\u200b\u200e\u200f", "")
)
_DRESSED = re.compile(
    r"'?(?P<open>\()?(?P<sign>[-+]?)[$€£¥]?\s?(?P<late>-?)(?P<digits>[.,]?\d[\d.,'’\s]*?)"
    r"(?P<power>[eE][-+]?\d{1,3}|[dD][-+]\d{1,3})?\s?(?P<unit>[%$€£¥]?)"
    r"(?(open)\)|(?P<last>-)?)"
)
# Thousands in groups of three, or of two and then three as in India.
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<group>[.,'’\s])(\d{3}(?P=group))*\d{3}|[1-9]\d?(,\d\d)+,\d{3})"
    r"((?P<mark>[.,])(?P<fraction>\d+))?"
)
_SIMPLE = re.compile(r"(?P<whole>\d*)((?P<mark>[.,])(?P<fraction>\d+))?")


def classify(words: Sequence[str]) -> tuple[Kinds, Array]:
    """The kind and the value (NaN if none) of each stripped cell."""
    values = np.array([_float(word) for word in words], dtype=np.float64)
    text = np.array(words, dtype=np.dtypes.StringDType())
    point, comma = np.strings.find(text, "."), np.strings.find(text, ",")
    kinds = np.select([point >= 0, comma >= 0], [POINT, COMMA], PLAIN).astype(np.uint8)
    either = (kinds != PLAIN) & (np.strings.str_len(text) - np.maximum(point, comma) == 4)
    either &= (np.abs(values) >= 1) & (np.abs(values) < 1000)
    if either.any():
        either &= (np.strings.find(text, "e") < 0) & (np.strings.find(text, "E") < 0)
        kinds[either] += POINT_OR_THOUSANDS - POINT
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        kinds[index], values[index] = _unusual(words[index])
    return kinds, values


def kind_of_text(word: str) -> str:
    """What to call a column of such cells, which are not numbers."""
    return "dates" if _DATE.match(word) else "times" if re.match(r"\d+:\d\d", word) else "text"


def _float(word: str) -> float:
    # Python would read the label 2024_01 as a number, and "1," is half of a list.
    if "_" in word or word[-1:] == ",":
        return np.nan
    try:
        return float(word.replace(",", "."))
    except ValueError:
        return np.nan


def _unusual(word: str) -> tuple[int, float]:
    """A cell that is not a bare number: empty, NA, text, or a number as a spreadsheet shows it."""
    word = word if word.isascii() else word.translate(_TO_ASCII).strip()
    if not word:
        return EMPTY, np.nan
    if not _DIGIT.search(word) or word[0] == "#":
        return (MISSING if _MISSING.fullmatch(word) else TEXT), np.nan
    dressed = _DRESSED.fullmatch(word) if len(word) < 64 else None
    digits = dressed["digits"] if dressed else ""
    parts = _SIMPLE.fullmatch(digits) or _GROUPED.fullmatch(digits)
    if not dressed or not parts:
        return TEXT, np.nan
    whole, mark, fraction = parts["whole"], parts["mark"], parts["fraction"] or ""
    if mark and mark in whole:
        return TEXT, np.nan
    kind = POINT if mark == "." or "," in whole else COMMA if mark or "." in whole else PLAIN
    power = (dressed["power"] or "e0")[1:]
    value = float(f"{''.join(_DIGIT.findall(whole))}.{fraction}e{power}")
    if len(fraction) == 3 and len(whole) <= 3 and value >= 1 and not dressed["power"]:
        kind += POINT_OR_THOUSANDS - POINT
    if dressed["open"] or "-" in dressed.group("sign", "late", "last"):
        value = -value
    if not np.isfinite(value):
        return MISSING, np.nan
    return kind, value / 100 if dressed["unit"] == "%" else value
