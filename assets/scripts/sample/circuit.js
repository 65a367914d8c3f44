// The circuit at one moment of a sample, and choosing a synapse on it. See animation.py.

import { element } from "../plots/card.js";
import { activityText, clamp, Easel } from "./easel.js";
import { CELL_WORDS, cellName, cellNamed, cellWords, distanceToPath, Wiring } from "./wiring.js";

const REACH = { mouse: 7, touch: 16 };
const SIGNS_A_PATHWAY = 3;

class SampleCircuit {
  constructor(host, act, signal) {
    this.easel = new Easel(host);
    if (!act) return;
    const listen = (type, listener) => host.addEventListener(type, listener, { signal });
    listen("pointermove", (event) => event.pointerType === "mouse" && this.hover(this.under(event)));
    listen("pointerleave", () => this.hover(null));
    listen("click", (event) => {
      const found = this.under(event);
      if (found) act(found.action);
    });
  }

  load(data, chosen) {
    this.data = data;
    this.easel.fit();
    this.wiring = new Wiring(this.easel, { x: data.x.length, y: data.y[0].length, z: data.z[0].length });
    const lines = (pathways) =>
      Object.entries(pathways).flatMap(([name, entries]) =>
        entries.map(([i, j, share], place) => ({
          ...this.synapse([name[3], j], [name[2], i]),
          share,
          signed: entries.length - place <= SIGNS_A_PATHWAY && Math.abs(share) > 0.3,
        })),
      );
    this.weights = lines(data.weights);
    this.changes = lines(data.changes);
    this.chosen = this.synapse(...chosen.split("-").map(cellNamed));
    this.hovered = this.backdrop = null;
  }

  synapse(pre, post) {
    return {
      pre,
      post,
      points: this.wiring.path(pre, post),
      anti: this.data.anti.includes(`w_${post[0]}${pre[0]}`),
      words: `${cellWords(pre)} to ${cellWords(post)}`,
      action: { name: "synapse", value: `${cellName(pre)}-${cellName(post)}` },
    };
  }

  get lines() {
    return this.moment.phase === "learn" ? this.changes : this.weights;
  }

  // The synapses learn from the fixed point, even where the iteration fell short of it.
  activity(population) {
    return this.moment.phase === "learn" ? this.data.fixed[population] : this.data[population][this.moment.row];
  }

  // An input becomes the sender, and a neuron the receiver. Of two lines the bolder wins.
  under({ offsetX: x, offsetY: y, pointerType }) {
    const cell = this.wiring.cellAt(x, y);
    if (cell) {
      const action = { name: cell[0] === "x" ? "pre" : "post", value: cellName(cell) };
      return this.data.present[cell[0]]?.[cell[1]] === false ? null : { words: cellWords(cell), action };
    }
    let [best, least] = [null, REACH[pointerType] ?? REACH.mouse];
    for (const line of this.lines) {
      const distance = distanceToPath(line.points, x, y) - 3 * Math.abs(line.share);
      if (distance < least) [best, least] = [line, distance];
    }
    return best;
  }

  hover(found) {
    if (found?.words === this.hovered?.words) return;
    this.hovered = found;
    this.easel.canvas.style.cursor = found ? "pointer" : "";
    this.easel.canvas.title = found?.words ?? "";
    this.draw(this.moment);
  }

  // `grown` goes from 0 to 1 while the input arrives, and again while the synapses change.
  draw(moment) {
    const { easel } = this;
    const { phase, grown } = (this.moment = moment);
    easel.clear();
    this.drawLines(phase, grown);
    if (this.hovered?.points) this.drawSynapse(this.hovered, 2.5, 1);
    easel.line(this.chosen.points, easel.ink, { width: 6 });
    easel.line(this.chosen.points, easel.paper, { width: 4 });
    this.drawSynapse(this.chosen, 2.5, 1);
    if (phase === "learn" && grown === 1) this.drawSigns();
    this.drawInputs(phase === "input" ? grown : 1);
    for (const [population, column] of Object.entries(this.wiring.columns)) {
      const name = `${CELL_WORDS[population]}s ${population}`;
      easel.text(name, column.x, easel.height - 0.6 * easel.em, { colour: easel.ink });
      if (population !== "x") this.activity(population).forEach((value, i) => this.drawNeuron([population, i], value));
    }
  }

  // Hundreds of curves are drawn once for each phase, and then only copied.
  drawLines(phase, grown) {
    const { easel } = this;
    const { canvas, pen } = easel;
    if (!canvas.width || !canvas.height) return;
    if (this.backdrop?.phase !== phase) {
      for (const line of this.lines) {
        const size = Math.abs(line.share);
        const isIdle = phase === "input" && line.pre[0] !== "x";
        this.drawSynapse(line, 0.6 + 1.7 * size, (0.06 + 0.8 * size ** 1.5) * (isIdle ? 0.25 : 1));
      }
      if (easel.isBorrowing) return;
      this.backdrop = Object.assign(element("canvas", { width: canvas.width, height: canvas.height }), { phase });
      this.backdrop.getContext("2d").drawImage(canvas, 0, 0);
      easel.clear();
    }
    pen.globalAlpha = phase === "learn" ? grown : 1;
    pen.drawImage(this.backdrop, 0, 0, easel.width, easel.height);
    pen.globalAlpha = 1;
  }

