// Holds a slider to the values that a static site has recorded.

let isPointerDown = false;
for (const type of ["pointerdown", "pointerup", "pointercancel", "keydown"]) {
  addEventListener(type, () => (isPointerDown = type === "pointerdown"), { capture: true });
}

/**
 * Puts the slider on the nearest of its `stops`, and returns that. A key's step is too short to
 * leave the stop `before`, so it goes on to the next.
 * @param {HTMLInputElement} slider
 * @param {string[]} stops  In rising order.
 * @param {string} before
 */
export function snap(slider, stops, before) {
  const asked = slider.valueAsNumber;
  const gap = (/** @type {string} */ stop) => Math.abs(Number(stop) - asked);
  let stop = stops.reduce((best, each) => (gap(each) < gap(best) ? each : best), before);
  if (stop === before && !isPointerDown) {
    stop = stops[stops.indexOf(before) + Math.sign(asked - Number(before))] ?? before;
  }
  slider.value = stop;
  return stop;
}
