// A slide's own copy of a card, whose Bokeh plot is painted only when the slide is.

import { Card } from "../plots/card.js";

export class PlotCopy extends Card {
  async embed() {
    await super.embed();
    await this.view.ready;
    this.view.model.hold_render = true;
  }

  /** @param {CanvasRenderingContext2D} pen  With its origin at the plot's corner. */
  paint(pen) {
    if (!(pen instanceof CanvasRenderingContext2D)) return this.writeSvg(pen);
    const { a: density, e: x, f: y } = pen.getTransform();
    const { canvas } = this.layer("png", density);
    pen.resetTransform();
    pen.drawImage(canvas, Math.round(x), Math.round(y));
    // Safari limits the pixels of all canvases together, and is slow to collect those out of use.
    canvas.width = canvas.height = 0;
  }

  /**
   * Bokeh lets moving marks run over a plot's edge, where only its canvas would cut them off.
   * @param {any} pen
   */
  writeSvg(pen) {
    const { canvas: svg, el, ctx } = this.layer("svg", 1);
    document.body.append(el);
    const edge = svg.getBoundingClientRect();
    for (const mark of svg.querySelectorAll(":not(clipPath) > :is(path, text)")) {
      const { left, right, top, bottom } = mark.getBoundingClientRect();
      if (right < edge.left || left > edge.right || bottom < edge.top || top > edge.bottom) mark.remove();
    }
    el.remove();
    pen.beginPath();
    pen.rect(0, 0, ctx.width, ctx.height);
    pen.clip();
    pen.drawImage(ctx, 0, 0);
  }

  /**
   * Bokeh exports at the screen's density, so for a moment the screen is said to have the one we want.
   * @param {"png" | "svg"} kind
   * @param {number} density  Pixels of the picture to one of the layout.
   */
  layer(kind, density) {
    const real = Object.getOwnPropertyDescriptor(window, "devicePixelRatio");
    Object.defineProperty(window, "devicePixelRatio", { value: density, configurable: true });
    try {
      // The marks in a legend of Bokeh's own are small canvases, which the export only copies.
      for (const part of this.view.renderer_views.values()) part._paint_glyphs?.();
      return this.view.export(kind, kind === "png");
    } finally {
      Object.defineProperty(window, "devicePixelRatio", real);
    }
  }
}
