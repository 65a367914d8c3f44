// Messages to and from the server.

const PATIENCE_MS = 150;

// Sends actions in order. While the server is at work, a slider's values replace each other here.
class Outbox {
  constructor(model, player) {
    Object.assign(this, { model, player, ticket: 0 });
  }

  send(action, replaceable = false) {
    const same = ["name", "setting", "index"].every((key) => action[key] === this.waiting?.[key]);
    if (!same) this.flush();
    this.waiting = action;
    if (!replaceable || !this.timer) this.flush();
  }

  flush() {
    clearTimeout(this.timer);
    this.timer = null;
    if (!this.waiting) return;
    const message = { ...this.waiting, playhead: this.player.now, ticket: ++this.ticket };
    this.waiting = null;
    this.model.send_msg(JSON.stringify(message));
    this.timer = setTimeout(() => this.flush(), PATIENCE_MS);
  }
}

// Hands on the server's messages one at a time, in the order of their numbers. Panel delays those
// that are sent while the page is still loading, and later ones can overtake them.
class Inbox {
  constructor(receive) {
    Object.assign(this, { receive, early: new Map(), received: Promise.resolve() });
  }

  take(news) {
    this.early.set(news.number, news);
    if (news.first) this.next ??= news.number;
    while (this.early.has(this.next)) {
      const due = this.early.get(this.next);
      this.early.delete(this.next++);
      this.received = this.received.then(() => this.receive(due)).catch(console.error);
    }
  }
}
