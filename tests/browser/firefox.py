"""An installed Firefox, driven through WebDriver BiDi. Playwright drives only its own build."""

import asyncio
import json
import os
import shutil
import subprocess
from base64 import b64decode
from contextlib import asynccontextmanager, suppress
from itertools import count

from tornado.websocket import websocket_connect

PATIENCE = 120
OFFLINE = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "app.normandy.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.update.enabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}
"""With these it asks no other host for anything."""
_APP = """const app = document.querySelector(".app")
  ?? document.querySelector("[data-root-id] > *")?.shadowRoot?.querySelector(".app");
const screen = app?.screen;"""


def find_firefox():
    """The browser that HEBB_LAB_FIREFOX names, or else one that is installed."""
    named = os.environ.get("HEBB_LAB_FIREFOX")
    return next(
        filter(None, map(shutil.which, [named] if named else ["firefox-esr", "firefox"])), None
    )


class Firefox:
    """One tab. `problems` gathers script errors."""

    def __init__(self, socket):
        self._socket, self._ids, self.problems = socket, count(), []

    async def start(self):
        await self.call("session.new", capabilities={})
        await self.call("session.subscribe", events=["log.entryAdded"])
        self.tab = (await self.call("browsingContext.create", type="tab"))["context"]
        size = {"width": 1366, "height": 768}
        await self.call("browsingContext.setViewport", context=self.tab, viewport=size)
        return self

    async def call(self, method, **params):
        number = next(self._ids)
        await self._socket.write_message(
            json.dumps({"id": number, "method": method, "params": params})
        )
        while (answer := json.loads(await self._socket.read_message())).get("id") != number:
            if answer["params"].get("level") == "error":
                self.problems.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    async def open(self, url):
        await self.call("browsingContext.navigate", context=self.tab, url=url, wait="complete")

    async def ask(self, expression):
        """Evaluates JavaScript that may use `app` and `screen`, as `Lab.ask` does."""
        script = (
            f"(async () => {{ {_APP} return JSON.stringify((await ({expression})) ?? null); }})()"
        )
        target = {"context": self.tab}
        answer = await self.call(
            "script.evaluate", expression=script, target=target, awaitPromise=True
        )
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return json.loads(answer["result"]["value"])

    async def until(self, expression):
        async with asyncio.timeout(PATIENCE):
            while not await self.ask(f"Boolean(screen && ({expression}))"):
                await asyncio.sleep(0.1)

    async def click(self, selector):
        box = await self.ask(f"app.querySelector({selector!r}).getBoundingClientRect()")
        middle = {"x": int(box["x"] + box["width"] / 2), "y": int(box["y"] + box["height"] / 2)}
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        await self._perform("pointer", {"type": "pointerMove", **middle}, *presses)

    async def press(self, key):
        await self._perform("key", *({"type": kind, "value": key} for kind in ("keyDown", "keyUp")))

    async def screenshot(self):
        return b64decode(
            (await self.call("browsingContext.captureScreenshot", context=self.tab))["data"]
        )

    async def _perform(self, device, *actions):
        sources = [{"type": device, "id": device, "actions": actions}]
        await self.call("input.performActions", context=self.tab, actions=sources)


@asynccontextmanager
async def firefox(profile):
    """Starts it with a new profile in the folder `profile`, and stops it afterwards."""
    lines = (
        f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in OFFLINE.items()
    )
    (profile / "user.js").write_text("\n".join(lines))
    options = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    env = os.environ | {"HOME": str(profile), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([find_firefox(), *options], env=env, **quiet) as process:
        try:
            port = await asyncio.wait_for(_port(profile), PATIENCE)
            socket = await websocket_connect(f"ws://127.0.0.1:{port}/session")
            yield await Firefox(socket).start()
            socket.close()
        finally:
            process.terminate()


async def _port(profile):
    while True:
        with suppress(FileNotFoundError, ValueError):
            return json.loads((profile / "WebDriverBiDiServer.json").read_text())["ws_port"]
        await asyncio.sleep(0.1)
