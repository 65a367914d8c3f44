"""Everything that one visitor has chosen. Pages read and change it; the dashboard shows it."""

from dataclasses import dataclass, replace

from hebb_core import Change, Settings, Trace
from hebb_core.settings.changes import LESION
from hebb_lab.frontend.wording import describe_change
from hebb_lab.sharing.jobs import Jobs
from hebb_lab.views.machinery.view import View
from hebb_lab.visit import editing, play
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
    aside : Run or None
        Live's run, while the sandbox is open.
    trace : Trace or None
        What was last put on screen. It lags `run` while that is being computed.
    helpful_limits : dict
        The latest unstable run, with a step limit that keeps it stable, or None if none does.
    views : tuple of View
        The open tab's plots that follow the playhead.
    playhead : int
        In samples, as of the visitor's latest action.
    has_playhead : bool
        Whether the open tab shows one moment of the run. If not, nothing can change in mid-run.
    at_play : bool
        Whether it shows the sandbox's plane. Then every control acts at the playhead.
    extras : dict
        The pages' own URL parameters.
    has_settings, needs_file : bool
        Whether the opening link gave settings, and whether it still waits for an upload.
    """

    jobs: Jobs

    def __init__(self, link: Link, notices: list[str]) -> None:
        self.run, self.pinned, self.aside = link.run, link.pinned, link.aside
        self.view, self.midrun, self.extras = link.view, link.midrun, dict(link.extras)
        self.has_settings, self.needs_file = link.has_settings, link.needs_file
        self.playhead = link.at or 0
        self.cue: Cue | None = Cue(self.playhead, play=link.at is None)
        self.trace: Trace | None = None
        self.helpful_limits: dict[Run, float | None] = {}
        self.views: tuple[View, ...] = ()
        self.notices = notices
        self._refusals: list[str] = []
        self._shelved: list[Change] = []
        self.has_playhead, self.at_play = True, False
        self.downloads: list[Download] = []
        self.reel: Reel | None = None

    @property
    def settings(self) -> Settings:
        return self.run.settings

    @property
    def moment(self) -> int:
        """The playhead, or where a cue that is still to be sent will put it."""
        return self.playhead if self.cue is None or self.cue.at is None else self.cue.at

    @property
    def compared(self) -> Run | None:
        """The pinned run, where it is shown."""
        return None if self.at_play else self.pinned

    def show(self, run: Run | Settings, at: int | None = None, play: bool | None = None) -> None:
        """Go to another run, or to other settings on the same data. `at` moves the playhead."""
        run = replace(self.run, settings=run) if isinstance(run, Settings) else run
        editing.for_page(run.settings)
        self.needs_file &= run.table is None
        self.run, self._shelved = run, []
        if at is not None or play is not None:
            self.cue = Cue(at, play)
            self.playhead = self.playhead if at is None else at

    def follow(self, link: Link, notices: list[str], keys: tuple[str, ...]) -> None:
        """Go to a link, whose page has these `keys`.

        A run on an uploaded file stays as it is, because no link could bring it back.
        """
        self.view, self.has_settings = link.view, link.has_settings
        self.extras = {key: text for key, text in self.extras.items() if key not in keys}
        self.extras |= link.extras
        if not self.run.uploaded:
            self.pinned, self.midrun, self.needs_file = link.pinned, link.midrun, link.needs_file
            self.aside = link.aside
            self.show(link.run, at=link.at or 0, play=link.at is None)
            for text in notices:
                self.notify(text)

    def set(self, name: str, value: object, at: int) -> None:
        """What a control does: change the whole run, or in mid-run change it from `at` onward."""
        before = self.settings
        if self.at_play or (self.midrun and self.has_playhead):
            self.change_from(at, name, value)
            return
        self._edit(before.changes, editing.set_throughout(before, name, value))
        if any(change.name == name for change in before.changes):
            self.notify(
                f"{name} now has one value for the whole run, so its timed changes are gone."
            )

    def change_from(self, at: int, name: str, value: object) -> None:
        before = self.settings
        if not self.at_play:
            after = editing.set_from(before, at, name, value)
            self._edit(before.changes, after, keeps=name != LESION)
            if after.samples > before.samples and name != "samples":
                self.cue = Cue(play=True)
        elif play.starts_again(before, name):
            self.show(play.afresh(before, at, **{name: value}), at=0)
        else:
            try:
                self.show(play.changed(before, at, name, value))
            except ValueError as error:  # a handle has no box under which to say it
                self.refuse(str(error))

    def unchange(self, index: int) -> None:
        changes = self.settings.changes
        others = changes[:index] + changes[index + 1 :]
        self._edit(others, editing.with_changes(self.settings, others), keeps=False)

    def _edit(self, meant: tuple[Change, ...], after: Settings, keeps: bool = True) -> None:
        """Show edited settings, and say which of the changes `meant` have lost their neuron.

        If it `keeps` those, they come back once k has room for them.
        """
        wanted = [change for change in meant if change.neuron] + self._shelved
        if self._shelved:
            after = editing.with_changes(after, [*after.changes, *self._shelved])
        lost = [change for change in wanted if change not in after.changes]
        self.show(after)
        self._shelved = lost if keeps else []
        if lost:
            fate = "waits until k has room for it" if keeps else "is gone"
            listed = "; ".join(map(describe_change, lost))
            self.refuse(f"A change whose neuron is no longer there {fate}: {listed}.")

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
        link = Link(self.run, self.pinned, self.view, self.midrun, extras)
        return replace(link, needs_file=self.needs_file, aside=self.aside)
