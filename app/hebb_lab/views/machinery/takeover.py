"""Says who has taken whose place after a nudge or a removal, from the same run without them."""

import numpy as np

from hebb_core import Settings, State, Trace
from hebb_core.arrays import Array
from hebb_core.phrases import counted
from hebb_core.settings.changes import LESION
from hebb_core.settings.timeline import frame_times
from hebb_lab.frontend.wording import describe_change
from hebb_lab.views.parts import likeness

COMPARING = "comparing with the run left alone…"
"""scripts/neurons/takeover.js knows by the "…" that the real lines are still to be asked for."""


def takeovers(trace: Trace, alone: Trace | None) -> list[str]:
    """One line for each frame of a `joined` trace, which is empty before the first meddling.

    A line compares the two runs at that frame's moment, so it tells nothing of what is to come.
    Without the run left `alone`, the lines only say that they are on their way.
    """
    meddlings = [c for c in trace.settings.changes if c.neuron is not None]
    if not meddlings:
        return []
    outcomes = _outcomes(trace, alone) if alone else [COMPARING] * len(trace.samples)
    lines = []
    for frame, (now, outcome) in enumerate(zip(trace.samples.tolist(), outcomes, strict=True)):
        is_lost = trace.status == "unstable" and frame == len(outcomes) - 1
        # An unstable run stops one frame short, so the change that ruined it may lie just ahead.
        reached = _next_frame(trace.settings, now) if is_lost else now
        made = [c for c in meddlings if c.at <= min(reached, trace.settings.samples)]
        cause = describe_change(made[0]) if len(made) == 1 else f"{len(made)} changes to neurons"
        lines.append(f"{cause[0].upper()}{cause[1:]}: {outcome}" if made else "")
    return lines


def awaits_successor(trace: Trace) -> bool:
    """Whether a removed or weakened neuron's place is empty or contested at the run's end.

    A place is one of the output directions that theory expects. Half its variance fills it.
    """
    losses = [
        change.at
        for change in trace.settings.changes
        if change.neuron and (change.name == LESION or change.value[1] < 1)
        if change.at <= trace.samples[-1]
    ]
    if not losses or trace.status == "unstable":
        return False
    before = int(np.searchsorted(trace.samples, losses[0])) - 1
    optimal = trace.optimal_eigenvalues[-1, : trace.stages[-1].optimum.m]
    optimal = optimal[optimal > 0]
    variances = np.linalg.eigvalsh(trace.present_covariance[[before, -1]])[:, ::-1]
    had, has = np.sum(variances[:, : len(optimal)] > optimal / 2, axis=1)
    return bool(has < had or (_open_race(trace, -1) and not _open_race(trace, before)))


def _next_frame(settings: Settings, now: float) -> float:
    return float(next((time for time in frame_times(settings) if time > now), now))


def _outcomes(trace: Trace, alone: Trace) -> list[str]:
    twins = np.searchsorted(alone.samples, trace.samples, side="right") - 1
    count = max(stage.optimum.m for stage in (*trace.stages, *alone.stages))
    shares, otherwise = (likeness.shares(run, count) for run in (trace, alone))
    new, old = likeness.carriers(trace, shares), likeness.carriers(alone, otherwise)[twins]
    gains = _gains(shares, otherwise[twins], trace)
    outcomes = []
    for frame, (now, twin) in enumerate(zip(trace.samples.tolist(), twins.tolist(), strict=True)):
        is_alone_lost = alone.status == "unstable" and now >= alone.samples[-1]
        if trace.status == "unstable" and frame == len(twins) - 1:
            also = "is unstable by now too" if is_alone_lost else "would still be stable"
            outcomes.append(f"the run goes unstable. Left alone, it {also}.")
        elif now > alone.samples[-1]:
            ending = "is unstable" if is_alone_lost else "has ended"
            outcomes.append(f"left alone, the run {ending} by now, so there is nothing to compare.")
        elif race := _open_race(trace, frame):
            outcomes.append(f"the race is still open, with {race}.")
        elif _open_race(alone, twin):
            outcomes.append("the race is decided, but left alone it would still be open.")
        else:
            outcomes.append(_outcome(*(each[frame].tolist() for each in (gains, new, old))))
    return outcomes


def _gains(shares: Array, otherwise: Array, trace: Trace) -> Array:
    """(frames, k): how many components' worth each neuron carries more than it would `otherwise`.

    Neurons often carry mixtures, so one can take another's place without leading any component.
    """
    k = max(shares.shape[1], otherwise.shape[1])
    both = np.array([np.pad(s, [(0, 0), (0, k - s.shape[1]), (0, 0)]) for s in (shares, otherwise)])
    quiet = np.array([stage.thresholds.variance for stage in trace.stages])[trace.stage_of_frame]
    totals = both.sum(axis=2, keepdims=True).max(axis=0)
    return np.sum((both[0] - both[1]) / np.where(quiet < totals.T, totals.T, np.inf).T, axis=2)


def _outcome(gains: list[float], new: list[int], old: list[int]) -> str:
    """`new` and `old` are each component's carriers, now and if the run were left alone."""
    gained = [i + 1 for i, gain in enumerate(gains) if gain > 0.5]
    lost = [i + 1 for i, gain in enumerate(gains) if gain < -0.5]
    moved = [i for i, (a, b) in enumerate(zip(new, old, strict=True)) if a and b and a != b]
    places = f"{'place' if len(lost) == 1 else 'places'} of {_named('neuron', lost)}"
    if gained and lost:
        others = [i + 1 for i in moved if new[i] not in gained or old[i] not in lost]
        also = f", and {_named('component', others)} {_has(others)} changed hands" * bool(others)
        return f"{_named('neuron', gained)} {_has(gained)} taken the {places}{also}."
    if moved:
        takers, givers = (_named("neuron", [row[i] for i in moved]) for row in (new, old))
        which = _named("component", [i + 1 for i in moved])
        return f"{takers} {_has(moved)} taken over {which} from {givers}."
    if lost:
        return f"no neuron has taken the {places}."
    if gained:
        return f"{_named('neuron', gained)} {_has(gained)} grown, but taken no other's place."
    return "no neuron has taken another's place."


def _open_race(trace: Trace, frame: int) -> str:
    """There is a race only where neurons outnumber the places, and theory is the paper's."""
    stage = trace.stages[trace.stage_of_frame[frame]]
    active, places = np.count_nonzero(trace.states[frame] == State.ACTIVE), stage.optimum.active
    is_open = not trace.rule and places < stage.epoch.settings.k and active != places
    return f"{active} active for {counted(places, 'place')}" if is_open else ""


def _named(noun: str, numbers: list[int]) -> str:
    first, last = (", ".join(map(str, part)) for part in (numbers[:-1], numbers[-1:]))
    return f"{noun}s {first} and {last}" if first else f"{noun} {last}"


def _has(numbers: list[int]) -> str:
    return "has" if len(numbers) == 1 else "have"
