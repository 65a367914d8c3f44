"""Makes the README's film of the sandbox and its picture of Live, in assets/ or a given folder.

    python -m tests.browser.readme_pictures [FOLDER]

The mouse really drags the handles of a served page. The browser's clock is stepped between
frames, so the film plays at the page's own speed however slow the machine is.
"""

import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from hebb_lab.exports.film import FRAME_MS, as_gif
from tests.browser.driver import Lab, centre_of
from tests.browser.serving import ROOT, chromium, serving

WINDOW = {"width": 1100, "height": 640}
MOST_BYTES = 2_000_000
ASIDE = (60, -45)
"""Where the pointer goes after a drag, so that it hides no arrow."""
POINTER = [(0, 0), (0, 22), (5, 17), (9, 26), (13, 24), (9, 16), (16, 16)]


class Camera:
    """Films a page, with the pointer that screenshots leave out. `as_gif` takes it for a reel."""

    size = (WINDOW["width"], WINDOW["height"])

    def __init__(self, lab):
        self.lab, self.frames, self.pointer = lab, [], np.array([0.6, 0.8]) * self.size

    @property
    def length(self):
        return len(self.frames)

    def pictures(self):
        for frame in self.frames:
            colours = np.rint(np.array(frame) * (np.array([31, 63, 31]) / 255)).astype("u2")
            yield colours[..., 0] << 11 | colours[..., 1] << 5 | colours[..., 2]

    def shoot(self):
        self.lab.until("screen.state.ticket === screen.outbox.ticket && !screen.state.stale")
        self.lab.page.clock.run_for(FRAME_MS)
        frame = Image.open(io.BytesIO(self.lab.page.screenshot())).convert("RGB")
        corners = (self.pointer.round() + POINTER).ravel().tolist()
        ImageDraw.Draw(frame).polygon(corners, fill="black", outline="white")
        self.frames.append(frame)

    def watch(self, seconds):
        for _ in range(round(1000 * seconds / FRAME_MS)):
            self.shoot()

    def follow(self, path):
        for self.pointer in path:
            self.lab.page.mouse.move(*self.pointer)
            self.shoot()

    def drag(self, handle, stretch=1.0, degrees=0):
        """Takes a handle so many times as far from the plane's centre, and around it."""
        start, centre = (
            complex(*centre_of(self.lab.page.locator(part)))
            for part in (f".handle.{handle}", "[data-card=plane] .plot")
        )
        self.follow(np.linspace(self.pointer, (start.real, start.imag), 6)[1:])
        self.lab.page.mouse.down()
        shares = np.linspace(0, 1, 9)[1:]
        turns = np.exp(-1j * np.radians(degrees) * shares)
        path = centre + (start - centre) * (1 + (stretch - 1) * shares) * turns
        self.follow(np.column_stack([path.real, path.imag]))
        self.lab.page.mouse.up()
        self.follow(np.linspace(self.pointer, self.pointer + ASIDE, 4)[1:])

    def expect(self, words):
        assert words in self.lab.headline, f"the page says: {self.lab.headline}"


def film_of_sandbox(browser, url):
    lab = Lab(browser, viewport=WINDOW)
    lab.page.clock.install(time=0)
    lab.open(f"{url}?view=sandbox&at=3000").page.clock.pause_at(3600)
    lab.page.keyboard.press("k")
    camera = Camera(lab)
    camera.watch(0.5)
    camera.expect("2 of 5")
    camera.drag("second", stretch=0.35)
    camera.watch(1.7)
    camera.expect("1 of 5")
    camera.drag("second", stretch=3.3)
    camera.watch(2.5)
    camera.expect("2 of 5")
    camera.drag("turn", degrees=30)
    camera.watch(9)
    assert not lab.problems, lab.problems
    lab.context.close()
    return as_gif(camera, lambda fraction: None)


def main(folder=ROOT / "assets"):
    with chromium() as browser, serving() as server:
        film = film_of_sandbox(browser, server.url)
        assert len(film) < MOST_BYTES, f"the film has {len(film):,} bytes"
        Path(folder, "sandbox.gif").write_bytes(film)
        live = Lab(browser).open(f"{server.url}?at=10000")
        live.page.screenshot(path=Path(folder, "screenshot.png"))


if __name__ == "__main__":
    main(*sys.argv[1:])
