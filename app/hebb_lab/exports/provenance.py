"""Says which run a plot or a file shows: in a sentence, and in a part of a file's name."""

from collections.abc import Collection
from typing import Any

import numpy as np

from hebb_core import Settings, Table, Trace
from hebb_core.model.rule import ignored, ignored_by_all
from hebb_core.phrases import listing, sample_count
from hebb_core.settings.notation import spell
from hebb_core.trace import joined
from hebb_lab.frontend.wording import NETWORK_NAMES, describe, describe_change, pinned_label

MOST_IN_A_NAME = 3
"""A file's name spells out this many settings. The browser adds a checksum for the rest."""


def origin_of(
    settings: Settings, table: Table | None, but: Collection[str] = (), moment: str = ""
) -> dict[str, Any]:
    """What a saved plot says of its run. scripts/saving/slide.js reads it.

    The `forecast` setting is left out, because only `moment` knows whether a forecast is drawn.

    Examples
    --------
    >>> origin = origin_of(Settings(gamma=0.5, forecast=1e30), None)
    >>> origin["line"]
    "Adaptive PCA network on Gaussian input, with γ = 0.5. The other settings are the paper's."
    >>> origin["stem"]
    'adaptive-gamma0.5'
    """
    but = {*but, "forecast"}
    numbers = [
        f"{name}{spell(value)}"
        for name, value in _differences(settings, table, but).items()
        if isinstance(value, int | float)
    ]
    stem = "-".join([settings.network] * ("network" not in but) + numbers[:MOST_IN_A_NAME])
    return {"line": in_a_line(settings, table, but), "stem": stem, "moment": moment}


def scene_origin(trace: Trace, pinned: Trace | None) -> dict[str, Any]:
    """The origin of a scene's plots, and under "pinned" that of the pinned run's twins.

    `moments` words those frames at which a plot shows something other than the frame's own count
    of real samples: a forecast, or the end of a pinned run that is shorter.
    """
    trace = joined(trace)

    def of(run: Trace) -> dict[str, Any]:
        frames = np.searchsorted(run.samples, trace.samples, side="right") - 1
        shown, is_forecast = run.samples[frames], frames >= run.real_frames
        moments = {
            frame: forecast_moment(shown[frame])
            if is_forecast[frame]
            else f"Sample {int(shown[frame]):,}"
            for frame in np.flatnonzero(is_forecast | (shown != trace.samples)).tolist()
        }
        return origin_of(run.settings, run.data) | {"moments": moments}

    if pinned is None:
        return of(trace)
    return of(trace) | {"pinned": of(joined(pinned)), "contrast": pinned_label(trace, pinned)}


def forecast_moment(samples: float) -> str:
    return f"Forecast for {sample_count(samples)} samples"


def in_a_line(settings: Settings, table: Table | None, but: Collection[str] = ()) -> str:
    """Name the network, its input, and the settings that differ from the paper's.

    Those in `but` are not mentioned.
    """
    head = f"{NETWORK_NAMES[settings.network]} network on {input_name(table)}"
    if "network" in but:
        head = f"On {input_name(table)}"
    parts = [describe(name, value) for name, value in _differences(settings, table, but).items()]
    parts += [describe_change(change) for change in settings.changes if change.name not in but]
    if not parts:
        return f"{head}, with the paper's settings."
    return f"{head}, with {'; '.join(parts)}. The other settings are the paper's."


def _differences(settings: Settings, table: Table | None, but: Collection[str]) -> dict[str, Any]:
    unused = ignored_by_all if "network" in but else ignored
    skipped = {"network", "changes", *but, *unused(settings, table is not None)}
    return {name: value for name, value in settings.differences().items() if name not in skipped}


def input_name(table: Table | None) -> str:
    if table is None:
        return "Gaussian input"
    return listing([table.name]) + " (standardised)" * table.standardised


def in_use(settings: Settings, table: Table | None) -> dict[str, str]:
    """Every setting that has an effect, spelt as in a flag or a link."""
    unused = ignored(settings, table is not None)
    values = settings.values().items()
    return {name: spell(value) or "none" for name, value in values if name not in unused}
