// Puts each neuron's number on its curve. views/parts/neuron_curves.py makes a Bokeh callback of this file.

/**
 * A number stands to the right of its curve's end. Where that spot is taken or outside the plot,
 * it moves further right, or back along its own curve, until it covers no other number.
 * @param {any} plot
 * @param {any} curves  The source of the curves and their ends.
 * @param {any} ahead  The source of their parts in a forecast.
 * @param {any} numbers  The renderer of the numbers.
 */
export function placeNumbers(plot, curves, ahead, numbers) {
  const { x_range: across, y_range: up, properties } = plot;
  if (properties.inner_width.is_unset || properties.inner_height.is_unset) return;
  const size = parseFloat(numbers.glyph.text_font_size.value);
  const width = (1.3 * size * (across.end - across.start)) / plot.inner_width;
  const height = (1.05 * size * (up.end - up.start)) / plot.inner_height;
  const { xs, ys, x: endsX, y: endsY } = curves.data;
  /** @type {{x: number[], y: number[], text: string[]}} */
  const placed = { x: [], y: [], text: [] };
  // The leaders choose first, so their numbers are the nearest to their curves' ends.
  for (const neuron of [...endsY.keys()].sort((a, b) => endsY[b] - endsY[a] || a - b)) {
    if (Number.isNaN(endsY[neuron]) && !ys[neuron].some(Number.isFinite)) continue;
    /** @type {(x: number, y: number) => boolean} */
    const put = (x, y) => {
      y = Math.max(up.start + height / 2, Math.min(up.end - height / 2, y));
      const isClear = placed.x.every((other, i) => Math.abs(other - x) >= 0.99 * width || Math.abs(placed.y[i] - y) >= height);
      if (Number.isNaN(y) || !isClear) return false;
      placed.x.push(x);
      placed.y.push(y);
      placed.text.push(`${neuron + 1}`);
      return true;
    };
    const end = endsX[neuron];
    let isPut = false;
    for (let x = end + width; !isPut && x < across.end - width / 2; x += width) isPut = put(x, endsY[neuron]);
    for (let i = xs[neuron].length - 1; !isPut && xs[neuron][i] > across.start + width / 2; i--) {
      const y = Number.isNaN(ys[neuron][i]) ? (ahead.data.ys[neuron]?.[i] ?? NaN) : ys[neuron][i];
      isPut = xs[neuron][i] < end - 0.9 * width && put(xs[neuron][i], y);
    }
  }
  numbers.data_source.data = placed;
}
