"""A visitor without a browser: it makes the same requests and sends the same messages.

It draws nothing, so hundreds fit in one process beside the server that they measure.
"""

import asyncio
import json
import re
from base64 import b64encode
from html import unescape
from itertools import count
from time import perf_counter
from urllib.parse import urljoin

from tornado.httpclient import HTTPRequest
from tornado.simple_httpclient import SimpleAsyncHTTPClient
from tornado.websocket import websocket_connect

PATIENCE = 60
"""Seconds after which any one wait fails."""
PING_AFTER = 1.5
"""As in scripts/connection/connection.js."""
CHUNK_BYTES = 256 * 1024
LARGEST = "k=32&l=32&n=128&samples=200000"


class Visitor:
    """`state` is all that the server has said, as in scripts/page/screen.js.

    `port` is that of a server on loopback which the caller started.
    """

    def __init__(self, port, query=""):
        self.port, self.query = port, query
        self.state = {}
        self.files = []
        self.file_bytes = 0
        self._ticket = 0
        self._message_ids = count()
        self._socket = None
        self.longest_silence = 0.0
        self._silent_since = perf_counter()
        self._is_pinged = False

    async def arrive(self, with_files=False):
        """Gets the page, with its scripts and styles if asked, and waits for the first scene."""
        await self.begin(with_files)
        await self.until(lambda state: "scene" in state)
        return self

    async def begin(self, with_files=False):
        """The same, but only until the server has begun to compute."""
        await self.get_page(with_files)
        await self.connect(early=[{"name": "hello"}])
        await self.until(lambda _: self.is_answered)
        return self

    async def get_page(self, with_files=False):
        url = f"http://127.0.0.1:{self.port}/app?{self.query}"
        # As many connections as a browser opens to one host.
        http = SimpleAsyncHTTPClient(force_instance=True, max_clients=6)
        options = {"connect_timeout": PATIENCE, "request_timeout": PATIENCE}
        try:
            page = (await http.fetch(url, **options)).body.decode()
            self.file_bytes += len(page.encode())
            self.files = re.findall(r'(?:src|"stylesheet" href)="(static/[^"]+)"', page)
            # Bytes are counted as they travel, before a browser would unpack them.
            options |= {"headers": {"Accept-Encoding": "gzip"}, "decompress_response": False}
            options["streaming_callback"] = self._count_file_bytes
            wanted = [urljoin(url, unescape(file)) for file in self.files if with_files]
            await asyncio.gather(*(http.fetch(file, **options) for file in wanted))
        finally:
            http.close()
        self._token = re.search(r'"token":\s*"([^"]+)"', page)[1]

    async def connect(self, port=None, early=()):
        """Opens the websocket, by default where the page came from, and pulls the document.

        The `early` actions are sent as a page's first are, before Bokeh says that it is ready.
        """
        port = port or self.port
        request = HTTPRequest(
            f"ws://127.0.0.1:{port}/app/ws",
            headers={"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"},
            connect_timeout=PATIENCE,
            request_timeout=PATIENCE,
        )
        self._socket = await websocket_connect(
            request, subprotocols=["bokeh", self._token], compression_options={}
        )
        self._protocol = self._socket.protocol
        self.own_port = self._protocol.stream.socket.getsockname()[1]
        self._protocol.set_nodelay(True)  # as browsers do
        await self._read_until("ACK")
        self._write("PULL-DOC-REQ", {})
        roots = (await self._read_until("PULL-DOC-REPLY"))["doc"]["roots"]
        self._screen = next(root["id"] for root in roots if root["name"].endswith("ReactiveESM"))
        for action in early:
            self.send(**action)
        self._send_event("document_ready", [])

    def send(self, **action):
        if not self._is_waiting:
            self._silent_since = perf_counter()
        self._ticket += 1
        self._tell({"playhead": 0} | action | {"ticket": self._ticket})

    def ping_if_silent(self):
        """A page does this twice a second. `longest_silence` counts those that led to a ping."""
        is_silent = perf_counter() - self._silent_since > PING_AFTER
        if self._is_waiting and is_silent and not self._is_pinged:
            self._is_pinged = True
            self._tell({"name": "ping"})

    async def ask(self, **action):
        """Sends an action, and waits until it is answered and nothing is being computed."""
        self.send(**action)
        await self.until(lambda state: self.is_answered and not state["busy"])

    async def slide(self, setting, value, **fields):
        """Moves a slider to a new value, and waits for the scene that shows it."""
        self.state.pop("scene", None)
        await self.ask(name="set", setting=setting, value=str(value), index=0, at=0, **fields)
        if "scene" not in self.state:
            raise RuntimeError(f"no scene came for {setting} = {value}: {self.state['notices']}")

    async def upload(self, name, content):
        """Sends a file in chunks, as scripts/controls/upload.js does, until its reading begins."""
        self.send(name="view", value="data")
        self.send(name="upload", value=f"1:{len(content)}:{name}")
        for start in range(0, len(content), CHUNK_BYTES):
            await self.until(lambda _: self.is_answered)
            chunk = b64encode(content[start : start + CHUNK_BYTES]).decode()
            self.send(name="chunk", value=f"1:{chunk}")
        await self.until(lambda _: self.is_answered)

    @property
    def socket_bytes(self):
        """As they travelled, which may have been compressed."""
        return self._protocol._wire_bytes_in

    @property
    def is_answered(self):
        return self.state.get("ticket") == self._ticket

    async def until(self, holds, patience=PATIENCE):
        async with asyncio.timeout(patience):
            while not holds(self.state):
                for event in (await self._read_until("PATCH-DOC"))["events"]:
                    if event["kind"] == "MessageSent":
                        values = dict(event["msg_data"]["values"]["entries"])
                        self.state |= json.loads(values["data"])
                silence, self._silent_since = perf_counter() - self._silent_since, perf_counter()
                if self._is_pinged:
                    self.longest_silence = max(self.longest_silence, silence)
                self._is_pinged = False

    def leave(self):
        if self._socket is not None:
            self._socket.close()

    @property
    def _is_waiting(self):
        return self.state.get("ticket", 0) != self._ticket or self.state.get("busy")

    def _tell(self, message):
        entries = [["model", {"id": self._screen}], ["data", json.dumps(message)]]
        self._send_event("data_event", entries)

    def _count_file_bytes(self, chunk):
        self.file_bytes += len(chunk)

    def _send_event(self, name, entries):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        sent = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        self._write("PATCH-DOC", {"events": [sent]})

    def _write(self, kind, content):
        """A message of Bokeh's is three texts: header, metadata and content."""
        for part in ({"msgid": str(next(self._message_ids)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _read_until(self, kind):
        async with asyncio.timeout(PATIENCE):
            while True:
                parts = [await self._socket.read_message() for _ in range(3)]
                if None in parts:
                    raise ConnectionError("the server closed the websocket")
                header, content = json.loads(parts[0]), json.loads(parts[2])
                if header["msgtype"] == "ERROR":
                    raise RuntimeError(f"the server refused a message: {content['text']}")
                if header["msgtype"] == kind:
                    return content
