"""The table that a benchmark prints: what was measured, what it must reach and what it aims for."""

import platform
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from hebb_core.engine.stepping import cores

LINE = "{:<58}{:>15}{:>8}{:>8}  {}"


@dataclass(frozen=True)
class Row:
    """One measurement. Less is better, unless `more_is_better`."""

    what: str
    measured: float
    unit: str
    must: float | None = None
    aim: float | None = None
    more_is_better: bool = False

    def reaches(self, target):
        if target is None:
            return True
        return self.measured >= target if self.more_is_better else self.measured <= target

    @property
    def verdict(self):
        if not self.reaches(self.must):
            return "MISSED"
        if not self.reaches(self.aim):
            return "short of the aim"
        return "" if self.must is None and self.aim is None else "ok"


def report(rows):
    """Print each row as it comes. Returns an exit status: 1 if any misses what it must reach."""
    print(LINE.format("what", "measured", "must", "aim", "").rstrip())
    missed = False
    for row in rows:
        measured = f"{row.measured:.3g}" if abs(row.measured) < 100 else f"{row.measured:,.0f}"
        targets = ("" if target is None else f"{target:g}" for target in (row.must, row.aim))
        line = LINE.format(row.what, f"{measured} {row.unit}", *targets, row.verdict)
        print(line.rstrip(), flush=True)
        missed |= not row.reaches(row.must)
    return int(missed)


def machine():
    software = [f"Python {platform.python_version()}"]
    for name in ("NumPy", "Numba", "Panel"):
        with suppress(PackageNotFoundError):
            software.append(f"{name} {version(name)}")
    return f"{_processor()}, {cores()} cores, {platform.system()}; {', '.join(software)}"


def _processor():
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
