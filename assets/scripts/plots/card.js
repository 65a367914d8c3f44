// One plot, with its title, its summary in words and its legend.

import { disposePlot } from "./disposal.js";
import { dress, THEORY } from "./look.js";
import { embedPlot } from "./shortcuts.js";

const SHAPES = {
  line: "━", dashed: "╍╍", dotted: "┈", bar: "■", dot: "●", ring: "○", cross: "✕", triangle: "▲", below: "▼", upright: "│", none: "",
};

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

function save(name, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

class Card {
  constructor(template, { name, title, about, item }) {
    Object.assign(this, { name, title, item, frame: 0, scale: 1, inView: true });
    this.slot = template.content.firstElementChild.cloneNode(true);
    this.slot.dataset.card = name;
    for (const part of ["figure", "dialog", "heading", "readout", "about", "plot", "message", "legend"]) {
      this[part] = this.slot.querySelector(`.${part}`);
    }
    this.heading.textContent = this.figure.ariaLabel = this.dialog.ariaLabel = title;
    this.about.textContent = this.heading.title = about;
    const [image, enlarge] = this.slot.querySelectorAll("button");
    image.ariaLabel = `Save for a slide: ${title}`;
    enlarge.ariaLabel = `Fill the screen: ${title}`;
    enlarge.onclick = () => (this.dialog.open ? this.dialog.close() : this.moveInto(this.dialog));
    this.dialog.onclose = () => this.moveInto(this.slot);
    this.enlarge = enlarge;
  }

  // Bokeh measures the place that it is given, so the slot must be on the page by now.
  async embed() {
    this.view = await embedPlot(JSON.parse(this.item), this.plot, (model) => this.fill(model));
    // Bokeh makes its canvas a stop for the Tab key, though it has no name and takes no keys.
    this.view.canvas_view?.events_el?.removeAttribute("tabindex");
  }

  fill(model) {
    model.context_menu = null;
    this.models = [...model.document.all_models];
    this.named = new Map(this.models.map((each) => [each.name, each]));
    const act = model.tags.find((tag) => `${tag}`.startsWith("act:"))?.slice(4);
    this.plot.classList.toggle("clickable", Boolean(act));
    for (const type of act ? ["tap", "doubletap"] : []) {
      model.on_event(type, ({ x, y }) => {
        if (this.slot.closest("[data-only-looking]")) return; // see taps.js
        const detail = { name: act, value: `${x},${y}` };
        this.slot.dispatchEvent(new CustomEvent("hebb-act", { detail, bubbles: true }));
      });
    }
    this.dress();
  }

  fail(error) {
    console.error(error);
    this.named = null;
    this.failure = "This plot could not be drawn. The browser's console has the cause.";
    this.draw(this.drawing, this.frame);
  }

  dress() {
    if (!this.named || !this.slot.isConnected) return;
    this.scale = dress(this.models, this.figure);
    if (this.drawing) this.draw(this.drawing, this.frame);
  }

  draw(drawing, frame) {
    this.drawing = drawing;
    this.painted = null;
    setText(this.message, this.failure ?? drawing.message);
    this.figure.classList.toggle("covered", Boolean(this.failure ?? drawing.message));
    const legend = JSON.stringify(drawing.legend);
    if (legend !== this.legendShown) {
      this.legendShown = legend;
      this.legend.replaceChildren(...drawing.legend.map((key) => this.key(key)));
    }
    for (const [name, values] of Object.entries(this.named ? drawing.properties : {})) {
      this.named.get(name).setv(values);
    }
    this.show(frame);
  }

  key({ shape, colour, label }) {
    const symbol = element("i", { ariaHidden: "true" }, SHAPES[shape]);
    symbol.style.color = colour === THEORY ? "var(--ink)" : colour;
    return element("span", { title: label }, symbol, label);
  }

  show(frame, hurried = false) {
    this.frame = frame;
    if (!this.drawing || (hurried && !this.inView)) return;
    const { readoutAt, sources } = this.drawing;
    const readout = readoutAt(frame);
    setText(this.readout, readout);
    if (!hurried) this.readout.title = readout;
    if (!this.named || this.painted === frame) return;
    for (const [name, source] of Object.entries(sources)) {
      const columns = Object.entries(source);
      const fixed = columns.every(([, column]) => column.kind === "fixed");
      if (fixed && this.painted !== null) continue;
      const data = Object.fromEntries(columns.map(([key, column]) => [key, column.at(frame)]));
      if (data.size) data.size = data.size.map((size) => size * this.scale);
      // Unchanged fixed data is left alone, which spares a repaint of the axes.
      this.named.get(name).setv({ data }, { check_eq: fixed });
    }
    this.painted = frame;
  }

  moveInto(place) {
    place.append(this.figure);
    if (place === this.dialog) this.dialog.showModal();
    this.enlarge.ariaPressed = this.dialog.open;
    this.enlarge.focus();
    this.dress();
    this.slot.dispatchEvent(new CustomEvent("enlarged", { bubbles: true }));
  }

  hideTooltips() {
    for (const tool of this.view?.tool_views.values() ?? []) tool._move_exit?.();
  }

  remove() {
    disposePlot(this.view);
    this.slot.remove();
  }
}
