// One step: notes what the student does in it, and draws that onto the server's HTML.

import { setText } from "../plots/card.js";
import { Bet } from "./bet.js";
import { partOf, partsOf } from "./parts.js";
import { Presses } from "./presses.js";
import { StepControls } from "./step_controls.js";

/** @type {Record<string, string>} */
const STATUS_MARKS = { done: "✓", shown: "(✓)", skipped: "–" };

export class LessonStep {
  /** @param {any} app @param {HTMLElement} root @param {import("./progress.js").Progress} progress */
  constructor(app, root, progress) {
    this.app = app;
    this.root = root;
    this.progress = progress;
    this.edition = root.dataset.edition;
    this.controls = new StepControls(app);
    /** The plot that a phone shows. */
    this.plot = "";
    this.presses = new Presses();
    /** @type {Bet | null} */
    this.bet = root.dataset.bet ? new Bet(this) : null;
    /** @type {number[]} */
    this.marked = [];
    root.onclick = (click) => this.click(click);
    root.oninput = ({ target }) => {
      if (target instanceof HTMLTextAreaElement) this.note({ explanation: target.value });
    };
  }

  get record() {
    return this.progress.of(this.edition);
  }

  /** A bet's phase is noted with its round. @param {Partial<import("./progress.js").StepRecord>} changes */
  note(changes) {
    const round = changes.phase && this.bet ? { round: this.bet.roundOf(this.bet.seed) } : {};
    this.progress.update(this.edition, { ...round, ...changes, seen: Date.now() });
  }

  /** Only what the student presses counts, so somebody else's link answers nothing. @param {MouseEvent} click */
  click(click) {
    const button = /** @type {Element} */ (click.target).closest("button");
    if (!button) return;
    const isTooSoon = button.id === "bet-place" && !this.bet.isComplete;
    if (isTooSoon || !this.presses.admit(button)) click.stopPropagation();
    else this.press(button);
  }

  /** @param {HTMLButtonElement} button */
  press(button) {
    const { act, plot, neuron } = button.dataset;
    const { bet } = this;
    if (act === "lesson-choose") {
      const prediction = bet ? { bet: bet.placed(), effort: "own" } : { choice: parseInt(button.value), effort: "" };
      this.note({ ...prediction, phase: "try", status: "begun" });
      this.drawChoices();
    } else if (act === "lesson-show") {
      this.note({ effort: this.effort() });
    } else if (act === "lesson-explain") {
      const isOwn = bet ? bet.picks.length > 0 : this.effort() === "own" && this.record.choice !== null;
      this.note({ phase: "explain", status: isOwn ? "done" : "shown" });
    } else if (act === "lesson-again") {
      this.note({ choice: null, bet: null, phase: "predict", effort: "" });
    } else if (act === "lesson-round") {
      this.note({ bet: null, phase: "predict", round: bet.roundOf(bet.seed + 1), status: bet.picks.length ? "done" : "shown" });
    } else if (button.id === "lesson-next") {
      this.note({ status: this.root.dataset.phase === "predict" ? "skipped" : "shown" });
    } else if (button.id === "lesson-settings") {
      partOf(this.app, "#sheet").click();
    } else if (neuron && bet?.isOpen) {
      bet.toggle(Number(neuron));
    } else if (plot) {
      this.plot = plot;
      this.drawPlots();
    }
  }

  /** A task either names settings to move, or has a run to play from `start` to `end`. */
  get isTried() {
    const { moved, start, end } = this.root.dataset;
    return moved !== undefined || (start !== undefined && (start === end || this.app.screen.player.now > Number(start)));
  }

  effort() {
    return this.record.effort || (this.isTried ? "own" : "shown");
  }

  /** Effort is noted as it is made, because a reload or a replay puts the playhead back. */
  followPlayhead() {
    const { edition, phase } = this.root.dataset;
    // While a run is on its way, the playhead is still that of the run before.
    if (edition !== this.edition || phase !== "try" || this.app.screen.state.stale) return;
    if (this.isTried && !this.record.effort) this.note({ effort: "own" });
    this.bet?.followPlayhead();
  }

  draw() {
    const { root, progress } = this;
    const { state, outbox } = this.app.screen;
    const { phase, moved } = root.dataset;
    if (state.ticket === outbox.ticket) this.presses.awaited = "";
    if (phase === "try" && moved !== undefined && !this.record.effort) this.note({ effort: "own" });
    this.followPlayhead();
    const { first, choice, explanation } = this.record;
    // Until the page has left the question, the student can still choose again.
    if (phase !== "predict" && first === null && choice !== null) this.note({ first: choice });
    this.drawChoices();
    this.bet?.draw();
    for (const button of partsOf(root, "[data-step]")) {
      button.value = progress.wayBack({ key: button.dataset.step, edition: button.dataset.edition });
    }
    partsOf(root, ".steps button").forEach((button, index) => {
      const { status } = progress.of(button.dataset.edition);
      button.title = [button.dataset.label, status].filter(Boolean).join(", ");
      button.setAttribute("aria-label", button.title);
      button.dataset.status = status;
      setText(button, STATUS_MARKS[status] ?? `${index + 1}`);
    });
    const box = partOf(root, "textarea");
    if (box && box.value !== explanation) box.value = explanation;
    this.controls.draw(partOf(root, "#lesson-controls"));
    this.drawPlots();
  }

  drawChoices() {
    const { choice } = this.record;
    for (const part of partsOf(this.root, "[data-choice]")) part.hidden = part.dataset.choice !== `${choice ?? ""}`;
    partsOf(this.root, ".choices > button").forEach((button, index) => {
      button.classList.toggle("chosen", this.presses.awaited === "lesson-choose" && index === choice);
    });
  }

  /** Keeps these neurons marked in every plot. @param {number[]} neurons */
  mark(neurons) {
    if (`${neurons}` === `${this.marked}`) return;
    this.marked = neurons;
    this.app.dispatchEvent(new CustomEvent("neurons-picked", { detail: neurons }));
  }

  drawPlots() {
    const slots = partsOf(this.app, ".board > .slot");
    const front = slots.find(({ dataset }) => dataset.card === this.plot) ?? slots[0];
    for (const slot of slots) slot.classList.toggle("behind", slot !== front);
    for (const button of partsOf(this.root, "[data-plot]")) {
      button.setAttribute("aria-pressed", button.dataset.plot === front?.dataset.card);
    }
  }
}
