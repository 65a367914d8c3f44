// The sliders and their text boxes. They send what was typed; the server reads and checks it.
// A static site also says at which values each slider `stops`, and why the `fixed` ones cannot move.

import { element, setText } from "../plots/card.js";
import { DragAnchor } from "./drag_anchor.js";
import { snap } from "./snapping.js";

class Controls {
  constructor(app, player, send) {
    Object.assign(this, { app, player, send, anchor: new DragAnchor(app, player) });
    this.panel = app.querySelector(".controls");
    this.boxes = new Map([...app.querySelectorAll("[data-setting]")].map((box) => [box.dataset.setting, box]));
    this.panel.addEventListener("input", ({ target }) => this.edited(target, "input"));
    this.panel.addEventListener("change", ({ target }) => this.edited(target, "change"));
    this.panel.addEventListener("pointerdown", ({ target }) => (this.held = target));
    for (const type of ["pointerup", "pointercancel"]) app.addEventListener(type, () => (this.held = null));
    this.panel.addEventListener("focusout", ({ target }) => target.typing && this.edited(target, "change"));
    this.panel.querySelector("#eigenvalue-add").onclick = () => this.addOrRemove(this.values.eigenvalues.length);
    this.rows = [...this.panel.querySelectorAll(".eigenvalue")];
    this.rows.forEach((row, index) => (row.querySelector("button").onclick = () => this.addOrRemove(index)));
    player.addEventListener("frame", () => this.epoch() !== this.shownEpoch && this.showValues());
  }

  addOrRemove(index) {
    this.send({ name: "add-or-remove", setting: "eigenvalues", index, at: this.player.now });
  }

  edited(input, type) {
    const setting = input.closest("[data-setting]")?.dataset.setting;
    if (!setting || (type === "change" && input.type === "range")) return;
    input.typing = type === "input" && input.type === "text";
    if (type === "input" && input.type !== "range") return;
    const row = input.closest(".eigenvalue");
    const index = Math.max(0, this.rows.indexOf(row));
    let { value } = input;
    if (input.type === "range") {
      const text = (row ?? this.boxes.get(setting)).querySelector("[type=text]");
      const stops = this.state?.stops?.[row ? `${setting}#${index}` : setting];
      if (stops && (value = snap(input, stops, text.value)) === text.value) return;
      text.value = value;
    }
    this.send({ name: "set", setting, index, value, at: this.anchor.sampleFor(input) }, input.type === "range");
  }

  refuse(refusal) {
    for (const [name, box] of this.boxes) {
      setText(box.querySelector(".refusal"), name === refusal?.setting ? refusal.reason : "");
    }
  }

  epoch() {
    return this.state?.epochs.findLast(({ start }) => start <= this.player.now);
  }

  show(state) {
    this.state = state;
    const focused = this.app.getRootNode().activeElement;
    for (const [name, box] of this.boxes) {
      const help = box.querySelector(".help");
      help.usual ??= help.textContent;
      const fixed = Object.entries(state.fixed ?? {}).find(([key]) => key.split("#")[0] === name)?.[1];
      setText(help, state.disabled[name] ?? fixed ?? state.help[name] ?? help.usual);
      box.disabled = name in state.disabled || Boolean(state.fixed?.[name]);
      for (const slider of box.querySelectorAll("[type=range]")) {
        slider.usual ??= [slider.min, slider.max];
        [slider.min, slider.max] = state.ranges?.[name] ?? slider.usual;
      }
      const place = this.panel.querySelector(`[data-${state.surfaced.includes(name) ? "out" : "in"}=${name}]`);
      if (place && box.parentNode !== place && !box.contains(focused)) place.append(box);
    }
    const part = (id) => this.app.querySelector(`#${id}`);
    part("midrun").checked = state.midrun;
    part("midrun-setting").classList.toggle("on", state.midrun);
    part("midrun-setting").hidden = !state.has_playhead;
    part("offer-memory").hidden = !state.offer;
    setText(part("offer-memory").firstElementChild, state.offer);
    Object.assign(part("offer-limit"), { hidden: !state.limit, value: state.limit });
    part("data-in-use").hidden = !state.data;
    setText(part("data-name"), state.data);
    part("pin").ariaPressed = Boolean(state.pinned);
    setText(part("pin-label"), state.pinned);
    part("unfair").hidden = !state.unfair;
    setText(part("unfair").lastElementChild, state.unfair ?? "");
    const changes = JSON.stringify(state.changes);
    if (changes !== this.changesShown) {
      if (part("changes").contains(focused)) part("timeline").focus();
      this.changesShown = changes;
      part("changes").replaceChildren(...state.changes.map((text, index) => this.chip(text, index)));
    }
    this.showValues();
  }

  chip(text, index) {
    const onclick = () => this.send({ name: "unchange", index });
    return element("button", { className: "chip", ariaLabel: `Remove the change ${text}`, onclick }, `${text} ✕`);
  }

  showValues() {
    this.shownEpoch = this.epoch();
    if (!this.shownEpoch) return;
    const { eigenvalues } = (this.values = { ...this.state.epochs[0].values, ...this.shownEpoch.values });
    const fill = (box, value) => {
      for (const input of box.querySelectorAll("input, select")) {
        const inUse = input.type === "range" ? input === this.held : input.typing;
        if (input.type === "radio") input.checked = input.value === value;
        else if (!inUse) input.value = value;
      }
    };
    for (const [name, box] of this.boxes) if (name !== "eigenvalues") fill(box, this.values[name]);
    const add = this.panel.querySelector("#eigenvalue-add");
    add.disabled = eigenvalues.length === this.rows.length;
    this.rows.forEach((row, index) => {
      row.querySelector("button").disabled = eigenvalues.length === 1;
      if (index >= eigenvalues.length && row.matches(":focus-within")) add.focus();
      for (const input of row.querySelectorAll("input")) input.disabled = Boolean(this.state.fixed?.[`eigenvalues#${index}`]);
      row.hidden = index >= eigenvalues.length;
      fill(row, eigenvalues[index] ?? 0);
    });
  }
}
