// Light or dark, and presentation mode: the switches, and what they mean for a Bokeh plot.

const THEORY = "#1d2430"; // as in palette.py
// Bokeh asks for Helvetica alone, and where that is missing Firefox falls back to a serif.
const PLOT_FONT = "Helvetica, Arial, sans-serif";

class Look {
  constructor(app, changed) {
    const dark = matchMedia("(prefers-color-scheme: dark)").matches;
    for (const [name, usual] of [["dark", dark], ["presenting", false]]) {
      const button = app.querySelector(`#${name}`);
      const key = `hebb-lab.v1.${name}`;
      const set = (on) => {
        app.classList.toggle(name, on);
        button.setAttribute("aria-pressed", on);
      };
      set(JSON.parse(quietly(() => localStorage.getItem(key)) ?? usual) === true);
      button.onclick = () => {
        const on = !app.classList.contains(name);
        set(on);
        quietly(() => localStorage.setItem(key, on));
        changed();
      };
    }
  }
}

// Browsers may deny a page its storage or its history, and it works without them.
function quietly(attempt) {
  try {
    return attempt();
  } catch {
    return null;
  }
}

function plotScale(element) {
  return Number(getComputedStyle(element).getPropertyValue("--plot-scale"));
}

const firstValues = new WeakMap();

// Gives a plot's models the colours and the scale that the style sheet sets on `element`,
// and returns that scale.
function dress(models, element) {
  const style = getComputedStyle(element);
  const [ink, muted, rule] = ["ink", "muted", "rule"].map((name) => style.getPropertyValue(`--${name}`).trim());
  const scale = plotScale(element);
  const dressed = (name, value, isGlyph) => {
    if (value === THEORY) return ink;
    if (value === "#fffffe") return style.getPropertyValue("--paper").trim(); // PAPER in palette.py
    if (name.endsWith("text_font") && /^helvetica$/i.test(value)) return PLOT_FONT;
    if (name.endsWith("font_size") && /^[\d.]+p[xt]$/.test(value)) {
      return `${parseFloat(value) * scale}${value.slice(-2)}`;
    }
    if (isGlyph) return name === "line_width" || name === "size" ? value * scale : value;
    if (name.endsWith("text_color")) return muted;
    if (/^(grid|outline)_line_color$/.test(name)) return rule;
    if (/(axis|tick)_line_color$/.test(name)) return muted;
    return /^(background|border)_fill_color$/.test(name) ? null : value;
  };
  for (const model of models) {
    if (!firstValues.has(model)) {
      const names = Object.keys(model.properties).filter((name) => /color$|size$|text_font$|^line_width$/.test(name));
      firstValues.set(model, names.map((name) => [name, model[name]]));
    }
    const isGlyph = "decorations" in model.properties;
    const changes = {};
    for (const [name, first] of firstValues.get(model)) {
      const value = typeof first === "object" ? first?.value : first;
      if (value == null) continue;
      const next = dressed(name, value, isGlyph);
      if (next !== (model[name]?.value ?? model[name])) {
        changes[name] = typeof first === "object" ? { value: next } : next;
      }
    }
    model.setv(changes);
  }
  return scale;
}
