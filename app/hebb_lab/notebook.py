"""The dashboard in a Jupyter notebook."""

import asyncio
from typing import Any

import panel as pn
from bokeh.document import Document

from hebb_core import Settings
from hebb_core.arguments import setting_out
from hebb_core.loops import compile_in_background
from hebb_core.model.own_rule import OwnRule
from hebb_core.network_kinds import Update
from hebb_core.settings import checked_number
from hebb_lab.component import PageComponent
from hebb_lab.dashboard.dashboard import Dashboard
from hebb_lab.tables import built_in
from hebb_lab.visit import editing
from hebb_lab.visit.links import Link
from hebb_lab.visit.run import Run

# JupyterLab would swallow Enter in a text box, and on R turn the cell into raw text.
_OWN_KEYS = 'data-lm-suppress-shortcuts="true" onkeydown="event.stopPropagation()"'
# The kernel cannot tell that a connection has failed, so this advice shows until one succeeds.
_UNTIL_CONNECTED = """\
Connecting… If this stays, the notebook cannot reach the kernel:
- In JupyterLab or Notebook, install pyviz_comms where Jupyter itself runs, and restart Jupyter.
- In VS Code or Colab, run %pip install jupyter_bokeh, and restart the kernel.
- In a notebook that was reopened, run this cell again.
Or run hebb-lab serve --show in a terminal."""


def lab(
    settings: Settings | None = None,
    *,
    data: Any = None,
    rule: Update | None = None,
    height: int = 720,
    **values: Any,
) -> "NotebookLab":
    """The dashboard. It shows when it is the last line of a cell, or is given to `display`.

    Parameters
    ----------
    settings : Settings, optional
        The paper's, if left out. Keywords such as ``gamma=0.5`` replace single values.
    data : array, data frame, Table, "digits" or "patches", optional
        Rows to learn from. Unless `settings` or `alpha` is given, α is the proposed one.
    rule : callable, optional
        A learning rule of your own, as for `simulate`. Live and Data then learn by it.
    height : int
        In pixels.
    """
    height = checked_number("height", height, (300, 4000), whole=True)
    if rule is not None:
        OwnRule(rule)  # raises if it is not a function
    is_built_in = isinstance(data, str)
    start, table = setting_out(settings, built_in(data) if is_built_in else data)
    run = Run(
        editing.for_page(start.replace(**values)),
        table,
        uploaded=table is not None and not is_built_in,
        rule=rule,
    )
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:
        raise RuntimeError("lab() needs a Jupyter notebook; elsewhere use hebb-lab serve") from None
    pn.extension(inline=True)  # or else the scripts would come from the internet
    compile_in_background()
    return NotebookLab(Link(run, has_settings=run != Run()), loop, height)


class NotebookLab:
    """Hosts a dashboard on the kernel's event loop."""

    def __init__(self, link: Link, loop: asyncio.AbstractEventLoop, height: int) -> None:
        self._loop = loop
        self._hints: list[Any] = []
        self.screen = PageComponent(sizing_mode="stretch_width", height=height)
        self.screen.receive = self._receive
        self._dashboard = Dashboard(link, [], send=self.screen.send, deliver=self._soon)
        self.visit, self.close = self._dashboard.visit, self._dashboard.close

    def _soon(self, *call: Any) -> None:
        self._loop.call_soon_threadsafe(*call)

    def _receive(self, message: dict[str, Any]) -> None:
        """Hands the message to the event loop, since a kernel may receive it in another thread."""
        self._soon(self._dashboard.receive, message)
        while self._hints:
            self._hints.pop().update({"text/plain": "", "text/html": ""}, raw=True)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        from IPython.display import display  # every kernel has it

        if hint := display({"text/plain": _UNTIL_CONNECTED}, raw=True, display_id=True):
            self._hints.append(hint)
        if pn.config.comms in ("vscode", "ipywidgets"):
            return self._as_widget()._repr_mimebundle_(**options)
        bundle, metadata = self.screen._repr_mimebundle_(**options)
        html = f"<div {_OWN_KEYS}>{bundle['text/html']}</div>"
        return bundle | {"text/html": html}, metadata

    def _as_widget(self) -> Any:
        """Wraps the page by hand, because Panel's wrapper misses our custom messages."""
        from jupyter_bokeh import BokehModel  # Panel uses these comms only if it is installed

        document = Document()
        model = self.screen.get_root(document)
        document.add_root(model)
        return BokehModel(model)
