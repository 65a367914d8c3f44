"""Losing the server, and the arrangements of docs/scaling.md, all on loopback."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from secrets import token_urlsafe

import psutil
import pytest

from tests.browser.serving import ROOT, free_port, serving
from tests.lab.waiting import eventually

HEBB_LAB_SERVE = (sys.executable, "-m", "hebb_lab.cli", "serve")
LINK = "k=7&samples=3000&at=3000"


def reloaded(lab):
    lab.page.locator("#lost").wait_for(state="hidden")
    outage = re.compile("Failed to load resource|websocket", re.IGNORECASE)
    lab.problems[:] = [each for each in lab.problems if not outage.search(each)]
    return lab.settle()


def holds_a_websocket(server):
    connections = psutil.Process(server.process.pid).net_connections()
    return any(each.status == psutil.CONN_ESTABLISHED for each in connections)


@contextmanager
def nginx(folder, port, upstream_ports):
    program = shutil.which("nginx", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    manual = (ROOT / "docs" / "scaling.md").read_text(encoding="utf-8")
    block = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    ours = dict(zip(("5101", "5102"), map(str, upstream_ports), strict=True))
    ours["8080"] = f"127.0.0.1:{port}"
    block = re.sub("|".join(ours), lambda found: ours[found[0]], block)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {scratch}\n{block}}}"
    )
    command = [program, "-p", folder, "-c", "nginx.conf", "-e", "error.log"]
    with subprocess.Popen(command) as process:
        try:
            eventually(lambda: process.poll() is not None or (folder / "nginx.pid").exists())
            assert process.poll() is None, (folder / "error.log").read_text()
            yield f"http://localhost:{port}/app"
        finally:
            process.terminate()


def test_a_lost_connection_is_shown_and_a_restart_loses_nothing(new_lab):
    with serving() as first:
        lab = new_lab().open(f"{first.url}?{LINK}").slide("Decorrelation γ", 0)
    lab.page.get_by_text("The connection to the server is lost").wait_for()
    assert lab.click("Step back").sample < 3000  # the run still plays
    before = lab.sample
    with serving(port=first.port):
        reloaded(lab)
        assert (lab.query["gamma"], lab.query["k"], lab.sample) == ("0", "7", before)
        assert lab.slide("Principal neurons k", 8).headline.startswith("8 of 8")
        lab.page.close()


def test_each_tab_keeps_its_link_through_a_restart_and_a_mistyped_password(new_lab):
    def sign_in(page, *passwords):
        for password in passwords:
            with page.expect_navigation():
                page.get_by_label("Password").fill(password)
                page.get_by_role("button", name="Join").click()

    def holds(page, k):
        page.get_by_text(f"{k} of {k} neurons active").first.wait_for()
        return f"k={k}" in page.url

    locked = {"command": (*HEBB_LAB_SERVE, "--basic-auth", "hebb", "--backend", "numpy")}
    lab = new_lab()
    tabs = {3: lab.page, 4: lab.context.new_page()}
    with serving(**locked) as first:
        for k, page in tabs.items():
            page.goto(f"{first.url}?k={k}&gamma=0&samples=500&at=500")
            assert page.get_by_role("status").count() == 0
        for k, page in tabs.items():
            sign_in(page, "hbeb", "hebbb", "hebb")
            assert holds(page, k)
    with serving(**locked, port=first.port) as second:
        for page in tabs.values():
            assert "has been restarted" in page.get_by_role("status").inner_text()
        for k, page in tabs.items():
            sign_in(page, "hebb")
            assert holds(page, k)
        lab.page.goto(second.url.replace("/app", "/logout"))
        assert lab.page.get_by_role("status").inner_text() == "You have signed out."
        assert "http" not in lab.page.content()
        tabs[4].get_by_text("You have signed out in another tab.").wait_for()
        sign_in(tabs[4], "hebb")
        assert holds(tabs[4], 4)
        tabs[4].close()
        sign_in(lab.page, "hebb")
        reloaded(lab).page.close()


def test_nginx_spreads_visitors_over_two_servers_and_survives_one(new_lab, tmp_path):
    port = free_port()
    options = ("--allow-websocket-origin", f"localhost:{port}")
    with (
        serving(*options, command=HEBB_LAB_SERVE) as one,
        serving(*options, command=HEBB_LAB_SERVE) as other,
        nginx(tmp_path, port, (one.port, other.port)) as url,
    ):
        labs = [new_lab() for _ in range(2)]
        for lab in labs:  # with 7 kB of cookies, as under a university's domain
            cookies = [{"name": name, "value": token_urlsafe(2600), "url": url} for name in "ab"]
            lab.context.add_cookies(cookies)
            lab.open(f"{url}/?{LINK}&gamma=0")
        assert holds_a_websocket(one) and holds_a_websocket(other)
        loads = []
        for lab in labs:
            lab.page.on("load", loads.append)
        one.process.terminate()
        eventually(lambda: labs[0].page.wait_for_timeout(50) or loads)
        for lab in labs:
            assert reloaded(lab).headline.startswith("7 of 7")
            assert lab.slide("Principal neurons k", 5).headline.startswith("5 of 5")
            lab.page.close()
        assert len(loads) == 1 and "Traceback" not in one.log + other.log
