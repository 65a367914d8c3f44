// Time within one sample. Step 0 is the input, then come the cycles, and the last is the learning.

import { wantsStillness } from "../devices/motion.js";
import { clamp } from "./easel.js";

const INPUT_MS = 1800;
const GROW_MS = 800;

class Stepper {
  constructor(changed) {
    Object.assign(this, { changed, step: 0, rows: 1, grown: 1, playing: false });
  }

  get last() {
    return this.rows + 1;
  }

  get moment() {
    return { ...this.momentAt(this.step), grown: this.grown };
  }

  momentAt(step) {
    const phase = step === 0 ? "input" : step === this.last ? "learn" : "settle";
    return { phase, row: Math.min(step, this.rows), grown: 1 };
  }

  // With another number of cycles, the settled state and the learning stay what they are.
  resize(rows) {
    this.step = this.step >= this.rows ? this.step - this.rows + rows : Math.min(this.step, rows);
    this.rows = rows;
  }

  stopAt(step) {
    cancelAnimationFrame(this.request);
    Object.assign(this, { step: clamp(step, 0, this.last), grown: 1, playing: false });
    this.changed();
  }

  play() {
    this.stopAt(this.step === this.last ? 0 : this.step);
    this.playing = true;
    this.tick(performance.now(), 0);
  }

  // The first cycles hold most of the movement, so they go slowest.
  get duration() {
    if (this.step === 0) return INPUT_MS;
    if (this.step === this.last) return GROW_MS;
    return this.step === this.rows ? 900 : Math.max(12, 1600 / (this.step + 3));
  }

  tick(before, spent) {
    this.grown = wantsStillness() ? 1 : Math.min(1, spent / GROW_MS);
    this.changed();
    this.request = requestAnimationFrame((time) => {
      spent += clamp(time - before, 0, 200);
      while (spent >= this.duration) {
        if (this.step === this.last) return this.stopAt(this.last);
        spent -= this.duration;
        this.step += 1;
      }
      this.tick(time, spent);
    });
  }
}
