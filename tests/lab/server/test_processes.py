"""`hebb-lab serve --classroom` in two processes, kept to loopback."""

import asyncio
import os
import signal
import socket
import sys
from contextlib import contextmanager

import psutil
import pytest
from tornado.httpclient import HTTPClientError

from hebb_lab.cli.server import NICENESS
from hebb_lab.server.processes import MOST_LEAD, PULSE
from tests.benchmarks.visitor import Visitor
from tests.browser.serving import serving
from tests.lab.server.test_requests import get, websocket_status
from tests.lab.waiting import PATIENCE, eventually

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not hasattr(os, "fork"), reason="several processes need fork"),
]
SERVE = (sys.executable, "-m", "hebb_lab.cli", "serve", "--classroom", "--address", "127.0.0.1")
LINK, SEATS = "view=lessons", 12
LIMITS = {"HEBB_LAB_MAX_VISITORS": str(SEATS), "HEBB_LAB_MAX_UPLOAD_MB": "10"}


@contextmanager
def classroom():
    """Yields the server and its workers, once both answer."""
    options = ("--backend", "numpy", "--num-procs", "2")
    with serving(*options, command=SERVE, env=LIMITS) as server:
        workers = psutil.Process(server.process.pid).children()
        assert len(workers) == 2
        for worker in workers:
            with paused(worker):
                assert get(server, "/static/js/none.js").status == 404
        yield server, workers


@contextmanager
def paused(worker):
    worker.suspend()
    try:
        yield
    finally:
        worker.resume()


def held_by(worker, visitors):
    ports = {each.raddr.port for each in worker.net_connections() if each.raddr}
    return [each for each in visitors if each.own_port in ports]


def have_ended(workers):
    """An orphan stays a zombie where nothing collects it, as in some containers."""
    alive = psutil.wait_procs(workers, timeout=0)[1]
    return all(each.status() == psutil.STATUS_ZOMBIE for each in alive)


def is_free(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) != 0


async def fill(server, workers):
    """All get their pages first, and then open their websockets in the same instant."""
    visitors = [Visitor(server.port, LINK) for _ in range(SEATS + 1)]
    for visitor, worker in zip(visitors, [workers[0]] * 6 + [workers[1]] * 7, strict=True):
        with paused(worker):
            await visitor.get_page()
    late = visitors.pop()
    await asyncio.sleep(2 * PULSE)
    await asyncio.gather(*(visitor.connect() for visitor in visitors))
    await asyncio.gather(*(visitor.ask(name="hello") for visitor in visitors))
    return visitors, late


async def is_upload_refused(visitor, megabytes):
    await visitor.ask(name="view", value="data")
    await visitor.ask(name="upload", value=f"1:{megabytes * 2**20}:table.csv")
    return "10 MB for everybody" in str(visitor.state)


def test_a_class_is_dealt_out_evenly_and_its_limits_hold_for_all_processes_together():
    async def lecture(server, workers):
        visitors, late = await fill(server, workers)
        ones, others = (held_by(worker, visitors) for worker in workers)
        assert min(len(ones), len(others)) >= SEATS // 2 - MOST_LEAD
        assert get(server, "/app").status == 503
        with pytest.raises(HTTPClientError, match="503"):
            await late.connect()

        assert not await is_upload_refused(ones[0], 6)
        assert await is_upload_refused(others[0], 6)
        assert not await is_upload_refused(others[1], 3)

        workers[0].kill()  # which frees its visitors' seats and memory, once it is replaced
        async with asyncio.timeout(PATIENCE):
            while await is_refused(late):
                await asyncio.sleep(0.1)
        assert not await is_upload_refused(others[2], 6)

        others[2].send(name="set", no_such_field=1)
        await others[2].ask(name="view", value="lessons")
        assert "no_such_field" in server.log
        for visitor in (*visitors, late):
            visitor.leave()

    async def is_refused(visitor):
        try:
            await visitor.connect()
        except HTTPClientError:
            return True

    with classroom() as (server, workers):
        assert all(worker.nice() >= NICENESS for worker in workers)
        assert websocket_status(server, {"Origin": "http://a.invalid"}) == 403
        asyncio.run(lecture(server, workers))
        assert "in 2 processes" in server.log
        parent = psutil.Process(server.process.pid)
        family = parent.children(recursive=True)
        for each in (parent, *family):  # as a terminal does at Ctrl-C
            each.send_signal(signal.SIGINT)
        assert server.process.wait(PATIENCE) == 0
        assert have_ended(family) and is_free(server.port)
        assert "KeyboardInterrupt" not in server.log


def test_no_process_outlives_the_first_when_that_is_killed():
    with classroom() as (server, workers):
        server.process.kill()
        server.process.wait(PATIENCE)
        eventually(lambda: have_ended(workers) and is_free(server.port), pause=0.05)
        assert "Traceback" not in server.log
