"""The Panel component that holds the page, and its line to the browser."""

import json
from collections.abc import Callable
from itertools import count
from typing import Any, ClassVar
from zlib import crc32

import panel as pn
import param
from panel.custom import Child, JSComponent
from panel.io.state import set_curdoc

from hebb_lab.exports.menu import MENU
from hebb_lab.frontend import markup, scripts
from hebb_lab.pages import PAGES
from hebb_lab.server.joining import invitation
from hebb_lab.visit.controls import CONTROLS

LARGE = 16_000
"""A message with more characters is announced, since a slow line is silent while it comes."""

_SKELETON = markup.render(
    "screen.html", controls=CONTROLS, pages=PAGES, menu=MENU, invitation=invitation()
)
_SCRIPT = scripts.joined(*scripts.PLAYER, "panel")
_BUNDLE = f"hebb-lab-{crc32(_SCRIPT.encode())}"

PAGE_PARTS = {"opening": scripts.joined("opening"), "too_old": markup.render("too_old.html")}
"""What page.html needs. Bokeh renders that template, and cannot include ours."""


class Screen(JSComponent):
    """Messages are JSON texts both ways. `extra` holds a page's own Panel object, if it has one.

    News is numbered. Signals are not: they only show browser/connection.js that the line is alive.
    """

    skeleton = param.String(_SKELETON)
    owns_window = param.Boolean(False, doc="Whether the URL and the keyboard are the app's own.")
    extra = Child()

    _esm = _SCRIPT
    _stylesheets: ClassVar[list[str]] = [markup.styles()]

    def __init__(self, receive: Callable[[dict[str, Any]], None], **params: Any) -> None:
        extra = pn.Column(sizing_mode="stretch_width", margin=0)
        super().__init__(extra=extra, margin=0, **params)
        self._receive = receive
        self._numbers = count()

    def send(self, message: dict[str, Any]) -> None:
        text = json.dumps(message | {"number": next(self._numbers)})
        if self.owns_window and len(text) > LARGE:
            self._send_msg(json.dumps({"coming": len(text)}))
        self._send_msg(text)

    def _get_properties(self, doc: Any) -> dict[str, Any]:
        """Called a bundle, the script is spared a pass through Panel's compiler in the browser."""
        properties = super()._get_properties(doc)
        return properties | {"bundle": _BUNDLE} if "bundle" in properties else properties

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        """Panel's own also keeps `pn.state.busy`, which nothing here reads, at 2 ms an action."""
        with set_curdoc(doc):
            self._process_event(event)

    def _handle_msg(self, data: str) -> None:
        message = json.loads(data)
        if message.get("name") == "ping":
            self._send_msg(json.dumps({"pong": True}))
        else:
            self._receive(message)
