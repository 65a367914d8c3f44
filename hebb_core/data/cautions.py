"""Signs that a table's first components will not mean what its user hopes, and what to do."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.clocks import find_clocks
from hebb_core.phrases import listing

MOST_CLASSES = 12
_ENOUGH_ROWS = 2000  # to see how many values a column takes
_IDENTIFYING = re.compile(
    r"(column |row )?\d+|(.*[\W_])?(id|no|nr|number|code|key|serial)\.?", re.I
)
"""A name that is only a position, or that could be an identifier's."""


class Inspection:
    """Looks at the `raw` values first, because scaling hides which of them were whole numbers."""

    def __init__(self, raw: Array, names: Sequence[str]) -> None:
        self.names = names
        self.clocks = find_clocks(raw.T)
        if len(raw) > _ENOUGH_ROWS:
            raw = raw[np.random.default_rng(0).choice(len(raw), _ENOUGH_ROWS, replace=False)]
        ordered = np.sort(raw, axis=0)
        levels = 1 + (ordered[1:] != ordered[:-1]).sum(axis=0)
        whole = (raw == np.round(raw)).all(axis=0) & (len(raw) >= 10)
        self.labels = [i for i in _class_labels(raw, whole, levels) if i not in self.clocks]
        # A count can be whole and never repeat too, so the column's name must not speak against it.
        unexplained = np.array([bool(_IDENTIFYING.fullmatch(name[:200])) for name in names])
        self.like_identifiers = (
            whole & (levels >= 0.9 * len(raw)) & (ordered[0] > 999) & unexplained
        )

    def cautions(self, samples: Array, row_name: Callable[[int], str]) -> list[str]:
        """The cautions, given `samples`, which are the same rows after centring and scaling."""
        found = []
        rows, columns = samples.shape
        if rows < columns:
            found.append(
                f"There are fewer rows ({rows:,}) than columns ({columns:,}). "
                "If the samples are in columns, as in a matrix of neurons by time, transpose."
            )
        for what, which in ("a clock or row numbers", self.clocks), ("class labels", self.labels):
            if names := [self.names[index] for index in which]:
                advice = f"If so, leave {'it' if len(names) == 1 else 'them'} out."
                found.append(f"Used, but looking like {what}: {listing(names, 3)}. {advice}")
        # An outlying row swells its columns too, and standardising them would not mend it.
        return found + (_dominant_row(samples, row_name) or self._dominant_column(samples))

    def _dominant_column(self, samples: Array) -> list[str]:
        variances = np.einsum("ij,ij->j", samples, samples)
        top = int(variances.argmax())
        others = np.delete(variances, top)
        others, share = others[others > 0], variances[top] / variances.sum()
        if not len(others):
            return []
        # Of two or three columns, one often has over half of the variance.
        most = share > 0.5 and variances[top] >= 9 * others.mean()
        if not most and variances[top] < 100 * np.median(others):
            return []
        holds = f"Column {listing([self.names[top]])} holds {share:.1%} of the variance"
        if top in (*self.clocks, *self.labels):
            return [f"{holds}, so the first component is little else."]
        advice = "Leave it out, or if it is a measurement, standardise."
        if self.like_identifiers[top]:
            return [f"{holds} and looks like an identifier. {advice}"]
        if len(samples) >= 10 and (np.diff(samples[:, top]) >= 0).all():
            return [f"{holds} and only rises, as a time does. {advice}"]
        return [f"{holds}. If that is due to its units, standardise the columns."]


def _class_labels(raw: Array, whole: Array, levels: Array) -> Iterator[int]:
    """Columns of a few whole numbers, in a table whose other columns take many more values."""
    rows, width = raw.shape
    if width < 2:
        return
    among_counts = whole.sum() - 1 > (width - 1) / 2
    for index in np.flatnonzero(whole & (levels > 1) & (levels <= rows / 3)).tolist():
        sizes = np.unique(raw[:, index], return_counts=True)[1]
        balance = sizes.min() / sizes.mean()
        # Among spike counts a quiet neuron takes few values too, but its highest is rare.
        if among_counts and (0 < index < width - 1 or balance < 0.25):
            continue
        few = levels[index] <= MOST_CLASSES or balance > 0.5
        if few and 1.5 * levels[index] <= np.median(np.delete(levels, index)):
            yield index


def _dominant_row(samples: Array, name_of: Callable[[int], str]) -> list[str]:
    """A caution, if one of the centred `samples` would be the first component all by itself."""
    rows = len(samples)
    squares = np.einsum("ij,ij->i", samples, samples)
    # The share of the variance that would go if the row went. A short table needs a higher bar.
    share = min(1.0, squares.max() / squares.sum() * rows / (rows - 1))
    if rows < 5 or share <= max(0.5, 1 - rows / 60):
        return []
    row = int(squares.argmax())
    advice = "If it is an error or a total, leave it out."
    if row == 0:
        advice = "If it names the columns, read it as the header; if it is an error, leave it out."
    return [f"{name_of(row).capitalize()} holds {share:.1%} of the variance. {advice}"]
