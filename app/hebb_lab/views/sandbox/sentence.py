"""What the sandbox says of each moment, to someone who has never heard of an eigenvalue."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.measures.diagnosis import NEAR_THRESHOLD, headlines
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import counted
from hebb_core.trace import Stage

REACHING = ("Neither axis reaches", "One axis reaches", "Both axes reach")
STORY = (
    "Drag a handle to stretch or turn the cloud{}. Unlike the paper's, these neurons forget old "
    "samples and their synapses jitter a little, so that they can follow you."
)


def in_plain_words(trace: Trace) -> dict[str, Any]:
    """The scene's sentences. Of Live's warnings, only that of an unstable run is kept."""
    settings = trace.settings
    frames = list(zip(trace.stage_of_frame.tolist(), trace.active_neurons.tolist(), strict=True))
    worded = {frame: _sentence(trace.stages[frame[0]], frame[1]) for frame in set(frames)}
    lines = [worded[frame] for frame in frames]
    lines[0] = f"{counted(settings.k, 'neuron')}, before any learning."
    is_unstable = trace.status == "unstable"
    if is_unstable:
        lines[-1] = headlines(trace)[-1]
    facts = {"headlines": lines, "warnings": trace.warnings[:is_unstable], "takeovers": []}
    if settings.memory and settings.jitter:
        facts["story"] = STORY.format(", or to widen the circle" * kind_of(settings).has_threshold)
    return facts


def _sentence(stage: Stage, active: int) -> str:
    """The count of active neurons is measured, and what "should" happen is theory's."""
    now, variances = stage.epoch.settings, stage.source.eigenvalues
    count = f"{active} of {counted(now.k, 'neuron')} {'is' if active == 1 else 'are'} active"
    if not kind_of(now).has_threshold:
        return f"This network has no circle, and discards no axis: {count}."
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
