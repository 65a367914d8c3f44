// The handles of "Variance in and out". Each moves a slider among the settings, which does the rest.

import { Handle } from "./handle.js";

export class SpectrumHandles {
  /** @type {{start: number, end: number} | null} The axis holds still under the finger. */
  range = null;

  /**
   * @param {import("./handle.js").HandledCard} card
   * @param {import("../page/screen.js").Screen} screen
   */
  constructor(card, { controls, player }) {
    this.card = card;
    this.controls = controls;
    /** @param {HTMLElement} control @param {string} look */
    const handleOf = (control, look) => {
      /** @type {HTMLInputElement} */
      const slider = control.querySelector("[type=range]");
      const handle = new Handle(card, look, (_, y) => this.move(slider, y), () => this.release());
      handle.knob.title = `Drag to change: ${slider.getAttribute("aria-label")}`;
      return { slider, handle };
    };
    this.lines = ["alpha", "beta"].map((name) => handleOf(controls.boxes.get(name), "level"));
    /** @type {ReturnType<typeof handleOf>[]} */
    this.bars = controls.rows.map((/** @type {HTMLElement} */ row) => handleOf(row, "bar"));
    player.addEventListener("frame", () => this.range && card.named.get("y").setv(this.range));
  }

  /** @param {HTMLInputElement} slider @param {number} value */
  move(slider, value) {
    const { start, end } = this.card.named.get("y");
    this.range ??= { start, end };
    const before = slider.value;
    slider.valueAsNumber = value;
    if (slider.value !== before) slider.dispatchEvent(new Event("input", { bubbles: true }));
    this.place();
  }

  release() {
    this.range = null;
    this.card.draw(this.card.drawing, this.card.frame);
    this.place();
  }

  place() {
    const { named, view } = this.card;
    /** @type {(part: SpectrumHandles["bars"][number], x: number, y: number) => void} */
    const put = ({ slider, handle }, x, y) => {
      // Under the finger a handle is ahead of its bar, and keeps its place across.
      if (handle.grip) [x, y] = [view.frame.x_scale.invert(handle.at.x), slider.valueAsNumber];
      handle.place(slider.matches(":disabled") ? NaN : x, Math.min(y, named.get("y").end));
    };
    const { x, level } = named.get("levels").data;
    this.lines.forEach((line, index) => put(line, x[index], level[index]));
    // The bars stand strongest first, and the sliders in any order.
    const heights = Array.from(named.get("ranks").data.input);
    for (const [index, bar] of this.bars.entries()) {
      const value = Number(this.controls.values?.eigenvalues[index]);
      const rank = heights.findIndex((height) => Math.abs(height - value) < 1e-5);
      heights[rank] = NaN;
      put(bar, rank < 0 ? NaN : rank + 1, value);
    }
  }
}
