"""Keeps what a user typed from acting as a formula when a spreadsheet opens our CSV."""

import re

# Where a spreadsheet would see a formula. Much of Europe's begin a new cell at each semicolon.
_FORMULA = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[\s"]*[=+\-@＝＋－＠])')


def as_text(cell: str) -> str:
    """The cell with an apostrophe before anything that would start a formula."""
    return _FORMULA.sub("'", cell)
