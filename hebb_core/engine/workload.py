"""What a run will cost, and from that how it is cut into steps and grouped with others.

The times are rough, in microseconds, and come from formulas and not from a clock. Where a step
ends decides how sums are rounded, and the same settings must always give exactly the same run.
"""

from dataclasses import dataclass

from hebb_core.arrays import Array
from hebb_core.data.inputs import BLOCK, Axes, Input, Unturned
from hebb_core.data.table import Table
from hebb_core.loops import Method
from hebb_core.settings import Settings
from hebb_core.settings.timeline import epochs, frame_times
from hebb_core.synapses import Weights

STEP_MICROSECONDS = 10_000
CALL_MICROSECONDS = 5
"""What NumPy's calls add to each sample, once for a whole batch."""
NUMBA_START_MICROSECONDS = 800_000
"""How long it takes to import Numba and load the kernel from its cache."""

MAX_BATCH = 32
BATCH_BYTES = 64_000_000
MAX_RUN_BYTES = 1_000_000_000


@dataclass(frozen=True, eq=False)
class Workload:
    """The size of one run: its frames' `times`, and how many inputs and neurons it has."""

    times: Array
    bases: int
    """How many n × n matrices its inputs hold: one for each stage, and another if it is turned."""
    n: int
    k: int
    p: int
    method: Method
    sparing: bool = False
    """Whether only the end of the run is wanted."""
    lazy: bool = False
    """Whether the errors may wait until they are read, for which a trace takes more room."""
    resumes: bool = False
    """Whether this run, on Gaussian input, may share steps with earlier ones that began alike."""
    start: Weights | None = None
    """The user's own starting weights, if any."""

    @classmethod
    def of(
        cls, settings: Settings, table: Table | None, detail: float, method: Method
    ) -> "Workload":
        stretches = epochs(settings)
        k, l = len(stretches[0].principal), len(stretches[0].interneurons)
        n = settings.n if table is None else len(table.eigenvalues)
        bases = sum(2 if each.settings.turn else 1 for each in stretches)
        return cls(frame_times(settings, detail), bases, n, k, k + l, method)

    @property
    def compiled(self) -> bool:
        return self.method.backend == "numba"

    def axes(self, source: Input) -> Axes:
        """The paper's rule learns alike along any axes, but a user's own may not."""
        return source if self.method.rule is None else Unturned(source)

    @property
    def sample_microseconds(self) -> float:
        """How long one run takes to learn one sample."""
        n, k, p = self.n, self.k, self.p
        if self.compiled:
            return 0.2 + k * n / 8000 + p**3 / 60_000
        calls = 2000 * (self.method.solver == "jacobi") + 80 * (self.method.backend == "paper")
        return calls + 0.3 + k * n / 1000 + p**2 / 150 + p**3 / 60_000

    @property
    def block(self) -> int:
        """How many samples are drawn at a time. The compiled loop is soon through a `BLOCK`."""
        return BLOCK * min(8, max(1, 256 // self.n)) if self.compiled else BLOCK

    @property
    def step_samples(self) -> int:
        """The most samples to learn in one step."""
        most = self.block if self.compiled else BLOCK // 8
        return max(1, min(most, int(STEP_MICROSECONDS / self.sample_microseconds)))

    @property
    def step_frames(self) -> int:
        """How many frames take a step's time to measure."""
        frame = 10 + self.k * self.n**2 / 10_000 + self.p**2 / 10 + self.p**3 / 2000
        return max(1, int(STEP_MICROSECONDS / frame))

    @property
    def batch_size(self) -> int:
        """Runs side by side share the cost of NumPy's calls. The other loops take one at a time."""
        if self.method.backend != "numpy":
            return 1
        in_time = int(2 * STEP_MICROSECONDS / (self.step_samples * self.sample_microseconds))
        return max(1, min(MAX_BATCH, in_time, BATCH_BYTES // self.memory))

    @property
    def memory(self) -> int:
        """Bytes for the trace and for one block of samples."""
        n, k, p = self.n, self.k, self.p
        frame = 4 * (k * n + p * p) + 8 * (2 * k * k + (p - k) ** 2 + 7 * k + p + 8)
        return len(self.times) * frame + 8 * n * (self.bases * n + self.block)

    def require_room(self) -> None:
        if self.memory > MAX_RUN_BYTES:
            raise ValueError(
                f"the {len(self.times):,} frames of this run would need {self.memory / 1e9:.1f} GB "
                f"of memory, and the limit is {MAX_RUN_BYTES / 1e9:g} GB: "
                "lower detail, k, l or the number of inputs"
            )
