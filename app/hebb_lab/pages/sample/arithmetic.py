"""One synapse's update written out, with enough digits for a student to check it."""

import math
from dataclasses import dataclass, replace

from hebb_core.experiments.sample.one_sample import Sample
from hebb_lab.pages.sample.choice import Synapse
from hebb_lab.pages.sample.equations import keep, product, terms

DIGITS = 6
CHANGE_DIGITS = 4
"""A change has two digits fewer than its factors, so that their rounding does not show in it."""
MOST_DIGITS = 11
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Formula:
    """A formula in TeX, the same with its numbers put in, and what that comes to."""

    formula: str
    working: str
    value: str


@dataclass(frozen=True)
class Arithmetic:
    """`before`, `hebbian` and `decay` have the same decimals, and add up to `after`.

    There is a `share` only if a step limit scales this sample down.
    """

    anti_hebbian: bool
    pre: Formula
    post: Formula
    big_d: Formula
    before: Formula
    hebbian: Formula
    decay: Formula
    after: Formula
    too_small: bool
    share: Formula | None


def arithmetic(sample: Sample, synapse: Synapse) -> Arithmetic:
    settings, onto, source = sample.epoch.settings, synapse.post.population, synapse.pre.population
    update = sample.updates[synapse.pathway].synapse(synapse.post.index, synapse.pre.index)
    row = terms(settings)[onto]
    # D grows for ever, so it needs more and more digits for one sample's increase to be visible.
    d_digits = min(MOST_DIGITS, max(DIGITS, _order(update.big_d_after) - _order(update.d) + 3))
    big_d = figure(update.big_d_after, d_digits)
    kept = f"(1 − 1/{settings.memory}) × " if settings.memory else ""
    factors = [update.c] * (onto == source and bool(row.c)) + [update.post, update.pre]
    s = ""
    if update.share < 1:
        s, factors = "s ", [update.share, *factors]
        row = replace(row, d=row.d.replace(f"{onto}_i^2", f"s {onto}_i^2"))
    column = _column(update.w_before, update.hebbian, update.decay, update.w_after)
    return Arithmetic(
        anti_hebbian=update.anti_hebbian,
        pre=Formula(
            f"{source}_j", synapse.pre.words + ", settled" * (source != "x"), figure(update.pre)
        ),
        post=Formula(f"{onto}_i", f"{synapse.post.words}, settled", figure(update.post)),
        big_d=Formula(
            f"{keep(settings)} D + {row.d}",
            f"{kept}{figure(update.big_d_before, d_digits)} + {figure(update.d)}",
            big_d,
        ),
        before=Formula("W", "", column[0]),
        hebbian=Formula(
            f"{s}{product(settings, synapse.pathway)} / D",
            f"{_times(*factors)} / {big_d}",
            _signed(column[1]),
        ),
        decay=Formula(
            f"{{-}}{row.factor} W / D",
            f"{_times(-update.d, update.w_before)} / {big_d}",
            _signed(column[2]),
        ),
        after=Formula("W", "", column[3]),
        too_small=column[0] == column[3],
        share=_share(settings.step_limit, update.share) if s else None,
    )


def _share(limit: float, share: float) -> Formula:
    return Formula("s", f"limit / step = {figure(limit)} / {figure(limit / share)}", figure(share))


def figure(value: float, digits: int = DIGITS) -> str:
    """
    >>> figure(-0.12345678), figure(201.0), figure(2.5e-9)
    ('−0.123457', '201', '2.5×10⁻⁹')
    """
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return mantissa.replace("-", "−") + _power(int(exponent or 0))


def _times(first: float, *others: float) -> str:
    bracketed = (f"({figure(each)})" if each < 0 else figure(each) for each in others)
    return " × ".join([figure(first), *bracketed])


def _column(before: float, hebbian: float, decay: float, after: float) -> list[str]:
    """The four numbers to the same decimal place, and if they are tiny the same power of ten."""
    values = (before, hebbian, decay, after)
    largest = _order(max(map(abs, values)))
    last = _order(max(abs(hebbian), abs(decay))) - CHANGE_DIGITS + 1
    last = min(max(last, largest - MOST_DIGITS + 1), largest - CHANGE_DIGITS + 1)
    exponent = largest if not -5 < largest < 5 else 0
    # In two steps, since a power of ten this large can overflow.
    half = exponent // 2
    scaled = (value / 10.0**half / 10.0 ** (exponent - half) for value in values)
    return [f"{each:z.{exponent - last}f}".replace("-", "−") + _power(exponent) for each in scaled]


def _signed(text: str) -> str:
    return text if text.startswith("−") else f"+{text}"


def _order(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def _power(exponent: int) -> str:
    return f"×10{str(exponent).translate(_RAISED)}" if exponent else ""
