// Stands in for the server: it answers each action with the news that was recorded for it.

import { Catalogue, numberIn } from "./catalogue.js";
import { recordable } from "./gestures.js";
import { Guide } from "./guide.js";

/** @typedef {import("../connection/messages").SentAction} Ticketed */
/** @typedef {import("../connection/messages").Controls} Controls */
/** @typedef {import("../connection/messages").News} News */

const UNLOADED = "Check the connection, or that the site's whole folder is there and unzipped, and try again.";

/** A `Channel`, as in mail.js. */
export class Replay {
  owns_window = true;
  /** @type {Guide | undefined} */
  guide;
  /** @type {Ticketed[]} The first is being answered. */
  actions = [];
  /** @type {News & {staticNames?: string[]}} The parts on screen, and the names of its scene and static_scene. */
  shown = {};
  /** @type {Map<string, string>} The part from which each card on the board was made. */
  cards = new Map();
  number = 0;

  /**
   * @param {HTMLElement} app
   * @param {import("./parts.js").Parts} parts
   * @param {string} index  The name of its file.
   */
  constructor(app, parts, index) {
    this.app = app;
    this.parts = parts;
    this.index = index;
  }

  /**
   * @param {string} _event
   * @param {(text: string) => void} listener
   */
  on(_event, listener) {
    this.listener = listener;
  }

  /** @param {string} text */
  async send_msg(text) {
    if (this.actions.push(JSON.parse(text)) > 1) return;
    for (let action; (action = this.actions[0]); this.actions.shift()) {
      const next = this.actions[1];
      const isOvertaken = action.name === "set" && next?.name === "set" && next.setting === action.setting && next.index === action.index;
      if (isOvertaken) continue;
      // After a failure the controls go back to the run that is still on screen.
      const news = await this.answer(action).catch((error) => ({ notices: [`${error.message} ${UNLOADED}`] }));
      const { controls } = this.shown;
      this.listener(JSON.stringify({ controls, ...news, ticket: action.ticket, first: true, number: this.number++ }));
    }
  }

  /**
   * @param {Ticketed} action
   * @returns {Promise<News>}
   */
  async answer(action) {
    if (action.name === "dismiss") return { notices: [] };
    this.guide ??= new Guide(new Catalogue(await this.parts.index(this.index)));
    const { guide } = this;
    const outcome = guide.here ? guide.follow(recordable(action, guide, this.app)) : guide.open(location.search);
    const { entry, cue, opens, refused, notices = [] } = outcome;
    if (!entry) return { notices, refused };
    const bundle = await this.parts.facts(entry.part);
    const recording = bundle.recordings[entry.query];
    const hasPlayed = Boolean(this.shown.scene);
    const board = await this.board(recording);
    // Nothing fails from here on, so the page changes whole or not at all.
    guide.arrive(entry, recording.moves);
    this.shown.controls = this.limited(recording.parts.controls);
    if (action.name === "set") this.loadAround(action);
    const { layout, query } = recording.parts;
    const html = recording.html.map((/** @type {number} */ piece) => bundle.pieces[piece]).join("");
    const start = cue ?? (opens || !hasPlayed ? recording.cue : null);
    return { ...this.changed({ layout, html }), ...board, query, cue: start, notices, refused };
  }

  /**
   * Those of these parts that the page does not show already.
   * @param {News} parts
   */
  changed(parts) {
    const news = Object.entries(parts).filter(([name, part]) => JSON.stringify(part) !== JSON.stringify(this.shown[/** @type {keyof News} */ (name)]));
    Object.assign(this.shown, parts);
    return Object.fromEntries(news);
  }

  /**
   * The cards, scene and static_scene that the page lacks.
   * @param {{parts: News, cards: string[], scene: string, static_scene: string}} recording
   */
  async board({ parts: { layout }, cards, scene, static_scene }) {
    const { parts, shown } = this;
    const lacking = cards.filter((part, i) => this.cards.get(layout.board[i]) !== part);
    const isNew = lacking.length > 0;
    const [packedScene, packedStills, ...made] = await Promise.all([
      scene && (isNew || scene !== shown.scene) && parts.packed(scene),
      static_scene && (isNew || static_scene !== shown.static_scene) && parts.packed(static_scene),
      ...lacking.map((part) => parts.facts(part)),
    ]);
    if (!("Bokeh" in window)) throw new Error("The script that draws the plots did not load.");
    // The page keeps a view when it leaves the board, and drops a static plot.
    for (const name of shown.staticNames ?? []) this.cards.delete(name);
    for (const [i, name] of layout.board.entries()) this.cards.set(name, cards[i]);
    Object.assign(shown, { scene: scene ?? shown.scene, static_scene, staticNames: static_scene && layout.board });
    return { scene: packedScene, static_scene: packedStills, cards: isNew && made.map(({ card }) => card) };
  }

  /**
   * The controls, with the values at which each can stop, and for those that cannot move why.
   * @param {Controls} controls
   */
  limited(controls) {
    const { guide } = this;
    /** @type {Record<string, string[]>} */
    const stops = {};
    /** @type {Record<string, string>} */
    const fixed = {};
    for (const key of Object.keys(guide.here.values)) {
      stops[key] = guide.stops(key);
      if (!stops[key].length) fixed[key] = guide.whyFixed(key);
    }
    return { ...controls, stops, fixed };
  }

  /**
   * A slider that has moved will move on, so the runs on either side are loaded ahead of it.
   * @param {Ticketed} action
   */
  loadAround({ setting, index }) {
    const { guide, parts } = this;
    const key = setting === "eigenvalues" ? `${setting}#${index}` : setting;
    const stops = guide.stops(key).filter((stop) => numberIn(stop) >= 0);
    const at = stops.indexOf(guide.here.values[key]);
    for (const stop of [stops[at - 1], stops[at + 1]].filter(Boolean)) {
      const { part, query } = guide.slide(key, stop).entry;
      const scene = parts.facts(part).then(({ recordings }) => recordings[query].scene);
      scene.then((name) => name && parts.fileOf(name)).catch(() => {}); // reported if it is ever needed
    }
  }
}
