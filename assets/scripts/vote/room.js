// The lecturer's side of a room. Its key stays in this browser's storage, and is never in a URL.

import { ifAllowed, keep, randomName, recall } from "./kept.js";
import { request } from "./request.js";

const GONE = [403, 404];

/**
 * A name for this window that outlasts a reload. It is stored only between two pages, since a
 * duplicated tab gets a copy of what is stored.
 * @param {string} key
 */
function nameWindow(key) {
  const name = ifAllowed(() => sessionStorage.getItem(key)) ?? randomName();
  const takeOut = () => ifAllowed(() => sessionStorage.removeItem(key));
  takeOut();
  addEventListener("pageshow", takeOut);
  addEventListener("pagehide", () => ifAllowed(() => sessionStorage.setItem(key, name)));
  return name;
}

export class Room {
  /** What this window shows: the id of a lesson's question, or else the name of a tab. */
  place = "";
  /** @type {{code: string, key: string} | null} */
  owner = null;
  /** @type {import("./news").RoomNews | null} */
  news = null;
  /** @type {import("./news").RoomInvitation | null} */
  invitation = null;

  /** @param {string} base  The URL of /vote/. @param {string} storageKey */
  constructor(base, storageKey) {
    this.base = base;
    this.storageKey = storageKey;
    this.window = nameWindow(storageKey);
  }

  /** The news, unless it is about a place that this window has left. */
  get here() {
    return this.news?.place === this.place ? this.news : null;
  }

  /** Brings `news` up to date, also with a room that another tab has opened. */
  async look() {
    this.adopt(recall(this.storageKey));
    if (!this.owner) return;
    await this.command("look").catch((error) => this.owner && Promise.reject(error));
    const { owner } = this;
    if (!owner || this.invitation) return;
    const invitation = await this.send("invite", { base: this.base });
    if (owner === this.owner) this.invitation = invitation;
  }

  /** Opens a room, unless this browser has one that has neither ended nor expired. */
  async open() {
    await this.look().catch((error) => (GONE.includes(error.status) ? this.adopt(null) : Promise.reject(error)));
    if (this.owner && !this.news.ended) return;
    keep(this.storageKey, await request(`${this.base}lectern/open`, {}));
    await this.look();
  }

  /** @param {string} name @param {object} [details] */
  async command(name, details) {
    const { owner } = this;
    /** @type {import("./news").RoomNews} */
    const news = await this.send(name, { round: this.here?.panel?.number, window: this.window, place: this.place, ...details });
    if (owner === this.owner && news.version >= (this.news?.version ?? 0)) this.news = news;
  }

  /** @param {string} name @param {object} [details] */
  async send(name, details) {
    const { owner } = this;
    try {
      return await request(`${this.base}lectern/${name}`, { ...owner, ...details });
    } catch (error) {
      // The room has expired. If it goes in mid-lecture, its file may yet be put back, so the key stays.
      if (GONE.includes(error.status) && owner === this.owner && !this.news) {
        keep(this.storageKey, null);
        this.adopt(null);
      }
      throw error;
    }
  }

  /** @param {{code: string, key: string} | null} owner */
  adopt(owner) {
    if (owner?.key !== this.owner?.key) Object.assign(this, { owner, news: null, invitation: null });
  }
}
