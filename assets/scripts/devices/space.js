// Space plays after a mouse click, and does not press the clicked control again.

const PRESSABLE = "button, summary, select, [type=checkbox], [type=radio]";

/**
 * A control keeps Space only if the Tab key has been used since the last click.
 * @param {HTMLElement} app
 */
export function freeSpaceAfterClicks(app) {
  let wasClicked = false;
  app.addEventListener("pointerdown", () => (wasClicked = true), true);
  document.addEventListener("keydown", ({ key }) => (wasClicked &&= key !== "Tab"), true);
  /** @param {KeyboardEvent} event */
  const handOver = (event) => {
    if (event.key !== " " || !wasClicked || !(/** @type {Element} */ (event.target).matches(PRESSABLE))) return;
    event.preventDefault();
    event.stopPropagation();
    app.dispatchEvent(new KeyboardEvent(event.type, event));
  };
  app.addEventListener("keydown", handOver, true);
  app.addEventListener("keyup", handOver, true);
}
