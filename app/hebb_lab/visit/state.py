"""Everything that one visitor has chosen. Pages read and change it; the dashboard shows it."""

from dataclasses import dataclass, replace

from hebb_core import Settings, Trace
from hebb_lab.sharing.jobs import Jobs
from hebb_lab.views.machinery.view import View
from hebb_lab.visit import editing
from hebb_lab.visit.links import MOST_NOTICES, Link
from hebb_lab.visit.reel import Reel
from hebb_lab.visit.run import Run


@dataclass(frozen=True)
class Cue:
    """Where the playhead goes, and whether it then plays. None leaves that as it is."""

    at: int | None = None
    play: bool | None = None


@dataclass(frozen=True)
class Download:
    name: str
    media_type: str
    content: bytes


class Visit:
    """One visitor's state. Only the event loop may touch it, so jobs are handed copies.

    Attributes
    ----------
    run, pinned : Run
        What the controls say, and the run kept for comparison, if any.
    trace : Trace or None
        What was last put on screen. It lags `run` while that is being computed.
    helpful_limit : float or None
        If that run is unstable, a step limit that has been found to keep it stable.
    views : tuple of View
        The open tab's plots that follow the playhead.
    playhead : int
        In samples, as of the visitor's latest action.
    has_playhead : bool
        Whether the open tab shows one moment of the run. If not, nothing can change in mid-run.
    extras : dict
        The pages' own URL parameters.
    has_settings, needs_file : bool
        Whether the opening link gave settings, and whether it still waits for an upload.
    """

    jobs: Jobs

    def __init__(self, link: Link, notices: list[str]) -> None:
        self.run, self.pinned = link.run, link.pinned
        self.view, self.midrun, self.extras = link.view, link.midrun, dict(link.extras)
        self.has_settings, self.needs_file = link.has_settings, link.needs_file
        self.playhead = link.at or 0
        self.cue: Cue | None = Cue(self.playhead, play=link.at is None)
        self.trace: Trace | None = None
        self.helpful_limit: float | None = None
        self.views: tuple[View, ...] = ()
        self.notices = notices
        self._refusals: list[str] = []
        self.has_playhead = True
        self.downloads: list[Download] = []
        self.reel: Reel | None = None

    @property
    def settings(self) -> Settings:
        return self.run.settings

    def show(self, run: Run | Settings, at: int | None = None, play: bool | None = None) -> None:
        """Go to another run, or to other settings on the same data. `at` moves the playhead."""
        run = replace(self.run, settings=run) if isinstance(run, Settings) else run
        editing.for_page(run.settings)
        self.needs_file &= run.table is None
        self.run = run
        if at is not None or play is not None:
            self.cue = Cue(at, play)
            self.playhead = self.playhead if at is None else at

    def follow(self, link: Link, notices: list[str], keys: tuple[str, ...]) -> None:
        """Go to a link, whose page has these `keys`.

        A run on an uploaded file stays as it is, because no link could bring it back.
        """
        self.view, self.has_settings = link.view, True
        self.extras = {key: text for key, text in self.extras.items() if key not in keys}
        self.extras |= link.extras
        if not self.run.uploaded:
            self.pinned, self.midrun, self.needs_file = link.pinned, link.midrun, link.needs_file
            self.show(link.run, at=link.at or 0, play=link.at is None)
            for text in notices:
                self.notify(text)

    def set(self, name: str, value: object, at: int) -> None:
        """What a control does: change the whole run, or in mid-run change it from `at` onward."""
        before = self.settings
        if self.midrun and self.has_playhead:
            self.change_from(at, name, value)
            return
        self.show(editing.set_throughout(before, name, value))
        if len(self.settings.changes) < len(before.changes):
            self.notify(
                f"{name} now has one value for the whole run, so its timed changes are gone."
            )

    def change_from(self, at: int, name: str, value: object) -> None:
        before = self.settings
        after = editing.set_from(before, at, name, value)
        grew = after.samples > before.samples and name != "samples"
        self.show(after, play=True if grew else None)

    def notify(self, text: str) -> None:
        """Show a sentence until the visitor dismisses it."""
        if text not in self.notices:
            self.notices = [*self.notices, text][-MOST_NOTICES:]

    def withdraw(self, *texts: str) -> None:
        """Take away notices that are no longer true."""
        self.notices = [text for text in self.notices if text not in texts]

    def refuse(self, reason: str) -> None:
        """Say why an action did nothing. That shows until the visitor's next action."""
        self.notify(reason)
        self._refusals.append(reason)

    def forget_refusals(self) -> None:
        self.withdraw(*self._refusals)
        self._refusals = []

    def link(self, keys: tuple[str, ...]) -> Link:
        extras = {key: self.extras[key] for key in keys if key in self.extras}
        return Link(
            self.run, self.pinned, self.view, self.midrun, extras, needs_file=self.needs_file
        )
