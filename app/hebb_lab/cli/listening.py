"""Where the server listens, and whose pages may open its websocket."""

import errno
from collections.abc import Sequence
from dataclasses import dataclass

from tornado.netutil import bind_sockets

from hebb_lab.classroom.addresses import own_addresses

LOOPBACK, EVERYWHERE = "127.0.0.1", "0.0.0.0"


@dataclass(frozen=True)
class Listening:
    """`home` is the server's name on this machine, and `shared` are its names on the network."""

    address: str
    home: str
    shared: tuple[str, ...]

    @classmethod
    def choose(cls, address: str | None, classroom: bool) -> "Listening":
        if address is None:
            address = EVERYWHERE if classroom else LOOPBACK
        if address in (EVERYWHERE, "", "::"):
            shared = tuple(own_addresses())
            if classroom and not shared:
                raise ValueError("--classroom: this machine is on no network; join one first")
            return cls(address, "localhost", shared)
        if ":" in address:
            raise ValueError(
                f"--address takes an IPv4 address or a name, with no port, not {address!r}"
            )
        is_local = address in (LOOPBACK, "localhost")
        return cls(address, "localhost" if is_local else address, (address,))

    def origins(self, port: int, others: Sequence[str]) -> list[str]:
        hosts = dict.fromkeys(("localhost", LOOPBACK, *self.shared))
        return [*(f"{host}:{port}" for host in hosts), *others]

    def free_port(self, port: int) -> int:
        """Checks that `port` is free, or for 0 finds one, since the origins must name it."""
        if not 0 <= port < 2**16:
            raise ValueError(f"--port must be from 0 to 65535, not {port}")
        try:
            sockets = bind_sockets(port, self.address or None)
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise ValueError(
                    f"port {port} is in use: stop what is serving there, or choose another "
                    "with --port"
                ) from None
            raise ValueError(
                f"cannot listen on {self.address}, port {port}: {error.strerror}"
            ) from None
        port = sockets[0].getsockname()[1]
        for each in sockets:
            each.close()
        return port
