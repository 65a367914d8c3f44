// The list of lessons: how far the student has come, handing in, and starting afresh.

import { save, setText } from "../plots/card.js";
import { handInName, handInText, touched } from "./hand_in.js";
import { partOf, partsOf } from "./parts.js";

/** @typedef {import("./hand_in.js").Question} Question */

export class LessonList {
  /** @param {HTMLElement} root @param {import("./progress.js").Progress} progress */
  constructor(root, progress) {
    this.root = root;
    this.progress = progress;
    /** @type {Question[]} */
    this.questions = JSON.parse(root.dataset.outline);
    this.nameBox = partOf(root, "#student-name");
    this.nameBox.oninput = () => (progress.name = this.nameBox.value);
    this.nameBox.onkeydown = (/** @type {KeyboardEvent} */ event) => {
      if (event.key === "Enter" && !event.isComposing) this.handIn();
    };
    partOf(root, "#hand-in-save").onclick = () => this.handIn();
    partOf(root, "#afresh-erase").onclick = () => this.erase();
  }

  draw() {
    const { root, progress, questions } = this;
    const latest = progress.latest(questions);
    partOf(root, "#lesson-progress").hidden = !touched(questions, progress).length && !progress.name;
    const resume = partOf(root, "#lesson-continue");
    resume.hidden = !latest;
    if (latest) {
      resume.value = progress.wayBack(latest);
      setText(resume, `Continue: ${latest.lesson}, step ${latest.key.split("/")[1]}`);
    }
    if (this.nameBox.value !== progress.name) this.nameBox.value = progress.name;
    partsOf(root, "[data-lesson]").forEach((card, index) => this.drawCard(card, index + 1));
  }

  /** @param {HTMLButtonElement} card @param {number} number */
  drawCard(card, number) {
    const steps = this.questions.filter(({ key }) => key.startsWith(`${card.dataset.lesson}/`));
    const statuses = steps.map(({ edition }) => this.progress.of(edition).status);
    const many = (/** @type {string} */ status) => statuses.filter((each) => each === status).length;
    const others = ["shown", "begun", "skipped"].filter(many).map((status) => `${many(status)} ${status}`);
    const total = `${steps.length} step${steps.length > 1 ? "s" : ""}`;
    const isDone = many("done") === steps.length;
    const summary = statuses.some(Boolean) ? [`${many("done")} of ${total} done`, ...others].join(", ") : total;
    const open = statuses.findIndex((status) => status !== "done" && status !== "shown");
    card.value = this.progress.wayBack(steps[Math.max(0, open)]);
    card.classList.toggle("done", isDone);
    setText(partOf(card, ".number"), isDone ? "✓" : `${number}`);
    setText(partOf(card, ".help"), isDone ? "Done" : summary);
  }

  offerHandIn() {
    partOf(this.root, "#hand-in").open = true;
    partOf(this.root, "#hand-in summary").focus();
  }

  handIn() {
    const { progress, questions, nameBox } = this;
    const report = partOf(this.root, "#hand-in-saved");
    progress.name = nameBox.value;
    if (!progress.name.trim()) {
      setText(report, "Type your name first, so that your teacher knows whose answers these are.");
      return nameBox.focus();
    }
    const file = handInName(progress.name);
    const text = handInText(questions, progress);
    // Without the byte-order mark, some programs would not take the file for UTF-8.
    save(file, new Blob(["\ufeff", text], { type: "text/plain;charset=utf-8" }));
    this.offerCopy(text);
    setText(report, `Look for ${file} among your downloads. Steps in it: ${touched(questions, progress).length}.`);
  }

  /** @param {string} text */
  offerCopy(text) {
    partOf(this.root, "#hand-in-copy").hidden = !text;
    partOf(this.root, "#hand-in-copy textarea").value = text;
  }

  erase() {
    this.progress.erase(this.questions);
    for (const details of partsOf(this.root, "details")) details.open = false;
    setText(partOf(this.root, "#hand-in-saved"), "");
    this.offerCopy("");
    this.draw();
    partOf(this.root, "[data-lesson]").focus();
  }
}
