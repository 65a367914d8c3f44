// The presses that move a step on, from when they are made until the page shows their result.

import { quietly } from "../plots/look.js";

/** Until the server has answered one of these, the buttons on screen are out of date. */
const MOVING_ACTS = ["lesson-choose", "lesson-explain", "lesson-again", "lesson-round", "lesson-go", "lesson-list"];
/** These lead to the same place whatever the server has done meanwhile. */
const ALWAYS_VALID_ACTS = ["lesson-go", "lesson-list"];
/** @type {Record<string, string>} The press that leads on from each phase. */
const ONWARD_ACTS = { predict: "lesson-choose", try: "lesson-explain" };
/** This tab's presses that have led on through the open step. */
const PRESSED_KEY = "hebb-lab.v1.pressed";

/** @typedef {{name: string, value: string}} Press */

export class Presses {
  /** The moving action that the server has yet to answer. */
  awaited = "";

  /** Whether a button may act now. If so, its press is remembered. @param {HTMLButtonElement} button */
  admit({ dataset: { act }, value }) {
    if (act && this.awaited && act !== this.awaited && !ALWAYS_VALID_ACTS.includes(act)) return false;
    if (!MOVING_ACTS.includes(act)) return true;
    this.awaited = act;
    const leadsOn = Object.values(ONWARD_ACTS).includes(act);
    keepPresses(leadsOn ? [...keptPresses().filter(({ name }) => name !== act), { name: act, value }] : []);
    return true;
  }
}

/**
 * The presses to make again in a step that the page has opened with. The address lags behind a
 * press, and a server that was down never got it, so a reload can show the phase before it.
 * @param {HTMLElement} step
 */
export function pressesLostToReload({ dataset: { key, phase } }) {
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (navigation?.type !== "reload") keepPresses([]);
  const presses = keptPresses().filter(({ value }) => value.endsWith(`@${key}`));
  const first = presses.findIndex(({ name }) => name === ONWARD_ACTS[phase]);
  return first < 0 ? [] : presses.slice(first);
}

/** @returns {Press[]} */
function keptPresses() {
  return quietly(() => JSON.parse(sessionStorage.getItem(PRESSED_KEY))) ?? [];
}

/** @param {Press[]} presses */
function keepPresses(presses) {
  quietly(() => sessionStorage.setItem(PRESSED_KEY, JSON.stringify(presses)));
}
