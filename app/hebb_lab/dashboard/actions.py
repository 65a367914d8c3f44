"""What the controls and buttons that every page shares do to a visit."""

from collections.abc import Callable
from dataclasses import dataclass

from hebb_core import Settings
from hebb_core.experiments.fair_start import cautious_start
from hebb_core.settings.changes import LESION, NUDGE
from hebb_lab.dashboard.downloads import start_download
from hebb_lab.dashboard.filming import add_frame, start_film
from hebb_lab.visit import editing
from hebb_lab.visit.controls import CONTROLS, SUGGESTED_MEMORY
from hebb_lab.visit.fast_forward import await_successor, fast_forward
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Visit


@dataclass(frozen=True)
class Action:
    """What a visitor did. `at` is the playhead, or for a slider where its drag began."""

    name: str
    value: str = ""
    setting: str = ""
    index: int = 0
    at: int = 0
    sliding: bool = False


def _set(visit: Visit, action: Action) -> None:
    if action.setting == "eigenvalues":
        _edit_spectrum(visit, action, action.value)
    elif action.setting in CONTROLS:
        visit.set(action.setting, editing.read(action.setting, action.value), action.at)


def _edit_spectrum(visit: Visit, action: Action, text: str | None = None) -> None:
    spectrum = editing.in_force(visit.settings, action.at).eigenvalues
    visit.set("eigenvalues", editing.edited_spectrum(spectrum, action.index, text), action.at)


def _meddle(visit: Visit, action: Action) -> None:
    """At the playhead, the value "3x2" doubles neuron 3's input weights and "3" removes it."""
    name = NUDGE if "x" in action.value else LESION
    (change,) = editing.read("changes", f"1:{name}={action.value}")
    at = min(action.at or visit.playhead, visit.settings.samples)  # a forecast has no samples
    visit.change_from(at, name, change.value)
    visit.show(visit.run, at=at, play=True)
    if not visit.at_play:
        await_successor(visit)


def _midrun(visit: Visit, action: Action) -> None:
    visit.midrun = action.value == "true"


def _use_memory(visit: Visit, action: Action) -> None:
    memory = visit.settings.memory or SUGGESTED_MEMORY
    visit.show(visit.settings.replace(memory=memory, covariance="present"))


def _longer(visit: Visit, action: Action) -> None:
    # From within a forecast, go back to where the new samples begin.
    at = visit.settings.samples if visit.settings.forecast else None
    visit.show(editing.longer(visit.settings), at, play=True)


def _no_forecast(visit: Visit, action: Action) -> None:
    settings = visit.settings
    visit.show(settings.replace(forecast=None), at=settings.samples, play=False)


def _pin(visit: Visit, action: Action) -> None:
    visit.pinned = None if visit.pinned else visit.run


def _start_alike(visit: Visit, action: Action) -> None:
    if pinned := visit.pinned:
        start = cautious_start([(run.settings, run.table) for run in (pinned, visit.run)], digits=3)
        visit.pinned = pinned.with_settings(**start)
        visit.show(visit.run.with_settings(**start))


def _reset(visit: Visit, action: Action) -> None:
    visit.midrun = visit.needs_file = False
    visit.show(Run(Settings(network=visit.settings.network)))


def _gaussian(visit: Visit, action: Action) -> None:
    visit.show(Run(editing.set_throughout(visit.settings, "alpha", Settings.alpha)))


def _dismiss(visit: Visit, action: Action) -> None:
    visit.notices = []


ACTIONS: dict[str, Callable[[Visit, Action], None]] = {
    "set": _set,
    "add-or-remove": _edit_spectrum,
    "meddle": _meddle,
    "midrun": _midrun,
    "use-memory": _use_memory,
    "unchange": lambda visit, action: visit.unchange(action.index),
    "limit-steps": lambda visit, a: visit.set("step_limit", float(a.value), at=0),
    "longer": _longer,
    "fast-forward": lambda visit, _: fast_forward(visit),
    "no-forecast": _no_forecast,
    "pin": _pin,
    "start-alike": _start_alike,
    "rest": lambda visit, _: None,  # a slider has stopped, so the scene gets the run left alone
    "reset": _reset,
    "gaussian": _gaussian,
    "dismiss": _dismiss,
    "cancel": lambda visit, _: visit.jobs.stop(*visit.jobs.running),
    "download": lambda visit, action: start_download(visit, action.value),
    "film": lambda visit, action: start_film(visit, action.value),
    "film-frame": lambda visit, action: add_frame(visit, action.value),
}
