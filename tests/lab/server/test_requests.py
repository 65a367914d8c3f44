"""Who is let in and what is sent, against a real `panel serve app`.

Every request goes to that server on loopback. Other hosts are only names in its headers.
"""

import asyncio
import gzip
import json
import re
from contextlib import closing
from http.client import HTTPConnection
from secrets import token_hex
from urllib.parse import urljoin

import psutil
import pytest
from bokeh.util.token import get_token_payload
from tornado.httpclient import HTTPClientError

from hebb_lab.server.quick_socket import OPENING_SECONDS
from tests.benchmarks.visitor import Visitor
from tests.browser.serving import serving

pytestmark = pytest.mark.slow

NUMPY = {"HEBB_LAB_BACKEND": "numpy"}
LISTED = ("lab.example:8000", "Course.example", "*.uni.example")
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "SGViYiBMYWIncyB0ZXN0cw==",
}


@pytest.fixture(scope="module")
def server():
    with serving(*(f"--allow-websocket-origin={host}" for host in LISTED), env=NUMPY) as running:
        yield running
        assert "Traceback" not in running.log


def get(server, path, headers=None, method="GET"):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        response.body = response.read()
        return response


def websocket_status(server, headers):
    token = re.search(rb'"token":\s*"([^"]+)"', get(server, "/app").body)[1].decode()
    protocol = {"Sec-WebSocket-Protocol": f"bokeh, {token}"}
    return get(server, "/app/ws", UPGRADE | protocol | headers).status


@pytest.mark.parametrize(
    "host",
    ["other.example:8000", "lab.example:8001", "localhost.other.example", "192.0.2.7:5006"],
)
def test_an_unlisted_host_gets_a_page_that_names_the_flag_and_no_websocket(server, host):
    page = get(server, "/app?gamma=0", {"Host": host})
    assert page.status == 403
    assert f"--allow-websocket-origin {host}<" in page.body.decode()
    assert b"token" not in page.body
    assert repr(host) in server.log
    own = {"Host": host, "Origin": f"http://{host}"}
    for headers in (own, own | {"Sec-Fetch-Site": "same-origin"}, {"Host": host}):
        assert websocket_status(server, headers) == 403


@pytest.mark.parametrize(
    "host", ["lab.example:8000", "course.example", "a.uni.example", "127.0.0.1:9", "localhost:9"]
)
def test_a_listed_host_is_let_in_and_so_is_this_machine_through_any_tunnel(server, host):
    assert get(server, "/app", {"Host": host}).status == 200
    assert websocket_status(server, {"Host": host, "Origin": f"http://{host}"}) == 101


@pytest.mark.parametrize(
    "rewritten",
    [
        {"Host": "127.0.0.1:5101"},
        {"Host": "lab.example"},
        {"Host": "lab.example:443"},
        {"Host": "upstream:5101", "X-Forwarded-Host": "lab.example:8000"},
    ],
)
def test_behind_a_proxy_the_browsers_own_address_decides(server, rewritten):
    assert get(server, "/app", rewritten).status == 200
    assert websocket_status(server, rewritten | {"Origin": "http://lab.example:8000"}) == 101
    assert websocket_status(server, rewritten | {"Origin": "http://other.example:8000"}) == 403


@pytest.mark.parametrize("origin", ["http://localhost:9", "null", "", "http://["])
def test_another_program_on_this_machine_or_a_page_from_nowhere_is_refused(server, origin):
    assert websocket_status(server, {"Origin": origin}) == 403


def test_a_listed_site_can_embed_the_app_from_a_host_of_any_name(server):
    elsewhere = {"Host": "compute.example:5006", "Origin": "http://course.example"}
    assert get(server, "/app/autoload.js?bokeh-autoload-element=a", elsewhere).status == 200
    assert websocket_status(server, elsewhere) == 101


@pytest.mark.parametrize("query", ["", "?gamma=0&eigenvalues=7%2C6"])
@pytest.mark.parametrize("path", ["/app/", "/"])
def test_an_address_with_a_slash_or_without_app_leads_to_the_same_link(server, path, query):
    answer = get(server, f"{path}{query}")
    assert answer.status == 302
    proxy = "http://lab.example/course"
    assert urljoin(f"{proxy}{path}{query}", answer.headers["Location"]) == f"{proxy}/app{query}"


def test_the_token_holds_the_link_and_nothing_of_other_cookies_or_headers(server):
    foreign = {"Cookie": f"portal={token_hex(3000)}", "X-Portal-Groups": token_hex(3000)}
    page = get(server, "/app?gamma=0", foreign).body
    token = re.search(rb'"token":\s*"([^"]+)"', page)[1].decode()
    assert len(token) < 500
    assert list(get_token_payload(token)["arguments"]) == ["gamma"]


