// Actions with too many values to record, turned into ones that were.

/** @typedef {import("../connection/messages").Action} Action */

/**
 * @param {Action} action
 * @param {import("./guide.js").Guide} guide
 * @param {HTMLElement} app
 * @returns {Action}
 */
export function recordable(action, guide, app) {
  const { name, value } = action;
  const { view, values } = guide.here;
  if (view === "map" && name === guide.catalogue.index.click) {
    // The plot's axes go from 0 to 1, in cells of equal size.
    const counts = [/^cell \d+,0$/, /^cell 0,\d+$/].map((line) => Object.keys(guide.moves).filter((key) => line.test(key)).length);
    const cell = value.split(",").map((fraction, axis) => Math.floor(Number(fraction) * counts[axis]));
    return { name: "cell", value: cell.join() };
  }
  if (name === "meddle") return { name, value, at: Reflect.get(app, "screen").player.now };
  if (view !== "sample") return action;
  if (name === "previous" || name === "next") {
    return { name: "sample", value: `${Number(values.sample) + (name === "next" ? 1 : -1)}` };
  }
  if (name === "pre" || name === "post") {
    const [pre, post] = app.querySelector("[data-synapse]").getAttribute("data-synapse").split("-");
    const wanted = name === "pre" ? `${value}-${post}` : `${pre}-${value}`;
    const recorded = guide.stops("synapse");
    const other = name === "post" && !recorded.includes(wanted) && recorded.find((each) => each.endsWith(`-${value}`));
    return { name: "synapse", value: other || wanted };
  }
  return action;
}
