"""The dashboard in a Jupyter notebook."""

import asyncio
from typing import Any

import panel as pn

from hebb_core import Settings
from hebb_core.loops import compile_in_background
from hebb_core.settings import checked_number
from hebb_core.settings.arguments import setting_out
from hebb_lab.tables import built_in
from hebb_lab.visit import editing
from hebb_lab.visit.dashboard import Dashboard
from hebb_lab.visit.links import Link
from hebb_lab.visit.run import Run

# JupyterLab would swallow Enter in a text box, and on R turn the cell into raw text.
_OWN_KEYS = 'data-lm-suppress-shortcuts="true" onkeydown="event.stopPropagation()"'


def lab(
    settings: Settings | None = None, *, data: Any = None, height: int = 720, **values: Any
) -> "NotebookLab":
    """The dashboard. It shows when it is the last line of a cell, or is given to `display`.

    Parameters
    ----------
    settings : Settings, optional
        The paper's, if left out. Keywords such as ``gamma=0.5`` replace single values.
    data : array, data frame, Table, "digits" or "patches", optional
        Rows to learn from. Unless `settings` or `alpha` is given, α is the proposed one.
    height : int
        In pixels.
    """
    height = checked_number("height", height, (300, 4000), whole=True)
    is_built_in = isinstance(data, str)
    start, table = setting_out(settings, built_in(data) if is_built_in else data)
    run = Run(
        editing.for_page(start.replace(**values)),
        table,
        uploaded=table is not None and not is_built_in,
    )
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:
        raise RuntimeError("lab() needs a Jupyter notebook; elsewhere use hebb-lab serve") from None
    pn.extension(inline=True)  # or else the scripts would come from the internet
    compile_in_background()
    return NotebookLab(Link(run, has_settings=run != Run()), loop, height)


class NotebookLab(Dashboard):
    """A dashboard whose event loop is the kernel's."""

    def __init__(self, link: Link, loop: asyncio.AbstractEventLoop, height: int) -> None:
        self._loop = loop
        size = {"sizing_mode": "stretch_width", "height": height}
        super().__init__(link, [], self._soon, lambda: True, **size)

    def _soon(self, *call: Any) -> None:
        self._loop.call_soon_threadsafe(*call)

    def _receive(self, message: dict[str, Any]) -> None:
        """A kernel may take widgets' messages in another thread, and a visit must stay in one."""
        self._soon(super()._receive, message)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        bundle, metadata = self.screen._repr_mimebundle_(**options)
        html = f"<div {_OWN_KEYS}>{bundle['text/html']}</div>"
        return bundle | {"text/html": html}, metadata
