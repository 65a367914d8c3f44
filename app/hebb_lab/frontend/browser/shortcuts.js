// Spares BokehJS work that our plots never need, which is most of the cost of a frame.
// They reach into its views, so each is written to do nothing if Bokeh renames what it touches.

function takeShortcuts(plotView) {
  skipStyleLookups(plotView);
  skipUnchangedStyles(plotView);
  if (!plotView.model.tags.includes("live")) return;
  paintEveryFrame(plotView);
  for (const renderer of plotView.renderer_views?.values() ?? []) {
    // Each glyph has an empty element that follows its bounds, at the price of a layout.
    if (renderer.glyph) renderer.update_position = () => {};
    if (renderer.glyph?.model.type === "Scatter") maskCheaply(renderer);
    // Each glyph is also prepared as it would look when selected, muted or thinned out.
    for (const variant of ["selection", "nonselection", "muted", "decimated"]) {
      const unused = renderer[`${variant}_glyph`];
      if (unused) unused.set_data = unused.set_visuals = unused.map_data = () => {};
    }
  }
}

// To find the marks that are in range, Bokeh builds four models at every paint.
function maskCheaply({ glyph, coordinates }) {
  const around = ({ min, max }) => [min - 0.02 * (max - min), max + 0.02 * (max - min)];
  glyph._mask_data = () => {
    const [[x0, x1], [y0, y1]] = [around(coordinates.x_source), around(coordinates.y_source)];
    return glyph.index.indices({ x0, x1, y0, y1 });
  };
}

// Bokeh's own throttle lets a plot that changes in every animation frame paint in every other.
function paintEveryFrame(plotView) {
  if (!plotView.throttled_paint || !plotView._invalidated_painters) return;
  let waiting = [];
  const release = () => waiting.splice(0).forEach((resolve) => resolve());
  const paint = () => {
    if (!waiting.length || plotView.is_destroyed) return release();
    const painted = waiting;
    waiting = [];
    const onlyMoves = [...plotView._invalidated_painters].every(({ model }) => model.level === "overlay");
    if (onlyMoves && !plotView._invalidate_all && !plotView._needs_layout) {
      // Ranges are fixed, so new data cannot change the axes, and they need not be measured again.
      plotView.invalidate_dataranges = false;
      plotView.paint();
    } else {
      plotView.repaint();
    }
    painted.forEach((resolve) => resolve());
  };
  plotView.throttled_paint = () => new Promise((resolve) => waiting.push(resolve) && requestAnimationFrame(paint));
  plotView.throttled_paint.stop = release;
}

// Bokeh asks the style sheets about every colour and font at every paint. `dress` has set them.
function skipStyleLookups(plotView) {
  plotView.isDressed = true;
  Object.defineProperty(plotView, "base_font_size", { value: plotView.base_font_size });
  let visuals = plotView.visuals?.outline_line;
  while (visuals && !Object.hasOwn(visuals, "_get_css_value")) visuals = Object.getPrototypeOf(visuals);
  if (!visuals || visuals.lookUpStyle) return;
  visuals.lookUpStyle = visuals._get_css_value;
  visuals._get_css_value = function (name) {
    return this.obj.root?.isDressed ? "" : this.lookUpStyle(name);
  };
}

// It also rewrites style sheets at every paint, mostly with the text that they already have.
function skipUnchangedStyles(plotView) {
  const sheets = Object.getPrototypeOf(plotView.parent_style ?? {});
  if (!sheets._update || sheets.rewrite) return;
  sheets.rewrite = sheets._update;
  sheets._update = function (css) {
    if (css !== this.css) this.rewrite(css);
  };
}
