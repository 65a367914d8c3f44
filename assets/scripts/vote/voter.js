// A phone's side of a room: it follows the news, and sends its vote until the server has answered.

import { ifAllowed, keep, randomName, recall } from "./kept.js";
import { request } from "./request.js";

/** @typedef {import("./news").Ballot} Ballot */

const LONGEST_RETRY_MS = 4000;

export class Voter {
  /** @type {import("./news").RoomNews | null} */
  room = null;
  /** @type {Ballot | null} The last tap, which the server may not have yet. */
  wanted = null;
  /** @type {Record<number, Ballot>} The last tap in each round, since the lecturer may return to one. */
  taps = {};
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
    // Each room gets another name, so that none can follow a phone.
    this.phone = randomName();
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
    const round = this.room.round.number;
    this.wanted = this.taps[round] = { round, serial: (this.taps[round]?.serial ?? 0) + 1, choices: choices.sort((a, b) => a - b) };
    this.isPending = true;
    this.store();
    this.changed();
    this.exchange();
  }

  /** Takes up what an earlier load of this page, or another tab, has stored. */
  restore() {
    const stored = recall(this.key) ?? history.state ?? { phone: ifAllowed(() => document.cookie.match(/hebb-lab-v1-phone=(\w+)/)?.[1]) };
    if (!/^[0-9a-f]{32}$/.test(stored.phone)) return;
    const { phone, wanted, taps } = stored;
    if (phone === this.phone && !(wanted?.serial > (this.taps[wanted?.round]?.serial ?? 0))) return;
    Object.assign(this, { phone, wanted, taps: { ...taps, ...(wanted && { [wanted.round]: wanted }) }, isPending: true });
  }

  store() {
    const stored = { phone: this.phone, wanted: this.wanted, taps: this.taps };
    if (keep(this.key, stored)) return;
    // Without storage, the page's own entry in the history still outlasts a reload. Some apps that
    // scan codes deny storage and allow cookies, and those outlast a second scan too.
    history.replaceState(stored, "");
    ifAllowed(() => (document.cookie = `hebb-lab-v1-phone=${this.phone}; path=${this.url}; max-age=${7 * 24 * 3600}; samesite=lax`));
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
    else if (this.error.status === 400) this.wanted = this.taps[this.wanted?.round] = null;
    this.changed();
    this.plan();
  }

  /** @param {{room: import("./news").RoomNews, ballot?: Ballot}} answer */
  take({ room, ballot }) {
    // Another of the server's processes may be a moment behind.
    if (room.version >= (this.room?.version ?? 0)) this.room = room;
    if (ballot) {
      this.held = ballot;
      this.isPending = false;
      // Even a closed round's ballot, whose serial is 0, stands for a tap that this page may not know.
      const isUnknown = ballot.serial > (this.taps[ballot.round]?.serial ?? (ballot.choices.length ? -1 : 0));
      if (isUnknown) this.wanted = this.taps[ballot.round] = ballot;
    }
    // Back in an earlier round, the phone repeats its tap to learn what was counted.
    const earlier = this.taps[this.room.round?.number];
    if (earlier && earlier.round !== this.held.round) Object.assign(this, { wanted: earlier, isPending: true });
  }

  /** A room that goes in mid-lecture may come back with its file, so only one that never was is given up. */
  plan() {
    if ((this.error?.status === 404 && !this.room) || (!this.isPending && (this.room.ended || document.hidden))) return;
    const usual = this.isPending ? 0 : this.room.wait;
    const wait = this.error ? Math.min(LONGEST_RETRY_MS, 250 * 2 ** this.failures) : usual;
    // The dice keep a hall's phones from all asking in the same instant.
    this.timer = setTimeout(() => this.exchange(), wait * (0.75 + Math.random() / 2));
  }
}
