"""A run as the app knows it: settings and what they learn from. Its trace is cached."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hebb_core import Settings, Table, Trace, simulate
from hebb_core.arguments import starting_rate, starting_spread
from hebb_core.engine.batch import Progress
from hebb_core.forecast.continuation import continued
from hebb_core.network_kinds import Update
from hebb_core.simulation import simulate_at
from hebb_lab.sharing.cache import SharedCache, bytes_of_trace
from hebb_lab.visit import editing

if TYPE_CHECKING:
    from hebb_lab.tables import ReadOptions

UPLOAD = "file"
CACHE_BYTES = 128_000_000
"""Enough for a run at each position of one slider, if the network has the paper's size."""


@dataclass(frozen=True)
class Run:
    """With no `table` the input is Gaussian. An `uploaded` table belongs to one visitor.

    So does a `rule`, which takes the place of the network's own.
    """

    settings: Settings = field(default_factory=Settings)
    table: Table | None = None
    uploaded: bool = False
    reading_options: "ReadOptions | None" = None
    rule: Update | None = None
    checksum: str = ""
    """Of the uploaded file for which `reading_options` were chosen."""

    @property
    def is_private(self) -> bool:
        """Whether its results must stay out of the caches that visitors share."""
        return self.uploaded or self.rule is not None

    @property
    def data(self) -> str:
        """What a link calls the table: a built-in set's name, "file", or "" for none."""
        if self.table is None:
            return ""
        return UPLOAD if self.uploaded else self.table.name

    @property
    def left_alone(self) -> "Run | None":
        """The same run with no neuron nudged or removed, or None if it is that run already."""
        settings = editing.left_alone(self.settings)
        return None if settings is None else replace(self, settings=settings)

    @cached_property
    def usual_start(self) -> dict[str, float]:
        """The rate and the spread that the other settings would give."""
        given = self.settings.replace(rate=None, spread=None), self.table
        return {"rate": starting_rate(*given), "spread": starting_spread(*given)}

    def with_settings(self, **values: Any) -> "Run":
        return replace(self, settings=self.settings.replace(**values))


class TraceCache(SharedCache):
    def __init__(self, capacity: int) -> None:
        super().__init__(capacity, bytes_of_trace)

    def trace(
        self, run: Run, progress: Progress | None = None, frames: tuple[int, ...] = ()
    ) -> Trace:
        """`frames` are the sample counts to keep, if not the usual ones."""

        def compute(report: Progress) -> Trace:
            if frames:
                return simulate_at(run.settings, frames, report)
            if run.settings.forecast is None:
                return simulate(run.settings, data=run.table, rule=run.rule, progress=report)
            real = self.trace(run.with_settings(forecast=None), lambda done: report(done / 2))
            return continued(real, run.settings.forecast, lambda done: report((1 + done) / 2))

        report = progress or (lambda _: None)
        return compute(report) if run.is_private else self.get((run, frames), compute, report)


trace_of = TraceCache(CACHE_BYTES).trace
