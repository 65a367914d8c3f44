"""Makes a websocket quick: it carries the page's messages itself, and compresses only its start.

Bokeh and Panel would build and check each message as a change to a document, answer it, and write
it in three pieces. They also put off those that come while the page loads, which can reorder them.
"""

import json
from collections.abc import Awaitable
from struct import pack
from typing import Any
from weakref import WeakValueDictionary

from bokeh.document.events import MessageSentEvent
from panel.models.esm import ESMEvent
from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketHandler

OPENING_SECONDS = 2
"""Compression ends this long after the page's hello. What follows is mostly deflated scenes."""
TEXT, COMPRESSED = 0x81, 0x40
"""Bits of a frame's first byte (RFC 6455 and 7692)."""
BLANK = "…"

COMPONENTS: WeakValueDictionary[str, Any] = WeakValueDictionary()
"""Each session's `PageComponent`, by the session's id."""


class QuickSocket(WebSocketHandler):
    """A mixin for Bokeh's handler of the websocket."""

    connection: Any
    _envelope: Any = None
    _is_compression_ours = False

    def get_compression_options(self) -> dict[str, Any] | None:
        if (chosen := super().get_compression_options()) is not None:
            return chosen  # the user gave --websocket-compression-level
        self._is_compression_ours = True
        return {"compression_level": 1}

    def open(self, *args: str, **kwargs: str) -> Awaitable[None] | None:
        # TCP would hold a message back until the one before it is acknowledged, which the other
        # end may put off for 40 ms or more.
        self.set_nodelay(True)
        return super().open(*args, **kwargs)

    async def send_message(self, message: Any) -> None:
        """Bokeh would pause between a message's three parts, and one of ours could come between."""
        self._write(message.header_json, message.metadata_json, message.content_json)

    async def _handle(self, message: Any) -> Any:
        component = COMPONENTS.get(self.connection.session.id)
        match message.content:
            case {"events": [{"msg_data": {"name": "data_event", "values": values}}]} if component:
                if self._envelope is None:
                    self._begin(component)
                return component._handle_msg(dict(values["entries"])["data"])
        return await super()._handle(message)  # type: ignore[misc]

    def _begin(self, component: Any) -> None:
        """At the page's hello. Bokeh makes one message, and all others are copies of it."""
        document = self.connection.session.document
        event = MessageSentEvent(document, "bokeh_event", ESMEvent(document.roots[0], data=BLANK))
        self._envelope = self.connection.protocol.create("PATCH-DOC", [event])
        component.transmit = self._transmit
        if self._is_compression_ours:
            IOLoop.current().call_later(OPENING_SECONDS, self._stop_compressing)

    def _transmit(self, text: str) -> None:
        content = self._envelope.content_json.replace(json.dumps(BLANK), json.dumps(text))
        self._write(self._envelope.header_json, self._envelope.metadata_json, content)

    def _write(self, *texts: str) -> None:
        """All in one call to the system, since after each the event loop must wait for the GIL."""
        socket: Any = self.ws_connection
        if socket is None or socket.is_closing():
            return
        frames = []
        for data in map(str.encode, texts):
            kind = TEXT
            if socket._compressor:
                kind, data = TEXT | COMPRESSED, socket._compressor.compress(data)
            frames += [_frame_header(kind, len(data)), data]
        socket.stream.write(b"".join(frames))

    def _stop_compressing(self) -> None:
        """The protocol lets each message say whether it is compressed."""
        if self.ws_connection is not None:
            self.ws_connection._compressor = None  # type: ignore[attr-defined]


def _frame_header(kind: int, size: int) -> bytes:
    if size < 126:
        return pack("!BB", kind, size)
    return pack("!BBH", kind, 126, size) if size < 2**16 else pack("!BBQ", kind, 127, size)
