// The controls that a task names, standing in the step. Each is a copy of the real one among the
// settings: it passes on what is done to it, and shows what the real one shows.

import { setText } from "../plots/card.js";
import { partOf, partsOf } from "./parts.js";

/** @type {Record<string, string>} The settings that a button of the playback bar changes. */
const CONTROLS_OF = { forecast: "#fast-forward", samples: "[data-setting=samples], .transport [data-act=longer]" };
const COPIED_PROPERTIES = ["hidden", "disabled", "checked"];

export class StepControls {
  /** @param {HTMLElement} app */
  constructor(app) {
    this.app = app;
    /** @type {Map<any, any>} From each element of the copies to its original. */
    this.originals = new Map();
    /** @type {Map<HTMLInputElement, number[]>} The least and the most that each slider reaches. */
    this.ranges = new Map();
    /** @type {EventTarget | null} A box whose text has not been sent yet. */
    this.typing = null;
  }

  /** @param {HTMLElement | null} holder */
  draw(holder) {
    if (!holder) return;
    if (!holder.firstChild) this.fill(holder);
    for (const [copy, original] of this.originals) {
      for (const name of COPIED_PROPERTIES) {
        if (copy[name] !== original[name]) copy[name] = original[name];
      }
      if (this.ranges.has(copy)) this.narrow(copy, Number(original.value));
      if (copy.matches("input, select") && copy !== this.typing) copy.value = original.value;
      if (copy.matches(".help, .refusal")) setText(copy, original.textContent);
    }
  }

  /**
   * A slider spans only what the task needs, so that k from 1 to 2 is a real drag. It widens for
   * good to take in a value that was set in another way.
   * @param {HTMLInputElement} slider @param {number} value
   */
  narrow(slider, value) {
    const [least, most] = this.ranges.get(slider);
    this.ranges.set(slider, [Math.min(least, value), Math.max(most, value)]);
    [slider.min, slider.max] = this.ranges.get(slider).map(String);
  }

  /** @param {HTMLElement} holder */
  fill(holder) {
    const { settings, added } = holder.dataset;
    const ranges = JSON.parse(holder.dataset.ranges);
    const keepRange = (/** @type {HTMLElement} */ part, /** @type {string} */ key) => {
      if (ranges[key]) this.ranges.set(partOf(part, "[type=range]"), ranges[key]);
    };
    this.originals.clear();
    this.ranges.clear();
    for (const name of settings.split(" ")) {
      const originals = partsOf(this.app, CONTROLS_OF[name] ?? `[data-setting=${name}]`);
      holder.append(...originals.map((original) => this.copyOf(original)));
      keepRange(/** @type {HTMLElement} */ (holder.lastElementChild), name);
    }
    partsOf(holder, ".eigenvalue").forEach((row, index) => {
      keepRange(row, `eigenvalues#${index}`);
      if (!(`eigenvalues#${index}` in ranges)) row.remove();
      else if (Number(added) >= 0) partOf(row, "button").remove();
    });
    if (Number(added) <= 0) partOf(holder, ".line > button")?.remove();
    holder.oninput = holder.onchange = (event) => this.passOn(event, holder);
    holder.onclick = ({ target }) => this.originals.get(/** @type {Element} */ (target).closest("button"))?.click();
    holder.addEventListener("focusout", () => (this.typing = null));
  }

  /** @param {HTMLElement} original */
  copyOf(original) {
    const copy = /** @type {HTMLElement} */ (original.cloneNode(true));
    const originals = [original, ...partsOf(original, "*")];
    [copy, ...partsOf(copy, "*")].forEach((part, index) => {
      this.originals.set(part, originals[index]);
      for (const name of ["id", "data-setting", "data-act"]) part.removeAttribute(name);
      if (part.name) part.name += "-in-step";
      const label = part.getAttribute("aria-label") ?? (part.matches("button") && part.textContent);
      if (label) part.setAttribute("aria-label", `${label}, in this step`);
    });
    return copy;
  }

  /** @param {Event} event @param {HTMLElement} holder */
  passOn({ target, type }, holder) {
    const copy = /** @type {HTMLInputElement} */ (target);
    this.typing = copy.type === "text" && type === "input" ? copy : null;
    if (this.typing) return;
    const original = this.originals.get(copy);
    Object.assign(original, copy.type === "radio" ? { checked: true } : { value: copy.value });
    original.dispatchEvent(new Event(type, { bubbles: true }));
    this.draw(holder);
  }
}
