// Notices when the server has stopped answering, says so, and comes back when it does.
//
// A websocket can die without closing, after sleep or a change of Wi-Fi. So while the page waits
// for something, silence is met with a ping, which the server answers however long its jobs take.
// If that goes unanswered too, plain requests tell a dead socket from a stalled server: the page
// is loaded afresh only when those get through and the socket still says nothing.

import { quietly } from "../plots/look.js";
import { askServer } from "./probe.js";

/** Silence is counted in ticks, so that time asleep or in a frozen tab does not count. */
const TICK_MS = 500;
const PING_AFTER_MS = 1500;
const DOUBT_AFTER_MS = 3000;
const LOST_AFTER_MS = 6500;
/** A large message shows no progress on its way, so it is given the time that it needs at 4 kB/s. */
const SLOWEST_BYTES_A_MS = 4;
const PROBE_EVERY_MS = 1000;
const PROBE_PATIENCE_MS = 4000;
/** How long the socket has to catch up, once the server has answered a plain request. */
const GRACE_MS = 2000;
const UNANSWERED_KEY = "hebb-lab.v1.unanswered";
/** The name of a channel and of a stored note, both shared with templates/login.html. */
const SIGNED_OUT = "hebb-lab.v1.signed-out";

export class Connection {
  silence = 0;
  /** The silence at which a plain request was first answered. */
  reachedAt = Infinity;
  /** The size of the message that the server has said is coming. */
  coming = 0;
  isPinged = false;
  hasFailedProbe = false;
  isClosed = false;
  banner = "";
  /** @type {{action: import("./messages").Action, ticket: number, size: number}[]} */
  unanswered = [];

  /**
   * @param {import("../page/screen.js").Screen} screen
   * @param {import("./mail.js").Channel} channel
   */
  constructor(screen, channel) {
    this.screen = screen;
    this.channel = channel;
    const { app, outbox } = screen;
    outbox.addEventListener("sent", (/** @type {CustomEvent} */ { detail }) => this.unanswered.push(detail));
    app.addEventListener("message-arrived", (/** @type {CustomEvent} */ { detail }) => this.noteMessage(detail));
    this.timer = setInterval(() => this.tick(), TICK_MS);
    if (!channel.owns_window) return;
    screen.part("#slow button").onclick = () => this.reload();
    addEventListener("online", () => this.ping());
    document.addEventListener("visibilitychange", () => document.hidden || this.ping());
    new BroadcastChannel(SIGNED_OUT).onmessage = () => {
      quietly(() => sessionStorage.setItem(SIGNED_OUT, "1"));
      this.reload();
    };
    this.repeatUnanswered();
  }

  get isWaiting() {
    const { state, outbox } = this.screen;
    return this.isClosed || this.isPinged || this.coming > 0 || state.busy || state.ticket !== outbox.ticket;
  }

  get isLost() {
    const bytes = this.unanswered.reduce((sum, { size }) => sum + size, this.coming);
    const allowance = this.hasFailedProbe ? 0 : bytes / SLOWEST_BYTES_A_MS;
    return this.isClosed || this.silence >= LOST_AFTER_MS + allowance;
  }

  /** @param {import("./messages").Message} message */
  noteMessage({ coming = 0, ticket = 0 }) {
    this.unanswered = this.unanswered.filter((sent) => sent.ticket > ticket);
    if (this.isClosed) return;
    Object.assign(this, { silence: 0, reachedAt: Infinity, coming, isPinged: false, hasFailedProbe: false });
    this.say("");
  }

  ping() {
    if (this.isPinged || this.isClosed) return;
    this.isPinged = true;
    this.channel.send_msg(JSON.stringify({ name: "ping" }));
  }

  close() {
    this.isClosed = true;
    this.say("lost");
  }

  tick() {
    if (!this.isWaiting) return;
    const silence = (this.silence += TICK_MS);
    // A notebook's kernel is silent for as long as a cell runs, and the page is not ours to reload.
    if (!this.channel.owns_window) return this.say(silence >= DOUBT_AFTER_MS ? "kernel" : "");
    if (silence >= PING_AFTER_MS) this.ping();
    if (silence < DOUBT_AFTER_MS && !this.isClosed) return;
    this.say(this.isLost ? "lost" : "slow");
    if (silence % PROBE_EVERY_MS === 0) this.probe();
  }

  /** Probes overlap, because each may be handed another of the browser's dead connections. */
  async probe() {
    const outcome = await askServer(PROBE_PATIENCE_MS);
    if (!this.silence) return;
    this.hasFailedProbe ||= outcome === "failed";
    if (outcome !== "answered") return;
    this.reachedAt = Math.min(this.reachedAt, this.silence);
    const hasHadGrace = this.isClosed || this.silence >= this.reachedAt + GRACE_MS;
    if (this.screen.app.classList.contains("choosing-file")) return; // see controls/upload.js
    // The dice keep a whole class from coming back in the same instant.
    if (this.isLost && hasHadGrace && Math.random() < 0.6) this.reload();
  }

  /** @param {"" | "slow" | "lost" | "kernel"} banner */
  say(banner) {
    if (banner === this.banner) return;
    this.banner = banner;
    for (const id of ["slow", "lost", "kernel"]) this.screen.part(`#${id}`).hidden = id !== banner;
    this.screen.part(".controls").inert = banner === "lost";
  }

  /** The link holds all that the server had confirmed, and the rest is sent again afterwards. */
  reload() {
    this.silence = 0; // so that the probes still under way do not start it again
    clearInterval(this.timer);
    const actions = this.unanswered.map(({ action }) => action).filter(({ name, setting }) => setting || name === "view");
    quietly(() => sessionStorage.setItem(UNANSWERED_KEY, JSON.stringify(actions)));
    quietly(() => history.replaceState(null, "", this.screen.address.withPlayhead));
    location.reload();
  }

  repeatUnanswered() {
    const actions = quietly(() => JSON.parse(sessionStorage.getItem(UNANSWERED_KEY)));
    quietly(() => sessionStorage.removeItem(UNANSWERED_KEY));
    for (const action of actions ?? []) this.screen.outbox.send(action);
  }
}
