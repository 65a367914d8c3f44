// Draws a film's frames and sends them to the server, which encodes them (see dashboard/filming.py).

/**
 * The parts of the screen through which the server is reached.
 * @typedef {object} Server
 * @property {HTMLElement} app
 * @property {import("../connection/mail.js").Outbox} outbox
 * @property {import("../connection/messages").News} state
 */

/** @typedef {(text: string, fraction: number) => void} Report  Throws once the visitor has cancelled. */

/** Within the limits of visit/reel.py. */
const FILM_FRAMES = 100;
const FILM_WIDTH = 1280;
/** How often a film that waits looks at the banners of connection.js, which its dialog covers. */
const FILM_LOOKS_MS = 500;

/**
 * Resolves once the film has come back as a download.
 * @param {import("./slide.js").Slide} slide
 * @param {Server} server
 * @param {Report} report
 * @param {AbortSignal} signal
 */
export async function sendFilm(slide, { app, outbox, state }, report, signal) {
  const frames = filmedFrames(slide.scene);
  const { length } = frames;
  let ticket = 0;
  /** @type {Uint16Array | undefined} */
  let before;
  /** @param {string} name @param {string} value */
  const send = (name, value) => {
    outbox.send({ name, value });
    ({ ticket } = outbox);
  };
  /** @param {() => unknown} isWaiting @param {number} fraction */
  const waitWhile = async (isWaiting, fraction) => {
    while (isWaiting()) {
      if (app.querySelector("#lost:not([hidden])")) throw new Error("The connection to the server is lost, and a film needs it.");
      if (app.querySelector(":is(#slow, #kernel):not([hidden])")) report("Waiting for the server…", fraction);
      else if (fraction >= 0.8) report(`${state.busy?.label ?? "Making the film"}…`, fraction + 0.2 * (state.busy?.fraction ?? 0));
      signal.throwIfAborted();
      await new Promise((resolve) => {
        app.addEventListener("received", resolve, { once: true });
        setTimeout(resolve, FILM_LOOKS_MS);
      });
    }
  };
  try {
    for (const [i, shown] of frames.entries()) {
      await slide.show(shown);
      const canvas = slide.canvas(FILM_WIDTH);
      before ??= new Uint16Array(canvas.width * canvas.height);
      const frame = await packFrame(canvas, before);
      if (!i) send("film", `${length}:${canvas.width}:${canvas.height}:${slide.fileName("gif")}`);
      // One frame is drawn while the one before it travels.
      await waitWhile(() => state.ticket < ticket, (0.8 * i) / length);
      report("Drawing the frames…", (0.8 * i) / length);
      if (!state.filming) throw new Error(state.notices.at(-1));
      delete state.downloads;
      send("film-frame", frame);
    }
    await waitWhile(() => state.ticket < ticket || state.filming, 0.8);
    if (!state.downloads) throw new Error(state.notices.at(-1));
  } catch (error) {
    // The server may still hold frames. If it has refused the film, this would withdraw its notice.
    if (state.filming || state.ticket < ticket) send("film", "");
    throw error;
  }
}

/**
 * A film keeps the pace of the run's frames. But the sandbox's are dense only about the playhead
 * (see visit/play.py), so there it keeps that of the samples, in the steps of the sparse ones.
 * @param {{samples: number[], length?: number, cards?: object}} scene
 */
function filmedFrames({ samples, length, cards = {} }) {
  const times = "plane" in cards && samples.at(-1) <= length ? samples : [...samples.keys()];
  const gap = Math.max(...times.slice(1).map((time, i) => time - times[i]));
  const steps = Math.min(FILM_FRAMES - 1, Math.floor(times.at(-1) / gap));
  return Array.from({ length: steps + 1 }, (_, i) => times.findLastIndex((time) => time * steps <= i * times.at(-1)));
}

/**
 * The changes from the frame `before`, as visit/reel.py describes them. This frame then takes its place.
 * @param {HTMLCanvasElement} canvas
 * @param {Uint16Array} before
 */
async function packFrame(canvas, before) {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const [five, six] = [31, 63].map((top) => new Uint8Array(256).map((_, level) => Math.round((level * top) / 255)));
  const changes = new Uint16Array(before.length);
  for (let i = 0; i < before.length; i++) {
    const colour = (five[data[4 * i]] << 11) | (six[data[4 * i + 1]] << 5) | five[data[4 * i + 2]];
    changes[i] = colour ^ before[i];
    before[i] = colour;
  }
  const deflated = new Blob([changes]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
