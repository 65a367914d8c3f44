"""Lists of column numbers as people write them: ``1-4, 7``."""

import re
from collections.abc import Iterable

from hebb_core.settings import brief
from hebb_lab.tables import MAX_COLUMNS


def spell_ranges(numbers: Iterable[int]) -> str:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ",".join(f"{first}-{last}" if last > first else f"{first}" for first, last in runs)


def read_ranges(text: str) -> list[int]:
    """Each number once, in the order given."""
    numbers: dict[int, None] = {}
    for part in re.sub(r"\s*[-–]\s*", "-", text[:20_000]).replace(",", " ").split():
        found = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", part)
        span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
        if not span:
            raise ValueError(f"columns must be numbers and ranges such as 1-4,7, not {brief(part)}")
        if len(span) > MAX_COLUMNS or len(numbers := numbers | dict.fromkeys(span)) > MAX_COLUMNS:
            raise ValueError(f"columns can list {MAX_COLUMNS:,} at most")
    return list(numbers)
