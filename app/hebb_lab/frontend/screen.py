"""The Panel component that holds the page, and its line to the browser."""

import json
from collections.abc import Callable
from itertools import count
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import Child, JSComponent

from hebb_lab.exports.menu import MENU
from hebb_lab.frontend import markup, scripts
from hebb_lab.pages import PAGES
from hebb_lab.server.joining import invitation
from hebb_lab.visit.controls import CONTROLS

_SKELETON = markup.render(
    "screen.html", controls=CONTROLS, pages=PAGES, menu=MENU, invitation=invitation()
)


class Screen(JSComponent):
    """Messages are JSON texts both ways. `extra` holds a page's own Panel object, if it has one."""

    skeleton = param.String(_SKELETON)
    owns_window = param.Boolean(False, doc="Whether the URL and the keyboard are the app's own.")
    extra = Child()

    _esm = scripts.joined(
        *scripts.PLAYER, "controls", "patch", "address", "upload", "mail", "screen"
    )
    _stylesheets: ClassVar[list[str]] = [markup.styles()]

    def __init__(self, receive: Callable[[dict[str, Any]], None], **params: Any) -> None:
        extra = pn.Column(sizing_mode="stretch_width", margin=0)
        super().__init__(extra=extra, margin=0, **params)
        self._receive = receive
        self._numbers = count()

    def send(self, message: dict[str, Any]) -> None:
        self._send_msg(json.dumps(message | {"number": next(self._numbers)}))

    def _handle_msg(self, data: str) -> None:
        self._receive(json.loads(data))
