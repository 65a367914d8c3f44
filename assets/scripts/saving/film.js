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
const FILM_POLL_MS = 10;

/**
 * Resolves once the film has come back as a download.
 * @param {import("./slide.js").Slide} slide
 * @param {Server} server
 * @param {Report} report
 */
export async function sendFilm(slide, { app, outbox, state }, report) {
  const frames = filmedFrames(slide.scene);
  const { length } = frames;
  /** @type {Uint16Array | undefined} */
  let before;
  const isUnanswered = () => state.ticket < outbox.ticket;
  /** @param {() => boolean} isWaiting @param {() => Parameters<Report>} progress */
  const waitWhile = async (isWaiting, progress) => {
    do {
      // The dialog covers these banners of connection.js.
      if (app.querySelector("#lost:not([hidden])")) throw new Error("The connection to the server is lost, and a film needs it.");
      const [text, fraction] = progress();
      report(app.querySelector(":is(#slow, #kernel):not([hidden])") ? "Waiting for the server…" : text, fraction);
    } while (isWaiting() && (await new Promise((resolve) => setTimeout(resolve, FILM_POLL_MS, true))));
  };
  try {
    for (const [i, shown] of frames.entries()) {
      await slide.show(shown);
      const canvas = slide.canvas(FILM_WIDTH);
      before ??= new Uint16Array(canvas.width * canvas.height);
      const frame = await packFrame(canvas, before);
      if (!i) outbox.send({ name: "film", value: `${length}:${canvas.width}:${canvas.height}:${slide.fileName("gif")}` });
      // One frame is drawn while the one before it travels.
      await waitWhile(isUnanswered, () => ["Drawing the frames…", (0.8 * i) / length]);
      if (!state.filming) throw new Error(state.notices.at(-1));
      delete state.downloads;
      outbox.send({ name: "film-frame", value: frame });
    }
    const isEncoding = () => isUnanswered() || state.filming;
    await waitWhile(isEncoding, () => [`${state.busy?.label ?? "Making the film"}…`, 0.8 + 0.2 * (state.busy?.fraction ?? 0)]);
    if (!state.downloads) throw new Error(state.notices.at(-1));
  } catch (error) {
    // The server may still hold frames. If it has refused the film, this would withdraw its notice.
    if (state.filming || isUnanswered()) outbox.send({ name: "film" });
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
