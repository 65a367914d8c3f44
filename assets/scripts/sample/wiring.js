// Where cells stand and how synapses run. A cell is [population, index], such as ["y", 0].

import { clamp } from "./easel.js";

const CURVE_POINTS = 16;
const CELL_WORDS = { x: "input", y: "neuron", z: "interneuron" };

const cellName = ([population, index]) => `${population}${index + 1}`;
const cellWords = ([population, index]) => `${CELL_WORDS[population]} ${index + 1}`;
const cellNamed = (name) => [name[0], Number(name.slice(1)) - 1];

class Wiring {
  // `counts` has the size of each population.
  constructor({ width, height, em }, counts) {
    const across = counts.z ? { x: 0.065, y: 0.45, z: 0.82 } : { x: 0.065, y: 0.62 };
    this.width = width;
    this.columns = {};
    for (const [population, share] of Object.entries(across)) {
      const pitch = (height - 1.5 * em) / counts[population];
      const isInput = population === "x";
      this.columns[population] = {
        x: share * width,
        pitch,
        count: counts[population],
        halfWidth: Math.min(1.8 * em, 0.058 * width),
        halfHeight: Math.min((isInput ? 0.6 : 0.95) * em, 0.42 * pitch),
      };
    }
  }

  place([population, index]) {
    const column = this.columns[population];
    return { ...column, y: (index + 0.5) * column.pitch };
  }

  // The points of a synapse, from its sender to its receiver.
  path(pre, post) {
    const [from, to] = [this.place(pre), this.place(post)];
    const within = pre[0] === post[0];
    // Within a column synapses bow outward as in the Live tab, the more the further they reach.
    const side = within ? (pre[0] === "y" && this.columns.z ? -1 : 1) : Math.sign(to.x - from.x);
    // The two synapses between a pair of neurons keep to lanes of their own.
    const lane = (place) => (pre[0] === "x" ? 0 : 0.45 * place.halfHeight * (within ? Math.sign(to.y - from.y) : side));
    const start = [from.x + side * from.halfWidth, from.y + lane(from)];
    const end = [to.x + (within ? side : -side) * (to.halfWidth + 3), to.y + lane(to) * (within ? -1 : 1)];
    const reach = Math.abs(post[1] - pre[1]) / from.count;
    const bow = (0.05 + (this.columns.z ? 0.12 : 0.3) * reach) * this.width * (post[1] > pre[1] ? 1 : 0.8);
    const pull = within ? side * bow : 0.3 * (end[0] - start[0]);
    const xs = [start[0], start[0] + pull, end[0] + (within ? pull : -pull), end[0]];
    return Array.from({ length: CURVE_POINTS + 1 }, (_, step) => {
      const t = step / CURVE_POINTS;
      const mix = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t ** 2 * (1 - t), t ** 3];
      return [xs.reduce((sum, x, i) => sum + x * mix[i], 0), start[1] + (end[1] - start[1]) * (mix[2] + mix[3])];
    });
  }

  cellAt(x, y) {
    for (const [population, column] of Object.entries(this.columns)) {
      const index = Math.floor(y / column.pitch);
      const isNear = population === "x" || Math.abs(y - (index + 0.5) * column.pitch) < column.halfHeight + 4;
      if (isNear && Math.abs(x - column.x) <= column.halfWidth && index < column.count) return [population, index];
    }
    return null;
  }
}

function distanceToPath(points, x, y) {
  const distances = points.slice(1).map(([bx, by], i) => {
    const [ax, ay] = points[i];
    const t = clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2), 0, 1);
    return Math.hypot(ax + t * (bx - ax) - x, ay + t * (by - ay) - y);
  });
  return Math.min(...distances);
}
