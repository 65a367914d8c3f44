// The links that a site has recorded (see site/index.py), and how they lie to each other.

/**
 * A link's parameters, with the defaults filled in. Each eigenvalue has a key of its own, such as
 * "eigenvalues#0", because each has its own slider.
 * @typedef {Record<string, string>} Values
 */
/** @typedef {{view: string, query: string, part: string, ignored: string[], values: Values}} Entry */

/** These give way when another value moves: a run that has settled has no forecast, for one. */
const LOOSE_KEYS = ["forecast", "eta", "synapse"];
const SAYS_NOTHING = /^(data=gaussian|(midrun|standardise|paper)=(0|false))$/i;
const NOT_VALUES = /^(view|at)$|^(bokeh-|utm_|fbclid|gclid|theme)/;
const PAGE_WEIGHT = 100_000;
/** A table ignores the eigenvalues, n and the noise, so without this it would be near to any Gaussian input. */
const DATA_WEIGHT = 1000;

/** @param {string} key */
export const settingOf = (key) => key.split("#")[0];

/**
 * The number that a text spells, or NaN.
 * @param {string} text
 */
export function numberIn(text = "") {
  const isGrouped = /^[1-9]\d{0,2}([, _]\d{3})+$/.test(text.trim());
  return text.trim() ? Number(isGrouped ? text.replace(/\D/g, "") : text.replace(",", ".")) : NaN;
}

/** @param {string} text */
export const plainly = (text) => (Number.isFinite(numberIn(text)) ? `${numberIn(text)}` : text.trim());

/**
 * From 1 to 2 for numbers, so that fewer differences beat smaller ones. Words are further apart.
 * @param {string} one
 * @param {string} other
 */
function gapBetween(one, other) {
  const gap = Math.abs(numberIn(one) - numberIn(other));
  return Number.isFinite(gap) ? 1 + gap / (1 + gap) : 10;
}

export class Catalogue {
  /** @type {Map<string, Entry[]>} */
  views = new Map();

  /** @param {any} index */
  constructor(index) {
    this.index = index;
    this.pageKeys = new Set(Object.values(index.keys).flat());
  }

  /**
   * @param {string} view
   * @returns {Entry[]}
   */
  entries(view) {
    const entry = (/** @type {any} */ [query, part, ignored]) => ({ view, query, part, ignored, values: this.read(query).values });
    if (!this.views.has(view)) this.views.set(view, this.index.views[view].map(entry));
    return this.views.get(view);
  }

  /**
   * A link's view and values. It `says` its own keys, and if any is a setting then every setting.
   * @param {string} query
   */
  read(query) {
    const { keys, settings, proposed, unsaid, views } = this.index;
    const given = Object.fromEntries(new URLSearchParams(query));
    for (const [key, text] of Object.entries(given)) if (SAYS_NOTHING.test(`${key}=${text}`)) delete given[key];
    if (this.pauseOf(given) !== undefined) {
      // A handle sets its value by a timed change. Its stops are found as a slider's are.
      for (const [, name, text] of (given.changes ?? "").matchAll(/:(\w+)=([^;]*)/g)) given[name] = text;
      delete given.changes;
    }
    const implied = Object.keys(keys).find((name) => keys[name].some((/** @type {string} */ key) => key in given));
    const view = [given.view, implied, "live"].find((name) => Object.hasOwn(views, name) && views[name].length);
    const alpha = Object.hasOwn(proposed, given.data) ? proposed[given.data] : settings.alpha;
    const { eigenvalues, ...others } = { ...settings, ...unsaid, alpha, ...given };
    /** @type {Values} */
    const values = Object.create(null);
    for (const [key, text] of Object.entries(others)) {
      const isForeign = NOT_VALUES.test(key) || (this.pageKeys.has(key) && !keys[view].includes(key));
      if (!isForeign) values[key] = plainly(text);
    }
    for (const [i, text] of eigenvalues.split(",").entries()) values[`eigenvalues#${i}`] = plainly(text);
    // In a lesson's link, a seed by itself names a round of a bet, and no phase means the question.
    const isRound = (/** @type {string} */ key) => key === "seed" && "lesson" in given;
    const hasSettings = Object.keys(given).some((key) => key === "data" || (Object.hasOwn(settings, key) && !isRound(key)));
    const says = (/** @type {string} */ key) => key in given || key === "phase" || (hasSettings && !this.pageKeys.has(key));
    return { view, values, given, says };
  }

