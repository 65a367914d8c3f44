"""A table of samples, brought to the scale at which the paper's networks learn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.bursts import largest_burst
from hebb_core.data.cautions import Inspection
from hebb_core.data.notes import redundancy
from hebb_core.data.spectrum import EPSILON, TOP_EIGENVALUE, components, propose_alpha
from hebb_core.data.values import complete_rows
from hebb_core.phrases import counted

__all__ = ["Table", "counted", "prepare"]


@dataclass(frozen=True, eq=False)
class Table:
    """Samples as a network sees them: ``(raw - mean) / spread * scale``. Made by `prepare`."""

    name: str
    samples: Array = field(repr=False)  # (rows, columns)
    columns: tuple[str, ...] = field(repr=False)
    eigenvalues: Array = field(repr=False)  # (columns,) of samples.T @ samples / rows, descending
    eigenvectors: Array = field(repr=False)  # (columns, columns), one in each column
    mean: Array = field(repr=False)  # (columns,) in the raw units
    spread: Array = field(repr=False)  # (columns,) standard deviations if standardised, else ones
    scale: float
    standardised: bool
    alpha: float  # the proposed threshold
    image_shape: tuple[int, int] | None
    notes: tuple[str, ...] = field(repr=False)
    cautions: tuple[str, ...] = field(default=(), repr=False)  # the notes that every run repeats
    burst: float = field(default=0.0, repr=False)  # the largest ‖x‖² of a bursty table, else 0

    def restore(self, samples: Array) -> Array:
        """Samples, or their reconstructions, back in the raw units."""
        return samples / self.scale * self.spread + self.mean


def prepare(
    data: Any,
    *,
    standardise: bool = False,
    name: str = "table",
    columns: Sequence[str] | None = None,
    image_shape: tuple[int, int] | None = None,
    row_name: Callable[[int], str] = lambda row: f"row {row + 1}",
) -> Table:
    """Centre a table, scale it to the paper's top eigenvalue of 7, and propose an alpha.

    Parameters
    ----------
    data : array-like of shape (rows, columns), or a data frame
        Rows are samples. Rows with missing values, and a frame's non-numeric columns, are left out.
    standardise : bool
        Give every column the same variance first.
    name, columns : str, sequence of str
        What to call the table and each of its columns.
    image_shape : (height, width), optional
        Says that each row is a picture.
    row_name : function, optional
        What a caution calls the row at an index of `data`.

    Examples
    --------
    >>> table = prepare([[2000, 0], [-2000, 0], [0, 1000], [0, -1000]])
    >>> table.eigenvalues.round(2).tolist(), table.alpha
    ([7.0, 1.75], 2.5)
    """
    values, kept, names, notes = complete_rows(data, columns)
    rows, width = values.shape
    if image_shape is not None and (
        len(image_shape) != 2 or min(image_shape) < 1 or np.prod(image_shape) != width
    ):
        raise ValueError(f"image_shape {image_shape} does not fit {width} columns.")
    inspection = None if image_shape is not None else Inspection(values, names)

    # Working in a power of two near each column's size is exact, and no square can overflow.
    unit = np.ldexp(1.0, np.frexp(np.maximum(values.max(axis=0), -values.min(axis=0)))[1] - 1)
    values /= unit
    constant = np.ptp(values, axis=0) <= 2 * EPSILON
    if constant.all():
        raise ValueError("Every column is constant, so there is nothing to learn.")
    first = values[0].copy()
    values -= first  # a large offset goes first, or the sum for the mean would lose digits
    rest = values.mean(axis=0)
    values -= rest
    values[:, constant] = 0.0
    deviation = np.sqrt(np.einsum("ij,ij->j", values, values) / rows)
    spread = deviation * unit
    if spread.max() < 1e-300:
        raise ValueError("The values vary by less than 1e-300, which is too little to scale.")
    values /= np.where(constant, 1.0, deviation)
    correlation = values.T @ values / rows

    largest = 1.0 if standardise else float(spread.max())
    weight = np.where(constant, 0.0, 1.0 if standardise else spread / largest)
    eigenvalues, eigenvectors = components(correlation * np.outer(weight, weight))
    factor = float(np.sqrt(TOP_EIGENVALUE / eigenvalues[0]))
    values *= weight * factor
    eigenvalues = eigenvalues / eigenvalues[0] * TOP_EIGENVALUE
    alpha, reason = propose_alpha(eigenvalues)

    steps = "Centred, standardised" if standardise else "Centred"
    notes.append(
        f"{steps} and multiplied by {factor / largest:.3g}, "
        f"so that the top eigenvalue is {TOP_EIGENVALUE:g}, as in the paper."
    )
    notes += [reason, *redundancy(correlation, names, rows)]
    if burst := largest_burst(values, eigenvalues, eigenvectors):
        notes.append(
            f"The data is bursty: its largest row has {burst / eigenvalues.sum():,.0f} times the "
            "mean power. The PCA network starts slowly to stay stable, so it needs more samples. "
            "A run that turns unstable is learned again with a step limit."
        )
    cautions = inspection.cautions(values, lambda row: row_name(kept[row])) if inspection else []
    mean = (first + rest) * unit
    spread = np.where(constant | (not standardise), 1.0, spread)
    for array in (values, eigenvalues, eigenvectors, mean, spread):
        array.flags.writeable = False
    return Table(
        name=str(name),
        samples=values,
        columns=names,
        eigenvalues=eigenvalues,
        eigenvectors=eigenvectors,
        mean=mean,
        spread=spread,
        scale=factor / largest,
        standardised=bool(standardise),
        alpha=alpha,
        image_shape=None if image_shape is None else (int(image_shape[0]), int(image_shape[1])),
        notes=(*notes, *cautions),
        cautions=tuple(cautions),
        burst=burst,
    )
