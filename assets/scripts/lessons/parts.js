// Finds the parts of the lessons' HTML.

/** @param {ParentNode} within @param {string} selector @returns {any} */
export function partOf(within, selector) {
  return within.querySelector(selector);
}

/** @param {ParentNode} within @param {string} selector @returns {any[]} */
export function partsOf(within, selector) {
  return [...within.querySelectorAll(selector)];
}
