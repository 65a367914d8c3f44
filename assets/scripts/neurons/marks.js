// Marks a neuron in every plot while it is pointed at or focused, with no word to the server.
//
// Any element with `data-neuron="3"` stands for that neuron. The event "neurons-picked", whose
// detail is a list of numbers, marks those until the next such event.

import { neuronAt, placesIn } from "./places.js";

/** @typedef {import("./places.js").NeuronCard} NeuronCard */
/** @typedef {{grid: HTMLElement, shown: NeuronCard[]}} NeuronBoard */
/** @typedef {EventTarget & {scene?: any, frame: number}} NeuronPlayer */

/** How near a pointer must come to a neuron's dot or curve, in pixels. */
const POINTER_REACH = { mouse: 12, touch: 24 };

export class NeuronMarks {
  pointed = 0;
  focused = 0;
  /** @type {number[]} */
  picked = [];
  /** @type {Map<NeuronCard, SVGElement>} */
  layers = new Map();
  request = 0;

  /**
   * @param {HTMLElement} app
   * @param {NeuronBoard} board
   * @param {NeuronPlayer} player
   */
  constructor(app, board, player) {
    this.board = board;
    this.player = player;
    // The moves that devices/taps.js makes of a tap do not bubble, so they are caught on the way down.
    app.addEventListener("pointermove", (event) => this.mark({ pointed: this.under(event).neuron }), true);
    app.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || this.mark({ pointed: 0 }));
    app.addEventListener("focusin", ({ target }) => this.mark({ focused: neuronNamedBy(target), pointed: 0 }));
    app.addEventListener("focusout", () => this.mark({ focused: 0 }));
    app.addEventListener("neurons-picked", (/** @type {CustomEvent} */ { detail }) => this.mark({ picked: detail }));
    const follow = () => this.follow();
    player.addEventListener("frame", follow);
    for (const type of ["received", "enlarged"]) app.addEventListener(type, follow);
    new ResizeObserver(follow).observe(board.grid);
  }

  /** @param {NeuronCard} card */
  places(card) {
    const { neurons, pinned_neurons: pinned } = this.player.scene ?? {};
    return placesIn(card, (card.name.startsWith("pinned_") ? pinned : neurons) ?? 0);
  }

  /**
   * The neuron under a pointer, or 0, and the card whose plot the pointer is over, if any.
   * @param {MouseEvent} event
   * @returns {{neuron: number, card?: NeuronCard}}
   */
  under({ target, clientX, clientY }) {
    const card = this.board.shown.find(({ plot }) => plot.contains(/** @type {Node} */ (target)));
    if (!card) return { neuron: neuronNamedBy(target) };
    const { left, top } = card.plot.getBoundingClientRect();
    const reach = POINTER_REACH[matchMedia("(pointer: coarse)").matches ? "touch" : "mouse"];
    return { neuron: neuronAt(this.places(card), clientX - left, clientY - top, reach), card };
  }

  /** @param {{pointed?: number, focused?: number, picked?: number[]}} change */
  mark(change) {
    const before = `${this.pointed || this.focused} ${this.picked}`;
    Object.assign(this, change);
    if (before === `${this.pointed || this.focused} ${this.picked}`) return;
    this.draw();
    this.follow();
  }

  /**
   * Draws the marks again in the coming frames, because Bokeh lays a plot out a moment after it
   * is made or resized. With nothing marked this costs nothing.
   */
  follow(until = performance.now() + 600) {
    cancelAnimationFrame(this.request);
    if (!(this.pointed || this.focused || this.picked.length)) return;
    this.request = requestAnimationFrame((now) => {
      this.draw();
      const isComing = this.board.shown.some((card) => card.drawing && !card.view && card.named !== null);
      if (isComing || now < until) this.follow(isComing ? undefined : until);
    });
  }

  draw() {
    const current = this.pointed || this.focused;
    for (const card of new Set([...this.layers.keys(), ...this.board.shown])) {
      const isWanted = (current || this.picked.length) && this.board.shown.includes(card);
      const shapes = (isWanted ? this.places(card) : []).map((place) => {
        const kind = place.neuron === current ? "current" : this.picked.includes(place.neuron) && "picked";
        return kind ? markAt(place, kind) : "";
      });
      this.fill(card, shapes.join(""));
    }
  }

  /**
   * @param {NeuronCard} card
   * @param {string} shapes
   */
  fill(card, shapes) {
    let layer = this.layers.get(card);
    if (!shapes) {
      layer?.remove();
      this.layers.delete(card);
      return;
    }
    if (!layer) {
      layer = document.createElementNS("http://www.w3.org/2000/svg", "svg");
      layer.setAttribute("class", "neuron-marks");
      layer.setAttribute("aria-hidden", "true");
      card.plot.after(layer);
      this.layers.set(card, layer);
    }
    const { offsetLeft: left, offsetTop: top } = card.plot;
    const drawn = `<g transform="translate(${left} ${top})">${shapes}</g>`;
    if (layer.dataset.drawn !== drawn) layer.innerHTML = layer.dataset.drawn = drawn;
  }
}

/** @param {EventTarget} target */
function neuronNamedBy(target) {
  return Number(/** @type {Element} */ (target).closest?.("[data-neuron]")?.getAttribute("data-neuron") ?? 0);
}

/**
 * A place's mark as SVG. A marked line covers its own number, so it gets another above its end.
 * @param {import("./places.js").Place} place
 * @param {string} kind
 */
function markAt({ neuron, shape, x, y }, kind) {
  const points = x.map((each, i) => (Number.isFinite(each + y[i]) ? `${each.toFixed(1)} ${y[i].toFixed(1)}` : ""));
  const last = points.findLastIndex(Boolean);
  if (last < 0) return "";
  // A line breaks off where it has no value. A step of no length has round ends, and so makes a dot.
  const steps = points.map((point, i) => point && (points[i - 1] ? `L${point}` : `M${point}h0`));
  const outline = shape === "box" ? `M${points[0]}H${x[1]}V${y[1]}H${x[0]}Z` : steps.join("");
  const number = shape === "line" ? `<text x="${x[last]}" y="${y[last]}" dy="-0.5em">${neuron}</text>` : "";
  return `<path class="${kind} ${shape}" data-marks="${neuron}" d="${outline}"/>${number}`;
}
