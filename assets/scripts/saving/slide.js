// A slide: copies of some cards, laid out off screen by saving.css, above a line that names their run.

import { Card, element } from "../plots/card.js";
import { paintWords } from "./words.js";

/** @typedef {Card & {name?: string, title?: string, item?: string, readout?: HTMLElement}} SavedCard */
/** @typedef {import("../playback/player.js").Player & {board?: any}} BoardPlayer */

const PICTURE_WIDTH = 1920;

export class Slide {
  /**
   * @param {HTMLElement} app
   * @param {BoardPlayer} player
   * @param {SavedCard[]} cards
   */
  constructor(app, { board, scene, frame }, cards) {
    this.drawings = cards.map((card) => card.drawing);
    const isDrawn = cards.every(({ name, view, drawing }) => view && (drawing.origin || drawing === scene?.cards[name]));
    if (!isDrawn) throw new Error("The plots have not been drawn yet.");
    const [first] = cards;
    const isAlone = cards.length === 1;
    const isTwin = isAlone && first.name.startsWith("pinned_");
    this.scene = scene;
    this.frame = frame;
    this.subject = isAlone ? first.name : "board";
    // See exports/provenance.py. A plot that ignores the playhead has an origin of its own.
    this.origin = first.drawing.origin ?? ((isTwin && scene.origin.pinned) || scene.origin);
    const { line, contrast } = this.origin;
    /** @type {HTMLElement} */
    this.moment = element("b");
    /** @type {SavedCard[]} */
    this.copies = cards.map(({ name, title, item }) => new Card(board.template, { name, title, about: "", item }));
    const grid = element("div", {}, ...this.copies.map((copy) => copy.slot));
    const footer = element("footer", {}, element("p", {}, contrast ? `${line} Pinned: ${contrast}.` : line), this.moment);
    /** @type {HTMLElement} */
    this.sheet = element("div", { id: "slide", ariaHidden: "true" }, grid, footer);
    this.sheet.dataset.columns = `${cards.length <= 3 ? cards.length : Math.max(2, board.grid.dataset.columns)}`;
    app.append(this.sheet);
    this.width = this.sheet.offsetWidth;
  }

  /** @param {number} frame */
  momentAt(frame) {
    const { moment, moments } = this.origin;
    return moments ? (moments[frame] ?? `Sample ${this.scene.samples[frame].toLocaleString("en")}`) : moment;
  }

  /** @param {boolean} isFilm  A film's words get the room that their longest needs, so that nothing moves. */
  async embed(isFilm) {
    const frames = isFilm ? [...this.scene.samples.keys()] : [this.frame];
    /** @param {HTMLElement} place @param {(frame: number) => string} textAt @param {"width" | "height"} side */
    const reserve = (place, textAt, side) => {
      place.textContent = frames.map((frame) => textAt(frame) ?? "").reduce((a, b) => (b.length > a.length ? b : a));
      place.style[side] = `${place.getBoundingClientRect()[side]}px`;
    };
    reserve(this.moment, (frame) => this.momentAt(frame), "width");
    for (const [i, copy] of this.copies.entries()) {
      copy.draw(this.drawings[i], this.frame);
      reserve(copy.readout, copy.drawing.readoutAt, "height");
    }
    for (const copy of this.copies) await copy.embed();
    this.height = this.sheet.offsetHeight;
    await this.show(this.frame);
    for (const copy of this.copies) copy.view.model.hold_render = true; // from here on only exports are painted
  }

  /** @param {number} frame */
  async show(frame) {
    this.moment.textContent = this.momentAt(frame);
    for (const copy of this.copies) copy.show(frame);
    await new Promise((resolve) => setTimeout(resolve)); // Bokeh takes up new data in later steps
    for (const copy of this.copies) await copy.view.ready;
  }

