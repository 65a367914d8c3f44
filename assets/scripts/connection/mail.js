// Messages to and from the server (see dashboard/dashboard.py).

/** @typedef {import("./messages").Action} Action */
/** @typedef {import("./messages").News} News */

/**
 * The other end: Panel's model of the page, or something that stands in for it.
 * @typedef {object} Channel
 * @property {boolean} owns_window  Whether the URL and the keyboard are the app's own.
 * @property {(text: string) => void} send_msg
 * @property {(event: string, listener: (text: string) => void) => void} on
 */

const PATIENCE_MS = 150;

/**
 * Sends actions in order, each with a ticket that its answer repeats, and reports each in a
 * "sent" event. While the server is at work, a slider's values replace each other here.
 */
export class Outbox extends EventTarget {
  ticket = 0;
  /** @type {Action | null} */
  waiting = null;
  timer = 0;

  /**
   * @param {Channel} channel
   * @param {{now: number, at: number}} player
   */
  constructor(channel, player) {
    super();
    this.channel = channel;
    this.player = player;
  }

  /** @param {Action} action */
  send(action, replaceable = false) {
    const { name, setting, index } = this.waiting ?? {};
    if (action.name !== name || action.setting !== setting || action.index !== index) this.flush();
    this.waiting = replaceable ? { ...action, sliding: true } : action;
    if (!replaceable || !this.timer) this.flush();
  }

  flush() {
    clearTimeout(this.timer);
    this.timer = 0;
    const action = this.waiting;
    if (!action) return;
    this.waiting = null;
    const text = JSON.stringify({ ...action, playhead: this.player.now, ticket: ++this.ticket });
    this.timer = setTimeout(() => this.flush(), PATIENCE_MS);
    this.dispatchEvent(new CustomEvent("sent", { detail: { action, ticket: this.ticket, size: text.length } }));
    this.channel.send_msg(text);
  }
}

/**
 * Hands on the server's news one at a time, in the order of their numbers. Panel delays those
 * that are sent while the page is still loading, and later ones can overtake them.
 */
export class Inbox {
  /** @type {Map<number, News>} */
  early = new Map();
  /** @type {number | undefined} */
  next;
  received = Promise.resolve();

  /**
   * @param {(news: News) => Promise<void>} receive
   * @param {(error: unknown) => void} failed
   */
  constructor(receive, failed) {
    this.receive = receive;
    this.failed = failed;
  }

  /** @param {News} news */
  take(news) {
    this.early.set(news.number, news);
    if (news.first) this.next ??= news.number;
    while (this.early.has(this.next)) {
      const due = this.early.get(this.next);
      this.early.delete(this.next++);
      this.received = this.received.then(() => this.receive(due)).catch(this.failed);
    }
  }
}
