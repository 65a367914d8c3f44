// A canvas that fills its host, in the page's colours and type.

import { element } from "../plots/card.js";

class Easel {
  constructor(host) {
    // Inside a shadow root it is out of reach when the page's HTML is patched.
    this.host = host;
    this.canvas = element("canvas", { style: "position: absolute; width: 100%; height: 100%" });
    (host.shadowRoot ?? host.attachShadow({ mode: "open" })).replaceChildren(this.canvas);
    this.pen = this.canvas.getContext("2d");
  }

  // Takes up the host's present size and theme.
  fit() {
    const style = getComputedStyle(this.host);
    for (const name of ["ink", "muted", "rule", "edge", "paper"]) this[name] = style.getPropertyValue(`--${name}`);
    this.em = parseFloat(style.fontSize);
    this.family = style.fontFamily;
    this.weight = Number(style.getPropertyValue("--plot-scale"));
    this.width = this.host.clientWidth;
    this.height = this.host.clientHeight;
    this.canvas.width = this.width * devicePixelRatio;
    this.canvas.height = this.height * devicePixelRatio;
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.lineJoin = "round";
  }

  // From now on it draws on a slide, which has its own background and may be an SVG.
  borrow(pen) {
    Object.assign(this, { pen, isBorrowing: true });
    pen.lineJoin = "round";
  }

  clear() {
    if (!this.isBorrowing) this.pen.clearRect(0, 0, this.width, this.height);
  }

  line(points, colour, { width = 1, alpha = 1, dash = [] } = {}) {
    const { pen } = this;
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width * this.weight, globalAlpha: alpha });
    pen.setLineDash(dash);
    pen.stroke();
    pen.setLineDash([]);
    pen.globalAlpha = 1;
  }

  // Fills the shape that `trace` draws, or with a `width` outlines it.
  shape(trace, colour, { width = 0, alpha = 1 } = {}) {
    const { pen } = this;
    pen.beginPath();
    trace(pen);
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: width * this.weight, globalAlpha: alpha });
    width ? pen.stroke() : pen.fill();
    pen.globalAlpha = 1;
  }

  // Traces a box with round corners. The pen that writes SVG has no roundRect.
  roundBox(x, y, width, height, radius) {
    const r = Math.min(radius, width / 2, height / 2);
    const centres = [[x + width - r, y + height - r], [x + r, y + height - r], [x + r, y + r], [x + width - r, y + r]];
    centres.forEach((centre, i) => this.pen.arc(...centre, r, (i * Math.PI) / 2, ((i + 1) * Math.PI) / 2));
    this.pen.closePath();
  }

  text(words, x, y, { colour = this.muted, size = 0.85 * this.em, align = "center", halo = false } = {}) {
    const { pen } = this;
    Object.assign(pen, { font: `${size}px ${this.family}`, textAlign: align });
    y += 0.33 * size; // to the baseline, since programs for slides ignore an SVG's own centring
    Object.assign(pen, { fillStyle: colour, strokeStyle: this.paper, lineWidth: 3 });
    if (halo) pen.strokeText(words, x, y);
    pen.fillText(words, x, y);
  }
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

// An activity, short enough to stand inside a neuron.
function activityText(value) {
  const size = Math.abs(value);
  const digits = size < 1000 ? size.toFixed(size < 10 ? 2 : 0) : size.toExponential(0).replace("+", "");
  return (Number(digits) === 0 ? "" : value < 0 ? "−" : "+") + digits;
}