  /**
   * @param {CanvasRenderingContext2D} pen  Or Bokeh's imitation of one, which writes SVG.
   * @param {(view: any, x: number, y: number) => void} paintPlot
   */
  paint(pen, paintPlot) {
    const corner = this.sheet.getBoundingClientRect();
    pen.fillStyle = getComputedStyle(this.sheet).backgroundColor;
    pen.fillRect(0, 0, this.width + 1, this.height + 1);
    for (const { view, drawing } of this.copies) {
      const { x, y } = view.el.getBoundingClientRect();
      if (!drawing.message) paintPlot(view, Math.round(x - corner.x), Math.round(y - corner.y));
    }
    paintWords(pen, this.sheet);
  }

  /** @param {number} width  In pixels. */
  canvas(width) {
    const ratio = width / this.width;
    /** @type {HTMLCanvasElement} */
    const canvas = element("canvas", { width, height: Math.round(this.height * ratio) });
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    pen.scale(ratio, ratio);
    this.paint(pen, (view, x, y) => {
      pen.resetTransform();
      pen.drawImage(exportPlot(view, "png", ratio).canvas, Math.round(x * ratio), Math.round(y * ratio));
      pen.scale(ratio, ratio);
    });
    return canvas;
  }

  /** @returns {Promise<Blob>} */
  png() {
    return new Promise((resolve) => this.canvas(PICTURE_WIDTH).toBlob(resolve));
  }

  svg() {
    const { width, height } = this;
    const { SVGRenderingContext2D } = Bokeh.require("core/util/svg");
    const pen = new SVGRenderingContext2D({ width: PICTURE_WIDTH, height: Math.round((height * PICTURE_WIDTH) / width) });
    this.paint(pen, (view, x, y) => pen.drawImage(exportPlot(view, "svg", 1).ctx, x, y));
    const root = pen.get_svg();
    root.setAttribute("viewBox", `0 0 ${width} ${height}`);
    for (const image of root.querySelectorAll("image")) {
      // Older programs know only this spelling of a link, and each pixel must stay a sharp square.
      image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", image.getAttribute("href"));
      image.removeAttribute("href");
      image.setAttribute("image-rendering", "optimizeSpeed");
      image.style.imageRendering = "pixelated";
    }
    return new Blob([pen.get_serialized_svg()], { type: "image/svg+xml" });
  }

  /**
   * It ends with a checksum of all the slide's words, which tells apart what the rest does not.
   * @param {string} kind
   */
  fileName(kind) {
    const { origin, moment, sheet } = this;
    const isFilm = kind === "gif";
    // "Forecast for 10³⁰ samples" becomes "forecast 1e30".
    const text = moment.textContent.replaceAll(",", "").replace(/×?10(?=[⁰¹²³⁴-⁹])/, (ten) => (ten === "10" ? "1e" : "e"));
    const when = isFilm ? "film" : text.normalize("NFKC").toLowerCase().replace(/for | samples/g, "");
    let sum = 0;
    for (const letter of sheet.textContent + (isFilm ? this.scene.samples.at(-1) : "")) sum = (sum * 31 + letter.codePointAt(0)) % 1679609;
    const parts = ["hebb-lab", this.subject, origin.stem, when, sheet.closest(".dark") && "dark", sum.toString(36)];
    return `${parts.filter(Boolean).join("-").replace(/\. |[^\w.]+/g, "-")}.${kind}`;
  }

  remove() {
    for (const copy of this.copies) copy.remove();
    this.sheet.remove();
  }
}

/**
 * Bokeh exports at the screen's density, so for a moment the screen is said to have the one we want.
 * @param {any} view
 * @param {"png" | "svg"} kind
 * @param {number} density  Pixels of the picture to one of the layout.
 */
function exportPlot(view, kind, density) {
  const real = Object.getOwnPropertyDescriptor(window, "devicePixelRatio");
  Object.defineProperty(window, "devicePixelRatio", { value: density, configurable: true });
  try {
    // The marks in a legend of Bokeh's own are small canvases, which the export only copies.
    for (const part of view.renderer_views.values()) part._paint_glyphs?.();
    return view.export(kind, kind === "png");
  } finally {
    Object.defineProperty(window, "devicePixelRatio", real);
  }
}
