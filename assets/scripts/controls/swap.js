// Swapping one of Live's plots for another: a button on each card, and the menu that it opens.

import { element } from "../plots/card.js";

/** @typedef {import("../connection/messages").Swaps} Swaps */
/** @typedef {{ name: string, title: string, slot: HTMLElement, heading: HTMLElement }} Shown */

export class Swapper {
  /**
   * @param {HTMLElement} app
   * @param {{ grid: HTMLElement, shown: Shown[] }} board
   */
  constructor(app, board) {
    this.board = board;
    /** @type {Swaps | null} */
    this.swaps = null;
    /** @type {(() => void) | null} Takes the keyboard and the scrolling back, once the board has changed. */
    this.goBack = null;
    /** @type {HTMLDialogElement} */
    this.menu = element("dialog", { className: "swap-menu" });
    this.menu.setAttribute("aria-labelledby", "swap-question");
    // Its content fills it, so a click on the dialog itself is one on the backdrop.
    this.menu.onclick = ({ target }) => target === this.menu && this.menu.close();
    // The player's keys are not meant here.
    this.menu.onkeydown = (event) => event.stopPropagation();
    app.append(this.menu);
    app.addEventListener("received", (event) => {
      const { layout } = /** @type {CustomEvent} */ (event).detail;
      if (layout) this.offer(layout.swaps);
    });
  }

  /** @param {Swaps | null | undefined} swaps */
  offer(swaps) {
    this.swaps = swaps ?? null;
    this.menu.close();
    this.board.grid.toggleAttribute("data-chosen", Boolean(swaps?.chosen));
    const plots = this.plots();
    for (const card of this.board.shown) {
      card.heading.parentElement?.classList.toggle("swappable", plots.includes(card));
      if (!plots.includes(card)) buttonOf(card)?.remove();
      else if (!buttonOf(card)) card.heading.after(this.button(card));
    }
    this.goBack?.();
    this.goBack = null;
  }

  /** The cards that can be swapped. A pinned twin follows its plot. */
  plots() {
    const names = Object.values(this.swaps?.groups ?? {}).flatMap(Object.keys);
    return this.board.shown.filter((card) => names.includes(card.name));
  }

  /** @param {Shown} card */
  button(card) {
    const button = element("button", { className: "quiet swap", title: "Swap for another plot" });
    button.setAttribute("aria-label", `Swap for another plot: ${card.title}`);
    button.setAttribute("aria-haspopup", "dialog");
    button.onclick = () => this.open(card);
    return button;
  }

  /** @param {Shown} card */
  open(card) {
    if (!this.swaps) return;
    // The new board must be in the order that is seen, and a narrow one has an order of its own.
    const order = (/** @type {Shown} */ { slot }) => Number(getComputedStyle(slot).order);
    const names = this.plots().sort((a, b) => order(a) - order(b)).map(({ name }) => name);
    const place = names.indexOf(card.name);

    const choice = (/** @type {[string, string]} */ [name, title]) => {
      const isHere = name === card.name;
      const button = element("button", { className: "quiet", autofocus: isHere }, title);
      if (isHere) button.setAttribute("aria-current", "true");
      else if (names.includes(name)) button.append(element("small", {}, "shown"));
      // One that is shown already changes places with this one.
      const swapped = names.map((each) => (each === card.name ? name : each === name ? card.name : each));
      button.onclick = () => (isHere ? this.menu.close() : this.send(swapped, place));
      return button;
    };
    const groups = Object.entries(this.swaps.groups).map(([heading, titles]) =>
      element("section", {}, element("h3", {}, heading), ...Object.entries(titles).map(choice)),
    );
    const usual = { hidden: !this.swaps.chosen, onclick: () => this.send([], place) };
    this.menu.replaceChildren(
      element(
        "div",
        {},
        element("h2", { id: "swap-question" }, `Swap “${card.title}” for`),
        element("div", { className: "swap-groups" }, ...groups),
        element(
          "p",
          { className: "row" },
          element("button", usual, "Back to the usual plots"),
          element("button", { onclick: () => this.menu.close() }, "Cancel"),
        ),
      ),
    );
    this.menu.showModal();
  }

  /**
   * @param {string[]} names The whole board, or none for the usual one.
   * @param {number} place
   */
  send(names, place) {
    this.menu.close();
    const { grid } = this.board;
    const scrolled = [grid, grid.closest(".stage")].map((box) => ({ box, top: box.scrollTop }));
    this.goBack = () => {
      for (const { box, top } of scrolled) box.scrollTop = top;
      const card = this.plots()[place];
      if (card) buttonOf(card)?.focus({ preventScroll: true });
    };
    const detail = { name: "plots", value: names.join(",") };
    this.menu.dispatchEvent(new CustomEvent("hebb-act", { detail, bubbles: true }));
  }
}

/**
 * @param {Shown} card
 * @returns {HTMLElement | null}
 */
function buttonOf(card) {
  return card.heading.parentElement?.querySelector(".swap") ?? null;
}
