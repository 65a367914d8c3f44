"""The stops of the map's time control."""

from hebb_core.forecast.times import MILESTONES, SAMPLES_A_SECOND, duration
from hebb_core.phrases import sample_count
from hebb_core.settings.notation import parse_number

HORIZON = 1e30
STOPS = (None, *(samples for samples in MILESTONES if samples <= HORIZON))
"""The end of the real runs, and then numbers of samples in their forecasts."""


def read_stop(text: str) -> int:
    return int(parse_number("time", text, (0, len(STOPS) - 1), whole=True))


def stop_in_words(stop: int) -> str:
    samples = STOPS[stop]
    if samples is None:
        return "The end of the real runs"
    span = f"{duration(samples)} at {SAMPLES_A_SECOND} a second"
    return f"Forecast for {sample_count(samples)} samples: {span}"
