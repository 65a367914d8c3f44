// The menus that save one plot or the whole board, and the progress of that work.

import { setPopover } from "../devices/popovers.js";
import { save } from "../plots/card.js";
import { sendFilm } from "./film.js";
import { Slide } from "./slide.js";

/** @typedef {import("./slide.js").SavedCard} SavedCard */

export class Saver {
  /** @type {SavedCard | undefined} The card whose menu was opened last. */
  card;

  /**
   * @param {HTMLElement} app
   * @param {import("./slide.js").BoardPlayer} player
   * @param {import("./film.js").Server} [server]  Without one there are no films.
   */
  constructor(app, player, server) {
    this.app = app;
    this.player = player;
    this.server = server;
    /** @type {HTMLDialogElement[]} */
    const [menu, progress] = [app.querySelector("#save-menu"), app.querySelector("#save-progress")];
    this.menu = menu;
    this.progress = progress;
    // The player's keys are not meant here.
    menu.onkeydown = progress.onkeydown = (event) => event.stopPropagation();
    menu.onclick = () => menu.close();
    progress.querySelector("button").onclick = () => progress.close();
    app.addEventListener("click", ({ target }) => {
      /** @type {HTMLElement} */
      const button = /** @type {Element} */ (target).closest(".save, [data-save], [popovertarget=downloads]");
      if (!button) return;
      const { shown } = player.board;
      if (button.dataset.save) {
        setPopover(button.closest("[popover]"), false);
        this.make(button.dataset.save, menu.contains(button) ? [this.card] : shown);
      } else {
        this.offer();
        this.card = shown.find((/** @type {SavedCard} */ card) => card.slot.contains(button));
        if (this.card) this.openMenu(button);
      }
    });
  }

  /** Hides the kinds of file that cannot be made here. */
  offer() {
    const { board, last } = this.player;
    // While a lesson waits for a prediction or a bet, a film would give the answer away.
    const isPlayable = last > 0 && !this.app.matches(".no-playback, .predicting, .betting");
    const canFilm = isPlayable && this.server?.state.filming !== undefined;
    for (const button of this.app.querySelectorAll("[data-save]")) {
      button.toggleAttribute("hidden", button.matches("[data-save=gif]") && !canFilm);
      button.toggleAttribute("disabled", !board.shown.length);
    }
  }

  /** @param {HTMLElement} button */
  openMenu(button) {
    const { menu } = this;
    const { right, bottom } = button.getBoundingClientRect();
    menu.showModal();
    menu.style.left = `${Math.max(4, right - menu.offsetWidth)}px`;
    menu.style.top = `${Math.min(bottom, innerHeight - menu.offsetHeight - 4)}px`;
  }

  /**
   * @param {string} kind
   * @param {SavedCard[]} cards
   */
  async make(kind, cards) {
    const { progress } = this;
    const [words, bar, button] = /** @type {[HTMLElement, HTMLProgressElement, HTMLElement]} */ ([...progress.children]);
    const cancelled = new AbortController();
    /** @type {import("./film.js").Report} */
    const report = (text, fraction) => {
      cancelled.signal.throwIfAborted();
      if (words.textContent !== text) words.textContent = text;
      bar.value = fraction;
    };
    let slide;
    try {
      report("Drawing…", 0);
      bar.hidden = false;
      button.textContent = "Cancel";
      progress.onclose = () => progress.open || cancelled.abort();
      progress.showModal();
      slide = new Slide(this.app, this.player, cards);
      await slide.embed(kind === "gif");
      if (kind === "gif") {
        await sendFilm(slide, this.server, report, cancelled.signal);
      } else {
        const file = await (kind === "svg" ? slide.svg() : slide.png());
        report("Drawing…", 1);
        save(slide.fileName(kind), file);
      }
      progress.close();
    } catch (error) {
      if (cancelled.signal.aborted) return;
      words.textContent = `Nothing was saved. ${error.message}`;
      bar.hidden = true;
      button.textContent = "Close";
    } finally {
      slide?.remove();
    }
  }
}
