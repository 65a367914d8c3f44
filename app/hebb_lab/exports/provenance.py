"""Says which run a plot or a file shows: in a sentence, and in a part of a file's name."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from hebb_core import Change, Settings, Table, Trace
from hebb_core.experiments.fair_start import how_starts_differ
from hebb_core.model.jitter import kick_size
from hebb_core.model.rule import ignored, ignored_by_all
from hebb_core.phrases import counted, listing, sample_count
from hebb_core.settings.changes import LESION, NUDGE
from hebb_core.settings.notation import spell
from hebb_core.trace import joined
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import NETWORK_NAMES, contrast, describe, describe_change

MOST_IN_A_NAME = 3
"""A file's name spells out this many settings. The browser adds a checksum for the rest."""
MOST_CHANGES = 3
"""A slide lists this many timed changes. Of more it gives the count, and what they have led to."""


def origin_of(
    settings: Settings, table: Table | None, but: Collection[str] = (), moment: str = ""
) -> dict[str, Any]:
    """What a saved plot says of its run. scripts/saving/caption.js reads it.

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
    line = in_a_line(settings, table, but, MOST_CHANGES)
    if kick_size(settings) and not but & {"memory", "jitter"}:
        line += " This network forgets and jitters."
    return {"line": line, "stem": stem, "moment": moment}


def scene_origin(trace: Trace, pinned: Trace | None) -> dict[str, Any]:
    """The origin of a scene's plots, and under "pinned" that of the pinned run's twins.

    `moments` words those frames at which a plot shows something other than the frame's own count
    of real samples: a forecast, or the end of a pinned run that is shorter. `since` has the words
    of `_in_force`, each with its first frame. `contrast` is for a slide that shows both runs.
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
        since = [(int(np.searchsorted(shown, at)), text) for at, text in _in_force(run.settings)]
        return origin_of(run.settings, run.data) | {"moments": moments, "since": since}

    if pinned is None:
        return of(trace)
    # A card that draws the pinned run beside its own has this colour in its legend.
    other = of(joined(pinned)) | {"colour": palette.PINNED}
    return of(trace) | {"pinned": other, "contrast": _both(trace, pinned)}


def sample_origin(
    settings: Settings, table: Table | None, number: int, eta: float
) -> dict[str, Any]:
    """The origin of the plots of one sample, whose activity settles in steps of `eta`."""
    origin = origin_of(settings, table)
    now = [text for at, text in _in_force(settings) if at < number][-1:]
    return origin | {"line": " ".join([origin["line"], *now, f"Step size η = {eta:.3g}."])}


def _in_force(settings: Settings) -> list[tuple[int, str]]:
    """Where changes are too many to list: the time of each, and the values that hold from then."""
    values, words = {}, []
    for change in settings.changes if len(settings.changes) > MOST_CHANGES else ():
        if change.name not in (LESION, NUDGE):
            values[change.name] = describe(change.name, change.value)
            words.append((change.at, f"Now {'; '.join(values.values())}."))
    return words


def _both(trace: Trace, pinned: Trace) -> str:
    """What each of two runs has that the other lacks, and whether they started alike."""

    def apart(run: Trace, other: Trace) -> str:
        own, its = (each.settings.replace(forecast=None, changes=()) for each in (run, other))
        changes = [each for each in run.settings.changes if each not in other.settings.changes]
        parts = [contrast(own, run.data, its, other.data), *_listed(changes, MOST_CHANGES)]
        return "; ".join(filter(None, parts))

    ours, theirs = apart(trace, pinned), apart(pinned, trace)
    if ours and theirs:
        words = f"This run: {ours}. Pinned: {theirs}."
    elif ours:
        words = f"Pinned: the same run without {ours}."
    else:
        words = f"Pinned: the same run{f' with {theirs}' if theirs else ''}."
    starts = how_starts_differ([(run.settings, run.data) for run in (trace, pinned)])
    return f"{words} {starts}".strip()


def _listed(changes: Sequence[Change], most: float) -> list[str]:
    if len(changes) > most:
        return [counted(len(changes), "timed change")]
    return [describe_change(change) for change in changes]


def forecast_moment(samples: float) -> str:
    return f"Forecast for {sample_count(samples)} samples"


def in_a_line(
    settings: Settings, table: Table | None, but: Collection[str] = (), most_changes: float = np.inf
) -> str:
    """Name the network, its input, and the settings that differ from the paper's.

    Those in `but` are not mentioned.
    """
    head = f"{NETWORK_NAMES[settings.network]} network on {input_name(table)}"
    if "network" in but:
        head = f"On {input_name(table)}"
    parts = [describe(name, value) for name, value in _differences(settings, table, but).items()]
    parts += _listed([each for each in settings.changes if each.name not in but], most_changes)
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
