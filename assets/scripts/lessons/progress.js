// What a student has done, kept in the browser. docs/homework.md describes the stored format.

import { quietly } from "../plots/look.js";

/**
 * @typedef {object} BetRecord
 * @property {number} seed Which round it is.
 * @property {number[]} picks The neurons, numbered from 1.
 * @property {boolean} placed Whether the student has finished picking.
 * @property {number | null} hits How many of the picks survived, once the student has seen that.
 * @property {number[]} others What chance and each clue scored in that round, from then on.
 */

/**
 * @typedef {object} StepRecord
 * @property {number | null} first The first prediction that led past the question, as an index of the choices.
 * @property {number | null} choice The prediction of the present attempt.
 * @property {BetRecord | null} firstBet In a bet, these two take the place of `first` and `choice`.
 * @property {BetRecord | null} bet
 * @property {BetRecord[]} laterBets The first bet of each further round.
 * @property {number | null} round The seed of the present attempt at a bet, unless it is the step's own.
 * @property {string} phase Where the present attempt stands.
 * @property {string} effort Whether its task was the student's "own" work or was "shown".
 * @property {string} status The best that any attempt came to: one of STATUSES.
 * @property {string} explanation
 * @property {number} seen When the step was last open, in milliseconds since 1970.
 */

const PROGRESS_PREFIX = "hebb-lab.v1.";
const STATUSES = ["", "skipped", "begun", "shown", "done"];

/** The bets that count: the first of each round. @param {StepRecord} record */
export function countedBets({ firstBet, laterBets }) {
  return firstBet ? [firstBet, ...laterBets] : [];
}

// Each step has an entry of its own, which is read again before every change. So two tabs never
// undo each other's work, and a spoilt entry costs one step.
export class Progress {
  /** @type {Map<string, string>} What the browser refused to store. It lasts until a reload. */
  unkept = new Map();

  /** @param {string} edition @returns {StepRecord} */
  of(edition) {
    const kept = quietly(() => JSON.parse(this.read(`step.${edition}`))) ?? {};
    const index = (/** @type {any} */ value) => (Number.isInteger(value) && value >= 0 ? value : null);
    const among = (/** @type {any} */ value, /** @type {string[]} */ all) => (all.includes(value) ? value : all[0]);
    const list = (/** @type {any} */ value) => (Array.isArray(value) ? value : []);
    const bet = (/** @type {any} */ value) =>
      index(value?.seed) !== null && Array.isArray(value.picks)
        ? { seed: value.seed, picks: value.picks.filter(index), placed: value.placed === true, hits: index(value.hits), others: list(value.others).filter(Number.isFinite) }
        : null;
    return {
      first: index(kept.first),
      choice: index(kept.choice),
      firstBet: bet(kept.firstBet),
      bet: bet(kept.bet),
      laterBets: list(kept.laterBets).map(bet).filter(Boolean),
      round: index(kept.round),
      phase: among(kept.phase, ["predict", "try", "explain"]),
      effort: among(kept.effort, ["", "own", "shown"]),
      status: among(kept.status, STATUSES),
      explanation: typeof kept.explanation === "string" ? kept.explanation : "",
      seen: index(kept.seen) ?? 0,
    };
  }

  /**
   * The first prediction stands, and the status never falls.
   * @param {string} edition @param {Partial<StepRecord>} changes
   */
  update(edition, changes) {
    const old = this.of(edition);
    const record = { ...old, ...changes };
    record.first = old.first ?? record.first;
    if (STATUSES.indexOf(record.status) < STATUSES.indexOf(old.status)) record.status = old.status;
    this.write(`step.${edition}`, JSON.stringify(record));
  }

  /**
   * The value of the action that opens a step where the student left it.
   * @param {{key: string, edition: string}} step
   */
  wayBack({ key, edition }) {
    const { phase, round } = this.of(edition);
    if (round !== null) return `${key}/${phase}/${round}`;
    return phase === "predict" ? key : `${key}/${phase}`;
  }

  /**
   * The one that was open last, if any ever was.
   * @template {{edition: string}} T @param {T[]} steps @returns {T | undefined}
   */
  latest(steps) {
    const seen = steps.map(({ edition }) => this.of(edition).seen);
    return steps[seen.indexOf(Math.max(1, ...seen))];
  }

  get name() {
    return this.read("student");
  }

  set name(name) {
    this.write("student", name);
  }

  /** Other courses' steps stay. @param {{edition: string}[]} steps */
  erase(steps) {
    for (const key of ["student", ...steps.map(({ edition }) => `step.${edition}`)]) {
      this.unkept.delete(key);
      quietly(() => localStorage.removeItem(PROGRESS_PREFIX + key));
    }
  }

  /** @param {string} key @returns {string} */
  read(key) {
    return this.unkept.get(key) ?? quietly(() => localStorage.getItem(PROGRESS_PREFIX + key)) ?? "";
  }

  /** @param {string} key @param {string} text */
  write(key, text) {
    try {
      localStorage.setItem(PROGRESS_PREFIX + key, text);
      this.unkept.delete(key);
    } catch {
      this.unkept.set(key, text);
    }
  }
}
