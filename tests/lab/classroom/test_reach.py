"""Which address a room's QR code has. The machine's networks are pretended, and nothing is sent."""

import socket
from types import SimpleNamespace

import psutil
import pytest

from hebb_lab.classroom import reach

WIFI, CABLE = "192.0.2.7", "198.51.100.7"
LOCAL, PROXY = "http://localhost:9/p/vote/C", "https://lab.example/vote/C"


@pytest.mark.parametrize(
    ("page", "bound", "listed", "wanted"),
    [
        (LOCAL, "127.0.0.1", [], (LOCAL, True, "")),
        ("http://[::1]:9/vote/C", "::1", [], ("http://[::1]:9/vote/C", True, "")),
        (LOCAL, "0.0.0.0", [], (f"http://{WIFI}:5006/p/vote/C", False, f"{WIFI}:5006")),
        (LOCAL, "0.0.0.0", [f"{CABLE}:5006"], (f"http://{CABLE}:5006/p/vote/C", False, "")),
        (LOCAL, CABLE, [f"{CABLE}:5006"], (f"http://{CABLE}:5006/p/vote/C", False, "")),
        (PROXY, "127.0.0.1", [], (PROXY, False, "")),
        (PROXY, "0.0.0.0", [], (PROXY, False, "")),
    ],
)
def test_the_code_leads_where_phones_can_follow(monkeypatch, page, bound, listed, wanted):
    open_port = SimpleNamespace(status="LISTEN", laddr=SimpleNamespace(ip=bound, port=5006))
    monkeypatch.setattr(psutil.Process, "net_connections", lambda *_: [open_port])
    monkeypatch.setattr(reach, "own_addresses", lambda: [WIFI, CABLE])
    found = reach.reach_of(page, 5006, listed.__contains__)
    assert (found.url, found.local, found.unlisted) == wanted


def test_the_address_is_read_from_the_port_that_is_really_open(monkeypatch):
    monkeypatch.setattr(reach, "own_addresses", lambda: [WIFI, "127.0.0.1"])
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        assert reach.reach_of(LOCAL, port, bool).url == f"http://127.0.0.1:{port}/p/vote/C"
