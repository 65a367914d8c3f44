// Loads a site's parts from the files of its parts/ folder (see site/parts.py).

import { unpack } from "../plots/scene.js";

const PART_PATIENCE_MS = 30_000;
const PARTS_KEPT = 120;
/** As in site/packing.py. */
const WIDE_FIRST_BYTE = 0x21;
const WIDE_BYTE_VALUES = 182;
const BASE64_LETTERS = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");

/** @typedef {Record<string, string>} PartsFile  The text of each part, by its name. */

export class Parts {
  /** @type {Map<string, Promise<any>>} Files and unpacked parts. The latest in use come last. */
  kept = new Map();
  /** @type {WeakMap<Element, PartsFile>} */
  handedIn = new WeakMap();
  /** @type {Map<string, string>} The file of each part. */
  files = new Map();

  /** @param {string} folder */
  constructor(folder) {
    this.folder = folder;
    const hebbLabParts = (/** @type {PartsFile} */ parts) => this.handedIn.set(document.currentScript, parts);
    Object.assign(window, { hebbLabParts });
  }

  /**
   * The site's index. It says where the other parts are, so it must be loaded first.
   * @param {string} indexFile
   */
  async index(indexFile) {
    const [text] = Object.values(await this.load(indexFile));
    const index = await unpack(narrowed(text));
    for (const [file, names] of Object.entries(index.files)) for (const name of names) this.files.set(name, file);
    return index;
  }

  /**
   * A part in base64, which is how a scene travels.
   * @param {string} name
   */
  async packed(name) {
    return narrowed((await this.fileOf(name))[name]);
  }

  /**
   * @param {string} name
   * @returns {Promise<any>}
   */
  facts(name) {
    return this.keep(name, () => this.packed(name).then(unpack));
  }

  /**
   * @param {string} name  Of a part.
   * @returns {Promise<PartsFile>}
   */
  fileOf(name) {
    const file = this.files.get(name);
    return this.keep(file, () => this.load(file));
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

  /** @param {string} file */
  async load(file) {
    const script = document.createElement("script");
    script.src = `${this.folder}/${file}`;
    await new Promise((done) => {
      script.onload = script.onerror = done;
      setTimeout(done, PART_PATIENCE_MS);
      document.head.append(script);
    });
    script.remove();
    if (!this.handedIn.has(script)) throw new Error(`The file ${this.folder}/${file} did not load.`);
    return this.handedIn.get(script);
  }
}

/**
 * Undoes `widened` of site/packing.py, and so gives base64, without its final "=".
 * @param {string} text
 */
function narrowed(text) {
  const byteCount = ((text.length - 1) * 15) / 8 - parseInt(text[0], 16);
  const letters = new Uint8Array(Math.ceil((byteCount * 8) / 6));
  for (let i = 0, next = 1, bits = 0, count = 0; i < letters.length; i++) {
    if (count < 6) {
      const code = text.charCodeAt(next++);
      bits = (bits << 15) | (((code >> 8) - WIDE_FIRST_BYTE) * WIDE_BYTE_VALUES + (code & 255) - WIDE_FIRST_BYTE);
      count += 15;
    }
    count -= 6;
    letters[i] = BASE64_LETTERS[(bits >> count) & 63];
  }
  return new TextDecoder().decode(letters);
}
