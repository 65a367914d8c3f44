"""What a scene tells the browser about its forecast. scripts/playback/forecast.js reads it."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.forecast.times import FARTHEST, LIFETIME, SAMPLES_A_SECOND, duration
from hebb_core.forecast.verdict import can_go_on
from hebb_core.measures.diagnosis import STILL_LEARNING, is_still_learning
from hebb_core.phrases import sample_count


def forecast_facts(trace: Trace, headlines: list[str], offers: bool = True) -> dict[str, Any]:
    """`trace` is a `joined` one, and `headlines` are its sentences for each frame."""
    later = trace.samples[trace.real_frames :].tolist()
    possible, is_final = offers and can_go_on(trace), trace.samples[-1] == FARTHEST
    offered = [int(possible and line.endswith(STILL_LEARNING)) for line in headlines]
    offered[-1] = int(possible and not is_final and is_still_learning(trace))
    outlives = bool(later) and later[0] < LIFETIME < later[-1]
    return {
        "real": trace.real_frames,
        "clocks": [f"{sample_count(samples)} · {duration(samples)}" for samples in later],
        "notes": [_note(samples) for samples in later],
        "lifetime": int(np.searchsorted(trace.samples, LIFETIME)) - 1 if outlives else 0,
        "offered": offered,
        "complete": bool(later) and not offered[-1],
        "asked": trace.settings.forecast is not None,
    }


def _note(samples: float) -> str:
    return (
        f"This is the rule's average. Real samples would take {duration(samples)} "
        f"at {SAMPLES_A_SECOND} a second."
    )
