// One step: notes what the student does in it, and draws that onto the server's HTML.

import { setText } from "../plots/card.js";
import { partOf, partsOf } from "./parts.js";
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
    root.onclick = ({ target }) => this.press(/** @type {Element} */ (target).closest("button"));
    root.oninput = ({ target }) => {
      if (target instanceof HTMLTextAreaElement) this.note({ explanation: target.value });
    };
  }

  get record() {
    return this.progress.of(this.edition);
  }

  /** @param {Partial<import("./progress.js").StepRecord>} changes */
  note(changes) {
    this.progress.update(this.edition, { ...changes, seen: Date.now() });
  }

  /** Only what the student presses counts, so somebody else's link answers nothing. @param {HTMLButtonElement} button */
  press(button) {
    if (!button) return;
    const { act, plot } = button.dataset;
    if (act === "lesson-choose") {
      this.note({ choice: Number(button.value), phase: "try", effort: "", status: "begun" });
    } else if (act === "lesson-show") {
      this.note({ effort: this.effort() });
    } else if (act === "lesson-explain") {
      const isOwn = this.effort() === "own" && this.record.choice !== null;
      this.note({ phase: "explain", status: isOwn ? "done" : "shown" });
    } else if (act === "lesson-again") {
      this.note({ choice: null, phase: "predict", effort: "" });
    } else if (button.id === "lesson-next") {
      this.note({ status: this.root.dataset.phase === "predict" ? "skipped" : "shown" });
    } else if (button.id === "lesson-settings") {
      partOf(this.app, "#sheet").click();
    } else if (plot) {
      this.plot = plot;
      this.drawPlots();
    }
  }

  // A task either names settings to move, or has a run to play from `start` to `end`.
  effort() {
    const { moved, start, end } = this.root.dataset;
    const played = start !== undefined && (start === end || this.app.screen.player.now > Number(start));
    return this.record.effort || (moved !== undefined || played ? "own" : "shown");
  }

  draw() {
    const { root, progress } = this;
    const { phase, moved } = root.dataset;
    if (phase === "try" && moved !== undefined && !this.record.effort) this.note({ effort: "own" });
    const { choice, explanation } = this.record;
    for (const part of partsOf(root, "[data-choice]")) part.hidden = part.dataset.choice !== `${choice ?? ""}`;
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

  drawPlots() {
    const slots = partsOf(this.app, ".board > .slot");
    const front = slots.find(({ dataset }) => dataset.card === this.plot) ?? slots[0];
    for (const slot of slots) slot.classList.toggle("behind", slot !== front);
    for (const button of partsOf(this.root, "[data-plot]")) {
      button.setAttribute("aria-pressed", button.dataset.plot === front?.dataset.card);
    }
  }
}
