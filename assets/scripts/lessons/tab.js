// Adds a student's own history to the tab Lessons, whose HTML is the same for everyone.
// It needs nothing of a server, so it is the same in a static site and in a notebook.

import { LessonList } from "./list.js";
import { partOf, partsOf } from "./parts.js";
import { pressesLostToReload } from "./presses.js";
import { Progress } from "./progress.js";
import { LessonStep } from "./step.js";

export class LessonsTab {
  /** @param {HTMLElement} app */
  constructor(app) {
    const { player } = /** @type {any} */ (app).screen;
    this.app = app;
    this.progress = new Progress();
    /** @type {LessonList | LessonStep | null} */
    this.open = null;
    /** @type {URLSearchParams | null} The address that the page was opened with, until it is drawn. */
    this.opening = new URLSearchParams(location.search);
    this.wantsHandIn = false;
    app.addEventListener("click", ({ target }) => {
      this.wantsHandIn ||= /** @type {Element} */ (target).id === "lesson-hand-in";
    });
    // A patch takes away whatever the server did not write, so it is put back after each.
    app.addEventListener("received", () => this.draw());
    addEventListener("storage", () => this.draw());
    player.addEventListener("frame", () => this.step?.followPlayhead());
    app.addEventListener("neuron-chosen", (/** @type {CustomEvent} */ event) => {
      if (!this.step?.bet?.isOpen) return;
      event.preventDefault();
      this.step.bet.toggle(event.detail.neuron);
    });
  }

  get step() {
    return this.open instanceof LessonStep ? this.open : null;
  }

  draw() {
    const { app, progress } = this;
    const [list, step] = [partOf(app, "#lesson-list"), partOf(app, "#lesson")];
    const before = this.step;
    if (!step) {
      if (this.open?.root !== list) this.open = list && new LessonList(list, progress);
    } else if (before?.root !== step || before.edition !== step.dataset.edition) {
      this.open = new LessonStep(app, step, progress);
      if (!this.resume(step)) {
        this.step.note({});
        for (const detail of this.opening ? pressesLostToReload(step) : []) {
          step.dispatchEvent(new CustomEvent("hebb-act", { detail, bubbles: true }));
        }
      }
    }
    if (before !== this.open) before?.mark([]);
    this.opening = null;
    this.open?.draw();
    // The style sheet arranges the rest of the page by these.
    app.classList.toggle("in-step", Boolean(step));
    app.classList.toggle("predicting", step?.dataset.phase === "predict");
    app.classList.toggle("scripted", step?.dataset.scripted !== undefined);
    app.classList.toggle("betting", Boolean(this.step?.bet?.isOpen));
    partOf(app, "#lesson-unkept")?.toggleAttribute("hidden", !progress.unkept.size);
    if (this.wantsHandIn && this.open instanceof LessonList) {
      this.wantsHandIn = false;
      this.open.offerHandIn();
    }
  }

  /**
   * An address that names only a lesson or a step, as on a course's page, leads to where the
   * student left it. One that the page wrote itself, which has `v`, opens exactly as it says.
   * @param {HTMLElement} step @returns {boolean} Whether another step or phase is on its way.
   */
  resume(step) {
    const { opening, progress } = this;
    const isBare = opening?.has("lesson") && !["v", "phase", "at", "seed"].some((key) => opening.has(key));
    if (!isBare || step.dataset.scripted === undefined) return false;
    const steps = partsOf(step, opening.has("step") ? ".steps [aria-current]" : ".steps button");
    const latest = progress.latest(steps.map(({ dataset }) => ({ key: dataset.step, edition: dataset.edition })));
    if (!latest || progress.wayBack(latest) === partOf(step, ".steps [aria-current]").dataset.step) return false;
    const detail = { name: "lesson-go", value: progress.wayBack(latest) };
    return step.dispatchEvent(new CustomEvent("hebb-act", { detail, bubbles: true }));
  }
}
