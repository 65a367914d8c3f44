// Opens and closes the menus in browsers without the Popover API, such as Safari 16.4.
// Such a menu has the attribute `data-shown` while it is open (see styles/popovers.css).

/** @param {HTMLElement} app */
export function supplyPopovers(app) {
  if ("showPopover" in HTMLElement.prototype) return;
  /** @param {Element | null} wanted */
  const showOnly = (wanted) => {
    for (const each of app.querySelectorAll("[popover]")) each.toggleAttribute("data-shown", each === wanted);
  };
  app.addEventListener("click", ({ target }) => {
    const clicked = /** @type {Element} */ (target);
    const id = clicked.closest("[popovertarget]")?.getAttribute("popovertarget");
    const named = id ? app.querySelector(`[id="${id}"]`) : null;
    if (named) showOnly(named.hasAttribute("data-shown") ? null : named);
    else if (!clicked.closest("[popover]")) showOnly(null);
  }, true);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && showOnly(null));
}

/**
 * @param {HTMLElement | null} popover
 * @param {boolean} isShown
 */
export function setPopover(popover, isShown) {
  if (!popover?.showPopover) popover?.toggleAttribute("data-shown", isShown);
  else if (popover.matches(":popover-open") !== isShown) isShown ? popover.showPopover() : popover.hidePopover();
}
