// Shows that the plots are behind the controls: they dim, and long work gets a progress bar.

import { setText } from "../plots/card.js";

/** An action without an answer dims the plots after this long. Sooner, every move would flicker. */
const UNANSWERED_MS = 150;
/** Work that the server has taken up shows nothing until it has lasted this long. */
const SLOW_MS = 500;
const LEAVE_THE_PLOTS = ["hello", "chunk", "film", "film-frame", "budget", "rest", "go-on"];

/** Tells whether something has been so for a while, and calls `changed` when it gets that far. */
class Lasting {
  holds = false;
  timer = 0;

  /**
   * @param {number} ms
   * @param {() => void} changed
   */
  constructor(ms, changed) {
    this.ms = ms;
    this.changed = changed;
  }

  /** @param {boolean} isSo */
  update(isSo) {
    if (isSo) {
      this.timer ||= setTimeout(() => {
        this.holds = true;
        this.changed();
      }, this.ms);
    } else {
      clearTimeout(this.timer);
      this.timer = 0;
      this.holds = false;
    }
    return this.holds;
  }
}

export class Work {
  unanswered = new Lasting(UNANSWERED_MS, () => this.show());
  slow = new Lasting(SLOW_MS, () => this.show());
  /** The ticket of the latest action that may change the plots. */
  awaited = 0;

  /**
   * @param {HTMLElement} app
   * @param {import("../connection/mail.js").Outbox} outbox
   * @param {import("../connection/messages").News} state
   */
  constructor(app, outbox, state) {
    this.app = app;
    this.state = state;
    /** @type {HTMLElement} */
    this.bar = app.querySelector("#busy");
    outbox.addEventListener("sent", (/** @type {CustomEvent} */ { detail }) => {
      if (LEAVE_THE_PLOTS.includes(detail.action.name)) return;
      this.awaited = detail.ticket;
      this.show();
    });
  }

  /** @param {import("../connection/messages").News} news */
  update(news) {
    // In a drag there is nearly always a newer action, so each answer starts the wait afresh.
    if (news.ticket && !this.unanswered.holds) this.unanswered.update(false);
    this.show();
  }

  show() {
    const { app, bar } = this;
    const { busy, stale, ticket = 0 } = this.state;
    const isUnanswered = this.unanswered.update(ticket < this.awaited);
    const isSlow = this.slow.update(Boolean(busy));
    const staysDim = isSlow || app.classList.contains("stale");
    app.classList.toggle("stale", isUnanswered || Boolean(busy && stale && staysDim));
    if (bar.hidden === isSlow) bar.hidden = !isSlow;
    if (!isSlow) return;
    setText(bar.querySelector("span"), `${busy.label}…`);
    bar.querySelector("progress").value = busy.fraction;
  }
}