  // Hebbian synapses are solid and end in an arrow; anti-Hebbian ones are dashed and end in a bar.
  drawSynapse({ pre, points, anti }, width, alpha) {
    const { easel } = this;
    const colour = this.data.colours[pre[0]];
    const [x, y] = points.at(-1);
    const size = (1.5 + 1.3 * width) * easel.weight;
    easel.line(points, colour, { width, alpha, dash: anti ? [5 * easel.weight, 3 * easel.weight] : [] });
    if (anti) return easel.line([[x, y - size], [x, y + size]], colour, { width: width + 0.5, alpha });
    const head = [[x + 3, y], [x - 1.5 * size, y - size], [x - 1.5 * size, y + size]];
    easel.shape((pen) => head.forEach((corner) => pen.lineTo(...corner)), colour, { alpha });
  }

  // Each sign takes the first free spot on its line.
  drawSigns() {
    const { easel } = this;
    const radius = 0.42 * easel.em;
    const taken = [];
    const isFree = ([x, y]) => taken.every((other) => Math.hypot(other[0] - x, other[1] - y) > 2.4 * radius);
    for (const { pre, post, points, share } of this.changes.filter((line) => line.signed)) {
      const spot = (pre[0] === post[0] ? [8, 6, 10] : [5, 7, 3, 9]).map((step) => points[step]).find(isFree);
      if (!spot) continue;
      taken.push(spot);
      const [x, y] = spot;
      const disc = (pen) => pen.arc(x, y, radius, 0, 2 * Math.PI);
      easel.shape(disc, easel.paper);
      easel.shape(disc, this.data.colours[pre[0]], { width: 1 });
      easel.line([[x - 0.6 * radius, y], [x + 0.6 * radius, y]], easel.ink, { width: 1.3 });
      if (share > 0) easel.line([[x, y - 0.6 * radius], [x, y + 0.6 * radius]], easel.ink, { width: 1.3 });
    }
  }

  drawInputs(grown) {
    const { easel, data } = this;
    const column = this.wiring.columns.x;
    const bottom = column.pitch * column.count;
    const box = [column.x - column.halfWidth, 0.5, 2 * column.halfWidth, bottom];
    easel.shape(() => easel.roundBox(...box, 3), data.colours.x, { alpha: 0.09 });
    easel.line([[column.x, 0], [column.x, bottom]], easel.edge);
    data.x.forEach((value, j) => {
      const { x, y, halfWidth, halfHeight } = this.wiring.place(["x", j]);
      const isChosen = cellName(["x", j]) === cellName(this.chosen.pre);
      const bar = (pen) => pen.rect(x, y - halfHeight, (grown * halfWidth * value) / data.tops.x, 2 * halfHeight);
      easel.shape(bar, data.colours.x);
      if (isChosen) {
        easel.shape((pen) => pen.rect(x - halfWidth, y - halfHeight - 1, 2 * halfWidth, 2 * halfHeight + 2), easel.ink, { width: 1 });
      }
    });
  }

  // A neuron fills from its middle: to the right when positive, to the left when negative.
  drawNeuron(cell, value) {
    const { easel, data } = this;
    const [population, index] = cell;
    const { x, y, halfWidth, halfHeight } = this.wiring.place(cell);
    const size = Math.min(0.85 * easel.em, 1.8 * halfHeight);
    if (!data.present[population][index]) return easel.text("absent", x, y, { size });
    const isDropped = population === "y" && data.dropped.includes(index);
    const isChosen = [this.chosen.pre, this.chosen.post].some((end) => cellName(end) === cellName(cell));
    const colour = data.colours[isDropped ? "dropped" : population];
    const corner = population === "y" ? halfHeight : 1;
    const outline = () => easel.roundBox(x - halfWidth, y - halfHeight, 2 * halfWidth, 2 * halfHeight, corner);
    const hasRoom = halfHeight > 0.5 * easel.em;
    easel.shape(outline, easel.paper);
    easel.pen.save();
    easel.pen.beginPath(); // in an SVG, the path that clips is no longer drawn
    outline();
    easel.pen.clip();
    const fill = halfWidth * clamp(value / data.tops.u, -1, 1);
    easel.shape((pen) => pen.rect(x, y - halfHeight, fill, 2 * halfHeight), colour, { alpha: hasRoom ? 0.45 : 0.75 });
    easel.pen.restore();
    easel.shape(outline, isChosen ? easel.ink : colour, { width: (isChosen ? 2 : 1.3) * (hasRoom ? 1 : 0.7) });
    const ink = isDropped ? easel.muted : easel.ink;
    const label = `${isDropped ? "✕ " : ""}${index + 1}`;
    if (!hasRoom) return easel.text(label, x - halfWidth + 3, y + 0.5, { colour: ink, size, align: "left" });
    easel.text(activityText(value), x, y + 0.5, { colour: ink });
    easel.text(label, x - halfWidth - 1, y - 0.9 * halfHeight, { size: 0.92 * size, align: "right", halo: true });
  }

  // What the picture shows, for a screen reader.
  summary() {
    const { data } = this;
    const listed = (population) =>
      this.activity(population)
        .map((value, i) => data.present[population][i] && `${cellWords([population, i])}: ${activityText(value)}`)
        .filter(Boolean);
    return `Activity of ${[...listed("y"), ...listed("z")].join(", ")}`;
  }
}
