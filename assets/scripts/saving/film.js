// Draws a film's frames and sends them to the server, which encodes them (see dashboard/filming.py).

/**
 * @typedef {Pick<import("../page/screen.js").Screen, "app" | "outbox" | "state">} Server
 * @typedef {(text: string, fraction: number) => void} Report  Throws once the visitor has cancelled.
 */

/** Within the limits of visit/reel.py. */
const FILM_FRAMES = 120;
const FILM_PIXELS = 1.4e6;
const FILM_WIDTH = 1280;

/**
 * Resolves once the film has come back as a download.
 * @param {import("./slide.js").Slide} slide
 * @param {Server} server
 * @param {Report} report
 * @param {AbortSignal} signal
 */
export async function sendFilm(slide, { app, outbox, state }, report, signal) {
  const nextNews = () => new Promise((resolve) => {
    app.addEventListener("received", resolve, { once: true, signal });
    signal.onabort = resolve;
  });
  const last = slide.scene.samples.length - 1;
  const length = Math.min(FILM_FRAMES, last + 1);
  const width = Math.min(FILM_WIDTH, Math.floor(Math.sqrt((FILM_PIXELS * slide.width) / slide.height)));
  let ticket = 0;
  /** @param {string} name @param {string} value */
  const send = (name, value) => {
    outbox.send({ name, value });
    ({ ticket } = outbox);
  };
  const answer = async () => {
    while (state.ticket < ticket && !signal.aborted) await nextNews();
  };
  try {
    for (let i = 0; i < length; i++) {
      await slide.show(Math.round((i * last) / (length - 1)));
      const canvas = slide.canvas(width);
      const frame = canvas.toDataURL().split(",")[1];
      if (!i) send("film", `${length}:${canvas.width}:${canvas.height}:${slide.fileName("gif")}`);
      // One frame is drawn while the one before it travels.
      await answer();
      report("Drawing the frames…", (0.8 * i) / length);
      if (!state.filming) throw new Error(state.notices.at(-1));
      delete state.downloads;
      send("film-frame", frame);
    }
    await answer();
    while (state.filming) {
      report("Making the film…", 0.8 + 0.2 * (state.busy?.fraction ?? 0));
      await nextNews();
    }
    if (!state.downloads) throw new Error(state.notices.at(-1));
  } finally {
    if (signal.aborted) send("film", "");
  }
}