  /**
   * If this step's task is to drag a handle, the sample at which its drags were recorded.
   * @param {Values} values
   * @returns {number | undefined}
   */
  pauseOf({ lesson, step }) {
    return this.index.pauses[`${lesson}/${step}`];
  }

  /**
   * The keys in which an entry is not what was wanted, apart from those that have no effect there.
   * @param {Entry} entry
   * @param {Values} wanted
   */
  differences(entry, wanted) {
    return unequalKeys(entry.values, wanted).filter((key) => !entry.ignored.includes(settingOf(key)));
  }

  /**
   * Of equally near entries, the first. The page counts most, then the input, and then the other settings.
   * @param {Entry[]} entries
   * @param {Values} wanted
   * @param {(key: string) => boolean} matters
   */
  nearest(entries, wanted, matters = () => true) {
    let [best, least] = [entries[0], Infinity];
    for (const entry of entries) {
      let distance = 0;
      for (const key of unequalKeys(entry.values, wanted)) {
        const isPage = this.isPlace(key);
        const counts = matters(key) && !entry.ignored.includes(settingOf(key));
        if (counts) distance += gapBetween(entry.values[key], wanted[key]) * (isPage ? PAGE_WEIGHT : key === "data" ? DATA_WEIGHT : 1);
        else if (isPage || matters(key)) distance += 0.001;
      }
      if (distance < least) [best, least] = [entry, distance];
    }
    return best;
  }

  /**
   * The entry for a link that the dashboard wrote, if the site has it.
   * @param {string} query
   */
  find(query) {
    const { view, values } = this.read(query);
    const fits = (/** @type {Entry} */ entry) => this.differences(entry, values).every((key) => LOOSE_KEYS.includes(key));
    return this.nearest(this.around(view, values, 0).filter(fits), values);
  }

  /**
   * A quick first sieve, since a slider waits for it: the entries that may differ in `most` keys.
   * @param {string} view
   * @param {Values} wanted
   * @param {number} most
   */
  around(view, wanted, most) {
    const keys = Object.keys(wanted).filter((key) => !LOOSE_KEYS.includes(key));
    const names = keys.map(settingOf);
    return this.entries(view).filter(({ values, ignored }) => {
      let count = 0;
      return keys.every((key, i) => values[key] === wanted[key] || ignored.includes(names[i]) || ++count <= most);
    });
  }

  /**
   * For each key that can move by itself from here, the entries that it leads to, by its value.
   * @param {Entry} here
   */
  lines(here) {
    /** @type {Map<string, Map<string, Entry[]>>} */
    const lines = new Map();
    for (const entry of this.around(here.view, here.values, 1)) {
      const differences = this.differences(entry, here.values);
      const firm = differences.filter((key) => !LOOSE_KEYS.includes(key));
      for (const key of firm.length === 1 ? firm : firm.length ? [] : differences) {
        const value = entry.values[key];
        if (!value || (key.includes("#") && !here.values[key])) continue;
        if (!lines.has(key)) lines.set(key, new Map(here.values[key] ? [[here.values[key], [here]]] : []));
        lines.get(key).set(value, [...(lines.get(key).get(value) ?? []), entry]);
      }
    }
    return lines;
  }

  /**
   * The entries that show the same page as this one, on the same data, each with another run.
   * @param {Entry} here
   */
  samePage(here) {
    const keys = ["data", ...this.index.keys[here.view].filter((/** @type {string} */ key) => this.isPlace(key))];
    return this.entries(here.view).filter(({ values }) => keys.every((key) => values[key] === here.values[key]));
  }

  /** @param {string} key */
  isPlace(key) {
    return this.pageKeys.has(key) && !LOOSE_KEYS.includes(key);
  }

  /**
   * Some of the values in words, such as "α = 3 and λ = 7, 6".
   * @param {Values} values
   * @param {string[]} keys
   */
  spell(values, keys) {
    const phrases = [...new Set(keys.map(settingOf))].slice(0, 4).map((name) => {
      const texts = Object.keys(values).filter((key) => settingOf(key) === name).map((key) => values[key]);
      const symbol = Object.hasOwn(this.index.symbols, name) ? this.index.symbols[name] : name.slice(0, 40);
      return `${symbol} = ${texts.join(", ").slice(0, 60) || "none"}`;
    });
    return phrases.join(" and ");
  }
}

/**
 * @param {Values} one
 * @param {Values} other
 */
export function unequalKeys(one, other) {
  const keys = [];
  for (const key in one) if (one[key] !== (other[key] ?? "")) keys.push(key);
  for (const key in other) if (other[key] && !(key in one)) keys.push(key);
  return keys;
}
