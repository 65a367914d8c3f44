// Marks a step's text with data-more while some of it is out of sight below, since phones show no scroll bar.

import { partsOf } from "./parts.js";

const SCROLLING_PARTS = ".lesson-body, .lesson .reading";

export class ScrollSigns {
  /** @type {HTMLElement[]} */
  parts = [];
  sizes = new ResizeObserver(() => this.draw());

  /** @param {HTMLElement} app */
  constructor(app) {
    app.addEventListener("scroll", () => this.draw(), { capture: true, passive: true });
  }

  /** An observer reports each part once at first, after the layout, so this forces none. @param {HTMLElement | null} step */
  watch(step) {
    this.sizes.disconnect();
    this.parts = step ? partsOf(step, SCROLLING_PARTS) : [];
    for (const part of this.parts) for (const each of [part, ...part.children]) this.sizes.observe(each);
  }

  draw() {
    for (const part of this.parts) {
      part.toggleAttribute("data-more", part.scrollHeight - part.scrollTop - part.clientHeight > 12);
    }
  }
}
