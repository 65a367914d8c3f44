"""The routes under /vote, on real servers. Every request goes to loopback; other hosts are only
names in its headers."""

import asyncio
import re
import shutil
import sys
from contextlib import closing
from http.client import HTTPConnection

import psutil
import pytest
from tornado.web import create_signed_value

from hebb_lab.classroom.room_file import RoomFile, location
from hebb_lab.classroom.rooms import Owner, Rooms
from tests.benchmarks.hall import Lecturer, Phone, call
from tests.browser.serving import serving

pytestmark = pytest.mark.slow

NUMPY = {"HEBB_LAB_BACKEND": "numpy"}
SECRET = "x" * 32
SIGNED_IN = {"Cookie": f'user="{create_signed_value(SECRET, "user", "lecturer").decode()}"'}
BASE = "/course/vote"
HEBB_LAB_SERVE = (sys.executable, "-m", "hebb_lab.cli", "serve")


@pytest.fixture(scope="module")
def server():
    """`panel serve app`, with a password and a prefix."""
    options = ("--prefix", "/course", "--basic-auth", "fire together", "--cookie-secret", SECRET)
    with serving(*options, env=NUMPY) as running:
        yield running
        assert "Traceback" not in running.log


@pytest.fixture
def lecturer(server):
    lecturer = Lecturer(server.port, BASE, headers=SIGNED_IN)
    lecturer.ask()
    return lecturer


def vote(lecturer, serial=1, headers=None):
    ballot = {"phone": lecturer.owner["code"].encode().hex().ljust(32, "0")}
    ballot |= {"round": 1, "serial": serial, "choices": [2]}
    return call(lecturer.port, f"{lecturer.url}/ballot", ballot, headers)


def test_opening_a_room_needs_the_password_and_voting_does_not(server, lecturer):
    refused = call(server.port, f"{BASE}/lectern/open", {})
    assert refused.status == 401 and "password" in refused.json["error"]
    assert vote(lecturer).json["ballot"] == {"round": 1, "serial": 1, "choices": [2]}
    assert lecturer.counts(1) == [0, 0, 1, 0]
    assert b",c,1,1," in lecturer.do("counts").body


def test_the_phones_page_is_small_and_loads_nothing_else(server, lecturer):
    page = call(server.port, lecturer.url.lower())
    assert page.status == 200 and len(page.body) < 50_000
    assert re.findall(rb'(?:src|href)="([^"]*)"', page.body) == [b"data:,"]
    assert page.getheader("Connection") == "close"
    assert call(server.port, f"{BASE}/AAAAA").status == 404
    assert call(server.port, BASE).status == 200


def test_the_invitation_holds_no_key_and_says_when_it_is_for_this_machine_alone(server, lecturer):
    own = lecturer.do("invite", base=f"http://localhost:{server.port}{BASE}/").json
    assert (own["url"], own["local"]) == (f"http://localhost:{server.port}{lecturer.url}", True)
    proxied = lecturer.do("invite", base="https://lab.example/vote/").json
    assert proxied["url"] == f"https://lab.example/vote/{lecturer.owner['code']}"
    assert not proxied["local"] and proxied["svg"].startswith("<svg")
    stranger = Lecturer(server.port, BASE, lecturer.owner | {"key": "guess"})
    assert [stranger.do(name, round=1).status for name in ("reveal", "end", "look")] == [403] * 3


def test_a_phone_may_come_by_number_but_not_by_an_unlisted_name(server, lecturer):
    numeric, named = {"Host": f"192.0.2.7:{server.port}"}, {"Host": f"a.invalid:{server.port}"}
    assert vote(lecturer, headers=named).status == 403
    assert vote(lecturer, headers=numeric).status == 200
    assert b"once the lecturer has opened" in call(server.port, lecturer.url, None, numeric).body
    assert b"once the lecturer has opened" not in call(server.port, lecturer.url).body
    assert call(server.port, f"{BASE}/lectern/open", {}, numeric | SIGNED_IN).status == 403
    assert lecturer.url not in server.log


@pytest.mark.parametrize("body", [b"", b"[]", b"\xff", b"[" * 999, b'{"phone": 7}'])
def test_a_malformed_request_is_refused_in_words(server, lecturer, body):
    for path in (f"{lecturer.url}/ballot", f"{BASE}/lectern/ask"):
        answer = call(server.port, path, body)
        assert answer.status in (400, 403) and answer.json["error"]


def test_a_form_on_another_site_cannot_open_a_room(server):
    headers = SIGNED_IN | {"Content-Type": "text/plain"}
    assert call(server.port, f"{BASE}/lectern/open", {}, headers).status == 400


def test_a_large_request_is_refused_before_it_is_sent(server, lecturer):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request("POST", f"{lecturer.url}/ballot", headers={"Content-Length": 10**7})
        assert connection.getresponse().status == 413


def test_a_phone_that_votes_too_fast_is_told_so(server, lecturer):
    async def hammer():
        sent = (asyncio.to_thread(vote, lecturer, serial) for serial in range(1, 100))
        return await asyncio.gather(*sent)

    refused = [answer for answer in asyncio.run(hammer()) if answer.status != 200]
    assert {(each.status, each.json["error"]) for each in refused} == {
        (429, "Too fast: the limit is 30 votes from one phone in 5 seconds.")
    }


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
def test_two_processes_lose_no_vote_that_had_arrived_to_a_kill_or_a_clean_stop(server, tmp_path):
    """The module's other server shares the file, and stands for the one after a restart."""

    async def take_part(phone):
        await phone.join()
        await phone.vote(1)

    async def interrupted(phones, stop):
        """The phones whose votes had arrived, when `stop` came in the middle of them."""
        voting = [asyncio.create_task(take_part(phone)) for phone in phones]
        while sum(task.done() for task in voting) < 40:
            await asyncio.sleep(0.001)
        stop()
        await asyncio.sleep(0.2)
        return [phone for phone in phones if phone.arrived]

    async def held(phones):
        return await asyncio.gather(*(phone.join() for phone in phones))

    def kill():
        for worker in psutil.Process(forked.process.pid).children():
            worker.kill()

    def stop_and_copy():
        forked.process.terminate()
        forked.process.wait(60)
        assert list(location().parent.iterdir()) == [location()]
        shutil.copy(location(), tmp_path / "copy")

    with serving("--num-procs", "2", command=HEBB_LAB_SERVE, env=NUMPY) as forked:
        first = Lecturer(forked.port)
        first.ask()
        phones = [Phone(forked.port, first.url) for _ in range(100)]
        arrived = asyncio.run(interrupted(phones, kill))
        second = Lecturer(server.port, BASE, first.owner)
        for phone in arrived:
            phone.port, phone.url = server.port, second.url
        assert len(arrived) >= 40 and asyncio.run(held(arrived)) == [[1]] * len(arrived)
        assert len(arrived) <= second.counts(1)[1] <= len(phones)

        second.do("ask-again", round=1)  # by now new workers have taken the others' place
        phones = [Phone(forked.port, first.url) for _ in range(100)]
        arrived = asyncio.run(interrupted(phones, stop_and_copy))
        assert "Traceback" not in forked.log
    with closing(RoomFile(tmp_path / "copy")) as copy:
        assert Rooms(copy).projector_news(Owner(**first.owner))["round"]["votes"] >= len(arrived)
