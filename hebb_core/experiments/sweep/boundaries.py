"""Where theory's count of active neurons changes, in the plane of two settings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import input_for
from hebb_core.data.table import Table
from hebb_core.experiments.sweep.axes import Axis
from hebb_core.network_kinds import kind_of
from hebb_core.settings import Settings
from hebb_core.settings.timeline import epochs
from hebb_core.theory.offline import Optimum, optimum

REDRAWING = ("n", "seed")
"""Each value of these settings draws a different input."""


@dataclass(frozen=True)
class Prediction:
    """Theory's count of `active` neurons, which `applies` only with enough interneurons."""

    active: int
    applies: bool

    def __str__(self) -> str:
        return f"{self.active}" if self.applies else "too few interneurons"


@dataclass(frozen=True)
class Boundary:
    """A line from (x0, y0) to (x1, y1), and what theory predicts on either side of it.

    `before` is to the left of an upright line, and below any other.
    """

    x0: float
    y0: float
    x1: float
    y1: float
    before: Prediction
    after: Prediction

    def transposed(self) -> "Boundary":
        # Slanted lines rise, so what lay below one comes to lie above it.
        slanted = self.x0 != self.x1 and self.y0 != self.y1
        sides = (self.after, self.before) if slanted else (self.before, self.after)
        return Boundary(self.y0, self.x0, self.y1, self.x1, *sides)


def prediction(settings: Settings, table: Table | None) -> Prediction:
    final = epochs(settings)[-1].settings
    return prediction_from(final, optimum(final, input_for(final, table)))


def prediction_from(final: Settings, best: Optimum) -> Prediction:
    """From the settings in force at a run's end, and their optimum."""
    has_enough = not kind_of(final).has_interneurons or final.l >= min(final.k, best.m)
    return Prediction(best.active, has_enough)


def boundaries(settings: Settings, table: Table | None, x: Axis, y: Axis) -> tuple[Boundary, ...]:
    """Every boundary within the cells of the two axes.

    A boundary in α lies at an eigenvalue. The one between γ = 0 and γ > 0 lies at 0, and one
    between two whole numbers lies halfway. Along n and the seed nothing is known between two
    cells, because each draws a different input, so there a boundary lies on the cells' edge.
    """
    if (x.name, y.name) == ("noise", "alpha"):
        return tuple(_sloping(settings, table, x, y))
    if (x.name, y.name) == ("alpha", "noise"):
        return tuple(line.transposed() for line in _sloping(settings, table, y, x))
    if y.name in REDRAWING and x.name != "n":
        # Drawing an input is the slow part, so its axis goes in the outer loop.
        return tuple(line.transposed() for line in boundaries(settings, table, y, x))
    columns, rows = _stretches(settings, table, x, y), _stretches(settings, table, y, x)
    grid = [
        [prediction(settings.replace(**{x.name: a.value, y.name: b.value}), table) for b in rows]
        for a in columns
    ]
    level = _upright(rows, columns, list(zip(*grid, strict=True)))
    return (*_upright(columns, rows, grid), *(line.transposed() for line in level))


@dataclass(frozen=True)
class _Stretch:
    """Part of an axis within which theory does not change, and a value inside it."""

    low: float
    high: float
    value: float


def _upright(
    columns: list[_Stretch], rows: list[_Stretch], grid: Sequence[Sequence[Prediction]]
) -> Iterator[Boundary]:
    for left, neighbours in zip(columns, pairwise(grid), strict=False):
        lines: list[Boundary] = []
        for row, sides in zip(rows, zip(*neighbours, strict=True), strict=True):
            if row.low == row.high or str(sides[0]) == str(sides[1]):
                continue
            if lines and (lines[-1].y1, lines[-1].before, lines[-1].after) == (row.low, *sides):
                lines[-1] = replace(lines[-1], y1=row.high)
            else:
                lines.append(Boundary(left.high, row.low, left.high, row.high, *sides))
        yield from lines


