"""The sandbox's handles, beside Live's slider and playback in the same run."""

import time

import numpy as np

from hebb_core import Change
from hebb_core.settings.notation import spell
from tests.benchmarks.page import MOVE, PLAY, UNTIL_PAINTED
from tests.benchmarks.reporting import Row, report
from tests.browser.driver import Lab
from tests.browser.serving import chromium, serving

MOVES, DRAGS, APART = 40, 60, 1000

# Moves the handle that turns the cloud, half a second's play after the last time, and lets go.
LET_GO = UNTIL_PAINTED.replace(
    "GESTURE",
    """screen.player.stopAt(screen.player.frame + 15);
  const knob = app.querySelector(".handle.turn"), slider = knob.querySelector("input");
  slider.value = argument;
  slider.dispatchEvent(new Event("input"));
  knob.dispatchEvent(new Event("lostpointercapture"));""",
)

# Swings that handle round, once in each of the screen's frames, and counts the plane's paints.
SWING = """(async () => {
  const knob = app.querySelector(".handle.turn"), { view, plot } = screen.board.cards.get("plane");
  const { x, y, width, height } = plot.getBoundingClientRect();
  const point = (type, angle) => knob.dispatchEvent(new PointerEvent(type, {
    clientX: x + width / 2 - 200 * Math.cos(angle), clientY: y + height / 2 + 200 * Math.sin(angle),
  }));
  let paints = 0;
  view.repainted.connect(() => paints++);
  knob.setPointerCapture = () => {};
  point("pointerdown", 0);
  const start = performance.now();
  for (let step = 1; step <= 240; step++) {
    point("pointermove", step / 20);
    await new Promise(requestAnimationFrame);
  }
  return Math.min(paints, 240) / ((performance.now() - start) / 1000);
})()"""


def sixty_drags():
    random = np.random.default_rng(0)
    kinds = [
        ("eigenvalues", lambda: tuple(random.uniform(0.1, 10, 2).round(1).tolist())),
        ("alpha", lambda: round(random.uniform(1, 6), 1)),
        ("turn", lambda: int(random.integers(-180, 180))),
    ]
    drags = (kinds[number % 3] for number in range(DRAGS))
    return tuple(Change(APART * n, name, draw()) for n, (name, draw) in enumerate(drags, 1))


def rows(browser, server):
    queries = [
        "at=10000",
        "view=sandbox&at=500",
        f"view=sandbox&changes={spell(sixty_drags())}&at={APART * DRAGS + 500}",
    ]
    # With reduced motion nothing plays on, so that no page takes time from another.
    live, *sandboxes = (
        Lab(browser, reduced_motion="reduce").open(f"{server.url}?{query}") for query in queries
    )
    time.sleep(3)
    delays = []
    for move in range(MOVES):
        turns = [
            (live, MOVE, (21 + move) / 20),
            *((s, LET_GO, 5 + 5 * (move % 30)) for s in sandboxes),
        ]
        delays.append([(time.sleep(0.3), lab.ask(code, value))[1] for lab, code, value in turns])
    slider, fresh, late = np.percentile(delays, 95, axis=0)
    yield Row("Live's slider to painted plots, 95th percentile", slider, "ms")
    yield Row("letting go of a handle, over that", fresh / slider, "", 1)
    yield Row("the same after sixty drags", late / slider, "", 2)
    playback = live.ask(PLAY)
    yield Row("Live's playback", playback, "frames/s")
    yield Row("dragging a handle", sandboxes[0].ask(SWING), "frames/s", int(playback), 59, True)


def main():
    with chromium() as browser, serving() as server:
        return report(rows(browser, server))


if __name__ == "__main__":
    raise SystemExit(main())
