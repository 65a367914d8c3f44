// What every page needs for mice, fingers and older browsers, whether it is served, static or downloaded.

import { supplyPopovers } from "./popovers.js";
import { freeSpaceAfterClicks } from "./space.js";
import { hoverOnTaps } from "./taps.js";

/** @param {HTMLElement} app */
export function suitDevice(app) {
  supplyAriaProperties();
  supplyPopovers(app);
  freeSpaceAfterClicks(app);
  hoverOnTaps(app);
}

/** Before version 119, Firefox has no `element.ariaLabel` for the attribute `aria-label`. */
function supplyAriaProperties() {
  for (const name of ["Busy", "Current", "Expanded", "Hidden", "Label", "Live", "Pressed", "ValueText"]) {
    if (`aria${name}` in Element.prototype) continue;
    const attribute = `aria-${name.toLowerCase()}`;
    Object.defineProperty(Element.prototype, `aria${name}`, {
      get() {
        return this.getAttribute(attribute);
      },
      set(value) {
        value == null ? this.removeAttribute(attribute) : this.setAttribute(attribute, value);
      },
    });
  }
}
