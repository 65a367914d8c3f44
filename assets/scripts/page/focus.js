// Gives the keyboard's focus a place to go when the button that has it is hidden.

/** @param {HTMLElement} app */
export function keepFocus(app) {
  /** @type {HTMLElement | null} */
  let button = null;
  app.addEventListener("focusin", ({ target }) => (button = /** @type {Element} */ (target).closest("button")));
  app.addEventListener("received", () => {
    // A page's own HTML is laid out so that Tab leads on from a button that has gone.
    if (!button?.closest("[hidden]") || button.closest("#page")) return;
    const { activeElement } = /** @type {Document | ShadowRoot} */ (app.getRootNode());
    const isLost = [button, null, document.body].includes(/** @type {HTMLElement} */ (activeElement));
    button = null;
    /** @type {HTMLElement} */
    const fallback = app.querySelector(app.matches(".no-playback") ? "nav [aria-current]" : "#play");
    if (isLost) fallback.focus();
  });
}
