"""`hebb-lab serve` from another folder. The classroom here is kept to loopback."""

import os
import sys

import psutil
import pytest

from tests.browser.serving import serving

SERVE = (sys.executable, "-m", "hebb_lab.cli", "serve", "--backend", "numpy")


def listening(server):
    connections = psutil.Process(server.process.pid).net_connections()
    return {each.laddr.ip for each in connections if each.status == psutil.CONN_LISTEN}


def test_serve_works_under_both_of_loopbacks_names_and_nowhere_else(new_lab, tmp_path):
    with serving(command=SERVE, cwd=tmp_path) as server:
        assert listening(server) == {"127.0.0.1"}
        lab = new_lab()
        for host in ("localhost", "127.0.0.1"):
            lab.open(f"http://{host}:{server.port}/app?at=10000")
            assert lab.headline.startswith("4 of 10 neurons active")
        assert server.url in server.log
        assert "Traceback" not in server.log


@pytest.fixture(scope="module")
def locked(browser, tmp_path_factory):
    options = ("--classroom", "--address", "127.0.0.1", "--basic-auth", "fire together")
    options += ("--num-procs", "2") if hasattr(os, "fork") else ()
    utf8 = {"PYTHONIOENCODING": "utf-8"}
    with serving(*options, command=SERVE, cwd=tmp_path_factory.mktemp("class"), env=utf8) as server:
        yield server
        workers = psutil.Process(server.process.pid).children()
    assert not any(worker.is_running() for worker in workers)


def test_a_classroom_shows_its_address_and_asks_for_its_password(new_lab, locked):
    url = f"http://127.0.0.1:{locked.port}/app"
    lab = new_lab()

    def sign_in(password):
        lab.page.get_by_label("Password").fill(password)
        lab.page.get_by_role("button", name="Join").click()

    lab.page.goto(url)
    sign_in("wire together")
    assert "not right" in lab.page.get_by_role("alert").inner_text()
    lab.page.goto(f"{url}?gamma=0&at=10000")
    sign_in("fire together")
    assert lab.settle().headline.startswith("10 of 10 neurons active")
    for k in (5, 6, 7):  # a page and its websocket often come to different processes
        lab.open(f"{url}?gamma=0&samples=500&at=500")
        assert lab.slide("Principal neurons k", k).headline.startswith(f"{k} of {k}")
    lab.click("Join")
    assert lab.text("#join b") == url
    assert lab.page.locator("#join svg").bounding_box()["width"] > 300
    assert f"The class joins at {url}" in locked.log
    assert "▀" in locked.log and "Traceback" not in locked.log


def test_a_password_inside_another_sites_frame_leads_to_a_tab_of_its_own(new_lab, locked):
    lab = new_lab()
    frame = f'<iframe src="http://127.0.0.1:{locked.port}/app?gamma=0" height="500"></iframe>'
    lab.page.goto(f"http://localhost:{locked.port}/login")
    lab.page.set_content(frame)
    inside = lab.page.frame_locator("iframe")
    assert "inside another site's page" in inside.get_by_role("alert").inner_text()
    assert inside.get_by_label("Password").count() == 0
    with lab.context.expect_page() as opened:
        inside.get_by_role("link").click()
    tab = opened.value
    tab.get_by_label("Password").fill("fire together")
    tab.get_by_role("button", name="Join").click()
    tab.wait_for_url("**/app?*gamma=0*", wait_until="commit")


def test_panel_serve_asks_for_a_password_with_the_same_form(new_lab):
    with serving("--basic-auth", "fire together", "--cookie-secret", "x" * 32) as server:
        lab = new_lab()
        lab.page.goto(f"{server.url}?at=10000")
        assert lab.page.locator("#in-frame").count() == 1
        lab.page.get_by_label("Password").fill("fire together")
        lab.page.get_by_role("button", name="Join").click()
        assert lab.settle().headline.startswith("4 of 10 neurons active")
