// Loads the files of a site's parts/ folder (see site/parts.py).

import { unpack } from "../plots/scene.js";

const PART_PATIENCE_MS = 30_000;
const PARTS_KEPT = 80;

export class Parts {
  /** @type {Map<string, Promise<any>>} The latest in use come last. */
  kept = new Map();
  /** @type {WeakMap<Element, string>} */
  handedIn = new WeakMap();

  /** @param {string} folder */
  constructor(folder) {
    this.folder = folder;
    const hebbLabPart = (/** @type {string} */ text) => this.handedIn.set(document.currentScript, text);
    Object.assign(window, { hebbLabPart });
  }

  /**
   * A part as it is stored, which is how a scene travels.
   * @param {string} name
   * @returns {Promise<string>}
   */
  packed(name) {
    return this.keep(name, () => this.load(name));
  }

  /**
   * @param {string} name
   * @returns {Promise<any>}
   */
  facts(name) {
    return this.keep(name, () => this.load(name).then(unpack));
  }

  /**
   * What has failed is not kept, so the next try loads it again.
   * @param {string} name
   * @param {() => Promise<any>} make
   */
  keep(name, make) {
    const part = this.kept.get(name) ?? make();
    this.kept.delete(name);
    this.kept.set(name, part);
    part.catch(() => this.kept.delete(name));
    if (this.kept.size > PARTS_KEPT) this.kept.delete(this.kept.keys().next().value);
    return part;
  }

  /** @param {string} name */
  async load(name) {
    const script = document.createElement("script");
    script.src = `${this.folder}/${name}`;
    await new Promise((done) => {
      script.onload = script.onerror = done;
      setTimeout(done, PART_PATIENCE_MS);
      document.head.append(script);
    });
    script.remove();
    if (!this.handedIn.has(script)) throw new Error(`The file ${this.folder}/${name} did not load.`);
    return this.handedIn.get(script);
  }
}
