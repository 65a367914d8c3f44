// Keeps the sandbox's run going, and Live's invitation to it up to date.

import { wantsStillness } from "../devices/motion.js";
import { quietly } from "../plots/look.js";

/** With fewer of its even frames ahead than this, a playing run asks for more (see visit/play.py). */
const FRAMES_AHEAD = 100;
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
    if (state.layout.view !== "sandbox" || !scene.gap || state.stale || askedIn === scene) return;
    const ahead = player.playing ? FRAMES_AHEAD : Number(frame < player.last);
    if (scene.samples[frame + ahead] <= now + ahead * scene.gap) return;
    if (player.playing && performance.now() - touchedAt > UNTOUCHED_MS) return queueMicrotask(() => player.setPlaying(false));
    askedIn = scene;
    outbox.send({ name: "go-on" }, !player.playing);
  });

  // A link plays from its start, but a reload should not take the cloud out of the visitor's hands.
  addEventListener("pagehide", () => quietly(() => sessionStorage.setItem(LEFT_AT, `${player.now}`)));
  const isReload = performance.getEntriesByType("navigation").some((entry) => Reflect.get(entry, "type") === "reload");
  let at = isReload && Number(quietly(() => sessionStorage.getItem(LEFT_AT)));
  app.addEventListener("received", (/** @type {CustomEvent} */ { detail: { cue } }) => {
    if (cue?.play && state.layout.view === "sandbox" && at) player.cue({ at, play: !wantsStillness() });
    if (cue) at = 0;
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
