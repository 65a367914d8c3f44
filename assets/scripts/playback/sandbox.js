// Keeps the sandbox's run going, and Live's invitation to it up to date.

import { wantsStillness } from "../devices/motion.js";
import { quietly } from "../plots/look.js";

/** With fewer of its even frames ahead than this, a run asks for more (see visit/play.py). */
const FRAMES_AHEAD = 100;
const SAMPLES_AHEAD = 1000;
/** A sandbox that nobody touches pauses after this long, so that it does not use up its run. */
const UNTOUCHED_MS = 60_000;
const LEFT_AT = "hebb-lab.v1.left-at";
const VISITED = "hebb-lab.v1.sandbox-visited";

/** @param {import("../page/screen.js").Screen} screen */
export function tendSandbox(screen) {
  const { app, player, outbox, state } = screen;
  let touchedAt = performance.now();
  /** @type {unknown} */
  let askedIn = null;
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => (touchedAt = performance.now()), true);
  player.addEventListener("frame", () => {
    const { scene, frame, now } = player;
    if (!player.playing) askedIn = null;
    if (state.layout.view !== "sandbox" || !scene.cards.plane || !player.playing || state.stale || askedIn === scene) return;
    if (scene.samples[frame + FRAMES_AHEAD] <= now + SAMPLES_AHEAD) return;
    if (performance.now() - touchedAt > UNTOUCHED_MS) return queueMicrotask(() => player.setPlaying(false));
    askedIn = scene;
    outbox.send({ name: "go-on" });
  });

  // A link plays from its start, but a reload should not take the cloud out of the visitor's hands.
  addEventListener("pagehide", () => quietly(() => sessionStorage.setItem(LEFT_AT, `${player.now} ${state.query}`)));
  let left = quietly(() => sessionStorage.getItem(LEFT_AT))?.split(" ");
  app.addEventListener("received", (/** @type {CustomEvent} */ { detail: { cue } }) => {
    if (cue?.play && state.layout.view === "sandbox" && state.query === left?.[1]) player.cue({ at: Number(left[0]), play: !wantsStillness() });
    if (cue) left = null;
  });

  const invitation = screen.part("#new-here");
  invitation.hidden = Boolean(quietly(() => localStorage.getItem(VISITED)));
  app.addEventListener("received", (/** @type {CustomEvent} */ { detail: { layout } }) => {
    if (!layout) return;
    player.endless = layout.endless;
    /** @type {HTMLInputElement} */ (screen.part("#why")).checked = layout.board.includes("budget");
    if (!layout.board.includes("plane")) return;
    invitation.hidden = true;
    quietly(() => localStorage.setItem(VISITED, "true"));
  });
}
