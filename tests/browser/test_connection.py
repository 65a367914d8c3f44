"""Never a stale picture: the page on a line that is dead, stalled, slow or blocked."""

import json
import re

import numpy as np
import pytest

from tests.browser.wifi import Wifi

LINK = "samples=3000&at=3000"
OUTAGE = re.compile("Failed to load resource|websocket|Bokeh", re.IGNORECASE)

# Keeps the milliseconds until the plots dim and each banner shows, where a reload leaves them.
WATCH = """{
  const start = performance.now(), seen = {};
  const note = (name, isSo) => isSo && (seen[name] ??= performance.now() - start);
  const look = () => {
    note("dim", getComputedStyle(app.querySelector(".board")).opacity < 1);
    for (const id of ["slow", "lost"]) note(id, !app.querySelector(`#${id}`).hidden);
    sessionStorage.seen = JSON.stringify(seen);
  };
  new MutationObserver(look).observe(app, { subtree: true, attributeFilter: ["class", "hidden"] });
  look();
}"""
EXPIRE_ONCE = """if (!sessionStorage.expired) window.WebSocket = class extends WebSocket {
  constructor(url, [protocol, token]) {
    const payload = JSON.parse(atob(token.replaceAll("-", "+").replaceAll("_", "/")));
    const old = btoa(JSON.stringify({ ...payload, session_expiry: 1 }));
    super(url, [protocol, old.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")]);
    sessionStorage.expired = true;
  }
}"""


@pytest.fixture
def wifi(server):
    with Wifi(server) as running:
        yield running


@pytest.fixture
def lab(new_lab, wifi):
    """Counts the page's loads, and forgives what a browser logs about an outage."""
    lab = new_lab()
    lab.loads = []
    lab.page.on("domcontentloaded", lambda page: lab.loads.append(page.url))
    yield lab
    lab.problems[:] = [each for each in lab.problems if not OUTAGE.search(each)]


def watch(lab):
    lab.ask(f"(() => {WATCH})()")


def seen(lab):
    return json.loads(lab.page.evaluate("sessionStorage.seen"))


def move_gamma_to_0(lab):
    watch(lab)
    lab.page.get_by_role("slider", name="Decorrelation γ").fill("0")


def test_a_dead_socket_dims_the_plots_is_called_lost_and_costs_no_move(lab, wifi):
    lab.open(f"{wifi.url}?{LINK}")
    wifi.change_network()
    with lab.page.expect_event("load"):
        move_gamma_to_0(lab)
    assert lab.settle().headline.startswith("10 of 10 neurons active")
    assert (lab.query["gamma"], lab.sample) == ("0", 3000)
    times = seen(lab)
    assert times["dim"] < times["slow"] < times["lost"] < times["dim"] + 10_000


def test_a_stalled_server_keeps_its_visitor_and_the_warning_goes_when_it_answers(lab, wifi):
    lab.open(f"{wifi.url}?{LINK}")
    wifi.stalled = True
    move_gamma_to_0(lab)
    lab.page.locator("#lost").wait_for()
    wifi.stalled = False
    assert lab.settle().headline.startswith("10 of 10 neurons active")
    assert lab.page.locator(".banner:visible, .stale").count() == 0
    assert lab.slide("Principal neurons k", 5).headline.startswith("5 of 5")
    assert len(lab.loads) == 1


def test_a_slow_line_is_not_taken_for_a_lost_one_in_either_direction(lab, new_lab, wifi, tmp_path):
    uploader = new_lab().open(f"{wifi.url}?view=data&{LINK}")
    lab.open(f"{wifi.url}?at=10000")
    table = tmp_path / "table.csv"
    np.savetxt(table, np.random.default_rng(0).normal(size=(1100, 10)), "%.5f", ",")
    wifi.rate = 13_000  # the table and the new scene each need about ten seconds
    move_gamma_to_0(lab)
    watch(uploader)
    with uploader.page.expect_file_chooser() as chooser:
        uploader.page.locator("[data-choose-file]").first.click()
    chooser.value.set_files(table)
    uploader.page.locator(".data-review").wait_for()
    assert lab.settle().headline.startswith("10 of 10 neurons active")
    assert set(seen(lab)) == {"dim", "slow"}
    assert "slow" in seen(uploader) and "lost" not in seen(uploader)
    assert len(lab.loads) == 1


def test_who_waits_for_a_map_sees_their_place_and_gets_it_when_the_first_cancels(new_lab, server):
    first = new_lab()
    second = new_lab().open(f"{server.url}?samples=51")
    first.page.goto(f"{server.url}?view=map&k=32&l=32&n=128&samples=200000")
    first.until("screen.board.shown.length")
    second.ask("screen.outbox.send({ name: 'view', value: 'map' })")
    second.page.get_by_text("Mapping: number 1 in the queue").wait_for()
    first.click("Cancel")
    assert second.settle().card("map").is_visible()


def test_a_ping_is_answered_during_long_work(visit):
    lab = visit("samples=500&at=500")
    lab.ask("app.addEventListener('message-arrived', ({ detail }) => (app.pong ||= detail.pong))")
    for setting, value in [("k", "32"), ("l", "32"), ("samples", "200000")]:
        lab.ask("screen.outbox.send(argument)", {"name": "set", "setting": setting, "value": value})
    lab.page.evaluate("dispatchEvent(new Event('online'))")
    lab.until("app.pong && screen.state.busy")
    assert lab.page.locator("#lost").is_hidden()


@pytest.mark.parametrize(
    ("refused", "reason"),
    [(b"/app/ws", "blocking websockets"), (b"GET /static/js", "did not arrive")],
)
def test_a_page_that_cannot_start_says_why_and_tries_again(lab, wifi, refused, reason):
    wifi.refused = refused
    lab.page.goto(f"{wifi.url}?{LINK}", wait_until="commit")
    lab.page.get_by_text(reason).wait_for()
    wifi.refused = None
    assert "neurons active" in lab.settle().headline
    assert lab.page.locator("#opening").count() == 0


def test_an_expired_token_is_named_and_replaced(lab, server):
    lab.page.add_init_script(EXPIRE_ONCE)
    lab.page.goto(f"{server.url}?{LINK}", wait_until="commit")
    lab.page.get_by_text("token has expired").wait_for()
    assert "neurons active" in lab.settle().headline


def test_a_change_that_cannot_be_shown_is_owned_up_to(visit):
    lab = visit("samples=500&at=500")
    lab.ask("void (screen.player.load = () => { throw new Error('on purpose'); })")
    lab.slide("Decorrelation γ", 0).page.get_by_text("may be out of date").wait_for()
    assert lab.ask("getComputedStyle(app.querySelector('.board')).opacity") == "0.5"
    assert "on purpose" in lab.problems.pop()
