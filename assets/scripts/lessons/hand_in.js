// Writes the file that a student hands in. homework/hand_in.py reads it.

import { countedBets } from "./progress.js";

/** @typedef {import("./progress.js").Progress} Progress */

/**
 * @typedef {object} Question A step, as pages/lessons/course.py describes it.
 * @property {string} key
 * @property {string} edition
 * @property {string} lesson
 * @property {string} title
 * @property {string} question
 * @property {{text: string, right: boolean}[]} choices
 */

/** The steps that the student has touched. @param {Question[]} questions @param {Progress} progress */
export function touched(questions, progress) {
  return questions.filter(({ edition }) => progress.of(edition).status || progress.of(edition).explanation);
}

/** @param {Question[]} questions @param {Progress} progress */
export function handInText(questions, progress) {
  const steps = touched(questions, progress).map(({ key, edition, lesson, title, question, choices }) => {
    const record = progress.of(edition);
    const { first, choice, firstBet, bet, status, explanation } = record;
    const prediction = choices[first ?? choice ?? -1];
    return labelledLines({
      Step: key,
      Lesson: lesson,
      Title: title,
      Question: question,
      "First prediction": prediction?.text ?? betInWords(firstBet ?? bet) + tallyInWords(countedBets(record)),
      Result: prediction ? (prediction.right ? "right" : "wrong") : "",
      Status: status || "shown",
      Explanation: explanation,
      Edition: edition,
    });
  });
  const head = labelledLines({ Name: progress.name, Saved: new Date().toISOString().replace(/\.\d+/, "") });
  return [`Hebb Lab answers, format 1\n${head}`, ...steps, "End of the answers.\n"].join("\n\n");
}

/** A bet is partly luck, so it has a score and is neither right nor wrong. @param {import("./progress.js").BetRecord | null} bet */
function betInWords(bet) {
  if (!bet?.placed) return "";
  const score = bet.hits === null ? "" : `: ${bet.hits} of ${bet.picks.length} survived`;
  return `Neuron${bet.picks.length > 1 ? "s" : ""} ${bet.picks.join(", ")} at seed ${bet.seed}${score}`;
}

/** @param {import("./progress.js").BetRecord[]} bets */
function tallyInWords(bets) {
  const scores = bets.map(({ hits }) => hits).filter((hits) => hits !== null);
  if (bets.length < 2 || !scores.length) return "";
  const total = scores.reduce((sum, hits) => sum + hits);
  return `. In all rounds, ${total} of ${scores.length * bets[0].picks.length} survived (${scores.join(", ")})`;
}

/** @param {string} student */
export function handInName(student) {
  const words = student.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return `${[...["hebb-lab-answers", ...words].join("-")].slice(0, 60).join("")}.txt`;
}

/** Each value stays on one line, so none can pass for another. @param {Record<string, string>} values */
function labelledLines(values) {
  return Object.entries(values)
    .map(([label, value]) => `${label}: ${value}`.replace(/[\s\p{Cc}]+/gu, " ").trim())
    .join("\n");
}
