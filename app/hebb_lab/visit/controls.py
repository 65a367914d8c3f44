"""The controls, made from the declarations of the settings, and what they show."""

from dataclasses import dataclass
from typing import Any

import param

from hebb_core import Settings
from hebb_core.experiments.fair_start import how_starts_differ
from hebb_core.model.rule import ignored
from hebb_core.network_kinds import kind_of
from hebb_core.settings import NAMES, Spectrum
from hebb_core.settings.changes import NUDGE
from hebb_core.settings.declaration import StepLimit
from hebb_core.settings.notation import spell
from hebb_core.settings.timeline import epochs
from hebb_lab.frontend.wording import contrast, describe_change
from hebb_lab.visit import play
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Visit

TYPED_ONLY = ("samples",)
"""These get no slider although they have soft bounds, because a drag would start long runs."""
SUGGESTED_MEMORY = 1000


@dataclass(frozen=True)
class Control:
    """`slider` is (least, most, step), if it has one. `choices` maps labels to values."""

    name: str
    label: str
    help: str
    slider: tuple[float, ...] | None
    choices: dict[str, str]
    count: int
    takes_words: bool


def _control(name: str) -> Control:
    declared = Settings.param[name]
    slides = name not in TYPED_ONLY and getattr(declared, "softbounds", None)
    return Control(
        name=name,
        label=declared.label,
        help=declared.doc,
        slider=(*declared.softbounds, declared.step or 1) if slides else None,
        choices=dict(declared.names) if isinstance(declared, param.Selector) else {},
        count=declared.softcount if isinstance(declared, Spectrum) else 1,
        takes_words=isinstance(declared, StepLimit),
    )


CONTROLS = {name: _control(name) for name in NAMES if name != "changes"}


def controls_state(
    visit: Visit, surfaced: tuple[str, ...], disabled: dict[str, str] | None
) -> dict[str, Any]:
    """The controls show what is in force at the playhead, so there are values for each epoch.

    A later epoch has only those that differ from the first's.
    """
    run, settings, at_play = visit.run, visit.settings, visit.at_play
    pinned = visit.compared
    if disabled is None:
        disabled = ignored(settings, on_table=run.table is not None)
    midrun = visit.midrun and visit.has_playhead
    timed = midrun or any(c.name != NUDGE or c.at > settings.samples / 10 for c in settings.changes)
    in_use = {*settings.differences(), *(change.name for change in settings.changes)}
    wanted = {*surfaced, *in_use - disabled.keys(), *("memory", "covariance") * timed}
    first, *later = epochs(settings)[: None if visit.has_playhead else 1]
    values = first.settings.values()
    if run.table is not None:
        values["n"] = len(run.table.eigenvalues)
    return {
        "epochs": [
            {"start": 0, "values": _texts(values)},
            *(
                {"start": each.start, "values": _texts(each.settings.differences(first.settings))}
                for each in later
            ),
        ],
        "disabled": disabled,
        "help": {"network": kind_of(settings).help, **(play.HELP if at_play else _start_help(run))},
        "ranges": play.RANGES if at_play else {},
        "surfaced": sorted(wanted),
        "midrun": midrun,
        "has_playhead": visit.has_playhead,
        "offer": _why_slow(settings) if timed else "",
        "limit": visit.helpful_limits.get(run),
        "changes": [describe_change(change) for change in settings.changes],
        "data": "" if run.table is None else run.table.name,
        "pinned": _pin_label(run, pinned),
        "unfair": how_starts_differ((r.settings, r.table) for r in (pinned, run)) if pinned else "",
    }


def _start_help(run: Run) -> dict[str, str]:
    return {
        name: f"{CONTROLS[name].help.removesuffix('.')}, which now give {value:.3g}."
        for name, value in run.usual_start.items()
    }


def _why_slow(settings: Settings) -> str:
    """What would hide the effect of a change in mid-run, if anything."""
    if settings.memory is None:
        return "The paper's network never forgets, so it answers a late change slowly."
    if settings.covariance != "present":
        return "This covariance averages over the whole past, so it shows a change late."
    return ""


def _texts(values: dict[str, Any]) -> dict[str, Any]:
    return {
        name: list(map(spell, value)) if name == "eigenvalues" else spell(value)
        for name, value in values.items()
        if name in CONTROLS
    }


def _pin_label(run: Run, pinned: Run | None) -> str:
    if pinned is None:
        return ""
    before = contrast(pinned.settings, pinned.table, run.settings, run.table)
    now = contrast(run.settings, run.table, pinned.settings, pinned.table)
    if not (before or now):
        return "Pinned. Now change something."
    return f"Pinned: {before or 'as it was'}. Now: {now or 'as it was'}."
