// Actions with too many values to record, turned into ones that were.

/** @typedef {import("../mail.js").Action} Action */

/**
 * @param {Action} action
 * @param {import("./guide.js").Guide} guide
 * @param {HTMLElement} app
 * @returns {Action}
 */
export function recordable(action, guide, app) {
  const { name, value } = action;
  const { view, values } = guide.here;
  const { click, cells } = guide.catalogue.index.map;
  if (view === "map" && name === click) {
    const cell = value.split(",").map((fraction) => Math.floor(Number(fraction) * cells));
    return { name: "cell", value: cell.join() };
  }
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
