// What a browser remembers of a room, through a reload and for its other tabs.

/** @type {Map<string, unknown>} Stands in where the browser denies a page its storage. */
const unstored = new Map();

/** Plain HTTP has no crypto.randomUUID. */
export function randomName() {
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** A browser may deny a page its storage and its cookies. @param {() => any} attempt @returns {any} Null if it does. */
export function ifAllowed(attempt) {
  try {
    return attempt();
  } catch {
    return null;
  }
}

/** @param {string} key @returns {any} */
export function recall(key) {
  return unstored.has(key) ? unstored.get(key) : ifAllowed(() => JSON.parse(localStorage.getItem(key)));
}

/** @param {string} key @param {unknown} value  Null forgets. @returns {boolean} Whether it was stored. */
export function keep(key, value) {
  unstored.set(key, value);
  return Boolean(ifAllowed(() => {
    value === null ? localStorage.removeItem(key) : localStorage.setItem(key, JSON.stringify(value));
    return unstored.delete(key);
  }));
}
