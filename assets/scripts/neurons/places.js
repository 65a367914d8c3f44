// Where a plot has each neuron, in pixels. A plot's tags say how it shows them (see views/parts/plots.py).

/**
 * The parts of a card (see plots/card.js) that these scripts use.
 * @typedef {object} NeuronCard
 * @property {string} name
 * @property {HTMLElement} slot
 * @property {HTMLElement} heading
 * @property {HTMLElement} about
 * @property {HTMLElement} plot
 * @property {Promise<void>} [embedded]
 * @property {any} [view]  Bokeh's view of the plot, once it is drawn.
 * @property {Map<string, any>} [named]
 * @property {any} [drawing]
 */

/**
 * A "box" has two opposite corners, a "ring" has its centre, and a "line" runs through its points.
 * @typedef {{neuron: number, shape: "box" | "ring" | "line", x: number[], y: number[]}} Place
 */

/** @param {NeuronCard} card */
function waysOf(card) {
  /** @type {unknown[]} */
  const tags = card.drawing?.message ? [] : (card.view?.model.tags ?? []);
  return tags.map((tag) => `${tag}`.match(/^neurons:(.*)/)?.[1]).filter(Boolean);
}

/**
 * The places of all the neurons in the frame on screen, measured from the plot's top left corner.
 * @param {NeuronCard} card
 * @param {number} count  How many neurons the run has.
 * @returns {Place[]}
 */
export function placesIn(card, count) {
  const ways = waysOf(card);
  if (!ways.length) return [];
  const { x_range: across, y_range: up } = card.view.model;
  const { x_scale: xScale, y_scale: yScale } = card.view.frame;
  /** @param {string} source */
  const data = (source) => card.named.get(source).data;
  /** @type {Record<string, (i: number) => [Place["shape"], ArrayLike<number>, ArrayLike<number>]>} */
  const shapes = {
    columns: (i) => ["box", [i + 0.5, i + 1.5], [up.start, up.end]],
    rows: (i) => ["box", [across.start, across.end], [i + 0.5, i + 1.5]],
    points: (i) => ["ring", [data("neurons").x[i]], [data("neurons").y[i]]],
    arrows: (i) => ["line", [0, data("arrows").x[i]], [0, data("arrows").y[i]]],
    tiles(i) {
      const { x, y, dw, dh } = data("places");
      return ["box", [x[i], x[i] + dw[i]], [y[i], y[i] + dh[i]]];
    },
    curves(i) {
      const [{ xs, ys }, ahead] = [data("curves"), data("forecast").ys[i]];
      return ["line", xs[i] ?? [], Array.from(ys[i] ?? [], (y, frame) => (Number.isNaN(y) ? ahead?.[frame] : y))];
    },
  };
  return ways.filter((way) => way in shapes).flatMap((way) =>
    Array.from({ length: count }, (_, i) => {
      const [shape, xs, ys] = shapes[way](i);
      const [x, y] = [Array.from(xs, (each) => xScale.compute(each)), Array.from(ys, (each) => yScale.compute(each))];
      return { neuron: i + 1, shape, x, y };
    }),
  );
}

/**
 * The neuron that is nearest to a point, or 0 if none is within `reach` pixels of it.
 * @param {Place[]} places
 * @param {number} x
 * @param {number} y
 * @param {number} reach
 */
export function neuronAt(places, x, y, reach) {
  let nearest = 0;
  for (const place of places) {
    const distance = distanceTo(place, x, y);
    if (distance < reach) [nearest, reach] = [place.neuron, distance];
  }
  return nearest;
}

/**
 * @param {Place} place
 * @param {number} x
 * @param {number} y
 */
function distanceTo({ shape, x: xs, y: ys }, x, y) {
  if (shape === "box") return (x - xs[0]) * (x - xs[1]) <= 0 && (y - ys[0]) * (y - ys[1]) <= 0 ? 0 : Infinity;
  let least = Infinity;
  for (let i = 0; i < xs.length; i++) {
    const [dx, dy] = [(xs[i + 1] ?? xs[i]) - xs[i], (ys[i + 1] ?? ys[i]) - ys[i]];
    const along = Math.max(0, Math.min(1, ((x - xs[i]) * dx + (y - ys[i]) * dy) / (dx * dx + dy * dy) || 0));
    const distance = Math.hypot(xs[i] + along * dx - x, ys[i] + along * dy - y);
    if (distance < least) least = distance;
  }
  return least;
}
