// The handles that stretch and turn the sandbox's cloud, and widen its circle.
//
// Time stands still while one moves, and the plane follows it with no word to the server. When it
// is let go, or comes to rest, its value becomes a change at the playhead and the run plays on.

import { snap } from "../controls/snapping.js";
import { wantsStillness } from "../devices/motion.js";
import { element, setText } from "../plots/card.js";
import { Handle } from "./handle.js";

const REST_MS = 400;
/** The handle that turns the cloud stands on a stem at the end of an axis. In pixels, as in handles.css. */
const STEM = 36;
/** By their columns in the plane's shape. `angle` is counted from the first axis, in degrees. */
const PLANE_HANDLES = {
  first: { setting: "eigenvalues", index: 0, angle: 0, step: 0.1, label: "Stretch the first axis" },
  second: { setting: "eigenvalues", index: 1, angle: 90, step: 0.1, label: "Stretch the second axis" },
  turn: { setting: "turn", index: 0, angle: 180, step: 5, label: "Turn the cloud" },
  alpha: { setting: "alpha", index: 0, angle: -135, step: 0.1, label: "Widen the circle" },
};

export class PlaneHandles {
  /** @type {Record<string, number>} What the hand has set, until the run on screen has it too. */
  held = {};
  timer = 0;
  resumes = false;

  /**
   * @param {import("./handle.js").HandledCard} card
   * @param {import("../page/screen.js").Screen} screen
   */
  constructor(card, screen) {
    this.card = card;
    this.screen = screen;
    this.parts = Object.entries(PLANE_HANDLES).map(([column, declared]) => {
      /** @type {HTMLInputElement} An unseen slider gives it keys, a name and a value. */
      const input = element("input", { type: "range", min: -180, max: 180, step: declared.step, ariaLabel: declared.label });
      const drag = (/** @type {number} */ x, /** @type {number} */ y) => this.move(part, this.valueAt(part, x, y));
      const handle = new Handle(card, `knob ${column}`, drag, () => this.commit());
      const part = { ...declared, column, input, handle, sent: "" };
      Object.assign(handle.knob, { title: declared.label }).append(input);
      input.oninput = () => this.move(part, input.valueAsNumber);
      return part;
    });
    screen.player.addEventListener("frame", () => this.preview());
    screen.app.addEventListener("received", () => this.settle());
    screen.outbox.addEventListener("sent", (/** @type {CustomEvent} */ { detail }) => {
      this.resumes ||= detail.action.name === "set" && card.plot.isConnected && !wantsStillness();
    });
  }

  /** @param {string} column */
  shown(column) {
    return Number(this.card.named.get("shape").data[column][0]?.toFixed(4));
  }

  /** @param {{column: string, angle: number}} part @param {number} x @param {number} y */
  valueAt({ column, angle }, x, y) {
    if (column === "turn") return (Math.atan2(-y, -x) * 180) / Math.PI;
    const direction = ((this.shown("turn") + angle) * Math.PI) / 180;
    return Math.max(0, x * Math.cos(direction) + y * Math.sin(direction)) ** 2;
  }

  /** @param {PlaneHandles["parts"][number]} part @param {number} value */
  move(part, value) {
    const { player, controls } = this.screen;
    const { column, setting, index, input } = part;
    const before = `${this.held[column] ?? this.shown(column)}`;
    if (!(column in this.held)) part.sent = before;
    const previous = input.value;
    input.valueAsNumber = value;
    const stops = controls.state?.stops?.[setting === "eigenvalues" ? `${setting}#${index}` : setting];
    this.held[column] = stops ? Number(snap(input, stops, before)) : Math.min(Math.max(value, +input.min), +input.max);
    // A finger at rest still trembles, which must not keep time standing still.
    if (part.handle.grip && input.value === previous && !this.timer) return this.preview();
    this.resumes ||= player.playing;
    player.setPlaying(false);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.commit(), REST_MS);
  }

  preview() {
    if (!Object.keys(this.held).length || !this.card.plot.isConnected) return;
    const shape = this.card.named.get("shape");
    shape.data = { ...shape.data, ...Object.fromEntries(Object.entries(this.held).map(([key, value]) => [key, [value]])) };
    if (this.timer) setText(this.screen.part("#headline"), "Let go, and the neurons will learn from this.");
  }

  commit() {
    const { outbox, player } = this.screen;
    clearTimeout(this.timer);
    this.timer = 0;
    for (const part of this.parts.filter(({ column }) => column in this.held && this.card.plot.isConnected)) {
      const { setting, index, input } = part;
      if (input.value !== part.sent) outbox.send({ name: "set", setting, index, value: (part.sent = input.value), at: player.now });
    }
    this.settle();
  }

  /** Once the server has answered everything, the plane is the run's own again. */
  settle() {
    const { state, outbox, player } = this.screen;
    if (this.timer || state.ticket !== outbox.ticket || state.stale) return;
    const loose = this.parts.filter(({ column, handle }) => column in this.held && !handle.grip);
    for (const { column } of loose) delete this.held[column];
    if (loose.length) this.card.draw(this.card.drawing, this.card.frame);
    if (loose.length) player.show(player.frame);
    if (this.resumes && this.card.plot.isConnected && player.frame < player.last) player.setPlaying(true);
    this.resumes = false;
  }

  place() {
    const { ranges = {}, fixed = {} } = this.screen.controls.state ?? {};
    const { x_scale: across } = this.card.view.frame;
    const stem = across.invert(STEM) - across.invert(0);
    for (const { column, setting, index, angle, input, handle } of this.parts) {
      const value = this.card.drawing.message || fixed[setting] || fixed[`${setting}#${index}`] ? NaN : this.shown(column);
      const direction = this.shown("turn") + angle;
      const radius = column === "turn" && !Number.isNaN(value) ? Math.sqrt(this.shown("first")) + stem : Math.sqrt(value);
      handle.place(radius * Math.cos((direction * Math.PI) / 180), radius * Math.sin((direction * Math.PI) / 180));
      handle.knob.style.rotate = `${-direction}deg`;
      if (setting in ranges) [input.min, input.max] = ranges[setting].map(String);
      if (!(column in this.held)) input.value = `${value}`;
      const side = setting === "eigenvalues" && this.shown("alpha") ? `, ${value > this.shown("alpha") ? "past" : "within"} the circle` : "";
      const text = column === "turn" ? `${input.value} degrees` : `${input.value}${side}`;
      if (text !== input.ariaValueText) input.ariaValueText = text;
    }
  }
}
