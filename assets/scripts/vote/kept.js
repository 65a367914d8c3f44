// What a browser remembers of a room, through a reload and for its other tabs.

/** @type {Map<string, unknown>} Stands in where the browser denies a page its storage. */
const unstored = new Map();

/** Plain HTTP has no crypto.randomUUID. */
export function randomName() {
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @param {string} key @returns {any} */
export function recall(key) {
  if (unstored.has(key)) return unstored.get(key);
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

/** @param {string} key @param {unknown} value  Null forgets. @returns {boolean} Whether it was stored. */
export function keep(key, value) {
  try {
    value === null ? localStorage.removeItem(key) : localStorage.setItem(key, JSON.stringify(value));
    unstored.delete(key);
    return true;
  } catch {
    unstored.set(key, value);
    return false;
  }
}
