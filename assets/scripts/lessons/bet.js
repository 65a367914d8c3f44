// A bet on the survivors: the student's picks, and their score once the run has reached its end.

import { setText } from "../plots/card.js";
import { partOf, partsOf } from "./parts.js";

export class Bet {
  /** The round whose end has been on screen. */
  seenSeed = -1;
  /** Whether the last pick was one too many. */
  isOverfull = false;

  /** @param {import("./step.js").LessonStep} step */
  constructor(step) {
    this.step = step;
    this.root = step.root;
    this.size = Number(step.root.dataset.bet);
  }

  get seed() {
    return Number(this.root.dataset.seed);
  }

  get isOpen() {
    return this.root.dataset.phase === "predict";
  }

  /** The neurons that are picked while the bet is open, or that were bet on in this round. */
  get picks() {
    const { bet, firstBet } = this.step.record;
    const bets = (this.isOpen ? [bet] : [bet, firstBet]).filter((each) => each?.seed === this.seed);
    return bets.find(({ placed }) => placed || this.isOpen)?.picks ?? [];
  }

  /** @param {number} neuron */
  toggle(neuron) {
    const { picks, size, seed } = this;
    if (!partOf(this.root, `#bet-neurons [data-neuron="${neuron}"]`)) return;
    const toggled = picks.includes(neuron) ? picks.filter((each) => each !== neuron) : [...picks, neuron];
    this.isOverfull = toggled.length > size;
    if (!this.isOverfull) this.step.note({ bet: { seed, picks: toggled.sort((a, b) => a - b), placed: false, hits: null } });
    this.draw();
  }

  get isComplete() {
    return this.picks.length === this.size;
  }

  /** @returns {import("./progress.js").BetRecord} */
  placed() {
    return { seed: this.seed, picks: this.picks, placed: true, hits: null };
  }

  /** The score waits for the end of the run. */
  followPlayhead() {
    const { frame, last } = this.step.app.screen.player;
    if (frame < last || this.seenSeed === this.seed || !partOf(this.root, "#bet-score")) return;
    this.seenSeed = this.seed;
    this.draw();
  }

  draw() {
    const { picks } = this;
    this.step.mark(picks);
    if (this.isOpen) return this.drawPicking(picks);
    this.isOverfull = false;
    const placed = partOf(this.root, "#bet-placed");
    if (placed) setText(placed, picks.length ? `You bet on ${picks.join(", ")}.` : "");
    const score = partOf(this.root, "#bet-score");
    const isSettled = Boolean(score) && (this.root.dataset.phase === "explain" || this.seenSeed === this.seed);
    for (const part of partsOf(this.root, "#bet-task, #bet-placed")) part.hidden = isSettled;
    const hits = isSettled ? this.drawScore(score, picks) : null;
    // The first bet is fixed once the page has moved on, and gets its score when that is seen.
    const { bet, firstBet } = this.step.record;
    const first = firstBet ?? (bet?.placed && bet.seed === this.seed ? bet : null);
    const earns = first?.hits === null && hits !== null && first.seed === this.seed && `${first.picks}` === `${picks}`;
    if (earns || first !== firstBet) this.step.note({ firstBet: earns ? { ...first, hits } : first });
  }

  /** @param {number[]} picks */
  drawPicking(picks) {
    const { root, size } = this;
    this.seenSeed = -1;
    for (const button of partsOf(root, "#bet-neurons button")) {
      button.setAttribute("aria-pressed", picks.includes(Number(button.dataset.neuron)));
    }
    partOf(root, "#bet-place").setAttribute("aria-disabled", !this.isComplete);
    const count = `${picks.length} of ${size} picked.`;
    setText(partOf(root, "#bet-count"), this.isOverfull ? `${count} Take one back first.` : count);
  }

  /** @param {HTMLElement} score @param {number[]} picks @returns {number} How many of them survived. */
  drawScore(score, picks) {
    const survivors = score.dataset.survivors.split(" ").map(Number);
    const hits = picks.filter((neuron) => survivors.includes(neuron)).length;
    score.hidden = false;
    setText(partOf(score, "#bet-verdict"), picks.length ? `${hits} of your ${picks.length} survived.` : "");
    partOf(score, "#bet-own").hidden = !picks.length;
    partsOf(score, "#bet-own td").forEach((cell, index) => setText(cell, index ? `${hits}` : picks.join(", ")));
    // A static site says which seeds it has.
    const { stops } = this.step.app.screen.state.controls;
    if (stops) {
      const isLast = !stops.seed?.includes(`${this.seed + 1}`);
      partOf(score, "#bet-round").hidden = isLast;
      partOf(score, "#bet-first-round").hidden = !isLast;
      setText(partOf(score, "#bet-recorded"), `This site has ${stops.seed?.length || 1} recorded rounds; the full Hebb Lab has no limit.`);
    }
    return hits;
  }
}
