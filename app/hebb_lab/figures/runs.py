"""The runs that `hebb_lab.plot` is given, checked, and what can be said of them together."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.experiments.figures import mean_and_spread
from hebb_core.forecast.times import MILESTONES
from hebb_core.phrases import counted, sample_count
from hebb_core.settings import brief
from hebb_core.trace import joined


@dataclass(frozen=True)
class Runs:
    """`traces` have the same frames, their forecasts' included. `unstable` ones were left out."""

    traces: tuple[Trace, ...]
    unstable: int

    @classmethod
    def of(cls, given: Any) -> "Runs":
        is_many = isinstance(given, Iterable) and not isinstance(given, str)
        listed = list(given) if is_many else [given]
        if not listed or not all(isinstance(each, Trace) for each in listed):
            kind = type(given).__name__ if listed else "none"
            raise ValueError(f"trace must be what simulate returns, or several such, not {kind}")
        if len(listed) == 1:
            return cls((joined(listed[0]),), 0)
        # As in Fig. 2, a run that broke down is left out whole.
        stable = [joined(each) for each in listed if each.status != "unstable"]
        if not stable:
            raise ValueError(f"trace: all {len(listed)} runs became unstable, so plot one alone")
        first = max(stable, key=lambda each: len(each.samples))
        for each in stable:
            real = each.samples[: each.real_frames]
            if not np.array_equal(real, first.samples[: first.real_frames]) or (
                each.settings.forecast != first.settings.forecast
            ):
                raise ValueError(
                    "trace: runs must have the same frames to be averaged, so give them the same "
                    "samples, forecast and times of changes, or overlay their plots with *"
                )
        return cls(tuple(stable), len(listed) - len(stable))

    @property
    def first(self) -> Trace:
        return self.traces[0]

    @property
    def are_many(self) -> bool:
        return len(self.traces) > 1

    @property
    def samples(self) -> Array:
        """The times that all the runs reach. One forecast may end before another."""
        return min((trace.samples for trace in self.traces), key=len)

    def statistics(self, of: Callable[[Trace], Array]) -> tuple[Array, Array, Array]:
        """Over the runs, the mean, spread and count of an array whose first axis is the frame."""
        arrays = [of(trace)[: len(self.samples)] for trace in self.traces]
        if len({each.shape for each in arrays}) > 1:
            raise ValueError("trace: runs must have the same k for this plot to average them")
        return mean_and_spread(np.array(arrays, dtype=float))

    def frame_at(self, sample: Any) -> int:
        """The last frame that is not after `sample`."""
        end = self.samples[-1]
        if (
            not isinstance(sample, Real)
            or isinstance(sample, bool)
            or not 0 <= float(sample) <= end
        ):
            raise ValueError(
                f"sample must be a number from 0 to {sample_count(end)}, not {brief(sample)}"
            )
        return int(np.searchsorted(self.samples, float(sample), side="right")) - 1

    def slider_frames(self) -> list[int]:
        """Frames at round numbers of samples, at changes and at the ends.

        A notebook stores a picture for each stop of a slider, so there cannot be hundreds.
        """
        samples, end = self.samples, self.samples[self.first.real_frames - 1]
        rounds = [digit * 10**power for power in range(9) for digit in (1, 2, 5)]
        times = [0, *(time for time in rounds if time < end), end, samples[-1], *MILESTONES]
        if starts := [stage.epoch.start for stage in self.first.stages[1:]]:
            times += [*starts, *np.linspace(starts[0], end, 11)]
        return sorted({self.frame_at(time) for time in times if samples[0] <= time <= samples[-1]})

    def moment(self, frame: int) -> str:
        count = sample_count(self.samples[frame])
        if frame >= self.first.real_frames:
            return f"forecast for {count} samples"
        return f"after {count} sample" + "s" * (count != "1")

    def remarks(self, frame: int) -> list[str]:
        """What a title must add for a plot that ends at `frame` to be read rightly."""
        remarks = [f"mean of {counted(len(self.traces), 'run')}"] * (
            self.are_many or bool(self.unstable)
        )
        remarks += [f"{self.unstable:,} unstable left out"] * bool(self.unstable)
        shortest = min(self.traces, key=lambda trace: len(trace.samples))
        if shortest.status != "ok" and frame == len(self.samples) - 1:
            subject = "a forecast" if self.are_many else "the forecast"
            subject = "the run" if shortest.forecast_from is None else subject
            ending = "became unstable" if shortest.status == "unstable" else "ran out of time"
            remarks.append(f"{subject} {ending} after {sample_count(self.samples[-1])} samples")
        return remarks
