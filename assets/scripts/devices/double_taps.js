// A double tap on a button acts once. Its second half would otherwise press whatever the first has
// put in the button's place, or ask for the same work twice.

import { element } from "../plots/card.js";

const DOUBLE_TAP_MS = 400;
/** A button that is meant to be pressed in quick succession has `data-repeats`. */
const ACTS_ONCE = "button[data-act]:not([data-repeats], nav *), .chip, .eigenvalue button, #eigenvalue-add";

/** @param {HTMLElement} app */
export function ignoreSecondTaps(app) {
  // It covers the button's place, where the page may soon have another button.
  const shield = element("div", { className: "tap-shield" });
  shield.onmousedown = (/** @type {Event} */ event) => event.preventDefault(); // the focus stays
  /** @type {Element | null} */
  let pressed = null;
  let timer = 0;

  app.addEventListener("click", (event) => {
    const button = /** @type {Element} */ (event.target).closest(ACTS_ONCE);
    if (event.target === shield || (button && button === pressed)) {
      event.preventDefault();
      return event.stopImmediatePropagation();
    }
    if (!button) return;
    pressed = button;
    (button.closest("dialog") ?? app).append(Object.assign(shield, { style: "left: 0; top: 0" }));
    const [box, origin] = [button.getBoundingClientRect(), shield.getBoundingClientRect()];
    shield.style.cssText = `left: ${box.x - origin.x}px; top: ${box.y - origin.y}px; width: ${box.width}px; height: ${box.height}px`;
    clearTimeout(timer);
    timer = setTimeout(() => {
      pressed = null;
      shield.remove();
    }, DOUBLE_TAP_MS);
  }, true);
}
