// Where Panel starts the page, served or in a notebook (see component.py).

import { Connection } from "../connection/connection.js";
import { Screen } from "../page/screen.js";
import { AskTheRoom } from "../vote/ask.js";

/** @param {{model: any, el: HTMLElement, view: any}} given */
export function render({ model, el, view }) {
  el.innerHTML = model.skeleton;
  el.style.height = "100%";
  const screen = new Screen(el.querySelector(".app"), model);
  const connection = new Connection(screen, model);
  if (model.owns_window) view.model.document.on_event("connection_lost", () => connection.close());
  if (model.owns_window) new AskTheRoom(screen);
  model.on("remove", () => {
    screen.player.setPlaying(false);
    clearInterval(connection.timer);
  });
  dispatchEvent(new Event("hebb-started"));
}
