"""Compresses the start of a websocket, which carries the page's own script, styles and plots."""

from typing import Any

from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketHandler

OPENING_SECONDS = 10


class CompressedOpening(WebSocketHandler):
    """Goes before Bokeh's handler. Later messages are mostly scenes, which are deflated already."""

    def get_compression_options(self) -> dict[str, Any] | None:
        if (chosen := super().get_compression_options()) is not None:
            return chosen  # by --websocket-compression-level
        IOLoop.current().call_later(OPENING_SECONDS, self._stop_compressing)
        return {"compression_level": 1}

    def _stop_compressing(self) -> None:
        """Each message says whether it is compressed. If Tornado renames this, all of them are."""
        if self.ws_connection is not None:
            self.ws_connection._compressor = None  # type: ignore[attr-defined]
