"""Lists of row or column numbers as people write them: ``1-4, 7``."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hebb_core.settings import brief


def spell_ranges(numbers: Iterable[int]) -> str:
    return _spelt(range(number, number + 1) for number in numbers)


def read_spans(text: str, name: str = "columns") -> list[range]:
    spans = []
    for part in re.sub(r" ?[-–] ?", "-", " ".join(text.replace(",", " ").split())).split():
        found = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", part)
        spans.append(range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0))
        if not spans[-1]:
            raise ValueError(f"{name} must be numbers and ranges such as 1-4,7, not {brief(part)}")
    return spans


def as_ranges(given: Any, name: str) -> str:
    """A text, a number or several numbers, spelt in rising order and without repeats."""
    text = str(given) if np.isscalar(given) else ",".join(map(str, given))
    return _spelt(sorted(read_spans(text, name), key=lambda span: span.start))


def listed(ranges: str, numbers: ArrayLike) -> NDArray[np.bool_]:
    """Which of `numbers` are in `ranges`, as `as_ranges` spells them."""
    edges = [edge for span in read_spans(ranges) for edge in (span.start, span.stop)]
    return np.searchsorted(edges, np.asarray(numbers), side="right") % 2 == 1


def _spelt(spans: Iterable[range]) -> str:
    runs: list[list[int]] = []
    for span in spans:
        if runs and runs[-1][0] <= span.start <= runs[-1][1] + 1:
            runs[-1][1] = max(runs[-1][1], span[-1])
        else:
            runs.append([span.start, span[-1]])
    return ",".join(f"{first}-{last}" if last > first else f"{first}" for first, last in runs)
