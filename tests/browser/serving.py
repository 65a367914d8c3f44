"""A real server and a real Chromium, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from random import SystemRandom
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

ROOT = Path(__file__).resolve().parents[2]
PANEL_SERVE = (sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1")
CHROMIUM_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
)
QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-features="
    # Each new window would spend a second of processor time on its own address bar.
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,"
    # This list replaces Playwright's, so it repeats what matters there.
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,MediaRouter,"
    "NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,AimEnabled,"
    "HttpsFirstBalancedModeAutoEnable,ThirdPartyStoragePartitioning"
)
fetch = build_opener(ProxyHandler({})).open


def find_chromium():
    """The browser that HEBB_LAB_CHROMIUM names, or else one that is installed."""
    named = os.environ.get("HEBB_LAB_CHROMIUM")
    return next(filter(None, map(shutil.which, [named] if named else CHROMIUM_NAMES)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET.split())
        try:
            yield browser
        finally:
            browser.close()


def free_port():
    """A server takes seconds to open its port, and meanwhile nobody else must be given it.

    So it lies below those that the system hands out, in a range for each of pytest's workers.
    """
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    workers = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))
    for port in SystemRandom().sample(range(20_000 + worker, 32_000, workers), 50):
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise RuntimeError("no port is free")


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    log_path: Path

    @property
    def url(self):
        return f"http://localhost:{self.port}/app"

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")


@contextmanager
def serving(*options, command=PANEL_SERVE, port=None, cwd=ROOT, env=None):
    """Starts `command` on a free port of loopback, and stops it afterwards."""
    port = port or free_port()
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("wb") as log:
        process = subprocess.Popen(
            [*command, "--port", str(port), *options],
            cwd=cwd,
            env=os.environ | {"PYTHONUNBUFFERED": "1"} | (env or {}),
            stdout=log,
            stderr=subprocess.STDOUT,
        )
        try:
            server = Server(process, port, Path(log.name))
            _wait_until_up(server)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def _wait_until_up(server):
    deadline = time.monotonic() + 120
    while server.process.poll() is None and time.monotonic() < deadline:
        try:
            fetch(f"http://127.0.0.1:{server.port}/static/js/bokeh-api.min.js", timeout=5).close()
        except HTTPError:  # it has a prefix, and has answered all the same
            return
        except OSError:
            time.sleep(0.2)
        else:
            return
    raise RuntimeError(f"the server did not start:\n{server.log}")
