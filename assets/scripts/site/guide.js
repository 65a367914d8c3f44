// Where each action leads among a site's recordings, and in words why some lead nowhere.

import { numberIn, plainly, settingOf, unequalKeys } from "./catalogue.js";

/** @typedef {import("./catalogue.js").Entry} Entry */
/** @typedef {Pick<import("../connection/messages").News, "query" | "cue" | "notices">} Move */
/** @typedef {import("../connection/messages").Action} Action */

/**
 * What follows from an action. With no `entry` the page stays as it is. A link that `opens` gets
 * the cue of its recording.
 * @typedef {object} Outcome
 * @property {Entry} [entry]
 * @property {boolean} [opens]
 * @property {import("../connection/messages").Cue} [cue]
 * @property {string[]} [notices]
 * @property {import("../connection/messages").Refusal} [refused]
 */

const RECORDED = "This site plays runs that were computed in advance";
export const NOT_RECORDED = `${RECORDED}, and that is not among them. The full Hebb Lab can do it.`;
const NO_SANDBOX = `${RECORDED}, so it has this lesson in place of the sandbox.`;
const NO_FORECAST = "This site fast-forwards only the runs that are still learning at their end.";

export class Guide {
  /** @type {Entry | undefined} */
  here;
  /** @type {Record<string, Move>} What the buttons do here. */
  moves = {};
  /** @type {Map<string, Map<string, Entry[]>>} See `Catalogue.lines`. */
  lines = new Map();
  /** @type {Entry[]} */
  samePage = [];
  /** @type {Set<string>} The keys whose values differ among those. */
  varying = new Set();
  /** @type {Map<string, Entry>} Where each tab was left. */
  left = new Map();

  /** @param {import("./catalogue.js").Catalogue} catalogue */
  constructor(catalogue) {
    this.catalogue = catalogue;
  }

  /**
   * @param {Entry} entry
   * @param {Record<string, Move>} moves
   */
  arrive(entry, moves) {
    this.here = entry;
    this.moves = moves;
    this.lines = this.catalogue.lines(entry);
    const samePage = this.catalogue.samePage(entry);
    if (samePage[0] !== this.samePage[0]) {
      const [{ values: first }] = samePage;
      this.varying = new Set(samePage.flatMap(({ values }) => unequalKeys(values, first).filter((key) => values[key])));
    }
    this.samePage = samePage;
    if (!entry.values.from) this.left.set(entry.view, entry);
  }

  /**
   * @param {Action} action
   * @returns {Outcome}
   */
  follow(action) {
    const { name, value, setting, index } = action;
    if (name === "open") return this.open(value);
    if (name === "view") return this.turnTo(value);
    if (name === "set") return this.slide(setting === "eigenvalues" ? `${setting}#${index}` : setting, value);
    if (this.isKey(name)) {
      const { entry, refused } = this.slide(name, value);
      return { entry, notices: refused && [refused.reason] };
    }
    return this.press(action) ?? { notices: [name === "fast-forward" ? NO_FORECAST : NOT_RECORDED] };
  }

  /**
   * Whether an action sets one of the page's own parameters, as the map's time does.
   * @param {string} name
   */
  isKey(name) {
    return this.catalogue.index.keys[this.here.view].includes(name) && name !== "experiment";
  }

  /**
   * @param {Action} action
   * @returns {Outcome | undefined}
   */
  press({ name, value, setting, index, at }) {
    if (name === "meddle") return this.meddle(value, at);
    const key = `${name} ${setting ? index : (value ?? "")}`.trim();
    const move = this.moves[key] ?? this.catalogue.index.moves[key];
    const entry = move && this.catalogue.find(move.query);
    const goesNowhere = entry === this.here && unequalKeys(entry.values, this.catalogue.read(move.query).values).length;
    return entry && !goesNowhere ? { entry, cue: move.cue, notices: move.notices } : undefined;
  }

  /**
   * To the run that has one more nudge or removal, if it was recorded.
   * @param {string} value  Such as "3x2", or "3" to remove that neuron.
   * @param {number} at
   * @returns {Outcome | undefined}
   */
  meddle(value, at) {
    const change = `${Math.max(1, at)}:${value.includes("x") ? "nudge" : "lesion"}=${value}`;
    const before = this.here.values.changes;
    const entries = this.lines.get("changes")?.get(before?.includes(":") ? `${before};${change}` : change);
    return entries && { entry: this.catalogue.nearest(entries, this.here.values), cue: { at, play: true } };
  }

