"""Bad Wi-Fi: a proxy on loopback, in front of a test's own server, that misbehaves when told."""

import socket
import threading
import time
from contextlib import suppress


class Wifi:
    """Carries all that comes to `url` to the server.

    While `stalled`, bytes wait. `rate` is each connection's limit in bytes a second. A request
    that contains `refused` has its connection closed.
    """

    def __init__(self, server):
        self.stalled, self.rate, self.refused = False, None, None
        self._server_port = server.port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._port = self._listener.getsockname()[1]
        self._sockets, self._dead = [], set()
        self.url = f"http://localhost:{self._port}/app"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.stalled = False
        _close(self._listener, *self._sockets)

    def change_network(self):
        """Every open connection drops its bytes from now on, and says nothing. New ones work."""
        self._dead.update(self._sockets)

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection(("127.0.0.1", self._server_port))
                self._sockets += [near, far]
                for ends in ((near, far, True), (far, near, False)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, target, is_upward):
        with suppress(OSError):
            while data := source.recv(self.rate // 10 if self.rate else 65536):
                if is_upward:
                    if self.refused and self.refused in data:
                        break
                    # The server knows only its own port as a host and an origin.
                    ours, its = (b"localhost:%d" % port for port in (self._port, self._server_port))
                    data = data.replace(ours, its)
                while self.stalled:
                    time.sleep(0.05)
                if self.rate:
                    time.sleep(len(data) / self.rate)
                if source not in self._dead:
                    target.sendall(data)
        if source not in self._dead:
            _close(source, target)


def _close(*sockets):
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
        each.close()
