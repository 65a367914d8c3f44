// Numbers each neuron's curve. views/parts/neuron_curves.py makes a Bokeh callback of this file.

/**
 * The numbers stand to the right of the playhead, where no curve of the run is, and a thin line
 * leads to each from its curve's end. If one column cannot hold them all, they take turns in several.
 * @param {any} plot
 * @param {any} curves  The source of the curves and their ends.
 * @param {any} ahead  The source of their parts in a forecast.
 * @param {any} numbers  The renderer of the numbers.
 */
export function placeNumbers(plot, curves, ahead, numbers) {
  const { x_range: across, y_range: up, properties } = plot;
  if (properties.inner_width.is_unset || properties.inner_height.is_unset || !plot.inner_height) return;
  const { xs, ys, x: endsX, y: endsY } = curves.data;
  const ends = Array.from(endsY, (/** @type {number} */ y, i) => {
    if (!Number.isNaN(y)) return { i, x: endsX[i], y };
    const line = ahead.data.ys[i]?.some(Number.isFinite) ? ahead.data.ys[i] : ys[i];
    const last = line.findLastIndex(Number.isFinite);
    return { i, x: xs[i][last], y: line[last] };
  }).filter(({ y }) => y !== undefined).sort((a, b) => a.y - b.y || b.i - a.i);

  const size = parseFloat(numbers.glyph.text_font_size.value);
  const columns = Math.min(4, Math.ceil((1.05 * size * endsY.length) / plot.inner_height));
  plot.min_border_right = Math.round(size * (1.2 + 1.4 * Math.max(1, columns)));
  const wide = (size * (across.end - across.start)) / plot.inner_width;
  const gap = (1.05 * size * (up.end - up.start)) / plot.inner_height / columns;
  numbers.data_source.data = {
    x: ends.map((_, rank) => endsX[0] + wide * (1.3 + 1.4 * (rank % columns))),
    y: spreadOut(ends.map(({ y }) => y), gap, up.start + gap / 2, up.end - gap / 2),
    text: ends.map(({ i }) => `${i + 1}`),
    from_x: ends.map(({ x }) => x),
    from_y: ends.map(({ y }) => y),
  };
}

/**
 * Moves ascending heights as little as possible, until they are `gap` apart and within the limits.
 * @param {number[]} heights
 * @param {number} gap
 * @param {number} lowest
 * @param {number} highest
 */
function spreadOut(heights, gap, lowest, highest) {
  // With the gaps taken out they need only ascend, so those that do not are pooled at their mean.
  /** @type {{sum: number, count: number}[]} */
  const pools = [];
  for (const [rank, height] of heights.entries()) {
    const pool = { sum: height - rank * gap, count: 1 };
    while (pools.length && pools.at(-1).sum / pools.at(-1).count > pool.sum / pool.count) {
      const { sum, count } = pools.pop();
      pool.sum += sum;
      pool.count += count;
    }
    pools.push(pool);
  }
  const top = highest - (heights.length - 1) * gap;
  const levels = pools.flatMap(({ sum, count }) => Array(count).fill(Math.max(lowest, Math.min(top, sum / count))));
  return levels.map((level, rank) => level + rank * gap);
}
