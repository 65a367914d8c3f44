// Marks what a site has not recorded among a page's own buttons and fields.

import { snap } from "../controls/snapping.js";
import { setText } from "../plots/card.js";
import { plainly } from "./catalogue.js";
import { recordable } from "./gestures.js";
import { NOT_RECORDED } from "./guide.js";

/** These always work, are hidden, or do a part of their job in the browser. */
const UNMARKED = ["view", "open", "dismiss", "cancel", "download", "pin", "cell", "fast-forward"];

/**
 * @param {HTMLElement} app
 * @param {import("./replay.js").Replay} replay
 */
export function showLimits(app, replay) {
  /** @param {import("../connection/messages").Action} given */
  function works(given) {
    const { guide } = replay;
    const action = recordable(given, guide, app);
    if (!guide.isKey(action.name)) return UNMARKED.includes(action.name) || Boolean(guide.press(action));
    const value = plainly(action.value);
    return value === guide.here.values[action.name] || Boolean(guide.lines.get(action.name)?.has(value));
  }

  /**
   * It stays in use, so that trying it gives the reason.
   * @param {HTMLElement} element
   * @param {boolean} isRecorded
   */
  function mark(element, isRecorded) {
    if (isRecorded === !element.hasAttribute("data-unrecorded")) return;
    element.toggleAttribute("data-unrecorded", !isRecorded);
    element.dataset.title ??= element.title;
    element.title = isRecorded ? element.dataset.title : NOT_RECORDED;
  }

  /** @param {HTMLInputElement} field */
  function limit(field) {
    const name = field.dataset.act;
    if (field instanceof HTMLSelectElement) {
      const others = [...field.options].filter((option) => !(option.selected = option.defaultSelected));
      const lacking = others.filter(({ value }) => !works({ name, value }));
      const hasChoice = lacking.length < others.length || !others.length;
      if (hasChoice) for (const option of field.options) option.disabled = lacking.includes(option);
      mark(field, hasChoice);
    } else if (field.matches("button, [type=radio]")) {
      mark(field, works({ name, value: field.value }));
    } else {
      mark(field, replay.guide.stops(name).length > 0);
      // A field that has the focus is not patched, and would go on showing what was asked for.
      if (field.type !== "checkbox") field.value = field.defaultValue;
    }
    if (field.matches("[type=radio], [type=checkbox]") && field.id !== "midrun") field.checked = field.defaultChecked;
  }

  function limitAll() {
    app.querySelector("aside.controls").toggleAttribute("inert", !replay.guide?.here);
    if (!replay.guide?.here || replay.actions.length) return;
    for (const field of app.querySelectorAll("[data-act]")) limit(/** @type {HTMLInputElement} */ (field));
    const resizers = [...app.querySelectorAll(".controls .eigenvalue:not([hidden]) button"), app.querySelector("#eigenvalue-add")];
    resizers.forEach((button, index) => {
      mark(/** @type {HTMLElement} */ (button), works({ name: "add-or-remove", setting: "eigenvalues", index }));
    });
  }

  app.addEventListener("received", limitAll);
  app.addEventListener("actions-offered", limitAll);
  app.addEventListener(
    "input",
    ({ target }) => {
      const field = /** @type {HTMLInputElement} */ (target);
      if (field.type === "range" && field.dataset.act) snap(field, replay.guide.stops(field.dataset.act), field.defaultValue);
    },
    { capture: true },
  );
  app.querySelector("#midrun").toggleAttribute("disabled", true);
  setText(app.querySelector("#midrun-help"), "This needs the full Hebb Lab.");
}
