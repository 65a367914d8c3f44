// The line under the headline that says who has taken whose place (see views/machinery/takeover.py).

import { element, setText } from "../plots/card.js";

/** The line needs a second run, which the server leaves out until a slider has rested this long. */
const RESTED_MS = 300;

/**
 * @param {HTMLElement} app
 * @param {EventTarget & {scene?: any, frame: number, playing: boolean}} player
 */
export function showTakeovers(app, player) {
  /** @type {HTMLElement} */
  const line = element("p", { id: "takeover", hidden: true });
  const place = () => (app.querySelector("dialog[open] figcaption") ?? app.querySelector(".verdict-row")).after(line);
  place();
  app.addEventListener("enlarged", place);
  player.addEventListener("frame", () => {
    /** @type {string[]} */
    const lines = player.scene?.takeovers ?? [];
    // It keeps its room in the frames before a nudge, so that the plots hold still as the run plays.
    if (line.hidden !== !lines.at(-1)) line.hidden = !lines.at(-1);
    if (line.hidden) return;
    line.setAttribute("aria-live", player.playing ? "off" : "polite");
    setText(line, lines[player.frame]);
  });

  let timer = 0;
  const rest = () => app.dispatchEvent(new CustomEvent("hebb-act", { detail: { name: "rest" } }));
  const wait = () => {
    clearTimeout(timer);
    if (player.scene?.takeovers.at(-1)?.endsWith("…")) timer = setTimeout(rest, RESTED_MS);
  };
  app.addEventListener("input", ({ target }) => /** @type {Element} */ (target).id === "timeline" || wait());
  app.addEventListener("received", (/** @type {CustomEvent} */ { detail }) => detail.scene && wait());
}
