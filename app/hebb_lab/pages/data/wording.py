"""The reader names its options as the flags do. The page names them by their controls."""

import re

from hebb_lab.tables.options import NUMBER_LISTS

LABELS = {
    "columns": "By number",
    "header": "Header row",
    "decimal": "Decimal mark",
    "encoding": "Text encoding",
    "input_axes": "Axes of one sample",
    **{name: name.capitalize() for name in ("sheet", "separator", "transpose", "standardise")},
    **{name: name.replace("_", " ").capitalize() for name in NUMBER_LISTS if name != "input_axes"},
}
_QUOTED = r"""(?<!\w)(['"]).*?(?<!\\)\1"""  # the user's own text, which stays as it is
_OPTION = rf"\b((?<=[Ss]et )(?:{'|'.join(LABELS)})|{'|'.join(NUMBER_LISTS)})\b"


def by_labels(text: str) -> str:
    return re.sub(f"{_QUOTED}|{_OPTION}", lambda m: f"“{LABELS[m[2]]}”" if m[2] else m[0], text)
