"""What the network sees: the Gaussian input of Section IV, or the rows of a table.

Any stretch of either stream can be read on its own, and is the same however it is cut up.
"""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from hebb_core.arrays import Array, random_orthogonal, rows_times
from hebb_core.data.table import Table
from hebb_core.randomness import Stream, generator
from hebb_core.settings import Settings

BLOCK = 1024
"""Samples are drawn this many at a time, each block from its own stream."""


@dataclass(frozen=True, eq=False)
class Input:
    """A stream of samples, and the truth about it.

    `eigenvalues` (n,) descend, and `eigenvectors` (n, n) holds theirs as columns. `signal` counts
    those that stand above the noise floor, or above a table's proposed threshold.
    `burst` is a bursty table's largest ‖x‖², and otherwise 0.
    """

    eigenvalues: Array
    eigenvectors: Array
    signal: int
    seed: int
    burst: float = field(default=0.0, kw_only=True)

    def samples(self, start: int, stop: int) -> Array:
        """Samples `start` to `stop` - 1, counted from 0, as rows."""
        return self.from_axes(self.along_axes(start, stop))

    def along_axes(self, start: int, stop: int) -> Array:
        """The same samples, as `fill_along_axes` writes them."""
        rows = np.empty((stop - start, len(self.eigenvalues)))
        self.fill_along_axes(rows, start)
        return rows

    def fill_along_axes(self, rows: Array, start: int) -> None:
        """Write the samples from `start` on into `rows`, in the cheapest coordinates.

        For Gaussian input those "axes" are its eigenvectors. Rotating the input and the feedforward
        weights alike changes no neuron's activity, so a network can learn along these axes, and
        only its few frames need rotating back.
        """
        raise NotImplementedError

    def scatter(self, start: int, stop: int) -> Array:
        """Σ x xᵀ (n, n) along the axes, over samples `start` to `stop` - 1."""
        n = len(self.eigenvalues)
        total = np.zeros((n, n))
        for first in range(start, stop, BLOCK):
            rows = self.along_axes(first, min(first + BLOCK, stop))
            total += rows.T @ rows
        return total

    def to_axes(self, rows: Array) -> Array:
        return rows

    def from_axes(self, rows: Array) -> Array:
        return rows

    def coloured(self, filters: Array) -> Array:
        """For `filters` along the axes, a matrix M such that M Mᵀ is their outputs' covariance."""
        return rows_times(filters, self.eigenvectors * np.sqrt(self.eigenvalues))


@dataclass(frozen=True, eq=False)
class GaussianInput(Input):
    """Independent draws along the columns of `axes` (n, n), with these `deviations` (n,)."""

    axes: Array
    deviations: Array

    def fill_along_axes(self, rows: Array, start: int) -> None:
        while len(rows):
            block, offset = divmod(start, BLOCK)
            white = _white_block(self.seed, len(self.axes), block)[offset : offset + len(rows)]
            np.multiply(white, self.deviations, out=rows[: len(white)])
            rows, start = rows[len(white) :], start + len(white)

    def scatter(self, start: int, stop: int) -> Array:
        """Moving an eigenvalue only rescales the draws, so their own scatter is remembered."""
        n = len(self.axes)
        if n > _WIDE:
            return super().scatter(start, stop)
        return _white_scatter(self.seed, n, start, stop) * np.outer(
            self.deviations, self.deviations
        )

    def to_axes(self, rows: Array) -> Array:
        return rows_times(rows, self.axes)

    def from_axes(self, rows: Array) -> Array:
        return rows_times(rows, self.axes.T)

    def coloured(self, filters: Array) -> Array:
        return filters * self.deviations


