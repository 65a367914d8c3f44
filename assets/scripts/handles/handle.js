// A knob that lies over a plot, and can be dragged with a mouse or a finger.

import { element } from "../plots/card.js";

/**
 * The parts of a card (see plots/card.js) that handles use.
 * @typedef {object} HandledCard
 * @property {string} name
 * @property {HTMLElement} plot
 * @property {any} view  Bokeh's view of the plot.
 * @property {Map<string, any>} named
 * @property {any} drawing
 * @property {number} frame
 * @property {(drawing: any, frame: number) => void} draw
 */

export class Handle {
  /** @type {{x: number, y: number} | null} In a drag, from the pointer to the knob's place in the plot. */
  grip = null;
  at = { x: 0, y: 0 };

  /**
   * @param {HandledCard} card
   * @param {string} look  Its classes in handles.css.
   * @param {(x: number, y: number) => void} moved  Gets the knob's place in the plot's own units.
   * @param {() => void} letGo
   */
  constructor(card, look, moved, letGo) {
    this.card = card;
    /** @type {HTMLElement} */
    const knob = (this.knob = element("div", { className: `handle ${look}`, hidden: true }));
    knob.onpointerdown = (event) => {
      if (event.button) return;
      event.preventDefault(); // or a drag would select text
      knob.setPointerCapture(event.pointerId);
      this.grip = { x: this.at.x - event.x, y: this.at.y - event.y };
    };
    knob.onpointermove = ({ x, y }) => {
      const { x_scale: across, y_scale: up } = card.view.frame;
      if (this.grip) moved(across.invert(x + this.grip.x), up.invert(y + this.grip.y));
    };
    knob.addEventListener("lostpointercapture", () => {
      this.grip = null;
      letGo();
    });
    card.plot.parentElement.append(knob);
  }

  /**
   * Puts the knob at a place in the plot's own units, or hides it if that is not a number.
   * @param {number} x
   * @param {number} y
   */
  place(x, y) {
    const { x_scale: across, y_scale: up } = this.card.view.frame;
    const at = { x: Math.round(across.compute(x)), y: Math.round(up.compute(y)) };
    const hidden = !Number.isFinite(at.x + at.y);
    if (hidden !== this.knob.hidden && !this.grip) this.knob.hidden = hidden;
    if (hidden || (at.x === this.at.x && at.y === this.at.y)) return;
    this.at = at;
    this.knob.style.translate = `${at.x}px ${at.y}px`;
  }
}
