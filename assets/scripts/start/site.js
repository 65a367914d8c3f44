// Where a static site starts the page (see site/build.py).

import { Screen } from "../page/screen.js";
import { showLimits } from "../site/limits.js";
import { Parts } from "../site/parts.js";
import { Replay } from "../site/replay.js";

/**
 * @param {HTMLElement} app
 * @param {HTMLElement} about
 */
function startSite(app, { dataset: { folder, index } }) {
  const replay = new Replay(app, new Parts(folder), index);
  new Screen(app, replay);
  showLimits(app, replay);
}

startSite(document.querySelector(".app"), document.querySelector("meta[name=hebb-lab-site]"));
