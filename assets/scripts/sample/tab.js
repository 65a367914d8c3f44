// Brings the tab's HTML to life. Playing and stepping ask nothing of the server.

import { wantsStillness } from "../devices/motion.js";
import { count, isTaken } from "../playback/player.js";
import { SampleCircuit } from "./circuit.js";
import { SettlingCurves } from "./curves.js";
import { sampleShowing } from "./slides.js";
import { Stepper } from "./stepper.js";

const SAMPLE_KEYS = { " ": "play", k: "play", ArrowLeft: "back", j: "back", ArrowRight: "step", l: "step", r: "input" };

class SampleTab extends HTMLElement {
  connectedCallback() {
    const app = (this.app = this.closest(".app"));
    this.leaving = new AbortController();
    const { signal } = this.leaving;
    const act = (detail) => this.dispatchEvent(new CustomEvent("hebb-act", { detail, bubbles: true }));
    this.circuit = new SampleCircuit(this.querySelector("#sample-circuit"), act, signal);
    this.curves = new SettlingCurves(this.querySelector("#sample-curves"));
    this.stepper = new Stepper(() => this.show());
    this.scrubber = this.querySelector("#sample-moment");
    this.scrubber.oninput = () => this.stepper.stopAt(this.scrubber.valueAsNumber);
    this.onclick = ({ target }) => this.go(target.closest("[data-go]")?.dataset.go);
    (app.screen.address.ownsWindow ? document : app).addEventListener("keydown", (event) => this.press(event), { signal });
    // A patch takes away whatever the server did not write, so it is put back after each.
    app.addEventListener("received", ({ detail }) => "html" in detail && this.load(), { signal });
    this.watchers = [new ResizeObserver(() => this.load()), new MutationObserver(() => this.load())];
    for (const { easel } of [this.circuit, this.curves]) this.watchers[0].observe(easel.host);
    this.watchers[1].observe(app, { attributeFilter: ["class"] });
    this.load();
    if (!wantsStillness()) this.stepper.play();
  }

  disconnectedCallback() {
    this.leaving.abort();
    for (const watcher of this.watchers) watcher.disconnect();
    cancelAnimationFrame(this.stepper.request);
  }

  load() {
    const { animation, synapse, seen } = this.dataset;
    this.data = JSON.parse(animation);
    this.circuit.load(this.data, synapse);
    this.curves.load(this.data);
    this.stepper.resize(this.data.y.length - 1);
    this.scrubber.max = this.stepper.last;
    this.drawn = null;
    this.show();
    if (seen !== this.seen) this.movePlayhead(Number((this.seen = seen)));
  }

  // The sidebar shows the settings in force at the playhead, and changes them from there.
  movePlayhead(at) {
    const { player } = this.app.screen;
    player.at = at;
    player.scene ? player.show(player.frameAt(at)) : player.dispatchEvent(new Event("frame"));
  }

  go(command) {
    const { stepper } = this;
    const { step, rows, last } = stepper;
    const steps = { input: 0, settle: rows, learn: last, back: step - 1, step: step + 1 };
    if (command in steps) stepper.stopAt(steps[command]);
    else if (command === "play") stepper.playing ? stepper.stopAt(step) : stepper.play();
  }

  press(event) {
    const command = SAMPLE_KEYS[event.key] ?? SAMPLE_KEYS[event.key?.toLowerCase()];
    if (!command || isTaken(event)) return;
    event.preventDefault();
    this.go(command);
  }

  get showing() {
    return sampleShowing(this);
  }

  wordsFor({ phase, row }) {
    const cycle = `cycle ${count(this.data.residual.cycles[row])}`;
    return { input: "the input arrives", settle: cycle, learn: "the synapses change" }[phase];
  }

  show() {
    const { moment, playing, step } = this.stepper;
    const { phase, grown } = moment;
    const drawn = [step, playing, phase === "settle" || grown].join();
    if (drawn === this.drawn) return;
    this.drawn = drawn;
    this.circuit.draw(moment);
    this.curves.draw(moment);
    this.scrubber.value = step;
    this.scrubber.ariaValueText = this.wordsFor(moment);
    if (this.dataset.phase === phase && this.hasAttribute("data-playing") && playing) return;
    this.dataset.phase = phase;
    this.toggleAttribute("data-playing", playing);
    this.querySelector("[data-go=play]").ariaLabel = playing ? "Pause" : "Play";
    this.circuit.easel.host.ariaLabel = this.circuit.summary();
    for (const button of this.querySelectorAll(".phases button")) button.ariaPressed = button.dataset.go === phase;
    for (const part of this.querySelectorAll("[data-lit]")) part.ariaCurrent = part.dataset.lit === phase ? "step" : null;
  }
}

if (!customElements.get("hebb-sample")) customElements.define("hebb-sample", SampleTab);
