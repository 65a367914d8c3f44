"""Phones and a lecturer without browsers. They make the requests that scripts/vote/ makes.

`port` is always that of a server on loopback which the caller started.
"""

import asyncio
import json
import random
import secrets
import time
from contextlib import closing
from http.client import HTTPConnection

PATIENCE = 60
"""Seconds after which a phone gives up."""


def call(port, path, body=None, headers=None):
    """One request. The answer has `status` and `body`, and `json` if that is what it holds."""
    text = body if body is None or isinstance(body, bytes) else json.dumps(body)
    headers = {"Content-Type": "application/json"} | (headers or {})
    with closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as connection:
        connection.request("GET" if body is None else "POST", path, text, headers)
        response = connection.getresponse()
        response.body = response.read()
    is_json = response.getheader("Content-Type") == "application/json"
    response.json = json.loads(response.body) if is_json else None
    return response


class Lecturer:
    def __init__(self, port, base="/vote", owner=None, headers=None):
        self.port, self.base = port, base
        self.owner = owner or call(port, f"{base}/lectern/open", {}, headers).json
        self.url = f"{base}/{self.owner['code']}"

    def do(self, command, **details):
        return call(self.port, f"{self.base}/lectern/{command}", self.owner | details)

    def ask(self, text="Which?", choices=("a", "b", "c", "d"), **more):
        """Returns the round's number."""
        question = {"text": text, "choices": choices, **more}
        return self.do("ask", question=question).json["round"]["number"]

    def counts(self, number):
        return self.do("reveal", round=number).json["round"]["tallies"][-1]["counts"]


class Phone:
    """`choice` is the vote that it has shown as arrived, and `arrived` when it first showed one."""

    def __init__(self, port, url):
        self.port, self.url = port, url
        self.name = secrets.token_hex(16)
        self.serial = 0
        self.room = self.choice = self.arrived = None

    async def join(self):
        """Loads the page and enters the room. Returns the choices that the server holds for it."""
        await self._request("")
        return (await self._post())["choices"]

    async def vote(self, choice):
        self.serial += 1
        await self.send(self.serial, choice)

    async def send(self, serial, choice):
        held = await self._post(round=self.room["round"]["number"], serial=serial, choices=[choice])
        if held["choices"]:
            self.choice, self.arrived = held["choices"][0], self.arrived or time.time()

    async def follow(self):
        """Asks for news as often as the room says, until it is cancelled."""
        while True:
            await asyncio.sleep(self.room["wait"] / 1000 * random.uniform(0.75, 1.25))
            self.room = json.loads(await self._request("/news"))

    async def _post(self, **vote):
        answer = json.loads(await self._request("/ballot", json.dumps({"phone": self.name} | vote)))
        self.room = answer["room"]
        return answer["ballot"]

    async def _request(self, path, body=""):
        """Tries again after a failure, as the page does."""
        text = (
            f"{'POST' if body else 'GET'} {self.url}{path} HTTP/1.1\r\n"
            f"Host: 127.0.0.1:{self.port}\r\nAccept-Encoding: gzip, deflate\r\n"
            "User-Agent: Mozilla/5.0 (a phone of Hebb Lab's benchmark)\r\nAccept: */*\r\n"
            "Accept-Language: en\r\nConnection: close\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n{body}"
        )
        pause = 0.25
        async with asyncio.timeout(PATIENCE):
            while not (answer := await self._exchange(text.encode())):
                pause = min(4, 2 * pause)
                await asyncio.sleep(pause * random.uniform(0.75, 1.25))
        return answer

    async def _exchange(self, request):
        """The body of a whole answer with status 200, or None."""
        try:
            reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
            with closing(writer):
                writer.write(request)
                head, _, body = (await reader.read()).partition(b"\r\n\r\n")
        except OSError:
            return None
        is_whole = f"content-length: {len(body)}\r".encode() in head.lower() + b"\r"
        return body if head.startswith(b"HTTP/1.1 200") and is_whole else None
