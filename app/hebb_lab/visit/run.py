"""A run as the app knows it: settings and what they learn from. Its trace is cached."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from hebb_core import Settings, Table, Trace, simulate
from hebb_core.engine.batch import Progress
from hebb_lab.server.cache import SharedCache, bytes_of_trace

if TYPE_CHECKING:
    from hebb_lab.tables import ReadOptions

UPLOAD = "file"
CACHE_BYTES = 48_000_000


@dataclass(frozen=True)
class Run:
    """With no `table` the input is Gaussian. An `uploaded` table belongs to one visitor."""

    settings: Settings = field(default_factory=Settings)
    table: Table | None = None
    uploaded: bool = False
    reading_options: "ReadOptions | None" = None

    @property
    def data(self) -> str:
        """What a link calls the table: a built-in set's name, "file", or "" for none."""
        if self.table is None:
            return ""
        return UPLOAD if self.uploaded else self.table.name

    def with_settings(self, **values: Any) -> "Run":
        return replace(self, settings=self.settings.replace(**values))


class TraceCache(SharedCache):
    def __init__(self, capacity: int) -> None:
        super().__init__(capacity, bytes_of_trace)

    def trace(self, run: Run, progress: Progress | None = None) -> Trace:
        def compute(report: Progress) -> Trace:
            return simulate(run.settings, data=run.table, progress=report)

        report = progress or (lambda _: None)
        return compute(report) if run.uploaded else self.get(run, compute, report)


trace_of = TraceCache(CACHE_BYTES).trace
