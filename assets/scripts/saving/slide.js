// A 16:9 slide: copies of some cards, laid out off screen by saving.css, above their caption.

import { element } from "../plots/card.js";
import { bytesOf } from "../plots/scene.js";
import { captionOf } from "./caption.js";
import { PlotCopy } from "./plot_copy.js";
import { tidySvg } from "./svg.js";
import { paintWords } from "./words.js";

/** @typedef {{name: string, title: string, item?: string, slot: HTMLElement, drawing: any, Copy?: typeof PlotCopy}} SavedCard */
/** @typedef {{cards: SavedCard[], isInThrees?: boolean, scene: any, frame: number}} Showing  What is on screen at one moment. */

const PICTURE_WIDTH = 1920;

export class Slide {
  /** @type {HTMLElement} */
  line = element("p");
  /** @type {HTMLElement} */
  moment = element("b");
  /** @type {HTMLCanvasElement | undefined} */
  picture;

  /**
   * @param {HTMLElement} app
   * @param {Showing} showing
   * @param {string} subject  For the file's name.
   */
  constructor(app, { cards, scene, frame }, subject) {
    this.app = app;
    this.scene = scene;
    this.frame = frame;
    this.subject = subject;
    this.caption = captionOf(cards, scene);
    this.copies = cards.map(({ name, title, item, drawing, Copy = PlotCopy }) =>
      Object.assign(new Copy(app.querySelector("#card"), { name, title, about: "", item }), { drawing }));
    const grid = element("div", {}, ...this.copies.map((copy) => copy.slot));
    /** @type {HTMLElement} */
    this.sheet = element("div", { id: "slide", ariaHidden: "true" }, grid, element("footer", {}, this.line, this.moment));
    Object.assign(this.sheet.dataset, { count: cards.length, first: cards[0].name });
  }

  /** @param {boolean} isFilm  A film's words get the room that their longest needs, so that nothing moves. */
  async embed(isFilm) {
    this.app.append(this.sheet);
    const frames = isFilm ? [...this.scene.samples.keys()] : [this.frame];
    /** @param {HTMLElement} place @param {(frame: number) => string} textAt @param {"width" | "height"} side */
    const reserve = (place, textAt, side) => {
      place.textContent = frames.map((frame) => textAt(frame) ?? "").reduce((a, b) => (b.length > a.length ? b : a));
      place.style[side] = `${place.getBoundingClientRect()[side]}px`;
    };
    reserve(this.moment, this.caption.momentAt, "width");
    reserve(this.line, this.caption.lineAt, "height");
    for (const copy of this.copies) {
      copy.draw(copy.drawing, this.frame);
      reserve(copy.slot.querySelector(".readout"), copy.drawing.readoutAt, "height");
    }
    for (const copy of this.copies) await copy.embed();
    await this.show(this.frame);
  }

  /** @param {number} frame */
  async show(frame) {
    this.line.textContent = this.caption.lineAt(frame);
    this.moment.textContent = this.caption.momentAt(frame);
    for (const copy of this.copies) copy.show(frame);
    await new Promise((resolve) => setTimeout(resolve)); // Bokeh takes up new data in later steps
    for (const copy of this.copies) await copy.view?.ready;
  }

  /** @param {CanvasRenderingContext2D} pen  Or Bokeh's imitation of one, which writes SVG. */
  paint(pen) {
    const corner = this.sheet.getBoundingClientRect();
    pen.fillStyle = getComputedStyle(this.sheet).backgroundColor;
    pen.fillRect(0, 0, corner.width, corner.height);
    for (const copy of this.copies.filter(({ drawing }) => !drawing.message)) {
      const { x, y } = copy.slot.querySelector(".plot").getBoundingClientRect();
      pen.save();
      pen.translate(Math.round(x - corner.x), Math.round(y - corner.y));
      copy.paint(pen);
      pen.restore();
    }
    paintWords(pen, this.sheet);
  }

  /** @param {number} width  In pixels. All the frames of a film are painted on one canvas. */
  canvas(width) {
    const ratio = width / this.sheet.offsetWidth;
    this.picture ??= element("canvas", { width, height: (width * 9) / 16 });
    const pen = this.picture.getContext("2d", { willReadFrequently: true });
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.paint(pen);
    return this.picture;
  }

  /** In Chromium, `toBlob` takes a second longer. */
  png() {
    return new Blob([bytesOf(this.canvas(PICTURE_WIDTH).toDataURL().split(",")[1])], { type: "image/png" });
  }

  svg() {
    const { SVGRenderingContext2D } = Bokeh.require("core/util/svg");
    const pen = new SVGRenderingContext2D({ width: PICTURE_WIDTH, height: (PICTURE_WIDTH * 9) / 16 });
    this.paint(pen);
    pen.get_svg().setAttribute("viewBox", `0 0 ${this.sheet.offsetWidth} ${this.sheet.offsetHeight}`);
    tidySvg(pen.get_svg());
    return new Blob([pen.get_serialized_svg()], { type: "image/svg+xml" });
  }

  /**
   * It ends with a checksum of all the slide's words, which tells apart what the rest does not.
   * @param {string} kind
   */
  fileName(kind) {
    const { caption, moment, sheet } = this;
    const isFilm = kind === "gif";
    // "Forecast for 10³⁰ samples" becomes "forecast 1e30".
    const text = moment.textContent.replaceAll(",", "").replace(/×?10(?=[⁰¹²³⁴-⁹])/, (ten) => (ten === "10" ? "1e" : "e"));
    const when = isFilm ? "film" : text.normalize("NFKC").toLowerCase().replace(/for | samples/g, "");
    let sum = 0;
    for (const letter of sheet.textContent + (isFilm ? this.scene.samples.at(-1) : "")) sum = (sum * 31 + letter.codePointAt(0)) % 1679609;
    const parts = ["hebb-lab", this.subject, caption.stem, when, sheet.closest(".dark") && "dark", sum.toString(36)];
    return `${parts.filter(Boolean).join("-").replace(/\. |[^\w.]+/g, "-")}.${kind}`;
  }

  remove() {
    for (const copy of this.copies) copy.remove();
    this.sheet.remove();
    if (this.picture) this.picture.width = this.picture.height = 0;
  }
}
