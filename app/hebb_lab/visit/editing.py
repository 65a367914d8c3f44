"""What the page lets a visitor do to settings: its limits, and changes in mid-run."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import param

from hebb_core import Change, Settings
from hebb_core.settings import Spectrum, checked_number
from hebb_core.settings.changes import CHANGEABLE, ON_A_NEURON, Roster
from hebb_core.settings.notation import parse, parse_number, read_unchecked
from hebb_core.settings.timeline import epochs

MAX_SAMPLES = Settings.param.samples.softbounds[1]
MAX_NEURONS_EVER = 40
"""The most neurons that a population may have had in a run, removed ones included."""


def within_limits(name: str, value: Any) -> Any:
    """`value`, or a ValueError if it lies beyond the page's limits: the sliders' ranges."""
    if name == "changes":
        for change in value:
            checked_number("a change's time", change.at, (1, MAX_SAMPLES), whole=True)
            if change.neuron is None:
                within_limits(change.name, change.value)
        return value
    declared = Settings.param[name]
    if isinstance(declared, Spectrum):
        if len(value) > declared.softcount:
            raise ValueError(f"eigenvalues: the page takes {declared.softcount}, not {len(value)}")
        for each in value:
            checked_number("each eigenvalue", each, declared.softbounds)
    elif getattr(declared, "softbounds", None):
        checked_number(name, value, declared.softbounds, isinstance(declared, param.Integer))
    return value


def read(name: str, text: str) -> Any:
    """The value that was typed or linked. A refusal names the page's limits, not the library's."""
    try:
        return within_limits(name, parse(name, text))
    except ValueError:
        if name != "changes" and len(text) < 100:
            within_limits(name, read_unchecked(name, text.strip()))
        raise


def for_page(settings: Settings) -> Settings:
    """`settings`, or a ValueError if they are more than the page takes."""
    for name, value in settings.differences().items():
        within_limits(name, value)
    roster = Roster.full(settings.k, settings.l).after(settings.changes)
    if max(len(roster.principal), len(roster.interneurons)) > MAX_NEURONS_EVER:
        raise ValueError(f"changes: the page takes {MAX_NEURONS_EVER} neurons over a whole run")
    return settings


def in_force(settings: Settings, at: int) -> Settings:
    """The settings that hold after `at` samples."""
    return [epoch for epoch in epochs(settings) if epoch.start <= at][-1].settings


def with_changes(settings: Settings, changes: Iterable[Change], **values: Any) -> Settings:
    """With these `values`, and those of the `changes` whose neuron is there at their time."""
    roster, kept = Roster.full(values.get("k", settings.k), settings.l), []
    for change in sorted(changes, key=lambda change: change.at):
        with suppress(ValueError):
            roster = roster.after([change])
            kept.append(change)
    return for_page(settings.replace(**values, changes=kept))


def set_throughout(settings: Settings, name: str, value: Any) -> Settings:
    """One value for the whole run. Timed changes that would contradict it go."""
    return with_changes(settings, (c for c in settings.changes if c.name != name), **{name: value})


def set_from(settings: Settings, at: int, name: str, value: Any) -> Settings:
    """A value from sample `at` onward. A run that ends there grows, to show the effect."""
    at = min(at, settings.samples)
    is_setting = name not in ON_A_NEURON
    if is_setting and (at == 0 or name not in CHANGEABLE):
        return with_changes(settings, settings.changes, **{name: value})
    others = [c for c in settings.changes if (c.at, c.name) != (at, name) or not is_setting]
    without = settings if len(others) == len(settings.changes) else with_changes(settings, others)
    if is_setting and getattr(in_force(without, at), name) == value:
        return without
    change = Change(max(1, at), name, value)
    past = [each for each in without.changes if each.at <= change.at]
    Roster.full(settings.k, settings.l).after([*past, change])  # raises if it cannot be made
    changed = with_changes(settings, [*others, change])
    return longer(changed) if at == settings.samples < MAX_SAMPLES else changed


def left_alone(settings: Settings) -> Settings | None:
    """The same run with no neuron nudged or removed, or None if it is that run already."""
    others = [change for change in settings.changes if change.neuron is None]
    return settings.replace(changes=others) if len(others) < len(settings.changes) else None


def longer(settings: Settings) -> Settings:
    if settings.samples >= MAX_SAMPLES:
        raise ValueError(f"The page runs {MAX_SAMPLES:,} samples at most; hebb-lab run takes more.")
    return settings.replace(samples=min(MAX_SAMPLES, 2 * settings.samples))


def edited_spectrum(spectrum: tuple[float, ...], index: int, text: str | None) -> tuple[float, ...]:
    """Set one eigenvalue to `text`. With no text, remove it, or past the end add a new one."""
    if text is not None:
        bounds = Settings.param.eigenvalues.softbounds
        new: tuple[float, ...] = (parse_number("an eigenvalue", text, bounds),)
    else:
        new = () if index < len(spectrum) else (round(max(0.75 * min(spectrum), 1.0), 1),)
    return spectrum[:index] + new + spectrum[index + 1 :]
