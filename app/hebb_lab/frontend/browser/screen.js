// Joins the parts of the page to each other and to the server (see dashboard.py).

const SLOW_MS = 500;

class Screen {
  constructor(app, model) {
    this.app = app;
    this.board = new Board(app);
    this.player = new Player(app, this.board, model.owns_window ? document : app);
    this.outbox = new Outbox(model, this.player);
    this.controls = new Controls(app, this.player, (...what) => this.outbox.send(...what));
    this.address = new Address(app, this.player, model.owns_window);
    this.look = new Look(app, () => this.board.dress());
    this.state = {};
    this.forwardActions();
    watchUploads(app, this.outbox);
  }

  forwardActions() {
    const { app, outbox } = this;
    const fields = "input, select";
    app.addEventListener("click", ({ target }) => {
      const button = target.closest("[data-act]");
      if (!button || button.matches(fields)) return;
      button.closest("[popover]")?.hidePopover();
      outbox.send({ name: button.dataset.act, value: button.value ?? "" });
    });
    for (const type of ["input", "change"]) {
      app.addEventListener(type, ({ target }) => {
        const slides = target.type === "range";
        if (!target.dataset.act || slides !== (type === "input")) return;
        const value = target.type === "checkbox" ? `${target.checked}` : target.value;
        outbox.send({ name: target.dataset.act, value }, slides);
      });
    }
    app.addEventListener("hebb-act", ({ detail }) => outbox.send(detail));
    const sheet = app.querySelector("#sheet");
    sheet.onclick = () => (sheet.ariaExpanded = app.classList.toggle("sheet-open"));
  }

  async receive(news) {
    const { app, board, player, outbox } = this;
    const [scene, stills] = await Promise.all([news.scene, news.stills].map((text) => text && unpack(text)));
    const state = Object.assign(this.state, news);
    if (news.cards) board.add(news.cards);
    if (news.layout || news.cards) this.arrange(state.layout);
    if ("html" in news) {
      app.classList.toggle("has-page", Boolean(news.html));
      patch(app.querySelector("#page"), news.html);
    }
    if (stills) board.drawStills(stills);
    if (scene) player.load(scene, news.cue);
    if (news.cue) player.cue({ ...news.cue, play: news.cue.play && wantsStillness() ? false : news.cue.play });
    if (news.query) this.address.set(news.query);
    if (news.refused) this.controls.refuse(news.refused);
    if (news.notices) {
      app.querySelector("#notices").hidden = !news.notices.length;
      app.querySelector("#notices ul").replaceChildren(...news.notices.map((text) => element("li", {}, text)));
    }
    for (const { name, media_type: type, content } of news.downloads ?? []) {
      save(name, new Blob([bytesOf(content)], { type }));
    }
    this.showWork();
    // An answer to an older action must not move a slider back under the visitor's hand.
    const answered = state.ticket === outbox.ticket;
    if (answered && !outbox.waiting && state.controls !== this.controls.state) this.controls.show(state.controls);
    if (answered && news.refused) this.controls.showValues();
    if (answered && !state.stale) outbox.flush();
    app.dispatchEvent(new CustomEvent("received", { detail: news }));
  }

  arrange(layout) {
    const { app } = this;
    if (app.dataset.view !== layout.view) app.querySelector(".stage").scrollTop = 0;
    app.dataset.view = layout.view;
    app.classList.toggle("no-playback", !layout.playback);
    if (!layout.playback && this.player.playing) this.player.setPlaying(false);
    for (const tab of app.querySelectorAll("nav button")) tab.ariaCurrent = tab.value === layout.view ? "page" : null;
    this.board.arrange(layout);
  }

  // Quick work shows nothing: the bar appears, and the plots dim, only after a moment.
  showWork() {
    const { busy, stale } = this.state;
    if (!busy) {
      clearTimeout(this.waiting);
      this.waiting = this.isSlow = null;
    } else {
      this.waiting ??= setTimeout(() => {
        this.isSlow = true;
        this.showWork();
      }, SLOW_MS);
    }
    const bar = this.app.querySelector("#busy");
    bar.hidden = !this.isSlow;
    this.app.classList.toggle("stale", Boolean(this.isSlow && stale));
    if (!this.isSlow) return;
    setText(bar.querySelector("span"), `${busy.label}…`);
    bar.querySelector("progress").value = busy.fraction;
  }
}

export function render({ model, el, view }) {
  el.innerHTML = model.skeleton;
  el.style.height = "100%";
  const app = el.querySelector(".app");
  app.querySelector("#extra").append(model.get_child("extra"));
  const screen = (app.screen = new Screen(app, model));
  const inbox = new Inbox((news) => screen.receive(news));
  model.on("msg:custom", (text) => inbox.take(JSON.parse(text)));
  model.on("remove", () => screen.player.setPlaying(false));
  view.model.document.on_event("connection_lost", () => screen.address.recover());
  screen.outbox.send({ name: "hello" });
}
