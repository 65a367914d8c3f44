// The line under the headline that says who has taken whose place (see views/machinery/takeover.py).

import { element, setText } from "../plots/card.js";

/**
 * @param {HTMLElement} app
 * @param {EventTarget & {scene?: any, frame: number, playing: boolean}} player
 */
export function showTakeovers(app, player) {
  /** @type {HTMLElement} */
  const line = element("p", { id: "takeover", hidden: true });
  app.querySelector(".verdict-row").after(line);
  player.addEventListener("frame", () => {
    /** @type {string[]} */
    const lines = player.scene?.takeovers ?? [];
    // It keeps its room in the frames before a nudge, so that the plots hold still as the run plays.
    if (line.hidden !== !lines.at(-1)) line.hidden = !lines.at(-1);
    if (line.hidden) return;
    line.setAttribute("aria-live", player.playing ? "off" : "polite");
    setText(line, lines[player.frame]);
  });
}
