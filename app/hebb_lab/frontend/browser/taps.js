// A tap gives what hovering gives: a plot's values, and the text of an element's `title`.

import { element } from "./card.js";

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
    tapped?.target.dispatchEvent(asMouse("pointerout", tapped));
    tapped = null;
    tip.hidden = true;
  };
  app.addEventListener("scroll", leave, true);
  app.addEventListener("received", leave);
  app.addEventListener("pointerdown", ({ pointerType, x, y }) => {
    isRepeat = Boolean(tapped) && Math.hypot(x - tapped.x, y - tapped.y) < SAME_SPOT;
    app.toggleAttribute("data-only-looking", pointerType === "touch" && !isRepeat);
    leave();
  }, true);

  app.addEventListener("pointerup", (event) => {
    const touched = /** @type {Element} */ (event.target);
    if (event.pointerType !== "touch" || touched.closest("button, a, input, select, label, summary")) return;
    const plot = touched.closest(".plot");
    const spot = { target: event.composedPath()[0], x: event.x, y: event.y };
    // The lifted finger leaves the plot after this event, which would clear the value again.
    setTimeout(() => {
      tapped = spot;
      if (plot) spot.target.dispatchEvent(asMouse("pointermove", spot));
      const text = plot?.matches(".clickable") && !isRepeat ? "Tap again to open it." : touched.closest("[title]")?.getAttribute("title");
      if (!text) return;
      (touched.closest("dialog") ?? app).append(Object.assign(tip, { textContent: text, hidden: false }));
      const below = (plot ?? touched).getBoundingClientRect().bottom;
      tip.style.top = `${Math.min(below + 4, innerHeight - tip.offsetHeight - 4)}px`;
    });
  }, true);
}

/**
 * @param {string} type
 * @param {{x: number, y: number}} at
 */
function asMouse(type, { x, y }) {
  return new PointerEvent(type, { clientX: x, clientY: y, pointerId: -1, pointerType: "mouse", isPrimary: true });
}
