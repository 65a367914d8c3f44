// A question's choices with their bars, as a phone and the projector both draw them.

/** @typedef {import("./news").Round} Round */

/** With more choices than this, they stand in columns and have no letters. */
const LETTERED = 8;

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Writes only what has changed, so that a screen reader does not say it again.
 * @param {Element} target @param {string} text */
export function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** @param {Round} round @param {number} index */
export function letterOf({ picks, choices }, index) {
  return picks === 1 && choices.length <= LETTERED ? String.fromCharCode(65 + index) : "";
}

/**
 * Fills `list` with a button for each choice, and keeps those that it has.
 * @param {HTMLElement} list
 * @param {Round} round
 * @returns {HTMLButtonElement[]}
 */
export function drawChoices(list, round) {
  const { choices, tallies, right } = round;
  while (list.children.length > choices.length) list.lastChild.remove();
  while (list.children.length < choices.length) {
    list.insertAdjacentHTML("beforeend", '<button type="button"><b></b><span dir="auto"></span><em></em><span></span></button>');
  }
  list.classList.toggle("many", !letterOf(round, 0) && choices.every((text) => text.length <= 16));
  const buttons = /** @type {HTMLButtonElement[]} */ ([...list.children]);
  buttons.forEach((button, index) => {
    const [letter, text, mark, bars] = button.children;
    const isRight = tallies.length > 0 && Boolean(right?.includes(index));
    button.value = `${index}`;
    button.classList.toggle("right", isRight);
    write(letter, letterOf(round, index));
    write(text, choices[index]);
    write(mark, isRight ? "✓" : "");
    mark.setAttribute("role", "img");
    mark.setAttribute("aria-label", "the right answer");
    const html = tallies.map((tally) => barOf(tally, index, round)).join("");
    if (bars.innerHTML !== html) bars.innerHTML = html;
  });
  return buttons;
}

/** A bar's full length is all of its round's voters. It holds numbers alone, so it is safe as HTML.
 * @param {import("./news").Tally} tally @param {number} index @param {Round} round */
function barOf({ attempt, voters, counts }, index, round) {
  const share = voters && Math.round((100 * counts[index]) / voters);
  const which = round.attempt > 1 ? `<small>${+attempt}.</small>` : "";
  const age = attempt < round.attempt ? "bar earlier" : "bar";
  return `<span class="${age}">${which}<i style="--share: ${share}%"></i><span>${+counts[index]} <small>${share}%</small></span></span>`;
}

/** What the bars' small numbers mean, if there are any. @param {Round} round */
export function legendOf({ tallies, attempt }) {
  if (attempt === 1) return "";
  return tallies.map(({ attempt, voters }, index) => `${index ? voters : counted(voters, "vote")} in round ${attempt}`).join(", ");
}
