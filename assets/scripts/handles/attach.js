// Gives each plot that can be grabbed its handles, once it has been drawn.

import { PlaneHandles } from "./plane.js";
import { SpectrumHandles } from "./spectrum.js";

/** @type {Record<string, typeof PlaneHandles | typeof SpectrumHandles>} */
const HANDLES = { plane: PlaneHandles, spectrum: SpectrumHandles };

/** @param {import("../page/screen.js").Screen} screen */
export function attachHandles(screen) {
  const attached = new WeakMap();
  screen.app.addEventListener("received", async () => {
    await screen.board.embedding;
    for (const card of screen.board.shown.filter((/** @type {any} */ each) => each.name in HANDLES && each.view)) {
      if (!attached.has(card)) {
        const handles = new HANDLES[card.name](card, screen);
        attached.set(card, handles);
        card.view.repainted.connect(() => handles.place());
      }
      attached.get(card).place();
    }
  });
}
