// Spares BokehJS work that our plots never need, which is most of the cost of a frame.
//
// The shortcuts reach into its private parts, so the page must never depend on them. A release
// that they were not tested with gets none, each is left out if what it touches is missing, and
// once one has thrown an error, all give way to Bokeh's own code.

import { makeDisposable } from "./disposal.js";

/** After trying a new release of Bokeh with the browser tests and the benchmark, add it here. */
const TESTED_RELEASES = ["3.9", "3.10"];

let hasFailed = false;
/** @type {WeakSet<object>} */
const ownPlots = new WeakSet();

/**
 * Makes a plot from its JSON and shows it.
 * @param {any} item
 * @param {HTMLElement} place
 * @param {(model: any) => void} fill  Called before the first paint if possible, or else after it.
 * @returns {Promise<any>} Bokeh's view of the plot.
 */
export async function embedPlot(item, place, fill) {
  if (!hasFailed && TESTED_RELEASES.some((release) => Bokeh.version.startsWith(`${release}.`))) {
    try {
      return await embedFilled(item, place, fill);
    } catch (error) {
      abandonShortcuts(error);
      place.replaceChildren();
    }
  }
  const [view] = await Bokeh.embed.embed_item(item, place);
  fill(view.model);
  return view;
}

/** @type {typeof embedPlot} */
async function embedFilled(item, place, fill) {
  const doc = Bokeh.require("document").Document.from_json(item.doc);
  const [model] = doc.roots();
  ownPlots.add(model);
  shortenSharedCode();
  fill(model);
  makeDisposable(model);
  model.default_view = class extends model.default_view {
    async lazy_initialize() {
      await super.lazy_initialize();
      takeShortcuts(this);
    }
  };
  const [view] = await Bokeh.embed.add_document_standalone(doc, place);
  return view;
}

/** @param {unknown} error */
function abandonShortcuts(error) {
  hasFailed = true;
  console.warn("Hebb Lab's shortcuts do not fit this BokehJS, so plots will be slower.", error);
}

/**
 * Puts `quick` in the place of a method, for as long as no shortcut has failed.
 * @param {any} owner
 * @param {string} name
 * @param {(this: any, usual: Function, ...given: any[]) => unknown} quick
 */
function shorten(owner, name, quick) {
  const usual = owner?.[name];
  if (typeof usual !== "function" || usual.isShortcut) return;
  owner[name] = function (/** @type {any[]} */ ...given) {
    try {
      if (!hasFailed) return quick.call(this, usual, ...given);
    } catch (error) {
      abandonShortcuts(error);
    }
    return usual.apply(this, given);
  };
  Object.assign(owner[name], usual, { isShortcut: true });
}

const skip = () => {};

function shortenSharedCode() {
  // Bokeh asks the style sheets about every colour and font at every paint. `dress` has set them.
  shorten(Bokeh.require("core/visuals/visual").VisualProperties.prototype, "_get_css_value", function (usual, name) {
    return ownPlots.has(this.obj.root.model) ? "" : usual.call(this, name);
  });
  // It also rewrites style sheets at every paint, mostly with the text that they already have.
  shorten(Bokeh.require("core/dom").InlineStyleSheet.prototype, "_update", function (usual, css) {
    if (css !== this.css) usual.call(this, css);
  });
}

/** @param {any} plotView */
function takeShortcuts(plotView) {
  // Only relative font sizes need it, and to look it up makes the browser compute every style.
  Object.defineProperty(plotView, "base_font_size", { value: 12 });
  if (!plotView.model.tags.includes("live")) return;
  paintEveryFrame(plotView);
  for (const part of plotView.element_views) {
    if (part.model.inner || part.model.type === "Panel") leaveOut(part);
  }
  for (const renderer of plotView.renderer_views.values()) {
    if (renderer.glyph || /(Axis|Grid)$/.test(renderer.model.type)) leaveOut(renderer);
    for (const name of ["_tick_label_extents", "_axis_label_extent"]) measureOnce(renderer, name);
    if (!renderer.glyph) continue;
    updateOnce(renderer);
    indexOnDemand(renderer.glyph);
    if (["Scatter", "Rect", "MultiLine"].includes(renderer.glyph.model.type)) paintOnlyWhatShows(renderer.glyph);
    // Each glyph is also prepared as it would look when selected, muted or thinned out.
    for (const variant of ["selection", "nonselection", "muted", "decimated"]) {
      for (const name of ["set_data", "set_visuals", "map_data"]) shorten(renderer[`${variant}_glyph`], name, skip);
    }
  }
}

/**
 * Glyphs, axes and unused panels each get an empty element with half a dozen style sheets.
 * @param {any} view
 */
function leaveOut(view) {
  view.el.style.display = "none";
  for (const name of ["render", "reposition", "update_position"]) shorten(view, name, skip);
}

/**
 * An axis measures its labels several times over for one paint.
 * @param {any} axis
 * @param {string} name
 */
function measureOnce(axis, name) {
  /** @type {unknown} */
  let measured = null;
  shorten(axis, name, (usual) => {
    if (measured === null) queueMicrotask(() => (measured = null));
    return (measured ??= usual.call(axis));
  });
}

/**
 * New data sends a glyph up to two signals, and it would read the data for each.
 * @param {any} renderer
 */
function updateOnce(renderer) {
  /** @type {Promise<void> | null} */
  let pending = null;
  shorten(renderer, "update_data", (usual) => (pending ??= Promise.resolve().then(() => {
    pending = null;
    return usual.call(renderer);
  })));
}

/**
 * New data gets a spatial index at once, though most is gone again before any pointer comes.
 * @param {any} glyph
 */
function indexOnDemand(glyph) {
  const build = glyph.index_data;
  if (!("_index" in glyph) || !build) return;
  shorten(glyph, "index_data", () => (glyph._index = null));
  Object.defineProperty(glyph, "index", { get: () => glyph._index ?? (build.call(glyph), glyph._index) });
}

/**
 * Marks are seldom out of range, where they are clipped anyway. But many have faded to nothing.
 * @param {any} glyph
 */
function paintOnlyWhatShows(glyph) {
  shorten(glyph, "mask_data", () => glyph.renderer.all_indices);
  shorten(glyph, "paint", (usual, ctx, /** @type {number[]} */ indices, data) => {
    const colours = [glyph.line_color, glyph.fill_color].filter(Boolean);
    const shown = indices.filter((i) => colours.some((each) => each.get(i) & 0xff)); // the lowest byte is alpha
    if (shown.length) usual.call(glyph, ctx, shown, data);
  });
}

/**
 * Bokeh's own throttle lets a plot that changes in every animation frame paint in every other.
 * @param {any} plotView
 */
function paintEveryFrame(plotView) {
  if (!["_invalidated_painters", "_invalidate_all", "_needs_layout"].every((name) => name in plotView)) return;
  shorten(plotView, "repaint", (usual) => {
    const onlyMoves = [...plotView._invalidated_painters].every(({ model }) => model.level === "overlay");
    if (!onlyMoves || plotView._invalidate_all || plotView._needs_layout) return usual.call(plotView);
    // Ranges are fixed, so new data cannot change the axes, and they need not be measured again.
    plotView.invalidate_dataranges = false;
    plotView.paint();
  });
  /** @type {Promise<void> | null} */
  let pending = null;
  shorten(plotView, "throttled_paint", () => (pending ??= soon().then(() => {
    pending = null;
    if (!plotView.is_destroyed) plotView.repaint();
  })));
}

/** Before the next frame at the latest. If there is time until then, painting need not wait. */
function soon() {
  return new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve);
  });
}
