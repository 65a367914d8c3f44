"""The page in headless Chromium: a slider's delay and opening and playback."""

import time
from importlib.util import find_spec

import numpy as np

from tests.benchmarks.reporting import Row, report
from tests.benchmarks.versions import COMMIT, compared, servers
from tests.browser.driver import Lab
from tests.browser.serving import chromium, serving

MOVES = 60
OPENINGS = 7

# From the gesture until every plot has painted the new run and that frame has been drawn.
UNTIL_PAINTED = """(async () => {
  const painted = (card) => new Promise((done) => {
    const once = () => (card.view.repainted.disconnect(once), done());
    card.view.repainted.connect(once);
  });
  const arrived = new Promise((done) => {
    const listener = ({ detail }) => {
      if (!detail.scene) return;
      app.removeEventListener("received", listener);
      done(Promise.all(screen.board.shown.map(painted)));
    };
    app.addEventListener("received", listener);
  });
  const start = performance.now();
  GESTURE
  await arrived;
  // A new observer reports in the first frame that can hold the paints, and the timer follows it.
  await new Promise((done) => {
    new ResizeObserver((_, observer) => (observer.disconnect(), done())).observe(document.body);
  });
  await new Promise((done) => setTimeout(done));
  return performance.now() - start;
})()"""
MOVE = UNTIL_PAINTED.replace(
    "GESTURE",
    """const slider = app.querySelector("[data-setting=gamma] [type=range]");
  slider.value = argument;
  slider.dispatchEvent(new Event("input", { bubbles: true }));""",
)

# Counts the paints of the plot that is painted least, at a speed that asks for 120 a second.
PLAY = """(async () => {
  const { player, board } = screen;
  const paints = board.shown.map(() => 0);
  board.shown.forEach((card, index) => card.view.repainted.connect(() => paints[index]++));
  player.speed.value = 4;
  const start = performance.now();
  for (let pass = 0; pass < 3; pass++) {
    player.setPlaying(true);
    while (player.playing) await new Promise((done) => setTimeout(done, 20));
  }
  return Math.min(...paints) / ((performance.now() - start) / 1000);
})()"""


# Resolves to the seconds from the page's request until it plays, with every plot drawn.
OPENED = """window.opened = new Promise((done) => requestAnimationFrame(function look() {
  const root = document.querySelector("[data-root-id] > *")?.shadowRoot;
  const screen = root?.querySelector(".app")?.screen;
  const isPlaying = screen?.player.playing && screen.board.shown.every((card) => card.view);
  isPlaying ? done(performance.now() / 1000) : requestAnimationFrame(look);
}))"""


def slider_delays(browser, *servers):
    """In ms at the 95th percentile, over values of γ that are each new to the servers.

    The servers take turns, so that a drift in the host's speed reaches all alike.
    """
    labs = [Lab(browser).open(f"{server.url}?at=10000") for server in servers]
    values = np.random.default_rng(0).permutation([n / 20 for n in range(MOVES + 1) if n != 20])
    time.sleep(3)
    delays = [[_move(lab, float(value)) for lab in labs] for value in values]
    for lab in labs:
        lab.context.close()
    return np.percentile(delays, 95, axis=0)


def _move(lab, value):
    delay = lab.ask(MOVE, value)
    time.sleep(0.4)  # so that what follows a move is over before the other page's turn
    return delay


def opening_times(browser, *servers):
    """The median seconds until the page plays, each time with an empty browser cache."""
    return np.median([[_open(browser, each) for each in servers] for _ in range(OPENINGS)], axis=0)


def _open(browser, server):
    lab = Lab(browser)
    lab.page.add_init_script(OPENED)
    lab.page.goto(server.url)
    seconds = lab.page.evaluate("opened")
    lab.context.close()
    return seconds


def rows(browser):
    with servers() as running:
        delays = slider_delays(browser, *running)
        what = "slider moved to plots redrawn, 95th percentile"
        yield from compared(what, delays, "ms", must=200 if find_spec("numba") else None, aim=50)
        for then in delays[1:] if COMMIT == "80503b5" else ():
            yield Row("  the same share, against its own target", delays[0] / then, "", 0.8)
        times = opening_times(browser, *running)
        yield from compared("opening the page to playing, empty browser cache", times, "s", aim=1)
        yield from playback(browser, running[0])
        yield from compared("playback, time for a frame", frame_times(browser, *running), "ms")
    with serving(env={"HEBB_LAB_BACKEND": "numpy"}) as server:
        yield Row("the same slider, NumPy alone", *slider_delays(browser, server), "ms", 700)


def playback(browser, server):
    lab, start = Lab(browser), time.perf_counter()
    lab.page.goto(server.url)
    lab.until("screen.player.headline.textContent.includes('6 dropped out')")
    yield Row("opening the page to six neurons dropped out", time.perf_counter() - start, "s", 10)
    lab.until("!screen.player.playing")
    sent = lab.ask("screen.outbox.ticket")
    yield Row("playback of all eight plots", lab.ask(PLAY), "frames/s", 30, 60, True)
    yield Row(
        "messages to the server during playback", lab.ask("screen.outbox.ticket") - sent, "", 0
    )
    lab.context.close()


def frame_times(browser, *servers):
    """The median over three turns."""
    labs = [Lab(browser).open(f"{server.url}?at=10000") for server in servers]
    rates = [[lab.ask(PLAY) for lab in labs] for _ in range(3)]
    for lab in labs:
        lab.context.close()
    return 1e3 / np.median(rates, axis=0)


def main():
    with chromium() as browser:
        return report(rows(browser))


if __name__ == "__main__":
    raise SystemExit(main())
