// The menus that save one plot or the whole board, and the progress of that work.

import { setPopover } from "../devices/popovers.js";
import { save } from "../plots/card.js";
import { sendFilm } from "./film.js";
import { Slide } from "./slide.js";

/** @typedef {import("./slide.js").Showing} Showing */

/** The cards that cannot be read on half of a slide's height. */
const NEED_FULL_HEIGHT = ["race", "cost", "weights", "loadings", "pinned_covariance", "plane"];

export class Saver {
  /** @type {string | undefined} The name of the card whose menu was opened last. */
  chosen;

  /**
   * @param {HTMLElement} app
   * @param {import("../playback/player.js").Player & {board?: any}} player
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
      if (button.dataset.save) {
        setPopover(button.closest("[popover]"), false);
        this.make(button.dataset.save, menu.contains(button) ? this.chosen : undefined);
      } else {
        this.offer();
        this.chosen = this.showing.cards.find(({ slot }) => slot.contains(button))?.name;
        if (this.chosen) this.openMenu(button);
      }
    });
  }

  /** @returns {Showing} The board, unless the tab draws plots of its own. */
  get showing() {
    const { board, scene, frame } = this.player;
    const own = /** @type {{showing?: Showing}} */ (this.app.querySelector("hebb-sample"))?.showing;
    // Twins come in pairs, which must stay together.
    const isInThrees = board.grid.dataset.columns === "3" && !this.app.matches(".comparing");
    return own ?? { cards: board.shown, isInThrees, scene, frame };
  }

  /** Hides the kinds of file that cannot be made here, and says if the board needs several. */
  offer() {
    const { showing } = this;
    const count = dealt(showing).length;
    // While a lesson waits for a prediction or a bet, a film would give the answer away.
    const isPlayable = showing.scene?.samples.length > 1 && !this.app.matches(".predicting, .betting");
    const canFilm = isPlayable && !showing.cards[0]?.drawing?.origin && this.server?.state.filming !== undefined;
    for (const button of this.app.querySelectorAll("[data-save]")) {
      button.toggleAttribute("hidden", button.matches("[data-save=gif]") && !canFilm);
      button.toggleAttribute("disabled", !count);
      button.lastElementChild.textContent = count > 1 && !this.menu.contains(button) ? `on ${count} slides` : "";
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
   * They are made together, so that all show the same moment however long the first takes to save.
   * @param {string} [only]  The name of a card.
   */
  slides(only) {
    const { showing } = this;
    const cards = showing.cards.filter(({ name }) => !only || name === only);
    const isDrawn = cards.every(({ name, drawing, Copy }) => Copy || drawing?.origin || (drawing && drawing === showing.scene.cards[name]));
    if (!cards.length || !isDrawn) throw new Error("The plots have not been drawn yet.");
    return dealt({ ...showing, cards }).map((part, i, { length }) => {
      const subject = cards.length === 1 ? cards[0].name : length === 1 ? "board" : `board-${i + 1}of${length}`;
      return new Slide(this.app, part, subject);
    });
  }

  /**
   * @param {string} kind
   * @param {string} [only]
   */
  async make(kind, only) {
    const { progress } = this;
    const [words, bar, button] = /** @type {[HTMLElement, HTMLProgressElement, HTMLElement]} */ ([...progress.children]);
    const cancelled = new AbortController();
    /** @type {Slide[]} */
    let slides = [];
    let done = 0;
    /** @type {import("./film.js").Report} */
    const report = (text, fraction) => {
      cancelled.signal.throwIfAborted();
      if (words.textContent !== text) words.textContent = text;
      bar.value = (done + fraction) / (slides.length || 1);
    };
    try {
      report("Drawing…", 0);
      bar.hidden = false;
      button.textContent = "Cancel";
      progress.onclose = () => progress.open || cancelled.abort();
      progress.showModal();
      slides = this.slides(only);
      if (kind === "gif") this.player.setPlaying(false); // it would slow the drawing, and use up a sandbox's run
      for (const slide of slides) {
        await slide.embed(kind === "gif");
        if (kind === "gif") {
          await sendFilm(slide, this.server, report);
        } else {
          const file = await (kind === "svg" ? slide.svg() : slide.png());
          report("Drawing…", 1);
          save(slide.fileName(kind), file);
        }
        slide.remove();
        done += 1;
      }
      progress.close();
    } catch (error) {
      slides[done]?.remove();
      if (cancelled.signal.aborted) return;
      words.textContent = `${done ? `Only ${done} of ${slides.length} slides could be` : "Nothing was"} saved. ${error.message}`;
      bar.hidden = true;
      button.textContent = "Close";
    }
  }
}

/**
 * Deals the cards out to slides. With more than four on one, type would be too small for the back of a hall.
 * @param {Showing} showing
 */
function dealt(showing) {
  const left = [...showing.cards];
  const parts = [];
  while (left.length) {
    const isTall = left.length > 3 && left.slice(0, 4).some(({ name }) => NEED_FULL_HEIGHT.includes(name));
    parts.push({ ...showing, cards: left.splice(0, showing.isInThrees ? 3 : isTall ? 2 : 4) });
  }
  return parts;
}
