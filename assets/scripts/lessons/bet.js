// A bet on the survivors: the student's picks, and their score once the run has reached its end.

import { setText } from "../plots/card.js";
import { partOf, partsOf } from "./parts.js";
import { countedBets } from "./progress.js";

/** @typedef {import("./progress.js").BetRecord} BetRecord */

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

  /** As a step's record has it. @param {number} seed */
  roundOf(seed) {
    return seed === Number(this.root.dataset.firstSeed) ? null : seed;
  }

  get isOpen() {
    return this.root.dataset.phase === "predict";
  }

  /** The neurons that are picked while the bet is open, or that were bet on in this round. */
  get picks() {
    const { record } = this.step;
    const bets = [record.bet, ...(this.isOpen ? [] : countedBets(record))].filter((each) => each?.seed === this.seed);
    return bets.find(({ placed }) => placed || this.isOpen)?.picks ?? [];
  }

  /** @param {number} neuron */
  toggle(neuron) {
    const { picks, size } = this;
    if (!partOf(this.root, `#bet-neurons [data-neuron="${neuron}"]`)) return;
    const toggled = picks.includes(neuron) ? picks.filter((each) => each !== neuron) : [...picks, neuron];
    this.isOverfull = toggled.length > size;
    const bet = { ...this.placed(), picks: toggled.sort((a, b) => a - b), placed: false };
    if (!this.isOverfull) this.step.note({ bet, phase: "predict" });
    this.draw();
  }

  get isComplete() {
    return this.picks.length === this.size;
  }

  /** @returns {BetRecord} */
  placed() {
    return { seed: this.seed, picks: this.picks, placed: true, hits: null, others: [] };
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
    const { bet } = this.step.record;
    const wasSeen = this.seenSeed === this.seed || (bet?.seed === this.seed && bet.hits !== null);
    const isSettled = Boolean(score) && (this.root.dataset.phase === "explain" || wasSeen);
    for (const part of partsOf(this.root, "#bet-task, #bet-placed")) part.hidden = isSettled;
    this.keep(isSettled ? score : null);
    if (isSettled) this.drawScore(score, picks);
  }

  /**
   * A round's first bet is fixed once the page has moved on, and is scored when the end is seen,
   * even if the student has bet again meanwhile.
   * @param {HTMLElement | null} score
   */
  keep(score) {
    const { record } = this.step;
    const isThisRound = (/** @type {BetRecord} */ each) => each?.placed && each.seed === this.seed;
    const scored = (/** @type {BetRecord} */ each) =>
      score && isThisRound(each) ? { ...each, hits: hitsOf(each.picks, score), others: JSON.parse(score.dataset.others) } : each;
    const counted = countedBets(record);
    if (isThisRound(record.bet) && !counted.some(isThisRound)) counted.push(record.bet);
    const [firstBet = null, ...laterBets] = counted.map(scored);
    const bets = { bet: scored(record.bet), firstBet, laterBets };
    if (JSON.stringify({ ...record, ...bets }) !== JSON.stringify(record)) this.step.note(bets);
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

  /** @param {HTMLElement} score @param {number[]} picks */
  drawScore(score, picks) {
    const hits = hitsOf(picks, score);
    const rounds = countedBets(this.step.record).filter(({ others }) => others.length);
    const first = rounds.find(({ seed }) => seed === this.seed);
    score.hidden = false;
    setText(partOf(score, "#bet-verdict"), picks.length ? `${hits} of your ${picks.length} survived.` : "");
    const isSecondTry = first && `${first.picks}` !== `${picks}`;
    setText(partOf(score, "#bet-counted"), isSecondTry ? `Your first bet in this round (${first.picks.join(", ")}) is the one that counts, and it scored ${first.hits}.` : "");
    partOf(score, "#bet-own").hidden = !picks.length;
    partsOf(score, "#bet-own td:not(.tally)").forEach((cell, index) => setText(cell, index ? `${hits}` : picks.join(", ")));
    partsOf(score, ".tally").forEach((cell, row) => {
      const total = rounds.reduce((sum, each) => sum + [each.hits, ...each.others][row - 1], 0);
      cell.hidden = rounds.length < 2;
      setText(cell, row ? (total / rounds.length).toFixed(1) : `Mean of ${rounds.length} rounds`);
    });
    // A static site says which seeds it has.
    const { stops } = this.step.app.screen.state.controls;
    if (stops) {
      const isLast = !stops.seed?.includes(`${this.seed + 1}`);
      partOf(score, "#bet-round").hidden = isLast;
      partOf(score, "#bet-first-round").hidden = !isLast;
      setText(partOf(score, "#bet-recorded"), `This site has ${stops.seed?.length || 1} recorded rounds; the full Hebb Lab has no limit.`);
    }
  }
}

/** How many of the picks survived. @param {number[]} picks @param {HTMLElement} score */
function hitsOf(picks, score) {
  return picks.filter((neuron) => score.dataset.survivors.split(" ").includes(`${neuron}`)).length;
}
