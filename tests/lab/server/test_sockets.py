"""A real server on loopback that watches its sockets as it would on Windows."""

import asyncio
import socket
import sys
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection

import pytest

from tests.benchmarks.visitor import Visitor
from tests.browser.serving import serving
from tests.lab.server.test_requests import NUMPY, get
from tests.lab.waiting import eventually

pytestmark = pytest.mark.slow

SCRIPT = "/static/js/bokeh-api.min.js"
# Tornado gives Windows' event loop a thread that calls `select`, which fails past 512 sockets.
AS_ON_WINDOWS = """
import asyncio, select, sys
asyncio.ProactorEventLoop = asyncio.SelectorEventLoop

def limited(*lists, unlimited=select.select):
    if max(map(len, lists[:3])) > 512:
        raise ValueError("too many file descriptors in select()")
    return unlimited(*lists)

select.select = limited
sys.path.insert(0, "app")
from hebb_lab.server import sockets
sockets.SELECT_LIMIT = 512
from panel.command import main
main()
"""
COMMAND = (sys.executable, "-c", AS_ON_WINDOWS, "serve", "app", "--address", "127.0.0.1")


@pytest.fixture(scope="module")
def server():
    if sys.platform != "win32":
        from hebb_lab.server.sockets import raise_limit

        raise_limit()  # for the tests' own end of the connections
    with serving(command=COMMAND, env=NUMPY) as running:
        yield running
        assert "Traceback" not in running.log


def hold(stack, server, count):
    """Connections that are in use, as a tab's or a phone's is: each request's body never comes."""
    for _ in range(count):
        held = stack.enter_context(socket.create_connection(("127.0.0.1", server.port), 60))
        with suppress(ConnectionError):
            held.sendall(
                b"POST /held HTTP/1.1\r\nHost: localhost\r\n"
                b"Content-Length: 1\r\nExpect: 100-continue\r\n\r\n"
            )
            held.recv(100)


def status(server, path):
    with suppress(ConnectionError):
        return get(server, path).status


def test_the_idle_connections_of_many_browsers_make_way_for_a_newcomer(server):
    with ExitStack() as stack:
        for _ in range(600):
            idle = stack.enter_context(closing(HTTPConnection("127.0.0.1", server.port)))
            idle.request("HEAD", SCRIPT)
            assert idle.getresponse().status == 200
        assert status(server, "/app") == 200


def test_connections_in_use_are_refused_before_512_and_those_within_go_on(server):
    async def visit():
        within = await Visitor(server.port, "samples=200").arrive()
        has_page = Visitor(server.port, "samples=200")
        await has_page.get_page()
        with ExitStack() as stack:
            hold(stack, server, 420)
            refused = get(server, "/app")
            assert refused.status == 503 and b"allows it 512 connections" in refused.body
            assert status(server, SCRIPT) == 200
            await has_page.connect()
            hold(stack, server, 180)
            assert status(server, SCRIPT) is None
            await within.slide("gamma", 0.5)
        eventually(lambda: status(server, "/app") == 200)
        within.leave()
        has_page.leave()

    asyncio.run(visit())
    assert "allows a process 512 connections" in server.log
