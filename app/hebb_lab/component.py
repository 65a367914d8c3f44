"""The Panel component that holds the page, served or in a notebook, and carries its messages."""

import json
from collections.abc import Callable
from itertools import count
from typing import Any, ClassVar
from zlib import crc32

import param
from panel.custom import JSComponent

from hebb_lab.classroom.joining import invitation
from hebb_lab.dashboard.downloads import MENU
from hebb_lab.frontend import markup, scripts
from hebb_lab.pages import PAGES
from hebb_lab.visit.controls import CONTROLS

LARGE = 16_000
"""The size of a longer message is sent first, so that a slow line is not taken for a dead one."""

_SKELETON = markup.render(
    "screen.html", controls=CONTROLS, pages=PAGES, menu=MENU, invitation=invitation()
)
_SCRIPT = scripts.joined("start/panel")
_BUNDLE = f"hebb-lab-{crc32(_SCRIPT.encode())}"

PAGE_PARTS = {
    "opening": scripts.joined("connection/opening"),
    "too_old": markup.render("too_old.html"),
}
"""Pieces for page.html. Bokeh renders that template itself, so it cannot include our files."""


class PageComponent(JSComponent):
    """Messages are JSON texts both ways.

    assets/scripts/connection/messages.d.ts has their types. This class adds the news' numbers.
    """

    skeleton = param.String(_SKELETON)
    owns_window = param.Boolean(False, doc="Whether the URL and the keyboard are the app's own.")

    _esm = _SCRIPT
    _stylesheets: ClassVar[list[str]] = [markup.styles()]

    receive: Callable[[dict[str, Any]], None]
    """Takes the visitor's actions. The host sets it."""

    def __init__(self, **params: Any) -> None:
        super().__init__(margin=0, **params)
        self._numbers = count()
        self.transmit: Callable[[str], None] = self._send_msg
        """A host that has a quicker way to the page than Panel's replaces it."""

    def send(self, message: dict[str, Any]) -> None:
        text = json.dumps(message | {"number": next(self._numbers)})
        if self.owns_window and len(text) > LARGE:
            self.transmit(json.dumps({"coming": len(text)}))
        self.transmit(text)

    def _get_properties(self, doc: Any) -> dict[str, Any]:
        """Panel compiles a script in the browser unless it is named as a bundle, so name it."""
        properties = super()._get_properties(doc)
        return properties | {"bundle": _BUNDLE} if "bundle" in properties else properties

    def _handle_msg(self, data: str) -> None:
        message = json.loads(data)
        if message.get("name") == "ping":
            self.transmit(json.dumps({"pong": True}))
        else:
            self.receive(message)
