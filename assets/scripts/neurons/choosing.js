// Choosing a neuron in a plot, by mouse, touch or keyboard.
//
// The choice is reported in a bubbling "neuron-chosen" event, whose detail is {neuron}. Unless a
// listener prevents its default, the neuron's menu opens.

import { element } from "../plots/card.js";
import { NeuronMenu } from "./menu.js";

/** @typedef {import("./places.js").NeuronCard} NeuronCard */

const CHOOSABLE = ["circuit", "norms", "shares", "budget", "plane"];

export class NeuronChooser {
  /**
   * @param {HTMLElement} app
   * @param {import("./marks.js").NeuronMarks} marks
   * @param {import("./menu.js").MenuPlayer} player
   */
  constructor(app, marks, player) {
    this.marks = marks;
    this.menu = new NeuronMenu(app, player);
    /** @type {{neuron: number, card?: NeuronCard}} */
    let pressed = { neuron: 0 };
    app.addEventListener("pointerdown", (event) => (pressed = marks.under(event)), true);
    app.addEventListener("click", ({ target }) => {
      const { neuron, card } = pressed;
      if (neuron && isChoosable(card) && card.plot.contains(/** @type {Node} */ (target))) this.choose(card, neuron);
    });
    app.addEventListener("pointermove", ({ target }) => {
      const card = marks.board.shown.find((each) => isChoosable(each) && each.plot.contains(/** @type {Node} */ (target)));
      card?.plot.classList.toggle("on-neuron", marks.pointed > 0);
    });
    app.addEventListener("received", (/** @type {CustomEvent} */ { detail }) => {
      if (detail.scene || detail.layout) marks.board.shown.filter(isChoosable).forEach((card) => this.offerKeys(card));
    });
  }

  /**
   * Gives a card an unseen button for each neuron. They share one stop of the Tab key.
   * @param {NeuronCard} card
   */
  offerKeys(card) {
    const count = this.marks.player.scene?.neurons ?? 0;
    const before = card.plot.parentElement.querySelector(".neuron-keys");
    if (!card.drawing || (before?.children.length ?? 0) === count) return;
    // Only this page can change a run, so the hint is not in the view's own text, which files share.
    if (!before) card.heading.title = card.about.textContent += " Choose a neuron to strengthen, weaken or remove it.";
    before?.remove();
    card.slot.classList.add("choosable");
    card.embedded.then(() => card.named?.get("halos")?.setv({ visible: true }));
    const buttons = Array.from({ length: count }, (_, i) => {
      const button = element("button", { tabIndex: i ? -1 : 0, onclick: () => this.choose(card, i + 1) }, `Neuron ${i + 1}`);
      button.dataset.neuron = i + 1;
      button.onfocus = () => buttons.forEach((each) => (each.tabIndex = each === button ? 0 : -1));
      return button;
    });
    const group = element("div", { className: "neuron-keys" }, ...buttons);
    group.setAttribute("role", "toolbar");
    group.setAttribute("aria-label", "Choose a neuron, with the arrow keys");
    group.onkeydown = (/** @type {KeyboardEvent} */ event) => {
      const at = buttons.indexOf(event.target);
      const next = { ArrowLeft: at - 1, ArrowUp: at - 1, ArrowRight: at + 1, ArrowDown: at + 1, Home: 0, End: -1 }[event.key];
      if (next === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      buttons.at(next % count).focus();
    };
    card.plot.after(group);
  }

  /**
   * @param {NeuronCard} card
   * @param {number} neuron
   */
  choose(card, neuron) {
    const place = this.marks.places(card).find((each) => each.neuron === neuron);
    if (!place) return;
    const chosen = new CustomEvent("neuron-chosen", { detail: { neuron }, bubbles: true, cancelable: true });
    if (!card.plot.dispatchEvent(chosen)) return;
    const { left, top } = card.plot.getBoundingClientRect();
    const beside = { left: left + Math.min(...place.x), right: left + Math.max(...place.x), top: top + Math.min(...place.y) };
    const source = card.named.get("arrows") ?? card.named.get("neurons");
    this.menu.open(neuron, () => source.data.state[neuron - 1], beside);
  }
}

/** @param {NeuronCard} [card] */
function isChoosable(card) {
  return CHOOSABLE.includes(card?.name);
}
