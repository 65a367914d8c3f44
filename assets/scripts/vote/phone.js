// The page that a phone votes on (see templates/vote/phone.html).

import { counted, drawChoices, legendOf, letterOf, write } from "./choices.js";
import { Voter } from "./voter.js";

/** A question that takes another's place is locked this long, so that a tap meant for the old one misses. */
const SETTLE_MS = 600;

/** @param {string} id */
function byId(id) {
  return document.getElementById(id);
}

/** @param {import("./news").Round} round @param {number[]} picked */
function scoreOf({ right }, picked) {
  if (!right || !picked.length) return "";
  const hits = picked.filter((index) => right.includes(index)).length;
  if (picked.length > 1) return `You got ${hits} of ${picked.length} right.`;
  return hits ? "You were right." : "It was not the right answer.";
}

class PhonePage {
  /** The number of the round on screen. */
  number = 0;
  isSettling = false;
  isOverPicked = false;

  /** @param {string} base  The path of /vote/. @param {string} code */
  constructor(base, code) {
    this.base = base;
    this.voter = new Voter(base + code, () => this.draw());
    write(byId("code"), `Room ${code}`);
    byId("choices").onclick = ({ target }) => {
      const button = /** @type {Element} */ (target).closest("button");
      if (button && !button.disabled) this.pick(Number(button.value));
    };
    this.voter.exchange();
  }

  /** @param {number} index */
  pick(index) {
    const { picked, room } = this.voter;
    const others = picked.filter((each) => each !== index);
    if (room.round.picks === 1) return this.voter.vote([index]);
    this.isOverPicked = others.length === room.round.picks;
    if (this.isOverPicked) return this.draw();
    this.voter.vote(picked.includes(index) ? others : [...others, index]);
  }

  draw() {
    const { room, error } = this.voter;
    const isGone = error?.status === 404;
    const round = isGone ? null : room?.round;
    byId("entry").hidden = !(isGone || (room?.ended && !round));
    byId("question").hidden = !round;
    byId("run").hidden = !round?.link;
    if (round) this.drawRound(round);
    const [mood, text] = isGone ? ["trouble", error.message] : this.status();
    byId("status").className = mood;
    write(byId("status"), text);
    const isStuck = room && !isGone && !this.voter.isPending && this.voter.failures > 1;
    write(byId("line"), isStuck ? `${error.message} This page may be behind, and keeps trying.` : "");
  }

  /** @param {import("./news").Round} round */
  drawRound(round) {
    if (round.number !== this.number) this.turnTo(round.number);
    const { picked } = this.voter;
    write(byId("text"), round.text);
    const again = round.attempt > 1 && round.open ? `Round ${round.attempt}: vote again. ` : "";
    const howMany = round.open && round.picks > 1 ? `Choose ${round.picks}.` : "";
    write(byId("hint"), again + howMany + legendOf(round));
    drawChoices(byId("choices"), round).forEach((button, index) => {
      button.disabled = !round.open || this.isSettling;
      button.setAttribute("aria-pressed", `${picked.includes(index)}`);
    });
    byId("run").querySelector("a").href = `${this.base}../${document.body.dataset.app}?${round.link ?? ""}`;
  }

  /** @param {number} number */
  turnTo(number) {
    this.isSettling = this.number > 0;
    this.number = number;
    this.isOverPicked = false;
    scrollTo(0, 0);
    setTimeout(() => {
      this.isSettling = false;
      this.draw();
    }, SETTLE_MS);
  }

  /** @returns {[string, string]} A class for the style sheet, and the words. */
  status() {
    const { room, error, isPending, wanted, picked, wasLate } = this.voter;
    if (isPending && error) {
      const what = wanted && room ? "Your vote is not confirmed yet." : "Not in the room yet.";
      return ["trouble", `${what} ${error.message} Trying again…`];
    }
    if (isPending) return ["", room ? "Sending…" : "Joining…"];
    const { round } = room;
    const ending = room.ended ? "The lecture has ended." : "";
    if (!round) return ["", ending || "You are in. The question will appear here."];
    const named = picked.map((index) => letterOf(round, index) || round.choices[index]).join(", ");
    if (!round.open) {
      const late = wasLate && wanted.round === round.number;
      const counts = named ? `Your vote was counted: ${named}.` : late ? "" : "You did not vote.";
      const why = late ? `Your ${named ? "change" : "vote"} came too late.` : "";
      return [late ? "trouble" : "", [ending || "Voting has closed.", why, counts, scoreOf(round, picked)].join(" ")];
    }
    if (this.isOverPicked) return ["trouble", `You have chosen ${round.picks}. Tap one of those to take it back.`];
    if (named) {
      const left = round.picks - picked.length;
      return ["arrived", `✓ Your vote has arrived: ${named}. ${left ? `You have ${counted(left, "pick")} left.` : "You can still change it."}`];
    }
    const missed = wasLate && wanted.round === round.number - 1;
    return missed ? ["trouble", "Your last tap came too late for the round before. Vote again here."] : ["", "You have not voted yet."];
  }
}

function startPhone() {
  const [, base, code] = location.pathname.match(/^(.*\/vote)(?:\/(\w+))?\/?$/);
  byId("entry").onsubmit = (event) => {
    event.preventDefault();
    location.assign(`${base}/${byId("entry").querySelector("input").value.trim().toUpperCase()}`);
  };
  if (code) return new PhonePage(`${base}/`, code.toUpperCase());
  byId("entry").hidden = false;
  write(byId("status"), "");
}

startPhone();
