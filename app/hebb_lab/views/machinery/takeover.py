"""Says who has taken whose place after a nudge or a removal, from the same run without them."""

import numpy as np

from hebb_core import Settings, State, Trace
from hebb_core.phrases import counted
from hebb_core.settings.timeline import frame_times
from hebb_lab.frontend.wording import describe_change


def takeovers(trace: Trace, alone: Trace) -> list[str]:
    """One line for each frame of a `joined` trace, which is empty before the first meddling.

    A line compares the two runs at that frame's moment, so it tells nothing of what is to come.
    """
    meddlings = [c for c in trace.settings.changes if c.neuron is not None]
    twins = np.searchsorted(alone.samples, trace.samples, side="right") - 1
    lines = []
    for frame, (now, twin) in enumerate(zip(trace.samples.tolist(), twins.tolist(), strict=True)):
        is_lost = trace.status == "unstable" and frame == len(twins) - 1
        # An unstable run stops one frame short, so the change that ruined it may lie just ahead.
        reached = _next_frame(trace.settings, now) if is_lost else now
        made = [c for c in meddlings if c.at <= min(reached, trace.settings.samples)]
        if not made:
            lines.append("")
            continue
        cause = describe_change(made[0]) if len(made) == 1 else f"{len(made)} changes to neurons"
        is_alone_lost = alone.status == "unstable" and now >= alone.samples[-1]
        if is_lost:
            also = "is unstable by now too" if is_alone_lost else "would still be stable"
            outcome = f"the run goes unstable. Left alone, it {also}."
        elif now > alone.samples[-1]:
            ending = "is unstable" if is_alone_lost else "has ended"
            outcome = f"left alone, the run {ending} by now, so there is nothing to compare."
        else:
            outcome = _outcome(trace, frame, alone, twin)
        lines.append(f"{cause[0].upper()}{cause[1:]}: {outcome}")
    return lines


def _next_frame(settings: Settings, now: float) -> float:
    return float(next((time for time in frame_times(settings) if time > now), now))


def _outcome(trace: Trace, frame: int, alone: Trace, twin: int) -> str:
    active, otherwise = _active(trace, frame), _active(alone, twin)
    if _is_open(trace, frame, len(active)):
        places = counted(int(trace.predicted_active[frame]), "place")
        return f"the race is still open, with {len(active)} active for {places}."
    if _is_open(alone, twin, len(otherwise)):
        return "the race is decided, but left alone it would still be open."
    gained, lost = sorted(active - otherwise), sorted(otherwise - active)
    if gained and lost:
        return f"{_named(gained)} {_has(gained)} taken the {_places(lost)} of {_named(lost)}."
    if lost:
        return f"no neuron has taken the {_places(lost)} of {_named(lost)}."
    if gained:
        return f"{_named(gained)} {_has(gained)} become active, at no other's expense."
    return "no neuron has taken another's place. The same ones are active as if left alone."


def _active(trace: Trace, frame: int) -> set[int]:
    return set((np.flatnonzero(trace.states[frame] == State.ACTIVE) + 1).tolist())


def _is_open(trace: Trace, frame: int, active: int) -> bool:
    """There is a race only where neurons outnumber the places, and theory is the paper's."""
    stage = trace.stages[trace.stage_of_frame[frame]]
    places = stage.optimum.active
    return not trace.rule and places < stage.epoch.settings.k and active != places


def _named(numbers: list[int]) -> str:
    *first, last = map(str, numbers)
    return f"neurons {', '.join(first)} and {last}" if first else f"neuron {last}"


def _has(numbers: list[int]) -> str:
    return "has" if len(numbers) == 1 else "have"


def _places(numbers: list[int]) -> str:
    return "place" if len(numbers) == 1 else "places"
