"""Counts and lists of names worded for a sentence, and short tables for a notebook."""

from collections.abc import Iterable, Sequence
from html import escape

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def counted(count: int, noun: str) -> str:
    """``1 row``, ``2,000 rows``."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listing(names: Sequence[str], most: int = 6) -> str:
    """The first few names, quoted and cut short."""
    shown = ", ".join(repr(n if len(n) <= 40 else n[:39] + "…") for n in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def sample_count(samples: float) -> str:
    """A number of samples for people to read, however large.

    Examples
    --------
    >>> sample_count(20_000), sample_count(2.5e11), sample_count(1e30)
    ('20,000', '2.5×10¹¹', '10³⁰')
    """
    if samples < 1e6:
        return f"{samples:,.0f}"
    digits, power = f"{samples:.2e}".split("e")
    factor = f"{float(digits):g}×" * (float(digits) != 1)
    return f"{factor}10{str(int(power)).translate(_RAISED)}"


def html_table(caption: str, rows: Iterable[tuple[str, str]]) -> str:
    """A label and a value in each row. All of it is taken as plain text."""
    left = 'style="text-align: left"'
    cells = "".join(
        f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>"
        for label, value in rows
    )
    return f"<table><caption {left}>{escape(caption)}</caption>{cells}</table>"