  /**
   * @param {string} query
   * @returns {Outcome}
   */
  open(query) {
    const { catalogue } = this;
    const { view, values, given, says } = catalogue.read(query);
    if (given.view === "sandbox") return { ...this.open("lesson=start"), notices: [NO_SANDBOX] };
    const entries = catalogue.entries(view);
    const nearest = catalogue.nearest(entries, values, says);
    const entry = nearest.values.lesson === values.lesson ? nearest : entries[0];
    const missed = catalogue.differences(entry, values).filter(says);
    const notices = missed.length ? [this.apology("The link asks for", values, entry, missed)] : [];
    if (given.view && given.view !== view) notices.push(`This site has no tab called ${given.view.slice(0, 40)}.`);
    const at = numberIn(given.at);
    return { entry, notices, opens: true, cue: at >= 0 ? { at, play: false } : undefined };
  }

  /**
   * The run comes along to another tab, if it was recorded there.
   * @param {string} view
   */
  turnTo(view) {
    const { catalogue, here } = this;
    const entries = catalogue.entries(view);
    if (!entries.length) return { notices: [NOT_RECORDED] };
    const before = this.left.get(view) ?? entries[0];
    const leaving = view === here.view ? undefined : this.moves["view live"];
    const carried = leaving ? catalogue.read(leaving.query).values : here.values;
    const comesAlong = (/** @type {string} */ key) => !catalogue.pageKeys.has(key) && !here.ignored.includes(settingOf(key));
    const wanted = Object.fromEntries([
      ...Object.entries(before.values).filter(([key]) => !comesAlong(key)),
      ...Object.entries(carried).filter(([key]) => comesAlong(key)),
    ]);
    const entry = catalogue.nearest(entries, wanted);
    const missed = catalogue.differences(entry, wanted).filter(comesAlong);
    if (!missed.length) return { entry, cue: leaving?.cue };
    if (view === "lessons") return { entry: before }; // a lesson brings its own settings
    return { entry, notices: [this.apology("You had", wanted, entry, missed)] };
  }

  /**
   * To the recorded value that is nearest to the one asked for.
   * @param {string} key
   * @param {string} text
   * @returns {Outcome}
   */
  slide(key, text) {
    const { catalogue, here } = this;
    const refusal = (/** @type {string} */ reason) => ({ setting: settingOf(key), reason });
    const line = this.lines.get(key);
    const asked = plainly(text.toLowerCase() || "none");
    if (asked === here.values[key]) return {};
    if (!line) return { refused: refusal(this.whyFixed(key)) };
    const gap = (/** @type {string} */ stop) => Math.abs(numberIn(stop) - numberIn(asked));
    const stops = [...line.keys()];
    const stop = line.has(asked) ? asked : stops.filter((each) => gap(each) < Infinity).sort((a, b) => gap(a) - gap(b))[0];
    if (!stop) return { refused: refusal(stops.length > 15 ? NOT_RECORDED : `This site has only ${sorted(stops).join(", ")}.`) };
    const entry = catalogue.nearest(line.get(stop), here.values);
    const at = catalogue.pauseOf(here.values);
    const cue = at === undefined ? undefined : { at, play: true };
    return { entry, cue, refused: stop === asked ? undefined : refusal(`${asked} was not computed for this site. The nearest is ${stop}.`) };
  }

  /**
   * The values that a control can take from here. With none, it cannot move.
   * @param {string} key
   */
  stops(key) {
    return sorted([...(this.lines.get(key)?.keys() ?? [])]);
  }

  /** @param {string} key */
  whyFixed(key) {
    const { catalogue, here } = this;
    const others = this.samePage;
    const varies = this.varying.has(key);
    const moved = catalogue.differences(here, others[0].values).filter((each) => !["network", "forecast", key].includes(each) && !catalogue.pageKeys.has(each));
    if (varies && moved.length) return `Not computed for ${catalogue.spell(here.values, moved)}.`;
    return here.values.lesson ? "Not computed for this step." : "This site has no other value here.";
  }

  /**
   * @param {string} opening
   * @param {import("./catalogue.js").Values} wanted
   * @param {Entry} entry
   * @param {string[]} keys
   */
  apology(opening, wanted, entry, keys) {
    const [asked, shown] = [wanted, entry.values].map((values) => this.catalogue.spell(values, keys));
    return `${opening} ${asked}. ${RECORDED}, and the nearest here has ${shown}.`;
  }
}

/** @param {string[]} stops */
function sorted(stops) {
  return stops.sort((a, b) => numberIn(a) - numberIn(b) || 0);
}
