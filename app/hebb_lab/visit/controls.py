"""The controls, made from the declarations of the settings, and what they show."""

from dataclasses import dataclass
from typing import Any

import param

from hebb_core import Settings
from hebb_core.arguments import starting_rate
from hebb_core.model.rule import ignored
from hebb_core.network_kinds import kind_of
from hebb_core.settings import NAMES, Spectrum
from hebb_core.settings.changes import NUDGE
from hebb_core.settings.notation import spell
from hebb_core.settings.timeline import epochs
from hebb_lab.frontend.wording import contrast, describe_change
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
        takes_words=name == "step_limit",
    )


CONTROLS = {name: _control(name) for name in NAMES if name != "changes"}


def controls_state(
    visit: Visit, surfaced: tuple[str, ...], disabled: dict[str, str] | None
) -> dict[str, Any]:
    """The controls show what is in force at the playhead, so there are values for each epoch."""
    run, settings = visit.run, visit.settings
    if disabled is None:
        disabled = ignored(settings, on_table=run.table is not None)
    midrun = visit.midrun and visit.has_playhead
    timed = midrun or any(change.name != NUDGE for change in settings.changes)
    in_use = {*settings.differences(), *(change.name for change in settings.changes)}
    wanted = {*surfaced, *in_use - disabled.keys(), *("memory", "covariance") * timed}
    return {
        "epochs": [
            {"start": epoch.start, "values": _texts(epoch.settings, run)}
            for epoch in epochs(settings)[: None if visit.has_playhead else 1]
        ],
        "disabled": disabled,
        "help": {"network": kind_of(settings).help, "rate": _rate_help(run)},
        "surfaced": sorted(wanted),
        "midrun": midrun,
        "has_playhead": visit.has_playhead,
        "offer": _why_slow(settings) if timed else "",
        "limit": visit.helpful_limit,
        "changes": [describe_change(change) for change in settings.changes],
        "data": "" if run.table is None else run.table.name,
        "pinned": _pin_label(run, visit.pinned),
    }


def _rate_help(run: Run) -> str:
    usual = starting_rate(
        run.settings.replace(rate=None) if run.settings.rate else run.settings, run.table
    )
    return f"1/D at the start. With none it follows the other settings, which now give {usual:.3g}."


def _why_slow(settings: Settings) -> str:
    """What would hide the effect of a change in mid-run, if anything."""
    if settings.memory is None:
        return "The paper's network never forgets, so it answers a late change slowly."
    if settings.covariance != "present":
        return "This covariance averages over the whole past, so it shows a change late."
    return ""


def _texts(settings: Settings, run: Run) -> dict[str, Any]:
    values = settings.values()
    if run.table is not None:
        values["n"] = len(run.table.eigenvalues)
    texts: dict[str, Any] = {name: spell(values[name]) for name in CONTROLS}
    return texts | {"eigenvalues": [spell(each) for each in settings.eigenvalues]}


def _pin_label(run: Run, pinned: Run | None) -> str:
    if pinned is None:
        return ""
    before = contrast(pinned.settings, pinned.table, run.settings, run.table)
    now = contrast(run.settings, run.table, pinned.settings, pinned.table)
    if not (before or now):
        return "Pinned. Now change something."
    return f"Pinned: {before or 'as it was'}. Now: {now or 'as it was'}."
