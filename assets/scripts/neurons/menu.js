// The menu that opens at a chosen neuron, to strengthen, weaken or remove it at the playhead.

import { element } from "../plots/card.js";

/**
 * @typedef {object} MenuPlayer  The parts of playback/player.js that the menu uses.
 * @property {any} [scene]
 * @property {number} now
 * @property {boolean} playing
 * @property {(playing: boolean) => void} setPlaying
 */

/** What a neuron's feedforward weights can be multiplied by. */
const NUDGES = { Strengthen: [2, 4, 10], Weaken: [0.5, 0.1, 0] };
/** As `states.WORDS` in views/parts/states.py has it. */
const NOT_IN_CIRCUIT = "not in the circuit";

export class NeuronMenu {
  /** Whether the run goes on playing if the menu is closed with no choice. */
  resumes = false;

  /**
   * @param {HTMLElement} app
   * @param {MenuPlayer} player
   */
  constructor(app, player) {
    /** @type {any} */
    this.app = app;
    this.player = player;
    /** @type {HTMLDialogElement} */
    const dialog = (this.dialog = element("dialog", { className: "neuron-menu" }));
    dialog.setAttribute("aria-labelledby", "neuron-name");
    dialog.onclick = (event) => {
      // The second click of a double one must neither close the menu nor choose from it.
      if (event.detail && event.timeStamp - this.openedAt < 350) return event.stopPropagation();
      const target = /** @type {Element} */ (event.target);
      if (target.closest("[data-act]")) this.resumes = false;
      if (target === dialog || target.closest("button")) dialog.close();
    };
    // The player's keys are not meant here.
    dialog.onkeydown = (event) => event.stopPropagation();
    dialog.onclose = () => this.resumes && player.setPlaying(true);
    app.append(dialog);
    /** @type {HTMLElement} */
    this.budget = element("p", { className: "budget", ariaLive: "polite" });
    app.addEventListener("received", (/** @type {CustomEvent} */ { detail }) => {
      if (detail.layout) dialog.close();
      if (detail.budget?.neuron === Number(dialog.dataset.neuron)) this.budget.textContent = detail.budget.text;
    });
  }

  /**
   * @param {number} neuron
   * @param {() => string} stateOf  Gives the neuron's state in the frame on screen.
   * @param {{left: number, right: number, top: number}} beside  Where the neuron is in the window.
   */
  open(neuron, stateOf, beside) {
    const { dialog, player } = this;
    this.resumes = player.playing;
    player.setPlaying(false);
    const state = stateOf();
    const note = element("p", { className: "muted" }, state === NOT_IN_CIRCUIT ? "" : this.when());
    const choices = state === NOT_IN_CIRCUIT ? [] : meddlings(neuron);
    const last = element("p", { className: "row" }, ...choices.slice(-1), element("button", { className: "small quiet" }, "Cancel"));
    const title = element("h2", { id: "neuron-name" }, `Neuron ${neuron}, ${state}`);
    dialog.replaceChildren(element("div", {}, title, this.budget, note, ...choices.slice(0, -1), last));
    dialog.dataset.neuron = `${neuron}`;
    // A static site now marks the choices that it has not recorded.
    dialog.dispatchEvent(new CustomEvent("actions-offered", { bubbles: true }));
    if (choices.length && !dialog.querySelector("[data-act]:not([data-unrecorded])")) {
      note.textContent = dialog.querySelector("[data-act]").getAttribute("title");
    }
    // Only now is the sentence worked out, so that no other move pays for it. A site has no server to ask.
    this.budget.textContent = "";
    this.budget.hidden = !choices.length || Boolean(this.app.screen.state.controls.stops);
    const detail = { name: "budget", index: neuron };
    if (!this.budget.hidden) dialog.dispatchEvent(new CustomEvent("hebb-act", { detail, bubbles: true }));
    dialog.showModal();
    this.openedAt = performance.now();
    const [gap, { width, height }] = [14, dialog.getBoundingClientRect()];
    const left = beside.right + gap + width <= innerWidth ? beside.right + gap : beside.left - gap - width;
    dialog.style.left = `${Math.max(4, left)}px`;
    dialog.style.top = `${Math.max(4, Math.min(beside.top + (left < 4 ? gap : -gap), innerHeight - height - 4))}px`;
  }

  /** A change comes after a real sample, so at either end it is not quite at the playhead. */
  when() {
    const { now, scene } = this.player;
    const sample = Math.max(1, Math.min(now, scene.length)).toLocaleString("en-US");
    return `Scale its input weights, or remove it, after sample ${sample}${now > scene.length ? ", the last real one" : ""}.`;
  }
}

/**
 * A row of buttons for each kind of nudge, and then the button that removes the neuron.
 * @param {number} neuron
 * @returns {HTMLElement[]}
 */
function meddlings(neuron) {
  /** @type {(text: string, label: string, value: string) => HTMLElement} */
  const button = (text, label, value) => {
    const made = element("button", { className: "small", value }, text);
    made.setAttribute("aria-label", label);
    made.dataset.act = "meddle";
    return made;
  };
  const rows = Object.entries(NUDGES).map(([verb, factors]) => {
    const buttons = factors.map((factor) => button(`× ${factor}`, `${verb} × ${factor}`, `${neuron}x${factor}`));
    return element("p", { className: "nudges" }, element("span", {}, verb), ...buttons);
  });
  return [...rows, button("Remove it", "Remove it", `${neuron}`)];
}