def _stretches(settings: Settings, table: Table | None, axis: Axis, other: Axis) -> list[_Stretch]:
    low, high = _extent(axis)
    first, last = axis.values[0], axis.values[-1]
    if axis.name in REDRAWING:
        cells = zip(pairwise(axis.edges.tolist()), axis.values, strict=True)
        return [_Stretch(*edges, value) for edges, value in cells]
    if axis.name in ("k", "l"):
        wholes = range(int(first), int(last) + 1)
        cuts = [low, *(whole + 0.5 for whole in wholes[:-1]), high]
        return [
            _Stretch(*edges, whole) for edges, whole in zip(pairwise(cuts), wholes, strict=True)
        ]
    if axis.name == "samples":
        times = sorted({change.at for change in settings.changes if first < change.at <= last})
        spans = zip(pairwise([low, *times, high]), [first, *times], strict=True)
        return [_Stretch(*edges, value) for edges, value in spans]
    if axis.name not in ("alpha", "gamma", "noise"):
        return [_Stretch(low, high, first)]

    critical: set[float] = set()
    if axis.name != "gamma":
        # The count changes where α meets an eigenvalue. The other axis can move those points, or
        # add to them, so they are gathered over all its values.
        for value in other.values:
            final = epochs(settings.replace(**{other.name: value}))[-1].settings
            found = (
                input_for(final, table).eigenvalues
                if axis.name == "alpha"
                else final.alpha / _noise_floor(final)
            )
            critical.update(found[: final.k].tolist())
    cuts = [low, *sorted(cut for cut in critical if low < cut < high), high]
    zero = [_Stretch(0.0, 0.0, 0.0)] if first == 0 else []
    return zero + [_Stretch(a, b, (a + b) / 2) for a, b in pairwise(cuts)]


def _sloping(settings: Settings, table: Table | None, x: Axis, y: Axis) -> Iterator[Boundary]:
    """The boundaries with the noise floor along x and α along y, which follow the eigenvalues."""
    final = epochs(settings)[-1].settings
    (left, right), (bottom, top) = _extent(x), _extent(y)
    floor = _noise_floor(final)[: final.k]
    # Against the floor, the i-th largest eigenvalue is a straight line, except that it bends where
    # an eigenvalue of the noise overtakes a listed one.
    levels = np.array([*final.eigenvalues, bottom, top])
    knots = np.unique(np.clip([left, right, *np.outer(levels, 1 / floor).ravel()], left, right))
    spectra = np.array([input_for(final.replace(noise=at)).eigenvalues for at in knots])
    for heights in np.unique(spectra[:, : final.k].T, axis=0):
        slopes = np.diff(heights) / np.diff(knots)
        inside = np.abs(heights[:-1] + heights[1:] - bottom - top) < top - bottom
        corners = ~np.isclose(slopes[:-1], slopes[1:]) | (inside[:-1] != inside[1:])
        for start, end in pairwise([0, *(np.flatnonzero(corners) + 1), len(knots) - 1]):
            if not inside[start]:
                continue
            (x0, x1), (y0, y1) = knots[[start, end]].tolist(), heights[[start, end]].tolist()
            middle = settings.replace(noise=(x0 + x1) / 2)
            below, above = (
                prediction(middle.replace(alpha=(y0 + y1) / 2 * nudge), table)
                for nudge in (1 - 1e-9, 1 + 1e-9)
            )
            if str(below) != str(above):
                yield Boundary(x0, y0, x1, y1, below, above)


def _noise_floor(settings: Settings) -> Array:
    """The unlisted eigenvalues when the floor is 1, descending. They grow in proportion to it."""
    listed = len(settings.eigenvalues)
    bare = settings.replace(noise=1, eigenvalues=(0,) * listed)
    return input_for(bare).eigenvalues[: settings.n - listed]


def _extent(axis: Axis) -> tuple[float, float]:
    """From the first cell's edge to the last one's, but no further than the setting can go."""
    low, high = axis.edges[[0, -1]].tolist()
    if isinstance(axis.values[0], int):
        return low, high
    least, most = Settings.param[axis.name].bounds
    return max(low, float(least)), min(high, float(most))
