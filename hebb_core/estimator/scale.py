"""Whether a `Network`'s rows are centred and near the paper's scale, and what to say if not."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.spectrum import TOP_EIGENVALUE
from hebb_core.network_kinds import kind_of
from hebb_core.settings import Settings

ENOUGH_ROWS = 20
"""Fewer rows than this say too little of their mean and variance for a warning."""
FAR = 30
"""Rows with this many times the variance that the network started for are far from its scale."""
PREPARE = "learn from hebb_core.prepare(X), which centres and scales the rows"


@dataclass(frozen=True)
class Moments:
    """How many rows there have been, their sum (n,), and the sum of all their squares."""

    count: int = 0
    total: Array | float = 0.0
    squares: float = 0.0

    @np.errstate(over="ignore")
    def after(self, rows: Array) -> "Moments":
        total, squares = self.total + rows.sum(axis=0), self.squares + float(np.vdot(rows, rows))
        return Moments(self.count + len(rows), total, squares)

    @property
    def offset(self) -> float:
        """The squared length of the mean."""
        return float(np.vdot(self.total, self.total)) / max(self.count, 1) ** 2

    @property
    def power(self) -> float:
        """The mean squared length of a row. It is infinite if the squares have overflowed."""
        return self.squares / max(self.count, 1)

    @property
    def variance(self) -> float:
        """Summed over the columns. A few rows are taken to be centred."""
        if self.count < ENOUGH_ROWS or np.isinf(self.power):
            return self.power
        return max(self.power - self.offset, 0.0)

    @property
    def is_uncentred(self) -> bool:
        """The mean is large enough to matter, and more than five standard errors from zero."""
        if self.count < ENOUGH_ROWS:
            return False
        return self.offset > self.variance * max(0.05, 25 / self.count)


def cautions(moments: Moments, settings: Settings) -> Iterator[tuple[str, str]]:
    """What would spoil the result without any error: a short name, and a warning, for each."""
    if moments.is_uncentred:
        text = (
            f"the rows are not centred: their mean has length {moments.offset**0.5:.3g}, so the "
            f"network learns it as if it were a component. Subtract it, or {PREPARE}."
        )
        yield "mean", text
    if moments.count < ENOUGH_ROWS or moments.power >= max(settings.alpha, TOP_EIGENVALUE / FAR):
        return
    faint = f"the rows' total variance is only {moments.power:.3g}"
    if kind_of(settings).has_threshold:
        if moments.power < settings.alpha:
            fading = f"no component reaches alpha = {settings.alpha:g} and every output will fade"
            yield "faint", f"{faint}, so {fading}. Lower alpha, or {PREPARE}."
    elif moments.power < TOP_EIGENVALUE / FAR and settings.rate is None:
        yield "faint", f"{faint}, so learning will be very slow. Raise rate, or {PREPARE}."


def beyond_a_limit(rows: Array, moments: Moments, settings: Settings, expected: Array) -> str:
    """Why these rows make the network unstable, if it is nothing that a step limit could mend.

    `moments` include `rows`, and `expected` are the eigenvalues that the start was made for.
    """
    if moments.variance > FAR * max(expected.sum(), TOP_EIGENVALUE):
        return _out_of_scale(rows)
    if kind_of(settings).has_interneurons and len(rows) >= max(ENOUGH_ROWS, 2 * rows.shape[1]):
        m = int(np.sum(_deviations(rows) >= settings.alpha**0.5))
        if settings.l < min(m, settings.k):
            return (
                f"{m} of the rows' components reach alpha = {settings.alpha:g}, which "
                f"l = {settings.l} interneurons cannot hold. Raise l or alpha, or {PREPARE}."
            )
    return ""


def last_advice(rows: Array, moments: Moments, settings: Settings) -> str:
    """For instability that a step limit did not mend, or was not allowed to."""
    if moments.is_uncentred and moments.offset > moments.variance:
        return f"The rows' mean has length {moments.offset**0.5:.3g}. Subtract it, or {PREPARE}."
    if remark := on_scale(rows):
        return remark
    limit = ', or with step_limit="auto"' * (settings.step_limit != "auto")
    return f"Try again with a smaller gamma{limit}, or {PREPARE}."


def on_scale(rows: Array) -> str:
    """Advice for rows whose scale is a likely cause of instability, and otherwise nothing."""
    is_large = len(rows) >= ENOUGH_ROWS and _deviations(rows)[0] > (3 * TOP_EIGENVALUE) ** 0.5
    return _out_of_scale(rows) if is_large else ""


def _out_of_scale(rows: Array) -> str:
    top = float(_deviations(rows)[0])
    return (
        f"The rows are far from the paper's scale: their top eigenvalue is {top * top:.3g}, and "
        f"the paper's is {TOP_EIGENVALUE:g}. Centre them and multiply them by "
        f"{TOP_EIGENVALUE**0.5 / top:.2g}, or {PREPARE}."
    )


def _deviations(rows: Array) -> Array:
    """The square roots of the rows' eigenvalues, descending. A few rows are taken as centred."""
    size = float(np.abs(rows).max()) or 1.0  # divided out, so that no square overflows
    rows = rows / size
    if len(rows) >= ENOUGH_ROWS and np.ptp(rows, axis=0).any():
        rows = rows - rows.mean(axis=0)
    return size * np.linalg.svd(rows, compute_uv=False) / len(rows) ** 0.5
