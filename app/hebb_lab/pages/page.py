"""What a page is: it turns a visit into a layout, and answers the actions in its HTML."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from hebb_lab.views.machinery.view import StaticPlot, View
from hebb_lab.visit.links import left_at_default
from hebb_lab.visit.run import Run
from hebb_lab.visit.state import Visit

T = TypeVar("T")


@dataclass(frozen=True)
class Layout:
    """What a page shows now. It is asked for after every action, so making it must be cheap.

    Attributes
    ----------
    board : the plots, in order
    html : from `markup.render`. It stands beside the board, or with no playback above it.
        An element with ``data-act="name"`` calls `Page.act` when it is clicked or changed.
    playback : whether the run's sentence and the playback controls show
    spotlight : the name of a plot to point at
    surfaced : settings to bring out from under "More"
    ignored : the settings that this page does not use, with the reasons, if not the run's own
    stale : whether the plots are about to be replaced
    columns : of the board, where there is room. By default it follows the number of plots.
    companions : other runs that the plots' scales must fit, so that they hold still between them
    swaps : what the plots can be swapped for, as scripts/controls/swap.js reads it
    endless : whether playback waits at the last frame, because the run will go on
    """

    board: tuple[View | StaticPlot, ...] = ()
    html: str = ""
    playback: bool = True
    spotlight: str = ""
    surfaced: tuple[str, ...] = ()
    ignored: dict[str, str] | None = None
    stale: bool = False
    columns: int | None = None
    companions: tuple[Run, ...] = ()
    swaps: dict[str, Any] | None = None
    endless: bool = False


class Page:
    """One tab. It is made when a visitor first opens it.

    `name` is its value of ``view`` in a link, and `keys` are its own parameters there, which it
    keeps in `Visit.extras`. On a page without `has_playhead`, sliders always set the whole run.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    keys: ClassVar[tuple[str, ...]] = ()
    has_playhead: ClassVar[bool] = True

    def __init__(self, visit: Visit) -> None:
        self.visit = visit

    def open(self) -> None:
        """The visitor has come to this tab."""

    def close(self) -> None:
        """The visitor has left it: cancel its jobs."""

    def act(self, name: str, value: str) -> None:
        """Answer an action. A ValueError's message is shown to the visitor."""

    def layout(self) -> Layout:
        raise NotImplementedError

    def linked(self, key: str, read: Callable[[str], T], default: T) -> T:
        """Take one of `keys` out of the link. If `read` refuses it, the visitor is told."""
        text = self.visit.extras.pop(key, None)
        try:
            return default if text is None else read(text)
        except ValueError as error:
            self.visit.notify(left_at_default(key, error))
            return default
