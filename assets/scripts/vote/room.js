// The lecturer's side of a room. Its key stays in this browser's storage, and is never in a URL.

import { keep, recall } from "./kept.js";
import { request } from "./request.js";

export class Room {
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
    await this.look();
    if (this.owner && !this.news.ended) return;
    keep(this.storageKey, await request(`${this.base}lectern/open`, {}));
    await this.look();
  }

  /** @param {string} name @param {object} [details] */
  async command(name, details) {
    const { owner } = this;
    /** @type {import("./news").RoomNews} */
    const news = await this.send(name, { round: this.news?.round?.number, ...details });
    if (owner === this.owner && news.version >= (this.news?.version ?? 0)) this.news = news;
  }

  /** @param {string} name @param {object} [details] */
  async send(name, details) {
    const { owner } = this;
    try {
      return await request(`${this.base}lectern/${name}`, { ...owner, ...details });
    } catch (error) {
      // The room has expired, so the next question opens a new one.
      if ([403, 404].includes(error.status) && owner === this.owner) {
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
