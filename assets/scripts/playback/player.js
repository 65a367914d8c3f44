// The playhead. Playing and scrubbing happen here, and ask nothing of the server.

import { element, setText } from "../plots/card.js";
import { ForecastDisplay } from "./forecast.js";

const FRAMES_A_SECOND = 30;
// The first call of toLocaleString would hold up the opening page.
const count = (number) => `${number}`.replace(/\B(?=(\d{3})+$)/g, ",");

class Player extends EventTarget {
  constructor(app, board, keyboard) {
    super();
    // `at` is in samples, so that it outlasts the scene: a shorter run does not move it.
    Object.assign(this, { app, board, at: 0, frame: 0, playing: false });
    this.endless = false;
    for (const id of ["play", "timeline", "clock", "speed", "headline", "warnings", "marks"]) {
      this[id] = app.querySelector(`#${id}`);
    }
    this.forecast = new ForecastDisplay(app, this);
    const commands = {
      play: () => this.setPlaying(!this.playing),
      back: () => this.stopAt(this.frame - 1),
      step: () => this.stopAt(this.frame + 1),
      restart: () => this.cue({ at: 0, play: this.playing || this.frame === this.last }),
    };
    for (const [id, command] of Object.entries(commands)) app.querySelector(`#${id}`).onclick = command;
    this.timeline.oninput = ({ target: { valueAsNumber: place } }) => {
      this.stopAt(this.scene?.gap ? this.frameAt(place * this.scene.gap) : place);
    };
    const keys = { " ": "play", k: "play", ArrowLeft: "back", j: "back", ArrowRight: "step", l: "step", r: "restart" };
    keyboard.addEventListener("keydown", (event) => {
      const command = commands[keys[event.key] ?? keys[event.key?.toLowerCase()]];
      if (!command || isTaken(event) || !this.scene || app.classList.contains("no-playback")) return;
      event.preventDefault();
      command();
    });
    // The playback controls follow an enlarged plot, since the rest of the page is then inert.
    const transport = app.querySelector(".transport");
    const home = transport.nextSibling;
    app.addEventListener("enlarged", ({ target }) => {
      const dialog = target.querySelector("dialog[open]");
      dialog ? dialog.append(transport) : home.before(transport);
    });
  }

  get last() {
    return (this.scene?.samples.length ?? 1) - 1;
  }

  get hasMore() {
    return this.frame < this.last || (this.endless && !this.scene.unstable);
  }

  // The samples seen in the frame on screen.
  get now() {
    return this.scene?.samples[this.frame] ?? this.at;
  }

  frameAt(samples) {
    return Math.max(0, this.scene.samples.findLastIndex((each) => each <= samples));
  }

  // The timeline is even in frames, or in samples if the scene gives the `gap` that one step spans.
  placeOf(frame) {
    return this.scene.gap ? Math.ceil(this.scene.samples[frame] / this.scene.gap) : frame;
  }

  load(scene, cue) {
    this.scene = scene;
    this.at = cue?.at ?? this.at;
    this.timeline.max = this.placeOf(this.last);
    this.frame = this.frameAt(this.at);
    this.board.draw(scene, this.frame);
    this.app.classList.toggle("unstable", scene.unstable);
    this.warnings.dataset.usual = scene.story;
    const warnings = scene.warnings.join("\n");
    if (warnings !== this.warned) {
      this.warned = warnings;
      this.warnings.replaceChildren(...scene.warnings.map((text) => element("span", {}, `${text} `)));
    }
    this.marks.replaceChildren(...scene.changes.map((change) => this.mark(change)));
    this.forecast.load(scene);
    this.show(this.frame);
  }

  mark({ at, text }) {
    const mark = element("i", { title: text });
    mark.style.left = `${(100 * this.placeOf(this.frameAt(at))) / Math.max(1, this.timeline.max)}%`;
    return mark;
  }

  async cue({ at, play }) {
    if (!this.scene) return;
    this.at = at ?? this.at;
    this.show(this.frameAt(this.at));
    await this.board.embedding; // so that nobody misses the start
    this.setPlaying((play ?? this.playing) && this.hasMore);
  }

  stopAt(frame) {
    if (!this.scene) return;
    this.moveTo(frame);
    this.setPlaying(false);
  }

  moveTo(frame) {
    frame = Math.max(0, Math.min(this.last, frame));
    this.at = this.scene.samples[frame];
    this.show(frame);
  }

  setPlaying(playing) {
    if (!this.scene) return;
    if (playing && !this.hasMore) this.moveTo(0);
    this.playing = playing;
    this.app.classList.toggle("playing", playing);
    this.play.ariaLabel = playing ? "Pause" : "Play";
    this.headline.ariaLive = playing ? "off" : "polite";
    cancelAnimationFrame(this.request);
    if (playing) {
      this.tick(performance.now(), 0);
    } else {
      this.show(this.frame);
    }
  }

  tick(before, owed) {
    this.request = requestAnimationFrame((time) => {
      owed += (Math.min(Math.max(time - before, 0), 200) / 1000) * FRAMES_A_SECOND * this.speed.value * this.forecast.pace;
      if (owed >= 1) this.moveTo(this.frame + Math.floor(owed));
      this.hasMore ? this.tick(time, owed % 1) : this.setPlaying(false);
    });
  }

  show(frame) {
    const { samples, headlines } = this.scene;
    this.frame = frame;
    this.timeline.value = this.placeOf(frame);
    const later = this.forecast.show(frame);
    this.timeline.ariaValueText = later ? `forecast, ${later}` : `sample ${count(samples[frame])}`;
    setText(this.clock, later ?? `${count(samples[frame])} of ${count(this.scene.length)}`);
    setText(this.headline, headlines[frame]);
    this.board.show(this.scene, frame, this.playing);
    this.dispatchEvent(new Event("frame"));
  }
}

// Whether the focused control has its own use for this key.
function isTaken(event) {
  const [target] = event.composedPath();
  const isLetter = /^\w$/.test(event.key);
  const owners = isLetter
    ? "select, textarea, input:not([type=range], [type=radio], [type=checkbox])"
    : event.key === " "
      ? "button, summary, select, textarea, input:not([type=range])"
      : "select, textarea, input:not([type=checkbox])";
  return event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || target.matches?.(owners);
}
