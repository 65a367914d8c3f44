// Joins the parts of the page to each other and to the channel on which its news comes.
//
// A feature in a script of its own listens on `app` for "received", which follows each piece of
// news once the page shows it, and acts by dispatching a bubbling "hebb-act" event.

import { Inbox, Outbox } from "../connection/mail.js";
import { Controls } from "../controls/controls.js";
import { Swapper } from "../controls/swap.js";
import { watchUploads } from "../controls/upload.js";
import { suitDevice } from "../devices/devices.js";
import { ignoreSecondTaps } from "../devices/double_taps.js";
import { wantsStillness } from "../devices/motion.js";
import { setPopover } from "../devices/popovers.js";
import { attachHandles } from "../handles/attach.js";
import { LessonsTab } from "../lessons/tab.js";
import { NeuronChooser } from "../neurons/choosing.js";
import { NeuronMarks } from "../neurons/marks.js";
import { showTakeovers } from "../neurons/takeover.js";
import { Player } from "../playback/player.js";
import { tendSandbox } from "../playback/sandbox.js";
import { Board } from "../plots/board.js";
import { element, save } from "../plots/card.js";
import { Look } from "../plots/look.js";
import { bytesOf, unpack } from "../plots/scene.js";
import "../sample/tab.js";
import { Saver } from "../saving/saver.js";
import { Address } from "./address.js";
import { keepFocus } from "./focus.js";
import { patch } from "./patch.js";
import { Work } from "./work.js";

/** @typedef {import("../connection/messages").News} News */

export class Screen {
  /** @type {News} All the news so far. */
  state = {};

  /**
   * Brings `app` to life, and says hello on the channel.
   * @param {HTMLElement} app
   * @param {import("../connection/mail.js").Channel} channel
   */
  constructor(app, channel) {
    this.app = Object.assign(app, { screen: this });
    ignoreSecondTaps(app);
    suitDevice(app);
    keepFocus(app);
    this.board = new Board(app);
    this.player = new Player(app, this.board, channel.owns_window ? document : app);
    this.outbox = new Outbox(channel, this.player);
    this.controls = new Controls(app, this.player, this.outbox.send.bind(this.outbox));
    this.address = new Address(app, this.outbox, channel.owns_window);
    this.look = new Look(app, () => this.board.dress());
    this.work = new Work(app, this.outbox, this.state);
    this.swapper = new Swapper(app, this.board);
    this.chooser = new NeuronChooser(app, new NeuronMarks(app, this.board, this.player), this.player);
    showTakeovers(app, this.player);
    this.saver = new Saver(app, this.player, this);
    this.lessons = new LessonsTab(app);
    attachHandles(this);
    tendSandbox(this);
    this.outbox.addEventListener("sent", () => this.controls.refuse(null));
    this.forwardActions();
    watchUploads(this.app, this.outbox);
    const inbox = new Inbox((news) => this.receive(news), (error) => this.fail(error));
    channel.on("msg:custom", (text) => {
      const message = JSON.parse(text);
      app.dispatchEvent(new CustomEvent("message-arrived", { detail: message }));
      if ("number" in message) inbox.take(message);
    });
    this.outbox.send({ name: "hello" });
  }

  /**
   * @param {string} selector
   * @returns {HTMLElement}
   */
  part(selector) {
    return this.app.querySelector(selector);
  }

  forwardActions() {
    const { app, outbox } = this;
    app.addEventListener("click", ({ target }) => {
      /** @type {HTMLButtonElement} */
      const button = /** @type {Element} */ (target).closest("[data-act]");
      if (!button || button.matches("input, select")) return;
      setPopover(button.closest("[popover]"), false);
      outbox.send({ name: button.dataset.act, value: button.value ?? "" });
    });
    for (const type of ["input", "change"]) {
      app.addEventListener(type, ({ target }) => {
        const field = /** @type {HTMLInputElement} */ (target);
        const slides = field.type === "range";
        if (!field.dataset.act || slides !== (type === "input")) return;
        const value = field.type === "checkbox" ? `${field.checked}` : field.value;
        outbox.send({ name: field.dataset.act, value }, slides);
      });
    }
    app.addEventListener("hebb-act", (/** @type {CustomEvent} */ { detail }) => outbox.send(detail));
    const sheet = this.part("#sheet");
    sheet.onclick = () => (sheet.ariaExpanded = `${app.classList.toggle("sheet-open")}`);
  }

  /** @param {News} news */
  async receive(news) {
    const { app, board, controls, player, outbox } = this;
    const [scene, static_scene] = await Promise.all([news.scene, news.static_scene].map((text) => text && unpack(text)));
    const state = Object.assign(this.state, news);
    if (news.cards) board.add(news.cards);
    if (news.layout || news.cards) this.arrange(state.layout);
    if ("html" in news) {
      app.classList.toggle("has-page", Boolean(news.html));
      patch(this.part("#page"), news.html);
    }
    if (static_scene) board.drawStills(static_scene);
    if (scene) player.load(scene, news.cue);
    if (news.cue) player.cue({ ...news.cue, play: news.cue.play && wantsStillness() ? false : news.cue.play });
    if (news.refused) controls.refuse(news.refused);
    if (news.notices) this.showNotices(news.notices);
    for (const { name, media_type: type, content } of news.downloads ?? []) {
      save(name, new Blob([bytesOf(content)], { type }));
    }
    this.work.update(news);
    // An answer to an older action must not move a slider back under the visitor's hand.
    const answered = state.ticket === outbox.ticket;
    if (state.query && (answered || !this.address.isReturning)) this.address.set(state.query);
    if (answered && !outbox.waiting && state.controls !== controls.state) controls.show(state.controls);
    if (answered && news.refused) controls.showValues();
    if (answered && !state.stale) outbox.flush();
    app.dispatchEvent(new CustomEvent("received", { detail: news }));
  }

  /** @param {import("../connection/messages").Layout} layout */
  arrange(layout) {
    const { app } = this;
    if (app.dataset.view !== layout.view) this.part(".stage").scrollTop = 0;
    Object.assign(app.dataset, { view: layout.view, first: layout.board[0] ?? "", spotlight: layout.spotlight });
    app.classList.toggle("comparing", layout.board.some((name) => name.startsWith("pinned_")));
    app.classList.toggle("no-playback", !layout.playback);
    if (!layout.playback && this.player.playing) this.player.setPlaying(false);
    for (const tab of app.querySelector("nav").querySelectorAll("button")) {
      tab.ariaCurrent = tab.value === layout.view ? "page" : null;
      if (tab.ariaCurrent) tab.parentElement.scrollLeft = tab.offsetLeft - (tab.parentElement.clientWidth - tab.offsetWidth) / 2;
    }
    this.board.arrange(layout);
  }

  /** @param {string[]} notices */
  showNotices(notices) {
    this.part("#notices").hidden = !notices.length;
    this.part("#notices ul").replaceChildren(...notices.map((text) => element("li", {}, text)));
  }

  /**
   * The server sends each change once, so after one that could not be shown the page stays behind.
   * @param {unknown} error
   */
  fail(error) {
    console.error(error);
    this.app.classList.add("broken");
    this.part("#broken").hidden = false;
  }
}
