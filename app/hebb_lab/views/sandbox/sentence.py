"""What the sandbox says of each moment, to someone who has never heard of an eigenvalue."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.measures.diagnosis import NEAR_THRESHOLD, headlines
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import counted
from hebb_core.trace import Stage

REACHING = ("Neither axis reaches", "One axis reaches", "Both axes reach")
STORY = "These neurons forget, and jitter a little, so that they can follow."


def in_plain_words(trace: Trace) -> dict[str, Any]:
    """The scene's sentences. Of Live's warnings, only that of an unstable run is kept."""
    settings = trace.settings
    frames = list(zip(trace.stage_of_frame.tolist(), trace.active_neurons.tolist(), strict=True))
    worded = {frame: _sentence(trace.stages[frame[0]], frame[1]) for frame in set(frames)}
    lines = [worded[frame] for frame in frames]
    lines[0] = f"{counted(settings.k, 'neuron')}, before any learning."
    facts: dict[str, Any] = {"headlines": lines, "warnings": [], "takeovers": []}
    if trace.status == "unstable":
        lines[-1], facts["warnings"] = headlines(trace)[-1], trace.warnings[:1]
    return facts | ({"story": STORY} if settings.memory and settings.jitter else {})


def _sentence(stage: Stage, active: int) -> str:
    """The count of active neurons is measured, and what "should" happen is theory's."""
    now, variances = stage.epoch.settings, stage.source.eigenvalues
    count = f"{active} of {counted(now.k, 'neuron')} {'is' if active == 1 else 'are'} active"
    if not kind_of(now).has_threshold:
        if now.k > 2 and now.gamma:  # a count would change too quickly to be read
            return "This network has no circle, so it discards no axis. Its spare neurons flicker."
        return f"This network has no circle, so the neurons take the longest axes: {count}."
    if (np.abs(variances[: now.k] - now.alpha) <= NEAR_THRESHOLD * now.alpha).any():
        return f"An axis ends close to the circle, so a neuron may come and go: {count}."
    past = int(np.sum(variances > now.alpha))
    reach = f"{REACHING[min(past, 2)]} past the circle"
    if past and now.gamma == 0:
        return f"With γ = 0 the neurons do not compete, so none is pushed out: {count}."
    if past > now.k:
        return f"{reach}, but there is no neuron for the second: {count}."
    if active == past:
        return f"{reach}, so {count}."
    return f"{reach}, so {past or 'none'} should stay. Now {count}."
