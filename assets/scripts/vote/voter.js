// A phone's side of a room: it follows the news, and sends its vote until the server has answered.

import { keep, recall } from "./kept.js";
import { request } from "./request.js";

/** @typedef {import("./news").Ballot} Ballot */

const LONGEST_RETRY_MS = 4000;

export class Voter {
  /** @type {import("./news").RoomNews | null} */
  room = null;
  /** @type {Ballot | null} The last tap, which the server may not have yet. */
  wanted = null;
  /** @type {Ballot | null} What the server has said that it holds. Only this has "arrived". */
  held = null;
  /** Whether the server has yet to answer `wanted`, or to let this phone in. */
  isPending = true;
  /** @type {import("./request.js").VoteError | null} Why the last request failed. */
  error = null;
  failures = 0;
  timer = 0;
  /** @type {AbortController | null} */
  underWay = null;

  /** @param {string} url  The room's. @param {() => void} changed */
  constructor(url, changed) {
    this.url = url;
    this.changed = changed;
    this.key = `hebb-lab.v1.vote.${url}`;
    // Plain HTTP has no crypto.randomUUID. Each room gets another name, so that none can follow a phone.
    this.phone = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    this.restore();
    this.store();
    const wake = () => {
      this.restore();
      this.exchange();
    };
    for (const type of ["online", "pageshow"]) addEventListener(type, () => this.room && wake());
    document.addEventListener("visibilitychange", () => document.hidden || wake());
    addEventListener("storage", ({ key }) => key === this.key && wake());
  }

  /** What this phone has picked in the room's present round, whether or not it has arrived. */
  get picked() {
    const ballot = this.isPending ? this.wanted : this.held;
    return ballot && ballot.round === this.room?.round?.number ? ballot.choices : [];
  }

  /** Whether the last tap came after its round had closed. */
  get wasLate() {
    return !this.isPending && Boolean(this.wanted) && `${this.wanted.choices}` !== `${this.held.choices}`;
  }

  /** @param {number[]} choices */
  vote(choices) {
    this.restore();
    const serial = Math.max(this.wanted?.serial ?? 0, this.held?.serial ?? 0) + 1;
    this.wanted = { round: this.room.round.number, serial, choices: choices.sort((a, b) => a - b) };
    this.isPending = true;
    this.store();
    this.changed();
    this.exchange();
  }

  /** Takes up what an earlier load of this page, or another tab, has stored. */
  restore() {
    const stored = recall(this.key) ?? history.state;
    if (!/^[0-9a-f]{32}$/.test(stored?.phone)) return;
    const isNewer = stored.phone !== this.phone || stored.wanted?.serial > (this.wanted?.serial ?? 0);
    if (isNewer) Object.assign(this, { phone: stored.phone, wanted: stored.wanted, isPending: true });
  }

  store() {
    const stored = { phone: this.phone, wanted: this.wanted };
    // Without storage, the page's own entry in the history still outlasts a reload.
    if (!keep(this.key, stored)) history.replaceState(stored, "");
  }

  /** Makes the next request now. One that is under way is given up, since it may hang on a lost network. */
  async exchange() {
    clearTimeout(this.timer);
    this.underWay?.abort();
    const control = (this.underWay = new AbortController());
    const body = this.isPending ? { phone: this.phone, ...this.wanted } : undefined;
    const [outcome] = await Promise.allSettled([request(`${this.url}/${body ? "ballot" : "news"}`, body, control)]);
    if (control !== this.underWay) return;
    this.error = outcome.status === "rejected" ? outcome.reason : null;
    this.failures = this.error ? this.failures + 1 : 0;
    if (outcome.status === "fulfilled") this.take(body ? outcome.value : { room: outcome.value });
    // The server will never take this vote, so the phone goes back to asking what it holds.
    else if (this.error.status === 400) this.wanted = null;
    this.changed();
    this.plan();
  }

  /** @param {{room: import("./news").RoomNews, ballot?: Ballot}} answer */
  take({ room, ballot }) {
    // Another of the server's processes may be a moment behind.
    if (room.version >= (this.room?.version ?? 0)) this.room = room;
    if (!ballot) return;
    this.held = ballot;
    this.isPending = false;
    if (ballot.serial > (this.wanted?.serial ?? 0)) this.wanted = ballot;
  }

  plan() {
    if (this.error?.status === 404 || (!this.isPending && (this.room.ended || document.hidden))) return;
    const wait = this.error ? Math.min(LONGEST_RETRY_MS, 250 * 2 ** this.failures) : this.room.wait;
    // The dice keep a hall's phones from all asking in the same instant.
    this.timer = setTimeout(() => this.exchange(), wait * (0.75 + Math.random() / 2));
  }
}
