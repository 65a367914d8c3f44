// The iteration over its cycles: each neuron's activity, and how far it still is from settled.

import { count } from "../playback/player.js";
import { clamp, Easel } from "./easel.js";

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

class SettlingCurves {
  constructor(host) {
    this.easel = new Easel(host);
  }

  load(data) {
    this.data = data;
    this.easel.fit();
  }

  draw({ row }) {
    const { easel, data } = this;
    const { cycles, decades } = data.residual;
    easel.clear();

    const top = data.tops.u;
    const tick = Number((0.75 * top).toPrecision(1));
    const levels = [[-tick, `−${tick}`], [0, "0"], [tick, `${tick}`]];
    const activity = this.panel(0, "Activity", [-1.05 * top, 1.05 * top], levels, row);
    for (const population of ["z", "y"]) {
      data.present[population].forEach((isPresent, i) => {
        if (isPresent) activity(cycles, data[population].map((values) => values[i]), data.colours[population], 1.2, row);
      });
    }

    const powers = [-6, -3, 0].map((power) => [power, power ? `10⁻${RAISED[-power]}` : "1"]);
    const residual = this.panel(1, "Left to settle (residual)", data.decades, powers, row);
    if (data.failed) {
      residual(data.failed.cycles, data.failed.decades, data.colours.failed, 1.5, Infinity);
      easel.text(`η = ${data.failed.eta}`, 0.75 * easel.width, 1.9 * easel.em, { colour: data.colours.failed });
    }
    residual(cycles, decades, easel.ink, 1.8, row);
  }

  // Draws the axes of one half, and returns a function that draws a curve there up to a row.
  panel(half, title, [low, high], levels, now) {
    const { easel } = this;
    const { em, pen } = easel;
    const { cycles } = this.data.residual;
    const last = Math.max(1, cycles.at(-1));
    const [left, right] = [(half * easel.width) / 2 + 2.5 * em, ((half + 1) * easel.width) / 2 - 0.3 * em];
    const [top, bottom] = [1.3 * em, easel.height - 1.3 * em];
    const across = (cycle) => left + ((right - left) * cycle) / last;
    const up = (value) => bottom - (bottom - top) * clamp((value - low) / (high - low), -50, 50);
    easel.text(title, left, 0.6 * em, { align: "left", colour: easel.ink });
    for (const [value, label] of levels) {
      easel.line([[left, up(value)], [right, up(value)]], easel.rule);
      easel.text(label, left - 0.3 * em, up(value), { align: "right" });
    }
    easel.line([[left, top], [left, bottom], [right, bottom]], easel.muted, { width: 0.7 });
    easel.line([[across(cycles[now]), top], [across(cycles[now]), bottom]], easel.muted, { dash: [2, 2] });
    const under = bottom + 0.75 * em;
    easel.text("0", left, under);
    easel.text(`cycle ${count(cycles[now])}`, (left + right) / 2, under, { colour: easel.ink });
    easel.text(count(last), right, under, { align: "right" });
    return (times, values, colour, width, row) => {
      const points = times.map((cycle, i) => [across(cycle), up(values[i])]);
      pen.save();
      pen.beginPath();
      pen.rect(left, top, right - left, bottom - top);
      pen.clip();
      easel.line(points.slice(row), colour, { width, alpha: 0.18 });
      easel.line(points.slice(0, row + 1), colour, { width });
      pen.restore();
    };
  }
}
