"""Makes a websocket quick: it sends at once, and compresses the script and plots at its start."""

from collections.abc import Awaitable
from typing import Any

from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketHandler

OPENING_SECONDS = 2
"""Compression ends this long after the page's hello. What follows is mostly deflated scenes."""


class QuickSocket(WebSocketHandler):
    """A mixin for Bokeh's handler of the websocket."""

    _is_opening = False

    def get_compression_options(self) -> dict[str, Any] | None:
        if (chosen := super().get_compression_options()) is not None:
            return chosen  # the user gave --websocket-compression-level
        self._is_opening = True
        return {"compression_level": 1}

    def open(self, *args: str, **kwargs: str) -> Awaitable[None] | None:
        # Bokeh writes a message in three pieces. TCP would hold the last two back until the first
        # is acknowledged, which the other end may put off for 40 ms or more.
        self.set_nodelay(True)
        return super().open(*args, **kwargs)

    def on_message(self, message: str | bytes) -> Awaitable[None] | None:
        if self._is_opening and isinstance(message, str) and "hello" in message:
            self._is_opening = False
            IOLoop.current().call_later(OPENING_SECONDS, self._stop_compressing)
        return super().on_message(message)

    def _stop_compressing(self) -> None:
        """The protocol lets each message say whether it is compressed.

        If Tornado renames the attribute, all messages stay compressed, which only costs time.
        """
        if self.ws_connection is not None:
            self.ws_connection._compressor = None  # type: ignore[attr-defined]
