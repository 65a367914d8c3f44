// A tap gives what hovering gives: a plot's values, and the text of an element's `title`.

import { element } from "../plots/card.js";

/** A second tap this near, in pixels, is on the same spot. */
const SAME_SPOT = 16;

/**
 * The tap is played again as a mouse that moves there and stays until the next touch or scroll.
 * On a plot that answers clicks, the first tap only shows the value, and a second one clicks.
 * @param {HTMLElement} app
 */
export function hoverOnTaps(app) {
  /** @type {HTMLElement} */
  const tip = element("p", { className: "tip", hidden: true });
  /** @type {{target: EventTarget, x: number, y: number} | null} */
  let tapped = null;
  let isRepeat = false;

  const leave = () => {
    for (const type of ["pointerout", "pointerleave"]) tapped?.target.dispatchEvent(asMouse(type, tapped));
    tapped = null;
    tip.hidden = true;
  };
  app.addEventListener("scroll", leave, true);
  app.addEventListener("received", (/** @type {CustomEvent} */ { detail }) => (detail.layout || detail.scene) && leave());
  app.addEventListener("pointerdown", ({ pointerType, x, y }) => {
    isRepeat = Boolean(tapped) && Math.hypot(x - tapped.x, y - tapped.y) < SAME_SPOT;
    app.toggleAttribute("data-only-looking", pointerType === "touch" && !isRepeat);
    leave();
  }, true);

  app.addEventListener("pointerup", (event) => {
    const touched = /** @type {Element} */ (event.target);
    if (event.pointerType !== "touch" || touched.closest("button, a, input, select, label, summary")) return;
    const path = /** @type {HTMLElement[]} */ (event.composedPath());
    // The lifted finger leaves after this event, which would clear the value again.
    setTimeout(() => {
      tapped = { target: path[0], x: event.x, y: event.y };
      tapped.target.dispatchEvent(asMouse("pointermove", tapped));
      const isFirst = touched.closest(".clickable") && !isRepeat;
      const text = isFirst ? "Tap again to open it." : path.find((each) => each.hasAttribute?.("title"))?.title;
      if (!text) return;
      (touched.closest("dialog") ?? app).append(Object.assign(tip, { textContent: text, hidden: false }));
      const below = touched.getBoundingClientRect().bottom;
      tip.style.top = `${Math.min(below + 4, innerHeight - tip.offsetHeight - 4)}px`;
    });
  }, true);
}

/**
 * @param {string} type
 * @param {{x: number, y: number}} at
 */
function asMouse(type, { x, y }) {
  const mouse = { pointerId: -1, pointerType: "mouse", isPrimary: true, composed: true };
  return new PointerEvent(type, { ...mouse, clientX: x, clientY: y });
}