def test_a_name_stays_text_on_the_page_that_refuses_it(server):
    page = get(server, "/app", {"Host": "other.example", "X-Forwarded-Host": "<i>name</i>"})
    assert b"&lt;i&gt;name" in page.body and b"<i>" not in page.body


def test_a_new_visitor_gets_under_700_kb_of_scripts_and_may_keep_them_all(server):
    paths = re.findall(r'<script [^>]*src="([^"]+)"', get(server, "/app").body.decode())
    assert any("bokeh.min.js" in path for path in paths)
    size = 0
    for path in (f"/{each}" for each in paths):
        packed, plain = get(server, path, {"Accept-Encoding": "gzip, br"}), get(server, path)
        assert gzip.decompress(packed.body) == plain.body
        assert "Accept-Encoding" in packed.headers["Vary"]
        assert int(re.search(r"max-age=(\d+)", packed.headers["Cache-Control"])[1]) > 10**7
        again = {"Accept-Encoding": "gzip", "If-None-Match": packed.headers["Etag"]}
        assert get(server, path, again).status == 304
        assert get(server, path, {"Accept-Encoding": "gzip"}, "HEAD").status == 200
        size += len(packed.body)
    assert size < 700_000


def test_a_missing_script_is_not_found(server):
    for path in ("/static/js/none.js", "/static/extensions/panel/none.js"):
        assert get(server, path, {"Accept-Encoding": "gzip"}).status == 404


def test_a_full_server_asks_newcomers_to_wait_and_goes_on_serving_the_others():
    async def visits(server):
        first = await Visitor(server.port, "samples=200").arrive()
        second = Visitor(server.port, "samples=200")
        await second.get_page()
        refused = get(server, "/app")
        assert refused.status == 503 and b"full just now" in refused.body
        assert f'"refresh" content="{refused.headers["Retry-After"]}"' in refused.body.decode()
        assert get(server, "/app/autoload.js?bokeh-autoload-element=a").status == 503
        await second.connect()  # has had the page, and so a place
        with pytest.raises(HTTPClientError, match="503"):
            await second.connect()
        await first.slide("gamma", 0.5)
        second.leave()
        async with asyncio.timeout(60):
            while get(server, "/app").status != 200:
                await asyncio.sleep(0.2)
        first.leave()

    brief = ("--unused-session-lifetime", "3000", "--check-unused-sessions", "200")
    with serving(*brief, env=NUMPY | {"HEBB_LAB_MAX_VISITORS": "2"}) as server:
        asyncio.run(visits(server))
        assert "HEBB_LAB_MAX_VISITORS" in server.log and "Traceback" not in server.log


@pytest.mark.skipif(not psutil.LINUX, reason="the limit of open files is read as on Linux")
def test_a_server_that_starts_with_few_open_files_makes_room_for_a_hall():
    import resource

    from hebb_lab.server.sockets import raise_limit

    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    try:
        resource.setrlimit(resource.RLIMIT_NOFILE, (256, before[1]))
        raise_limit()
        assert resource.getrlimit(resource.RLIMIT_NOFILE)[0] >= min(7000, before[1])
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)


def test_actions_that_follow_hello_at_once_are_taken_in_their_order(server):
    """A page that has reloaded sends those that had got no answer."""

    async def visit():
        visitor = Visitor(server.port, "samples=200")
        await visitor.get_page()
        moves = [{"name": "set", "setting": "k", "value": str(k)} for k in range(1, 31)]
        await visitor.connect(early=[{"name": "hello"}, *moves])
        tickets = []
        await visitor.until(lambda state: tickets.append(state.get("ticket", 0)) or 31 in tickets)
        assert list(dict.fromkeys(tickets)) == list(range(32))
        assert "k=30" in visitor.state["query"]
        visitor.leave()

    asyncio.run(visit())


def test_the_start_of_a_websocket_is_compressed_and_the_rest_still_arrives(server):
    async def visit():
        visitor = await Visitor(server.port, "samples=200").arrive()
        unpacked = len(visitor.state["scene"]) + len(json.dumps(visitor.state["cards"]))
        assert visitor.socket_bytes < unpacked
        await asyncio.sleep(OPENING_SECONDS)
        before = visitor.socket_bytes
        await visitor.slide("gamma", 0.5)
        assert visitor.socket_bytes - before > len(visitor.state["scene"])
        visitor.leave()

    asyncio.run(visit())
