// The page's URL: keeping it current, copying it, and following Back and Forward.

import { setPopover } from "../devices/popovers.js";
import { setText } from "../plots/card.js";
import { quietly } from "../plots/look.js";

/** A change in one of these parameters makes a new entry in the browser's history. */
const PLACE_KEYS = ["view", "lesson", "step"];
/** The URL waits for a pause, since to rewrite it is slow and browsers limit how often a page may. */
const REWRITE_MS = 350;

/** @param {string} query */
function placeOf(query) {
  const parameters = new URLSearchParams(query);
  return PLACE_KEYS.map((key) => parameters.get(key)).join();
}

export class Address {
  /** The link of what is on screen. It is empty until the server has said. */
  query = "";
  /** Whether Back or Forward has been pressed, and the server has yet to answer. */
  isReturning = false;
  timer = 0;
  /** @type {Map<string, number>} Where the playhead stood when each link was left. */
  playheads = new Map();

  /**
   * @param {HTMLElement} app
   * @param {import("../connection/mail.js").Outbox} outbox
   * @param {boolean} ownsWindow
   */
  constructor(app, outbox, ownsWindow) {
    this.app = app;
    this.outbox = outbox;
    this.ownsWindow = ownsWindow;
    /** @type {HTMLElement} */
    const button = app.querySelector("#copy-link");
    button.hidden = !ownsWindow;
    button.onclick = () => this.copy();
    outbox.addEventListener("sent", () => (this.playhead = outbox.player.now));
    if (!ownsWindow) return;
    addEventListener("popstate", () => this.goToEntry());
    // A tab with no playback gives the player no cue, and its links must keep the playhead.
    const at = Number(new URLSearchParams(location.search).get("at"));
    if (Number.isInteger(at) && at > 0) outbox.player.at = at;
  }

  /** @param {string} query */
  set(query) {
    if (query === this.query && !this.isReturning) return;
    const hasMoved = this.query && !this.isReturning && placeOf(query) !== placeOf(this.query);
    if (hasMoved && this.ownsWindow) {
      this.playheads.set(this.query, this.playhead);
      this.rewrite();
      quietly(() => history.pushState(null, "", `?${query}`));
    }
    this.query = query;
    this.isReturning = false;
    clearTimeout(this.timer);
    if (this.ownsWindow) this.timer = setTimeout(() => this.rewrite(), REWRITE_MS);
  }

  rewrite() {
    if (!this.isReturning) quietly(() => history.replaceState(null, "", `?${this.query}`));
  }

  goToEntry() {
    if (!this.isReturning) this.playheads.set(this.query, this.outbox.player.now);
    this.isReturning = true;
    const query = location.search.slice(1);
    const at = this.playheads.get(query);
    this.outbox.send({ name: "open", value: at == null ? query : withAt(query, at) });
  }

  /** The link to this moment. */
  get withPlayhead() {
    if (!this.query || this.isReturning) return location.href;
    return new URL(`?${withAt(this.query, this.outbox.player.now)}`, location.href).href;
  }

  async copy() {
    /** @type {HTMLElement} */
    const popover = this.app.querySelector("#link");
    const box = popover.querySelector("input");
    box.value = this.withPlayhead;
    setPopover(popover, true);
    box.focus();
    box.select();
    // A classroom's server has no HTTPS, and so no clipboard API.
    const written = await navigator.clipboard?.writeText(box.value).then(() => true, () => false);
    const copied = written || document.execCommand("copy");
    setText(popover.querySelector("label"), copied ? "Copied, with the playhead:" : "Copy this link:");
  }
}

/**
 * @param {string} query
 * @param {number} at  The "+" of 1e+30 would read as a space.
 */
function withAt(query, at) {
  return `${query}&at=${`${at}`.replace("+", "")}`;
}