@dataclass(frozen=True, eq=False)
class TableInput(Input):
    rows: Array

    def fill_along_axes(self, rows: Array, start: int) -> None:
        while len(rows):
            index, offset = divmod(start, len(self.rows))
            order = _shuffled(self.seed, len(self.rows), index)[offset : offset + len(rows)]
            # Any mode but "raise" writes straight into `out`.
            np.take(self.rows, order, axis=0, out=rows[: len(order)], mode="clip")
            rows, start = rows[len(order) :], start + len(order)

    def scatter(self, start: int, stop: int) -> Array:
        """Each whole pass through the table adds the same, whatever the order of its rows."""
        count = len(self.rows)
        first, last = -(-start // count), stop // count
        if last <= first:
            return super().scatter(start, stop)
        covariance = (self.eigenvectors * self.eigenvalues) @ self.eigenvectors.T
        ends = super().scatter(start, first * count) + super().scatter(last * count, stop)
        return (last - first) * count * covariance + ends


@dataclass(frozen=True)
class Unturned:
    """An input in its own coordinates, not turned to its eigenvectors, which is slower to draw."""

    source: Input

    def fill_along_axes(self, rows: Array, start: int) -> None:
        rows[:] = self.source.samples(start, start + len(rows))

    def to_axes(self, rows: Array) -> Array:
        return rows

    from_axes = to_axes

    def coloured(self, filters: Array) -> Array:
        return Input.coloured(self.source, filters)


Axes = Input | Unturned


def input_for(settings: Settings, table: Table | None = None) -> Input:
    """The table's rows in shuffled passes, or with no table the Gaussian of these settings."""
    if table is not None:
        signal = int(np.sum(table.eigenvalues >= table.alpha))
        return TableInput(
            table.eigenvalues,
            table.eigenvectors,
            signal,
            settings.seed,
            table.samples,
            burst=table.burst,
        )
    remembered = _narrow_basis if settings.n <= 64 else _wide_basis
    basis, variances = remembered(settings.seed, settings.n), gaussian_variances(settings)
    listed = len(settings.eigenvalues)
    order = np.argsort(-variances, kind="stable")
    signal = int(np.sum(variances[:listed] > variances[listed:].max(initial=0)))
    if settings.turn:
        # Taking the two as they are listed keeps the sense of the turn when they swap ranks.
        plane, angle = np.sort(order[:2]), np.radians(settings.turn)
        basis, cos, sin = basis.copy(), np.cos(angle), np.sin(angle)
        basis[:, plane] = basis[:, plane] @ [[cos, -sin], [sin, cos]]
    return GaussianInput(
        variances[order], basis[:, order], signal, settings.seed, basis, np.sqrt(variances)
    )


def gaussian_variances(settings: Settings) -> Array:
    """(n,), unsorted: the i-th listed eigenvalue always lies along the i-th direction."""
    floor = _noise_floor(settings.seed, settings.n)[len(settings.eigenvalues) :]
    return np.concatenate([settings.eigenvalues, settings.noise * floor])


def _basis(seed: int, n: int) -> Array:
    return random_orthogonal(n, generator(seed, Stream.BASIS))


_narrow_basis, _wide_basis = lru_cache(maxsize=32)(_basis), lru_cache(maxsize=4)(_basis)


@lru_cache(maxsize=32)
def _noise_floor(seed: int, n: int) -> Array:
    return generator(seed, Stream.NOISE_FLOOR).uniform(size=n)


@lru_cache(maxsize=4)
def _shuffled(seed: int, count: int, index: int) -> Array:
    return generator(seed, Stream.SHUFFLE, index).permutation(count)


def _draw_block(seed: int, n: int, block: int) -> Array:
    """Rounded to single precision, which halves the room that remembered draws take."""
    return generator(seed, Stream.SAMPLES, block).standard_normal((BLOCK, n)).astype(np.float32)


# Drawing a sample costs as much as learning it, and sliders and sweeps replay the same draws. So
# the first blocks are cached, for 21 seeds (Fig. 2 uses 20) if n ≤ 64 and for two seeds if n ≤ 128.
# If n ≤ 4 any block is. The three caches take 70 MB at the most.
_FIRST_BLOCKS = 10
_WIDE = 128
_tiny_block = lru_cache(maxsize=256)(_draw_block)
_narrow_block = lru_cache(maxsize=21 * _FIRST_BLOCKS)(_draw_block)
_wide_block = lru_cache(maxsize=2 * _FIRST_BLOCKS)(_draw_block)


def _white_block(seed: int, n: int, block: int) -> Array:
    if n <= 4:
        return _tiny_block(seed, n, block)
    if block >= _FIRST_BLOCKS or n > _WIDE:
        return _draw_block(seed, n, block)
    return (_narrow_block if n <= 64 else _wide_block)(seed, n, block)


@lru_cache(maxsize=32)
def _white_scatter(seed: int, n: int, start: int, stop: int) -> Array:
    ones, identity = np.ones(n), np.eye(n)
    return Input.scatter(GaussianInput(ones, identity, 0, seed, identity, ones), start, stop)
